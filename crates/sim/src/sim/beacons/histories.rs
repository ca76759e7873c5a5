//! Whether a node had an item in each of the last 32 rounds.

use crate::cache::Table;
use crate::world::{ItemId, NodeId};

/// How many rounds back a history reaches.
pub(super) const ROUNDS: u32 = u32::BITS;

/// Bit k says whether the item was cached in round `round` − k. Later rounds are like `round`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct History {
    /// That of the last change.
    pub round: u32,
    bits: u32,
}

impl History {
    #[inline]
    fn had(self, round: u32) -> bool {
        let age = self.round.saturating_sub(round).min(ROUNDS - 1);
        self.bits >> age & 1 != 0
    }

    #[inline]
    fn changed(self, round: u32, is_cached: bool) -> Self {
        // The rounds since the last change all repeat its bit.
        let gap = (round - self.round).min(ROUNDS);
        let unchanged = u64::from(self.bits & 1) * ((1 << gap) - 1);
        let bits = (u64::from(self.bits) << gap | unchanged) as u32;
        Self { round, bits: bits & !1 | u32::from(is_cached) }
    }
}

const IS_CACHED: u8 = 0b001;
/// Between the last two prunings.
const CHANGED_EARLIER: u8 = 0b010;
/// Since the last pruning.
const CHANGED_LATELY: u8 = 0b100;

/// Most histories have one bit throughout, and are read from a byte. That gains 10 % with 1000 nodes, where
/// the histories outgrow the CPU's cache.
pub(super) struct Histories {
    states: Table<u8>,
    /// Read only where the state has changed.
    changed: Table<History>,
}

impl Histories {
    pub(super) fn new(nodes: u32, items: u32) -> Self {
        Self { states: Table::new(nodes, items), changed: Table::new(nodes, items) }
    }

    #[inline]
    pub(super) fn get(&self, node: NodeId, item: ItemId) -> History {
        let state = self.states.get(node, item);
        if state > IS_CACHED {
            self.changed.get(node, item)
        } else {
            History { round: 0, bits: u32::from(state) * u32::MAX }
        }
    }

    /// Whether the node had the item in that round.
    #[inline(always)]
    pub(super) fn had(&self, node: NodeId, item: ItemId, round: u32) -> bool {
        match self.states.get(node, item) {
            0 => false,
            IS_CACHED => true,
            _ => self.changed.get(node, item).had(round),
        }
    }

    /// Notes a change from this round on, and returns the history before it.
    #[inline]
    pub(super) fn set(
        &mut self,
        node: NodeId,
        item: ItemId,
        round: u32,
        is_cached: bool,
    ) -> History {
        let before = self.get(node, item);
        self.changed.set(node, item, before.changed(round, is_cached));
        self.states.set(node, item, CHANGED_LATELY | u8::from(is_cached));
        before
    }

    /// Calls must be `ROUNDS` or more apart.
    pub(super) fn prune(&mut self, round: u32) {
        self.states.change_all(|state| state >> 1 & CHANGED_EARLIER | state & IS_CACHED);
        self.changed.prune(|history| history.bits & 1 != 0 || history.round + ROUNDS > round);
    }
}
