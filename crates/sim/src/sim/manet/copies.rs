//! Which copies a node has, and which it takes.

use super::Manet;
use crate::cache::{ItemCopy, Rank};
use crate::world::{ChurnEvent, ItemId, NodeId};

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
    #[inline(always)]
    pub(crate) fn can_serve(&self, node: NodeId, item: ItemId) -> bool {
        (node == self.owner(item) || self.holds(node, item))
            && self.transport.behaviours.serves(node)
    }

    #[inline]
    pub(crate) fn could_store(&self, node: NodeId, copy: ItemCopy) -> bool {
        self.accepts(node, &copy)
            && u64::from(copy.size) <= self.caches.capacity(node)
            && !self.holds(node, copy.item)
            && self.caches.admits(node, copy, self.now())
    }

    #[inline]
    fn accepts(&self, node: NodeId, copy: &ItemCopy) -> bool {
        node != self.owner(copy.item) && !self.consistency.has_expired(copy, self.now())
    }

    /// Gives the nodes that have entered the network in this tick their preloads.
    pub(crate) fn preload_newcomers(&mut self) {
        if self.preloads.is_empty() {
            return;
        }
        let now = self.now();
        let topology = &self.transport.topology;
        let mut newcomers = if now == 0 { topology.present_nodes().to_vec() } else { Vec::new() };
        for &event in topology.churn_events() {
            if let ChurnEvent::Returns(node) = event
                && topology.is_present(node)
            {
                newcomers.push(node);
            }
        }
        for node in newcomers {
            // The first choice becomes the newest copy, which most policies keep longest.
            for &item in self.preloads[node as usize].iter().rev() {
                let original = self.consistency.original(item, self.size(item), now);
                self.caches.preload(node, ItemCopy { hops: 1, ..original }, now);
            }
        }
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
