//! Classes, wires and the scheme `edge`, on networks that are worked out on paper.

use hopsweep_sim::Entry;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::observer::Outcome::{Adjacent, Failed, Local, Path, Source};
use hopsweep_sim::observer::{Ending, Metric, Outcome};
use hopsweep_sim::scheme::{Abilities, Node, NodeId, Request, Scheme, Setup, Time};

/// Seconds for one radio hop at 2 Mbit/s.
const REQUEST: f64 = 0.001_862;
const ITEM: f64 = 0.005_734;
/// Seconds there and back on a wire: between two stations, and to the server.
const TO_PEER: f64 = 0.010;
const TO_SERVER: f64 = 0.040;

/// The server 0 and the stations 1, 2 and 3 are wired. The users 4 to 7 have no cache.
fn town() -> ScenarioBuilder {
    ScenarioBuilder::drawn("0 . 1 4 5 . . 2 6 . 3 7")
        .set("cache.size", 0)
        .set("class.server.nodes", "0")
        .set("class.server.backhaul", "20 ms")
        .set("class.units.nodes", "1, 2, 3")
        .set("class.units.backhaul", "5 ms")
        .set("class.units.cache.size", "10 items")
}

fn edge() -> Entry {
    let mut entries = hopsweep_schemes::built_in().into_iter().map(|(entry, _)| entry);
    entries.find(|entry| entry.name == "edge").unwrap()
}

struct Played {
    endings: Vec<Ending>,
    wire_bytes: f64,
}

/// These nodes ask for item 7, one second apart from 1 s on.
fn play(scheme: &Entry, mut network: ScenarioBuilder, requesters: &[u32]) -> Played {
    for (second, &node) in (1..).zip(requesters) {
        network = network.request(f64::from(second), node, 7);
    }
    let (scenario, world) = network.prepare(scheme).unwrap();
    let mut endings = Vec::new();
    let metrics = scheme.run_logged(&scenario, &world, &mut |ending| endings.push(*ending));
    let wire_bytes = metrics.get(Metric::BackhaulBytes).unwrap() * endings.len() as f64;
    Played { endings, wire_bytes: wire_bytes.round() }
}

impl Played {
    /// Outcome, answering node and hops.
    fn answers(&self) -> Vec<(Outcome, u32, u32)> {
        let answer =
            |end: &Ending| (end.outcome, end.answered_by.unwrap_or(0), end.hops.unwrap_or(0));
        self.endings.iter().map(answer).collect()
    }

    #[track_caller]
    fn assert_latencies(&self, expected: &[f64]) {
        assert_eq!(self.endings.len(), expected.len());
        for (ending, expected) in self.endings.iter().zip(expected) {
            assert!((ending.latency.unwrap() - expected).abs() < 1e-9, "{ending:?}: {expected}");
        }
    }
}

#[test]
fn a_request_goes_to_the_station_its_peers_and_the_owner() {
    for link in ["ideal", "csma"] {
        let played = play(&edge(), town().set("network.link", link), &[5, 4, 6, 6]);
        assert_eq!(
            played.answers(),
            [(Source, 0, 3), (Path, 1, 1), (Adjacent, 1, 2), (Path, 2, 1)]
        );
        // Twice: two queries, two answers, a request and the item.
        assert_eq!(played.wire_bytes, 2.0 * (5.0 * 32.0 + 1000.0), "{link}");
        if link == "ideal" {
            let hop = REQUEST + ITEM;
            let from_owner = 2.0 * hop + TO_PEER + TO_SERVER;
            played.assert_latencies(&[from_owner, hop, hop + 2.0 * TO_PEER, hop]);
        }
    }
}

#[test]
fn without_peers_a_station_goes_straight_to_the_owner() {
    let played = play(&edge(), town().set("scheme.edge.peers", false), &[4, 6, 6]);
    assert_eq!(played.answers(), [(Source, 0, 2), (Source, 0, 2), (Path, 2, 1)]);
    assert_eq!(played.wire_bytes, 2.0 * 1032.0);
    let hop = REQUEST + ITEM;
    played.assert_latencies(&[hop + TO_SERVER, hop + TO_SERVER, hop]);
}

#[test]
fn a_station_asks_for_itself_and_fetches_from_one_peer_only() {
    let played = play(&edge(), town(), &[1, 2, 2, 3]);
    assert_eq!(played.answers()[..3], [(Source, 0, 1), (Adjacent, 1, 1), (Local, 2, 0)]);
    assert_eq!(played.wire_bytes, 3.0 * (5.0 * 32.0 + 1000.0));
    played.assert_latencies(&[TO_PEER + TO_SERVER, 2.0 * TO_PEER, 0.0, 2.0 * TO_PEER]);
}

