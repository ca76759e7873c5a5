//! The law that the generated requests follow: how often each node asks, and for what.

use super::generator::rank_chances;
use super::interests::Rankings;
use super::{Behaviour, NodeId, Topology, World, seconds};

pub struct ExpectedDemand {
    rates: Vec<f64>,
    by_rank: Vec<f64>,
    rankings: Option<Rankings>,
    frames: u32,
}

/// Nodes of equal taste have the same chance of each item, also at different times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Taste {
    /// How often popularity has shifted.
    pub shifts: u64,
    ranker: Option<u32>,
}

impl World {
    /// `None` where the requests come from a file.
    pub fn expected_demand(&self) -> Option<ExpectedDemand> {
        let demand = self.setting.demand?;
        let class_rates = self.by_node(self.setting.classes.iter().map(|class| class.rate));
        let mut rates = Vec::new();
        for (node, behaviour) in (0..).zip(self.behaviours()) {
            let usual = if self.clients().contains(&node) { demand.node_rate } else { 0.0 };
            let factor = match behaviour {
                Behaviour::Ordinary | Behaviour::Selfish => 1.0,
                Behaviour::Greedy => self.setting.behaviour.greedy_factor,
                Behaviour::Lazy => 0.0,
            };
            rates.push(factor * class_rates[node as usize].unwrap_or(usual));
        }
        Some(ExpectedDemand {
            rates,
            by_rank: rank_chances(demand.popularity, self.setting.data.contents),
            rankings: Rankings::new(self, demand),
            frames: self.setting.data.frames,
        })
    }
}

impl ExpectedDemand {
    /// The node's mean requests per second while it is there. A stream counts once.
    pub fn rate(&self, node: NodeId) -> f64 {
        self.rates[node as usize]
    }

    /// Interests by place need a topology with positions, as `World::topology` gives.
    pub fn taste(&self, topology: &Topology, node: NodeId) -> Taste {
        let Some(rankings) = &self.rankings else { return Taste { shifts: 0, ranker: None } };
        Taste {
            shifts: rankings.shifts_by(seconds(topology.time())),
            ranker: rankings.ranker_at(node, topology.position(node)),
        }
    }

    /// For each item, the chance that a request of this node is for it at the start of the topology's
    /// tick. The frames of a content share its chance. Time never goes back.
    pub fn chances(&mut self, topology: &Topology, node: NodeId) -> Vec<f64> {
        let ranker = self.taste(topology, node).ranker;
        let by_content = match &mut self.rankings {
            Some(rankings) => rankings.chances(&self.by_rank, ranker, seconds(topology.time())),
            None => self.by_rank.clone(),
        };
        let mut chances = Vec::with_capacity(by_content.len() * self.frames as usize);
        for chance in by_content {
            let of_frame = chance / f64::from(self.frames);
            chances.extend(std::iter::repeat_n(of_frame, self.frames as usize));
        }
        chances
    }
}

#[cfg(test)]
mod tests {
    use crate::builder::ScenarioBuilder;
    use crate::world::nanos;

    const ITEMS: usize = 10;
    /// Seconds between two shifts, and the length of a tick.
    const SPAN: f64 = 500.0;

    /// Holds the requests of each node for each item in each span against their expected number.
    fn check(settings: &[(&str, &str)]) {
        let mut network = ScenarioBuilder::generated()
            .set("network.nodes", 8)
            .set("mobility.model", "static")
            .set("data.items", ITEMS)
            .set("requests.rate", 4)
            .set("time.tick", SPAN)
            .set("time.duration", 3.0 * SPAN);
        for (key, value) in settings {
            network = network.set(key, value);
        }
        let (_, world) = network.prepare_plain();
        let mut topology = world.topology();
        let mut counts = vec![vec![[0.0; ITEMS]; topology.nodes() as usize]; 3];
        for request in world.requests() {
            let span = (request.time / SPAN) as usize;
            counts[span][request.node as usize][request.item as usize] += 1.0;
        }
        let mut demand = world.expected_demand().unwrap();
        for (span, by_node) in counts.iter().enumerate() {
            topology.advance_to(nanos(span as f64 * SPAN));
            for (node, by_item) in (0..).zip(by_node) {
                for (count, chance) in by_item.iter().zip(demand.chances(&topology, node)) {
                    let expected = demand.rate(node) * SPAN * chance;
                    assert!(
                        (count - expected).abs() <= 4.5 * expected.sqrt(),
                        "{settings:?}: node {node} asks {count} times, not {expected}"
                    );
                }
            }
        }
    }

    #[test]
    fn requests_follow_each_law_of_popularity() {
        for law in ["hot", "zipf", "uniform"] {
            check(&[("requests.popularity", law)]);
        }
    }

    #[test]
    fn requests_follow_the_interests_and_their_shifts() {
        for interests in ["node", "group", "place"] {
            check(&[
                ("requests.popularity", "zipf"),
                ("requests.interests", interests),
                ("requests.similarity", "0.3"),
                ("requests.shift_interval", "500"),
                ("requests.shift_share", "0.5"),
            ]);
        }
    }

    #[test]
    fn servers_classes_and_behaviours_ask_at_their_own_rates() {
        check(&[
            ("data.owners", "server"),
            ("behaviour.greedy", "0.3"),
            ("behaviour.lazy", "0.15"),
            ("class.silent.count", "1"),
            ("class.added.count", "1"),
            ("class.added.requests.rate", "2"),
            ("class.busy.share", "0.4"),
            ("class.busy.requests.rate", "9"),
        ]);
    }

    #[test]
    fn a_request_file_has_no_law() {
        let (_, world) = ScenarioBuilder::drawn("0 1").request(1.0, 1, 0).prepare_plain();
        assert!(world.expected_demand().is_none());
    }
}
