//! One timer per node, in a tournament tree: a timer moves in place, so no event goes stale.

use crate::world::{NEVER, NodeId, Time};
use std::hint::select_unpredictable;

pub(super) struct Timers {
    /// Time above node, so that the lower node wins a tie. The second half holds the leaves.
    tree: Vec<u128>,
}

impl Timers {
    pub(super) fn new(nodes: u32) -> Self {
        Self { tree: vec![u128::from(NEVER) << 64; 2 * (nodes as usize).next_power_of_two()] }
    }

    #[inline]
    pub(super) fn first(&self) -> (Time, NodeId) {
        ((self.tree[1] >> 64) as Time, self.tree[1] as NodeId)
    }

    #[inline]
    pub(super) fn get(&self, node: NodeId) -> Time {
        (self.tree[self.tree.len() / 2 + node as usize] >> 64) as Time
    }

    #[inline]
    pub(super) fn set(&mut self, node: NodeId, time: Time) {
        self.set_for(node as usize, time, node);
    }

    /// Whether another timer ends together with this one, which is the first.
    #[inline]
    pub(super) fn has_equal(&self, timer: usize) -> bool {
        let leaf = self.tree.len() / 2 + timer;
        let rivals = (0..leaf.ilog2()).map(|level| self.tree[(leaf >> level) ^ 1]);
        rivals.fold(false, |any, rival| any | (rival >> 64 == self.tree[leaf] >> 64))
    }

    /// Where a timer stands for the first of several nodes.
    #[inline]
    pub(super) fn set_for(&mut self, timer: usize, time: Time, node: NodeId) {
        let mut place = self.tree.len() / 2 + timer;
        let mut winner = u128::from(time) << 64 | u128::from(node);
        while place > 1 {
            self.tree[place] = winner;
            let rival = self.tree[place ^ 1];
            // A branch here would cost up to 13 %.
            winner = select_unpredictable(rival < winner, rival, winner);
            place /= 2;
        }
        self.tree[1] = winner;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_first_timer_is_the_least(moves in prop::collection::vec((0..11u32, 0..20u64), 1..60)) {
            let mut timers = Timers::new(11);
            let mut plain = [NEVER; 11];
            for (node, time) in moves {
                timers.set(node, time);
                plain[node as usize] = time;
                prop_assert_eq!(Some(timers.first()), plain.into_iter().zip(0..).min());
                let (first, node) = timers.first();
                let equals = plain.iter().filter(|&&time| time == first).count();
                prop_assert_eq!(timers.has_equal(node as usize), equals > 1);
            }
        }
    }
}