#[test]
fn servers_are_stations_only_with_a_cache_size_of_their_own() {
    // Item 7 lives on the second server, node 3. Station 1 asks station 2, and perhaps server 0.
    let two_servers = town()
        .set("cache.size", "5 items")
        .set("class.server.nodes", "0, 3")
        .set("class.server.owns", true)
        .set("class.units.nodes", "1, 2");
    let played = play(&edge(), two_servers.clone(), &[4]);
    assert_eq!(played.answers(), [(Source, 3, 2)]);
    assert_eq!(played.wire_bytes, 3.0 * 32.0 + 1000.0);
    played.assert_latencies(&[REQUEST + ITEM + TO_PEER + TO_SERVER]);

    let caching = two_servers.set("class.server.cache.size", "5 items");
    assert_eq!(play(&edge(), caching.clone(), &[4]).wire_bytes, 5.0 * 32.0 + 1000.0);

    // The owner of all items is no station even so.
    let alone = caching.set("class.server.nodes", "3");
    let (scenario, _) = alone.set("class.units.cache.size", 0).prepare(&edge()).unwrap();
    assert!(edge().code.caveat(&scenario).is_some());
}

#[test]
fn a_users_cache_answers_only_that_user() {
    let played = play(&edge(), town().set("cache.size", "5 items"), &[4, 4, 5]);
    assert_eq!(played.answers(), [(Source, 0, 2), (Local, 4, 0), (Path, 1, 2)]);
}

#[test]
fn a_reply_finds_a_user_who_has_moved_to_another_station() {
    // The server's reply is on its wire when user 4 moves next to station 3.
    let network = town().set("class.server.backhaul", "1 s").set("requests.timeout", 10);
    let played = play(&edge(), network.jump(2.0, 4, (800.0, 80.0)).request(5.0, 7, 7), &[4]);
    // Station 1 has stored the item, and station 3 has only relayed it.
    assert_eq!(played.answers(), [(Source, 0, 3), (Adjacent, 1, 2)]);
}

#[test]
fn a_station_waits_half_the_timeout_for_a_peer_that_does_not_answer() {
    let network = town().set("class.units.nodes", "1, 2").set("requests.timeout", 2);
    let network = network.set("class.slow.nodes", "3").set("class.slow.backhaul", "5 s");
    let played = play(&edge(), network.set("class.slow.cache.size", "10 items"), &[1]);
    played.assert_latencies(&[1.0 + TO_SERVER]);
}

#[test]
fn a_reply_makes_a_detour_to_the_station_but_ends_at_the_requester() {
    for (link, size) in [("ideal", 1000), ("csma", 1000), ("csma", 9000)] {
        let network = ScenarioBuilder::drawn("0 1 2\n. 3 .")
            .set("network.link", link)
            .set("data.size", size)
            .set("cache.size", 0)
            .set("class.units.nodes", "3")
            .set("class.units.backhaul", "5 ms")
            .set("class.units.cache.size", "10 items");
        let played = play(&edge(), network, &[1, 2, 2]);
        assert_eq!(played.answers(), [(Source, 0, 1), (Source, 0, 4), (Adjacent, 3, 2)], "{link}");
    }
}

#[test]
fn stations_that_never_store_send_every_request_on() {
    let fixed = town().set("class.units.cache.policy", "fixed");
    assert_eq!(play(&edge(), fixed, &[4, 4]).answers(), [(Source, 0, 2); 2]);
}

#[test]
fn with_no_station_in_reach_a_request_goes_to_the_owner() {
    let network = ScenarioBuilder::drawn("0 1 . 2 . 3")
        .set("class.units.nodes", "2")
        .set("class.units.backhaul", "5 ms");
    assert_eq!(play(&edge(), network, &[1, 3]).answers(), [(Source, 0, 1), (Failed, 0, 0)]);
}

#[test]
fn a_scenario_without_a_station_draws_a_warning() {
    let warns = |network: ScenarioBuilder| {
        let (scenario, _) = network.prepare(&edge()).unwrap();
        edge().code.caveat(&scenario).is_some()
    };
    assert!(!warns(town()));
    assert!(warns(town().set("class.units.cache.size", 0)));
    assert!(warns(ScenarioBuilder::drawn("0 1")));
}

/// An ordinary node hands its request to a neighbour of the class `units`, which greets and asks its
/// first wired peer.
struct ByClass;

impl Scheme for ByClass {
    const NAME: &str = "by-class";
    const ABOUT: &str = "A test";
    type Message = u64;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().beacons(Time::from_seconds(0.25), 3)
    }

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if node.class() == Some("units") {
            let peer = node.wired_peers().next().unwrap();
            node.send(peer, 0);
            node.ask(request, peer);
        } else {
            assert_eq!(node.class(), None);
            let unit = node.neighbours().find(|other| other.class() == Some("units")).unwrap().id();
            node.forward_by(request, unit);
        }
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, _: &u64) {
        if node.class() == Some("server") {
            node.send(from, 0);
        }
    }
}

#[test]
fn a_scheme_sees_classes_and_pays_for_what_it_sends_over_a_wire() {
    for link in ["ideal", "csma"] {
        let played = play(&Entry::of::<ByClass>(), town().set("network.link", link), &[4]);
        assert_eq!(played.answers(), [(Source, 0, 2)]);
        assert_eq!(played.wire_bytes, 8.0 + 8.0 + 32.0 + 1000.0, "{link}");
    }
}
