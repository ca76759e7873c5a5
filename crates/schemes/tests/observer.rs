//! What an observer is told adds up to the run's results, and observing changes none.

use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::observer::{
    DropReason, Ending, Event, EventKind, MessageKind, Metric, Observer, Outcome, RequestKind,
    Sending,
};
use hopsweep_sim::sim::Finished;
use hopsweep_sim::world::{Time, nanos};
use std::collections::{BTreeMap, BTreeSet};

const NODES: u32 = 30;
const WARM_UP: f64 = 20.0;
const COMMON: &str = "time.duration=100 network.width=600 network.height=250 network.range=110 \
    churn.nodes=2 churn.interval=10 data.items=60 data.size=1kB data.size_max=5kB \
    data.update_interval=300 cache.size=6items requests.popularity=zipf requests.rate=0.2 \
    requests.retries=1 requests.timeout=2 behaviour.selfish=0.1 behaviour.lazy=0.1";
const SCHEMES: [&str; 5] = ["simple", "group", "coop", "neighbor-group", "overhear"];
const VARIANTS: [&str; 11] = [
    "consistency.mode=invalidate",
    "consistency.mode=validate",
    "consistency.mode=poll class.unit.share=0.1 class.unit.backhaul=5ms",
    "consistency.mode=invalidate class.unit.share=0.1 class.unit.backhaul=5ms network.link=csma",
    "network.routing=aodv consistency.mode=ttl",
    "network.routing=dsdv",
    "network.bandwidth=50kbit/s",
    "network.bandwidth=50kbit/s network.link=csma",
    "network.link=csma",
    "network.link=csma network.routing=aodv",
    "network.link=csma network.routing=dsdv",
];

#[derive(Default)]
struct Observed {
    events: Vec<Event>,
    endings: Vec<Ending>,
}

impl Observer for Observed {
    fn event(&mut self, event: &Event) {
        self.events.push(*event);
    }

    fn ending(&mut self, ending: &Ending) {
        self.endings.push(*ending);
    }
}

fn observe(scheme: &str, mut network: ScenarioBuilder, settings: &str) -> (Observed, Finished) {
    for setting in settings.split_whitespace() {
        let (key, value) = setting.split_once('=').unwrap();
        network = network.set(key, value);
    }
    let schemes = hopsweep_schemes::built_in();
    let (entry, _) = schemes.iter().find(|(entry, _)| entry.name == scheme).unwrap();
    let (scenario, world) = network.prepare(entry).unwrap();
    let mut observed = Observed::default();
    let finished = entry.play(&scenario, &world, Some(&mut observed));
    let unobserved = entry.run(&scenario, &world);
    assert_eq!(finished.metrics.values.map(f64::to_bits), unobserved.values.map(f64::to_bits));
    (observed, finished)
}

fn check_traffic(events: &[Event], finished: &Finished) {
    let mut messages = 0;
    let mut bytes = 0;
    let mut control_bytes = 0;
    let mut wire_bytes = 0;
    for event in events.iter().filter(|event| event.time >= nanos(WARM_UP)) {
        let EventKind::Send(kind, sending) = event.kind else { continue };
        if sending == Sending::ByWire {
            wire_bytes += event.bytes;
            continue;
        }
        messages += u32::from(sending == Sending::First);
        bytes += event.bytes;
        if !matches!(kind, MessageKind::Reply | MessageKind::Push) {
            control_bytes += event.bytes;
        }
    }
    let metric = |metric| finished.metrics.get(metric).unwrap();
    let requests = metric(Metric::Requests);
    assert_eq!(f64::from(messages) / requests, metric(Metric::Messages));
    assert_eq!(f64::from(bytes) / requests, metric(Metric::Bytes));
    assert_eq!(f64::from(control_bytes) / f64::from(bytes), metric(Metric::ControlShare));
    assert_eq!(f64::from(wire_bytes) / requests, metric(Metric::BackhaulBytes));
    let joules: f64 = finished.joules_by_node.iter().sum();
    assert!((joules / requests / metric(Metric::Energy) - 1.0).abs() < 1e-9);
}

fn check_requests(observed: &Observed, finished: &Finished) {
    let mut measured = Vec::new();
    let mut ends = BTreeMap::new();
    for event in &observed.events {
        let outcome = match event.kind {
            EventKind::Request(RequestKind::Measured) => {
                measured.push(event);
                continue;
            }
            EventKind::Answer(outcome) => outcome,
            EventKind::Fail => Outcome::Failed,
            _ => continue,
        };
        assert!(
            ends.insert(event.request, (outcome, event.peer)).is_none(),
            "{event:?} ends twice"
        );
    }
    assert_eq!(measured.len(), observed.endings.len());
    for (request, ending) in measured.iter().zip(&observed.endings) {
        assert_eq!((request.node, request.item), (ending.node, Some(ending.item)));
        assert_eq!(ends[&request.request], (ending.outcome, ending.answered_by));
    }
    for (outcome, metric) in [
        (Outcome::Local, Metric::LocalHits),
        (Outcome::Path, Metric::PathHits),
        (Outcome::Adjacent, Metric::AdjacentHits),
        (Outcome::Source, Metric::SourceAnswers),
        (Outcome::Failed, Metric::Failed),
    ] {
        let count = measured.iter().filter(|request| ends[&request.request].0 == outcome).count();
        assert_eq!(Some(count as f64), finished.metrics.get(metric));
    }
}

