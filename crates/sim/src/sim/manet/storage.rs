//! The caches, and what beacons say of them.

use super::Manet;
use crate::cache::{Change, ItemCopy, Rank};
use crate::network::transport::Address;
use crate::sim::envelope::Body;
use crate::world::{ItemId, NodeId};

impl Manet {
    /// Whether the node has a copy that has not expired.
    #[inline(always)]
    pub(crate) fn holds(&self, node: NodeId, item: ItemId) -> bool {
        if self.copies_expire() {
            self.caches.peek(node, item).is_some_and(|copy| !self.has_expired(copy))
        } else {
            self.caches.has(node, item)
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, from: NodeId, via: NodeId, to: NodeId, copy: ItemCopy) {
        self.transmit(from, Address::Neighbour(via), copy.size, Body::Push { copy, to });
    }

    #[inline]
    pub(crate) fn could_store(&self, node: NodeId, copy: ItemCopy) -> bool {
        self.accepts(node, &copy)
            && u64::from(copy.size) <= self.caches.capacity(node)
            && !self.holds(node, copy.item)
    }

    #[inline]
    fn accepts(&self, node: NodeId, copy: &ItemCopy) -> bool {
        node != self.owner(copy.item) && !self.has_expired(copy)
    }

    /// Returns whether the item is new here.
    #[inline]
    pub(crate) fn store(&mut self, node: NodeId, copy: ItemCopy, rank: Rank) -> bool {
        let is_new = self.accepts(node, &copy) && self.caches.insert(node, copy, rank, self.now);
        self.stores = self.stores.wrapping_add((is_new || self.holds(node, copy.item)).into());
        if !is_new && self.listings.is_some() && self.copies_expire() && self.holds(node, copy.item)
        {
            // It was renewed, and the next beacon has its new expiry.
            self.note_in_listing(Change { node, item: copy.item, stored: true });
        }
        is_new
    }

    #[inline]
    pub(in crate::sim) fn note_in_listing(&mut self, Change { node, item, stored }: Change) {
        let expire = self.copies_expire();
        if let Some(listings) = &mut self.listings {
            let copy = if expire { self.caches.peek(node, item) } else { None };
            listings.note(node, item, stored, copy.map_or(0, |copy| copy.due));
        }
    }

    /// Returns the bytes that the list of the node's cache adds to its beacon of this round.
    #[inline]
    pub(in crate::sim) fn list_cache(&mut self, node: NodeId, round: u32) -> u32 {
        let entries = if self.serves(node) { self.caches.count(node) } else { 0 };
        self.listings.as_mut().map_or(0, |listings| listings.send(node, round, entries))
    }
}
