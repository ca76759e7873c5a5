//! A copy, and what a cache keeps with it.

use crate::world::{ItemId, NodeId, Time};

/// A copy of an item. A node gets one only from a message or from its own cache.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemCopy {
    /// Which item it is.
    pub item: ItemId,
    /// In bytes.
    pub size: u32,
    pub(crate) version: u32,
    /// How far it has come from its owner.
    pub(crate) hops: u32,
    /// When it expires, or under `poll` when it must be checked.
    pub(crate) due: Time,
}

/// Secondary copies are evicted first, and never displace a primary one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// An ordinary copy.
    #[default]
    Primary,
    /// One that a node nearby has too.
    Secondary,
}

/// An index into the pool. The first `nodes` entries are the heads of the nodes' circular lists.
pub(crate) type Slot = u32;

/// An `Option` in its place would make an entry larger than a cache line.
pub(super) const NOBODY: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Stored {
    pub copy: ItemCopy,
    /// [`NOBODY`] for a list's head and a spare entry.
    pub holder: NodeId,
    /// A count that is greater for a newer copy in its list.
    pub linked: u64,
    pub inserted: Time,
    pub last_used: Time,
    /// Since insertion, which is the first.
    pub uses: u32,
    /// The policy's own.
    pub mark: f32,
    pub rank: Rank,
}

/// A copy from one hop away that never expires, for benchmarks.
pub fn lasting_copy(item: ItemId, size: u32) -> ItemCopy {
    ItemCopy { item, size, version: 0, hops: 1, due: crate::world::NEVER }
}
