//! What a node can do with its own cache.

use super::Net;
use crate::cache::{ItemCopy, Rank};
use crate::sim::Scheme;
use crate::sim::envelope::Body;
use crate::sim::transport::Address;
use crate::world::{ItemId, NodeId, Time};

/// Caches. A scheme looks only into the cache of the node at which its hook happens.
impl<S: Scheme> Net<S> {
    /// Whether the node's cache has a copy that has not expired. Looking is not a use.
    #[inline]
    pub fn holds(&self, node: NodeId, item: ItemId) -> bool {
        self.caches.peek(node, item).is_some_and(|copy| !self.has_expired(copy))
    }

    /// The node's copies, under `lru` the least recently used first.
    pub fn cached(&self, node: NodeId) -> impl Iterator<Item = ItemCopy> {
        self.caches.copies(node).map(|(copy, _)| copy)
    }

    /// Bytes that the node can store without evicting.
    #[inline]
    pub fn room(&self, node: NodeId) -> u64 {
        self.caches.free(node)
    }

    /// Stores the copy, evicting by the cache policy, and returns whether the item is new here.
    /// An owner does not store its own item, and nobody one that is larger than the cache.
    #[inline]
    pub fn store(&mut self, node: NodeId, copy: ItemCopy) -> bool {
        self.store_as(node, copy, Rank::Primary)
    }

    /// Drops the node's copy, if it has one.
    pub fn remove(&mut self, node: NodeId, item: ItemId) {
        self.caches.remove(node, item);
    }

    /// Sends a copy to a neighbour, where it arrives at [`Scheme::on_pushed`].
    #[inline]
    pub fn push(&mut self, from: NodeId, to: NodeId, copy: ItemCopy) {
        self.push_via(from, to, to, copy);
    }

    #[inline]
    pub(crate) fn push_via(&mut self, from: NodeId, via: NodeId, to: NodeId, copy: ItemCopy) {
        self.transmit(from, Address::Neighbour(via), copy.size, Body::Push { copy, to });
    }

    /// Whether `store` would add the item, given a full cache's worth of evictions.
    #[inline]
    pub(crate) fn could_store(&self, node: NodeId, copy: ItemCopy) -> bool {
        self.accepts(node, &copy)
            && u64::from(copy.size) <= self.caches.capacity()
            && !self.holds(node, copy.item)
    }

    #[inline]
    fn accepts(&self, node: NodeId, copy: &ItemCopy) -> bool {
        node != self.owner(copy.item) && !self.has_expired(copy)
    }

    #[inline]
    pub(crate) fn store_as(&mut self, node: NodeId, copy: ItemCopy, rank: Rank) -> bool {
        let is_new = self.accepts(node, &copy) && self.caches.insert(node, copy, rank, self.now);
        self.stores = self.stores.wrapping_add((is_new || self.holds(node, copy.item)).into());
        is_new
    }

    /// Removes what the policy would evict next, and returns it.
    pub(crate) fn evict(&mut self, node: NodeId) -> Option<ItemCopy> {
        self.caches.evict(node, self.now)
    }

    #[inline]
    pub(crate) fn rank(&self, node: NodeId, item: ItemId) -> Option<Rank> {
        self.caches.rank(node, item)
    }

    pub(crate) fn cached_with_rank(&self, node: NodeId) -> impl Iterator<Item = (ItemCopy, Rank)> {
        self.caches.copies(node)
    }

    #[inline]
    pub(crate) fn cached_count(&self, node: NodeId) -> u32 {
        self.caches.count(node)
    }

    #[inline]
    pub(crate) fn oldest_use(&self, node: NodeId) -> Time {
        self.caches.oldest_use(node)
    }
}
