//! What a node's neighbours said in their last beacons.
//!
//! A beacon is kept once, by its sender and round. A listener reads the round that it last heard, so it
//! knows exactly what it was told, however stale.

use super::Scheme;
use super::host::AllNodes;
use super::ids::{ItemId, NodeId};
use super::payload::Payload;
use crate::sim::{Heard, HeardLately};

/// A node whose beacon this node has heard lately. It may have moved away since.
pub struct Neighbour<'a, S: Scheme> {
    all: &'a AllNodes<S>,
    heard: Heard,
}

impl<S: Scheme> Clone for Neighbour<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Scheme> Copy for Neighbour<'_, S> {}

impl<'a, S: Scheme> Neighbour<'a, S> {
    /// Its address.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId::new(self.heard.node)
    }

    /// The name of its class; `None` for an ordinary node. Every beacon says it, within the
    /// [`BEACON_BYTES`](super::BEACON_BYTES) that a beacon costs at least.
    #[inline]
    pub fn class(self) -> Option<&'a str> {
        self.all.class_of(self.heard.node)
    }

    /// Its last beacon that arrived.
    #[inline]
    pub fn said(self) -> &'a S::Beacon {
        self.all.beacons.of(self.heard)
    }

    /// That beacon's sequence number. All nodes count alike, so a greater one is newer.
    #[inline]
    pub fn round(self) -> u32 {
        self.heard.round
    }

    /// Whether that beacon listed the item. Needs [`Abilities::lists_cache`](super::Abilities::lists_cache).
    #[inline(always)]
    pub fn lists(self, item: ItemId) -> bool {
        let manet = &self.all.manet;
        manet.beacons.listings().lists(self.heard, item.number(), manet.now())
    }

    /// That beacon's list of items, to repeat to others.
    #[inline]
    pub fn listing(self) -> Listing {
        Listing { heard: self.heard, bytes: self.all.manet.beacons.listings().bytes(self.heard) }
    }
}

/// The list of items in one beacon. Repeating it in a beacon or a message costs its full size.
/// [`Node::is_listed`](super::Node::is_listed) reads it; after 30 further beacons it reads as empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listing {
    pub(super) heard: Heard,
    bytes: u32,
}

impl Listing {
    /// Whose cache it lists.
    #[inline]
    pub fn node(self) -> NodeId {
        NodeId::new(self.heard.node)
    }

    /// The sequence number of its beacon.
    #[inline]
    pub fn round(self) -> u32 {
        self.heard.round
    }
}

impl Payload for Listing {
    #[inline]
    fn bytes(&self) -> u32 {
        self.bytes
    }
}

/// The iterator of [`Node::neighbours`](super::Node::neighbours).
pub struct Neighbours<'a, S: Scheme> {
    pub(super) all: &'a AllNodes<S>,
    pub(super) heard: HeardLately<'a>,
}

impl<S: Scheme> Clone for Neighbours<'_, S> {
    fn clone(&self) -> Self {
        Self { all: self.all, heard: self.heard.clone() }
    }
}

impl<'a, S: Scheme> Iterator for Neighbours<'a, S> {
    type Item = Neighbour<'a, S>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.heard.next().map(|heard| Neighbour { all: self.all, heard })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.heard.size_hint()
    }
}

impl<S: Scheme> ExactSizeIterator for Neighbours<'_, S> {}
