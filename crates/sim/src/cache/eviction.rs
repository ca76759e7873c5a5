//! The seam between the caches and a replacement policy.

use super::order::CopyOrder;
use super::stored::{Slot, Stored};
use crate::world::{NodeId, Stream, Time};

/// One node's copies, as a policy gets them.
pub struct Copies<'a> {
    pub entries: &'a mut [Stored],
    pub order: &'a CopyOrder,
    /// Its number is also the slot of its list's head.
    pub node: NodeId,
    pub count: u32,
    /// A slot that moves on to the next newer one when its copy goes.
    pub hand: &'a mut Slot,
    pub random: &'a mut Stream,
    pub now: Time,
    pub expire: bool,
}

/// A policy for all nodes.
pub trait Evictor: Send + Sync {
    /// Whether a use moves a copy to the newest place.
    fn reorders(&self) -> bool;
    fn watches_uses(&self) -> bool;
    /// The node has at least one copy.
    fn victim(&mut self, copies: Copies) -> Slot;
    /// The copy was just stored or read.
    fn used(&mut self, copies: Copies, slot: Slot);
    fn reset(&mut self, node: NodeId);
}
