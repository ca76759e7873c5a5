//! A value for each node and each round that a listener may still know of.

use super::neighbours::Heard;
use crate::sim::needs::BeaconPlan;
use crate::world::NodeId;

pub(crate) struct ByRound<T> {
    values: Vec<T>,
    nodes: usize,
    /// The rounds kept are a power of two, so this masks a round to its row.
    round_mask: u32,
}

impl<T: Default> ByRound<T> {
    pub(crate) fn new(nodes: u32, plan: Option<BeaconPlan>) -> Self {
        let rounds = plan.map_or(0, |plan| (2 * plan.missed + 3).next_power_of_two());
        let mut values = Vec::new();
        values.resize_with(rounds as usize * nodes as usize, T::default);
        Self { values, nodes: nodes as usize, round_mask: rounds.saturating_sub(1) }
    }

    fn place(&self, node: NodeId, round: u32) -> usize {
        (round & self.round_mask) as usize * self.nodes + node as usize
    }

    #[inline]
    pub(crate) fn set(&mut self, node: NodeId, round: u32, value: T) {
        let place = self.place(node, round);
        self.values[place] = value;
    }

    #[inline]
    pub(crate) fn of(&self, heard: Heard) -> &T {
        &self.values[self.place(heard.node, heard.round)]
    }
}
