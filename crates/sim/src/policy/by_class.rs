//! The policies of a run in which classes have their own.

use crate::cache::{Copies, Evictor, Newcomer, Slot};
use crate::world::{ItemId, NodeId, Time};

/// Passes each call on to the node's policy, if that has asked for such calls.
pub(crate) struct ByClass {
    pub evictors: Vec<Box<dyn Evictor>>,
    /// By node, an index into `evictors`.
    pub chosen: Vec<usize>,
}

impl ByClass {
    fn of(&self, node: NodeId) -> &dyn Evictor {
        &*self.evictors[self.chosen[node as usize]]
    }

    fn of_mut(&mut self, node: NodeId) -> &mut dyn Evictor {
        &mut *self.evictors[self.chosen[node as usize]]
    }
}

impl Evictor for ByClass {
    fn reorders(&self, node: NodeId) -> bool {
        self.of(node).reorders(node)
    }

    fn watches_uses(&self) -> bool {
        self.evictors.iter().any(|evictor| evictor.watches_uses())
    }

    fn watches_misses(&self) -> bool {
        self.evictors.iter().any(|evictor| evictor.watches_misses())
    }

    fn may_refuse(&self) -> bool {
        self.evictors.iter().any(|evictor| evictor.may_refuse())
    }

    fn admits(&self, newcomer: Newcomer) -> bool {
        let evictor = self.of(newcomer.node);
        !evictor.may_refuse() || evictor.admits(newcomer)
    }

    fn missed(&mut self, node: NodeId, item: ItemId, now: Time) {
        if self.of(node).watches_misses() {
            self.of_mut(node).missed(node, item, now);
        }
    }

    fn victim(&mut self, copies: Copies) -> Slot {
        self.of_mut(copies.node).victim(copies)
    }

    fn used(&mut self, copies: Copies, slot: Slot) {
        if self.of(copies.node).watches_uses() {
            self.of_mut(copies.node).used(copies, slot);
        }
    }

    fn reset(&mut self, node: NodeId) {
        self.of_mut(node).reset(node);
    }
}
