//! A request counts once, however often it is tried.

use super::{FAR_AWAY, asking};
use hopsweep::Outcome;
use hopsweep::scheme::*;
use hopsweep::testing::Network;

const NEW: OwnMetric = OwnMetric::total("new", "New requests");
const RETRIES: OwnMetric = OwnMetric::total("retries", "Later tries");

struct Counting;

impl Scheme for Counting {
    const NAME: &str = "counting";
    const ABOUT: &str = "Counts first and later tries";
    const METRICS: &[OwnMetric] = &[NEW, RETRIES];
    type Message = ();
    type Beacon = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        node.record(NEW, request.is_new().into());
        node.record(RETRIES, (request.at_requester() && request.is_retry()).into());
        node.forward(request);
    }
}

/// Node 2 is cut off from 20 s to 60 s.
fn cut_off() -> Network {
    let network = Network::drawn("0 1 2").jump(20.0, 2, FAR_AWAY).jump(60.0, 2, (160.0, 0.0));
    network.set("requests.timeout", 2).set("requests.retries", 4)
}

#[test]
fn a_scheme_can_tell_the_first_try_from_later_ones() {
    let played = cut_off().request(1.0, 2, 0).request(30.0, 2, 1).run_scheme::<Counting>();
    assert_eq!([played.metric("counting.new"), played.metric("counting.retries")], [2.0, 4.0]);
    let waiting = cut_off()
        .set("requests.retries", 0)
        .set("requests.timeout", 50)
        .set("requests.no_path", "wait");
    let played = waiting.request(30.0, 2, 1).run_scheme::<Counting>();
    assert_eq!([played.metric("counting.new"), played.metric("counting.retries")], [1.0, 1.0]);
}

#[test]
fn hara_keeps_the_item_of_three_requests_and_not_that_of_five_tries() {
    let network = asking(cut_off(), 1.0, &[(2, 0); 3]).request(30.0, 2, 1).request(180.0, 2, 0);
    let played = network
        .set("time.duration", 190)
        .set("cache.size", "1 item")
        .set("scheme.hara.method", "saf")
        .set("scheme.hara.period", 100)
        .run_built_in("hara");
    assert_eq!(played.outcomes()[4], Outcome::Local);
}

#[test]
fn gro_coca_spares_at_most_one_search_a_request() {
    let played = Network::generated()
        .set("time.duration", 200)
        .set("network.nodes", 20)
        .set("network.width", 800)
        .set("data.items", 50)
        .set("cache.size", "20 kB")
        .set("requests.no_path", "wait")
        .set("requests.timeout", 120)
        .run_built_in("gro-coca");
    assert!((0.1..=1.0).contains(&played.metric("gro-coca.spared")));
}
