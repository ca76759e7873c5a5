//! What the scheme API offers beyond what the built-in schemes use, and a policy from outside.

use crate::schemes::{asking, total};
use hopsweep::policy::{Cache, Cached, Options, Policy};
use hopsweep::scheme::*;
use hopsweep::testing::{Network, check_scheme};

const HEARD: OwnMetric = OwnMetric::total("heard", "Items heard of");
const SPEED: OwnMetric = OwnMetric::mean("speed", "Speed");
const EAST: OwnMetric = OwnMetric::mean("east", "Distance east");
const OWN_REQUESTS: OwnMetric = OwnMetric::per_request("rank", "Own requests so far");

/// Its beacon is a filter of 64 bytes, and after each reply the requester broadcasts what it has.
struct Chatty {
    requests: NodeState<u32>,
}

impl Scheme for Chatty {
    const NAME: &str = "chatty";
    const ABOUT: &str = "Says much";
    const METRICS: &[OwnMetric] = &[HEARD, SPEED, EAST, OWN_REQUESTS];
    type Message = Vec<ItemId>;
    type Beacon = [u64; 8];

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().beacons(Time::from_seconds(10.0), 2).reads_position()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { requests: setup.state(0) }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() {
            node.store(reply.copy());
            node.broadcast(node.cached().map(|copy| copy.item()).collect());
            *self.requests.of(node) += 1;
            let so_far = *self.requests.of(node);
            node.record(OWN_REQUESTS, so_far.into());
        }
    }

    fn on_message(&self, node: &mut Node<Self>, _: NodeId, items: &Vec<ItemId>) {
        node.record(HEARD, items.len() as f64);
    }

    fn on_tick(&self, node: &mut Node<Self>) {
        node.record(SPEED, node.speed());
        node.record(EAST, node.position().0);
    }
}

#[test]
fn lists_and_filters_are_paid_for_by_their_size() {
    let played =
        asking(Network::drawn("0 1"), 1.0, &[(1, 7), (1, 8), (1, 9)]).run_scheme::<Chatty>();
    assert_eq!(total(&played, "bytes"), 3.0 * 1032.0 + (1.0 + 2.0 + 3.0) * 4.0 + 2.0 * 10.0 * 64.0);
    assert_eq!(played.metric("chatty.heard"), 1.0 + 2.0 + 3.0);
}

#[test]
fn a_node_knows_its_position_and_speed_and_the_warm_up_is_not_recorded() {
    // In the 50 measured ticks, node 1 goes 10 m east once, half way through.
    let network = Network::drawn("0 1").jump(74.5, 1, (90.0, 0.0)).request(1.0, 1, 7);
    let played = network.set("time.warmup", 50).run_scheme::<Chatty>();
    assert_eq!(played.metric("chatty.speed"), 10.0 / 100.0);
    assert_eq!(played.metric("chatty.east"), 85.0 / 2.0);
    assert_eq!(played.metric("chatty.heard"), 0.0);
    assert!(played.metric("chatty.rank").is_nan());
}

#[test]
fn a_node_that_leaves_forgets_its_state() {
    let network = Network::drawn("0 1").request(1.0, 1, 7).request(2.0, 1, 8).request(80.0, 1, 9);
    assert_eq!(network.run_scheme::<Chatty>().metric("chatty.rank"), (1.0 + 2.0 + 3.0) / 3.0);
    let played = network.set("churn.nodes", 1).set("churn.downtime", 10).run_scheme::<Chatty>();
    assert_eq!(played.metric("chatty.rank"), (1.0 + 2.0 + 1.0) / 3.0);
}

#[test]
fn it_has_the_common_properties() {
    check_scheme::<Chatty>();
}

#[derive(Clone)]
struct Newest {
    skipped: usize,
}

impl Policy for Newest {
    const NAME: &str = "mru";
    const ABOUT: &str = "The most recently used";
    const OPTIONS: &[Key] = &[Key::count("skipped", "0", "So many of the newest are spared")];

    fn new(options: &Options) -> Self {
        Self { skipped: options.number("skipped") as usize }
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        let copies: Vec<Cached> = cache.copies().collect();
        copies[copies.len().saturating_sub(1 + self.skipped)]
    }
}

#[test]
fn a_policy_from_outside_evicts_under_a_built_in_scheme_and_has_options() {
    let network = asking(Network::drawn("0 1"), 1.0, &[(1, 1), (1, 2), (1, 3), (1, 4)]);
    let network = network.set("cache.size", "3 items").with_policy::<Newest>();
    assert_eq!(network.run_built_in("lce").cached(1), [1, 2, 4]);
    assert_eq!(network.set("cache.mru.skipped", 1).run_built_in("lce").cached(1), [1, 3, 4]);
}