fn check_caches(events: &[Event], finished: &Finished) {
    let mut replayed = BTreeSet::new();
    for event in events {
        match event.kind {
            EventKind::Store => assert!(replayed.insert((event.node, event.item)), "{event:?}"),
            EventKind::Evict => assert!(replayed.remove(&(event.node, event.item)), "{event:?}"),
            _ => {}
        }
    }
    let mut held = BTreeSet::new();
    for node in 0..NODES {
        held.extend(finished.caches.copies(node).map(|(copy, _)| (node, Some(copy.item))));
    }
    assert!(!held.is_empty());
    assert_eq!(replayed, held);
}

/// Under `simple` only a drop can make a request fail, unless it is still under way when its time is up.
fn check_failures_have_drops(events: &[Event]) {
    let mut dropped = BTreeSet::new();
    for event in events {
        match event.kind {
            EventKind::Drop(..) => _ = dropped.insert(event.request),
            EventKind::Fail => assert!(dropped.contains(&event.request), "{event:?}"),
            _ => {}
        }
    }
}

#[test]
fn events_add_up_to_the_results() {
    let mut reasons = BTreeSet::new();
    for scheme in SCHEMES {
        for variant in VARIANTS {
            println!("{scheme} {variant}");
            let network = ScenarioBuilder::generated();
            let network = network.set("network.nodes", NODES).set("time.warmup", WARM_UP);
            let (observed, finished) = observe(scheme, network, &format!("{COMMON} {variant}"));
            assert!(observed.events.is_sorted_by_key(|event| event.time));
            check_traffic(&observed.events, &finished);
            check_requests(&observed, &finished);
            check_caches(&observed.events, &finished);
            if scheme == "simple" && !variant.contains("network.") {
                check_failures_have_drops(&observed.events);
            }
            for event in &observed.events {
                if let EventKind::Drop(_, reason) = event.kind {
                    reasons.insert(format!("{reason:?}"));
                }
            }
        }
    }
    let all = "NoRoute OutOfRange QueueFull Refused Expired NodeLeft RetryLimit RouteBroke \
        BufferFull BufferTimeout HopLimit NoAddress";
    for reason in all.split_whitespace() {
        assert!(reasons.contains(reason), "no drop for {reason} among {reasons:?}");
    }
}

/// What happened, where, and with whom.
fn story(network: ScenarioBuilder, settings: &str) -> Vec<(EventKind, u32, Option<u32>)> {
    let (observed, _) = observe("simple", network, settings);
    assert!(observed.events.iter().all(|event| event.item == Some(7)));
    observed.events.iter().map(|event| (event.kind, event.node, event.peer)).collect()
}

#[test]
fn a_request_is_followed_hop_by_hop_on_both_links() {
    use EventKind::{Answer, Receive, Request, Send, Store};
    let mut expected = vec![(Request(RequestKind::Measured), 2, None)];
    for (kind, from, to) in [
        (MessageKind::Request, 2, 1),
        (MessageKind::Request, 1, 0),
        (MessageKind::Reply, 0, 1),
        (MessageKind::Reply, 1, 2),
    ] {
        expected.push((Send(kind, Sending::First), from, Some(to)));
        expected.push((Receive(kind), to, Some(from)));
    }
    expected.extend([(Answer(Outcome::Source), 2, Some(0)), (Store, 2, None)]);
    for link in ["network.link=ideal", "network.link=csma"] {
        assert_eq!(story(ScenarioBuilder::drawn("0 1 2").request(1.0, 2, 7), link), expected);
    }
}

#[test]
fn a_request_without_a_route_is_dropped_and_fails_at_its_timeout() {
    for link in ["network.link=ideal", "network.link=csma"] {
        let network = ScenarioBuilder::drawn("0 . 1").request(1.0, 1, 7);
        let (observed, _) = observe("simple", network.set("requests.timeout", 2.5), link);
        let events: Vec<(Time, EventKind)> =
            observed.events.iter().map(|event| (event.time, event.kind)).collect();
        let expected = [
            (nanos(1.0), EventKind::Request(RequestKind::Measured)),
            (nanos(1.0), EventKind::Drop(MessageKind::Request, DropReason::NoRoute)),
            (nanos(3.5), EventKind::Fail),
        ];
        assert_eq!(events, expected);
    }
}
