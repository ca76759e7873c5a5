//! The seam between the caches and a replacement policy.

use super::order::CopyOrder;
use super::stored::{ItemCopy, Slot, Stored};
use crate::world::{ItemId, NodeId, Stream, Time};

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

/// A copy that a node does not have yet, and that node's cache.
pub struct Newcomer<'a> {
    pub copy: ItemCopy,
    pub entries: &'a [Stored],
    pub order: &'a CopyOrder,
    pub node: NodeId,
    pub free: u64,
    pub now: Time,
    pub expire: bool,
}

/// A policy for all nodes.
pub trait Evictor: Send + Sync {
    /// Whether a use moves a copy to the newest place.
    fn reorders(&self, node: NodeId) -> bool;
    fn watches_uses(&self) -> bool;
    fn watches_misses(&self) -> bool;
    fn may_refuse(&self) -> bool;
    fn admits(&self, newcomer: Newcomer) -> bool;
    fn missed(&mut self, node: NodeId, item: ItemId, now: Time);
    /// The node has at least one copy.
    fn victim(&mut self, copies: Copies) -> Slot;
    /// The copy was just stored or read.
    fn used(&mut self, copies: Copies, slot: Slot);
    fn reset(&mut self, node: NodeId);
}
