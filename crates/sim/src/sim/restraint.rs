//! Which greedy nodes ask no more than ordinary ones.

use crate::scenario::Scenario;
use crate::world::{Purpose, Stream, World};

pub(super) struct Restraint {
    pub is_restrained: Vec<bool>,
    /// Of a greedy node's requests, the share that an ordinary node would make too.
    pub needed: f64,
    pub random: Stream,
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
