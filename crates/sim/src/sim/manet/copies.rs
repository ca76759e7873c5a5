//! Which copies a node has, and which it takes.

use super::Manet;
use crate::cache::{ItemCopy, Rank};
use crate::world::{ItemId, NodeId};

impl Manet {
    /// Whether the node has a copy that has not expired.
    #[inline(always)]
    pub(crate) fn holds(&self, node: NodeId, item: ItemId) -> bool {
        if self.consistency.copies_expire() {
            self.caches.peek(node, item).is_some_and(|copy| copy.due > self.now())
        } else {
            self.caches.has(node, item)
        }
    }

    /// Whether `try_answer` would answer another node's request for the item.
    #[inline]
    pub(crate) fn can_serve(&self, node: NodeId, item: ItemId) -> bool {
        (node == self.owner(item) || self.holds(node, item))
            && self.transport.behaviours.serves(node)
    }

    #[inline]
    pub(crate) fn could_store(&self, node: NodeId, copy: ItemCopy) -> bool {
        self.accepts(node, &copy)
            && u64::from(copy.size) <= self.caches.capacity(node)
            && !self.holds(node, copy.item)
    }

    #[inline]
    fn accepts(&self, node: NodeId, copy: &ItemCopy) -> bool {
        node != self.owner(copy.item) && !self.consistency.has_expired(copy, self.now())
    }

    /// Returns whether the item is new here.
    #[inline]
    pub(crate) fn store(&mut self, node: NodeId, copy: ItemCopy, rank: Rank) -> bool {
        let is_new = self.accepts(node, &copy) && self.caches.insert(node, copy, rank, self.now());
        let is_renewed = !is_new && self.holds(node, copy.item);
        self.stores = self.stores.wrapping_add(u32::from(is_new || is_renewed));
        if is_renewed
            && self.consistency.copies_expire()
            && let Some(listings) = &mut self.beacons.listings
        {
            // The next beacon has its new expiry.
            listings.note(node, copy.item, true, &self.caches);
        }
        is_new
    }
}
