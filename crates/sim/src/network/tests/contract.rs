//! What the engine relies on, under overload, fast movement, churn and unwilling relays.

use super::*;
use crate::world::{Purpose, Stream};
use std::collections::BTreeSet;

const NODES: u32 = 25;

fn storm(link: &str, routing: &str, breaks: &str, seed: u64) -> Rig {
    let network = (ScenarioBuilder::generated().seed(seed))
        .set("network.nodes", NODES)
        .set("network.width", 500)
        .set("network.height", 200)
        .set("network.range_sd", 10)
        .set("network.breaks", breaks)
        .set("mobility.max_speed", 40)
        .set("time.tick", 0.3)
        .set("churn.nodes", 3)
        .set("churn.interval", 1);
    let mut rig = Rig::new(network, link, routing);
    rig.willingness[3] = Willingness::Refuses;
    let mut random = Stream::new(seed, Purpose::Requests, 0);
    for step in 0..2000 {
        rig.run_until(f64::from(step) * 0.015);
        let from = random.below(NODES);
        let to = random.below(NODES);
        let addresses =
            [Address::Broadcast, Address::Neighbour(to), Address::Toward(to), Address::Stream(to)];
        let bytes = [0, 32, 1460, 1461, 9000][random.below(5) as usize];
        rig.send(from, addresses[random.below(4) as usize], bytes);
    }
    rig.run_until(200.0);
    rig
}

fn check(rig: &Rig) {
    let mut finished = BTreeSet::new();
    let mut told = BTreeSet::new();
    for &(_, arrival) in &rig.log {
        let (way, id, node) = match arrival {
            Arrival::Received(at) => ("received", at.id, at.node),
            Arrival::Passed(at) => ("passed", at.id, at.node),
            Arrival::Overheard(at) => ("overheard", at.id, at.node),
            Arrival::Undelivered(id) => ("undelivered", id, 0),
            Arrival::Finished(id) => ("finished", id, 0),
        };
        assert!(!finished.contains(&id), "{arrival:?} after the last word");
        assert!(told.insert((way, id, node)), "{arrival:?} twice");
        finished.extend((way == "finished").then_some(id));
        if let ("received", Address::Neighbour(to) | Address::Stream(to)) =
            (way, rig.datagrams[id as usize].address)
        {
            assert_eq!(node, to);
        }
    }
    assert_eq!(finished.len(), rig.datagrams.len(), "a datagram is never finished");
    for way in ["received", "passed", "overheard", "undelivered"] {
        assert!(told.iter().any(|told| told.0 == way), "nothing was {way}");
    }
    let lists = with_stack!(&rig.packets, stack => stack.lists_in_use());
    assert!(lists < NODES as usize, "{lists} lists of routes were never released");
}

#[test]
fn every_datagram_is_finished_once_and_no_node_is_told_twice() {
    let seeds = std::env::var("HOPSWEEP_SCENARIOS").map_or(8, |count| count.parse().unwrap());
    for seed in 0..seeds {
        check(&storm("csma", "shortest", "gone", seed));
        for link in ["ideal", "csma"] {
            check(&storm(link, "dsdv", "gone", seed));
            for breaks in ["gone", "any", "ignored"] {
                check(&storm(link, "aodv", breaks, seed));
            }
        }
    }
}
