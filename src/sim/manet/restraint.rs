//! Greedy nodes that a scheme has brought to ask no more than ordinary ones.

use super::Manet;
use crate::scenario::Scenario;
use crate::world::{Behaviour, NodeId, Purpose, Stream, World};

pub(super) struct Restraint {
    is_restrained: Vec<bool>,
    /// Of a greedy node's requests, the share that an ordinary node would make too.
    needed: f64,
    random: Stream,
}

impl Restraint {
    pub(super) fn new(scenario: &Scenario, world: &World) -> Self {
        let setting = &scenario.setting;
        Self {
            is_restrained: vec![false; setting.nodes as usize],
            // A request file has no surplus: greed does not add to its rows.
            needed: if setting.demand.is_some() {
                1.0 / setting.behaviour.greedy_factor
            } else {
                1.0
            },
            random: Stream::new(world.seed(), Purpose::Scheme, 3),
        }
    }
}

impl Manet {
    pub fn restrain(&mut self, node: NodeId, is_restrained: bool) {
        if let Some(restraint) = &mut self.restraint {
            let is_greedy = self.behaviours[node as usize] == Behaviour::Greedy;
            restraint.is_restrained[node as usize] = is_restrained && is_greedy;
        } else {
            assert!(!is_restrained, "`restrain` needs `Abilities::restrains_greedy_nodes`");
        }
    }

    /// Whether the node does without its next request. The draw knows nothing of the item, so a scheme
    /// cannot shed its misses this way.
    #[inline]
    pub(in crate::sim) fn forgoes_request(&mut self, node: NodeId) -> bool {
        self.restraint.as_mut().is_some_and(|restraint| {
            restraint.is_restrained[node as usize] && restraint.random.unit() >= restraint.needed
        })
    }
}
