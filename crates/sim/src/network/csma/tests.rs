use super::*;
use crate::builder::ScenarioBuilder;
use crate::network::packet::Content;
use crate::world::{ChurnEvent, Purpose, nanos};

/// All that the link reports in 4 s of bursts of random packets among nodes that move and leave.
fn history<C: Clock>(vectors: Vectors, nodes: u32, radio: &str) -> Vec<String> {
    let network = ScenarioBuilder::generated()
        .set("network.nodes", nodes)
        .set("network.width", 5 * nodes)
        .set("network.link", "csma")
        .set("network.radio", radio)
        .set("churn.nodes", 3)
        .set("churn.interval", 1);
    let (scenario, world) = network.prepare_plain();
    let mut topology = world.topology();
    let mut random = Stream::new(1, Purpose::Channel, 0);
    let mut link = Csma::<C>::with(vectors, &scenario, 220.0, 50, random.clone());
    let mut reports = Reports::default();
    let mut history = Vec::new();
    for now in (0..20).map(|burst| burst * nanos(0.2)) {
        while link.next_time() < now {
            let time = link.next_time();
            link.step(&topology, &mut reports);
            history.extend(reports.list.drain(..).map(|report| format!("{time} {report:?}")));
        }
        if topology.next_tick() <= now {
            topology.advance();
            for &change in topology.churn_events() {
                if let ChurnEvent::Leaves(node) = change {
                    link.reset(node, |_| {});
                }
            }
            link.tick();
        }
        for _ in 0..30 {
            let present = topology.present_nodes();
            let node = present[random.below(present.len() as u32) as usize];
            let next_hop = topology.neighbours(node).nth(random.below(8) as usize);
            let next_hop = next_hop.unwrap_or(EVERYONE);
            let bytes = random.below(1460);
            link.send(now, node, Packet { next_hop, bytes, body: Content::AddressAnswer });
        }
    }
    history.push(format!("{:?}", reports.hearers.kept()));
    history
}

/// The wide clock never moves its epoch, and the portable loops need no `unsafe`.
#[test]
fn every_instruction_set_and_both_clocks_give_one_history() {
    let portable = *Vectors::available().last().unwrap();
    for (nodes, radio) in [(40, "dsss"), (150, "ofdm")] {
        let expected = history::<i64>(portable, nodes, radio);
        assert!(expected.iter().filter(|line| line.contains("Delivered")).count() > 100);
        for vectors in Vectors::available() {
            assert!(history::<i32>(vectors, nodes, radio) == expected, "{vectors:?}, {nodes}");
            assert!(history::<i64>(vectors, nodes, radio) == expected, "{vectors:?}, {nodes}");
        }
    }
}
