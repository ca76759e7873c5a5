//! What a node can do with its own cache.

use super::Node;
use crate::scheme::{ItemCopy, ItemId, NodeId, Rank, Scheme, Time};

/// Its cache.
impl<'hook, S: Scheme> Node<'hook, S> {
    /// Whether it has a copy that has not expired. Looking is not a use.
    #[inline]
    pub fn holds(&self, item: ItemId) -> bool {
        self.all.manet.holds(self.id, item.number())
    }

    /// Whether [`Node::try_answer`] would answer another node's request for the item.
    #[inline]
    pub fn can_serve(&self, item: ItemId) -> bool {
        self.all.manet.can_serve(self.id, item.number())
    }

    /// Its copies from the oldest to the newest; under most policies a use makes a copy the newest.
    pub fn cached(&self) -> impl Iterator<Item = ItemCopy<'hook>> {
        self.all.manet.caches.copies(self.id).map(|(copy, _)| ItemCopy::new(copy))
    }

    /// How many copies it has.
    #[inline]
    pub fn cached_count(&self) -> usize {
        self.all.manet.caches.count(self.id) as usize
    }

    /// The size of its cache, in bytes; 0 if no item fits it.
    #[inline]
    pub fn capacity(&self) -> u64 {
        self.all.manet.caches.capacity(self.id)
    }

    /// Bytes that it can store without evicting.
    #[inline]
    pub fn room(&self) -> u64 {
        self.all.manet.caches.free(self.id)
    }

    /// When its least recently used copy was used; [`Time::NEVER`] for an empty cache.
    #[inline]
    pub fn oldest_use(&self) -> Time {
        Time(self.all.manet.caches.oldest_use(self.id))
    }

    /// When the copy expires; [`Time::NEVER`] where copies have no time to live.
    #[inline]
    pub fn expiry(&self, copy: ItemCopy) -> Time {
        if self.all.manet.consistency.copies_expire() { copy.due() } else { Time::NEVER }
    }

    /// Whether [`Node::store`] would add the item, if need be by evicting.
    #[inline]
    pub fn could_store(&self, copy: ItemCopy) -> bool {
        self.all.manet.could_store(self.id, copy.0)
    }

    /// Stores the copy, evicting by the cache policy, and returns whether the item is new here.
    /// An owner does not store its own item, and nobody one that is larger than the cache.
    #[inline]
    pub fn store(&mut self, copy: ItemCopy) -> bool {
        self.store_as(copy, Rank::Primary)
    }

    /// The same with a rank.
    #[inline]
    pub fn store_as(&mut self, copy: ItemCopy, rank: Rank) -> bool {
        self.all.manet.store(self.id, copy.0, rank)
    }

    /// The rank of its copy, if it has one.
    #[inline]
    pub fn rank(&self, item: ItemId) -> Option<Rank> {
        self.all.manet.caches.rank(self.id, item.number())
    }

    /// Gives its copy another rank, if it has one.
    pub fn set_rank(&mut self, item: ItemId, rank: Rank) {
        self.all.manet.caches.set_rank(self.id, item.number(), rank);
    }

    /// Drops its copy, if it has one.
    pub fn remove(&mut self, item: ItemId) {
        self.all.manet.caches.remove(self.id, item.number());
    }

    /// Removes what the policy would evict next, and returns it.
    pub fn evict(&mut self) -> Option<ItemCopy<'hook>> {
        let now = self.all.manet.now();
        self.all.manet.caches.evict(self.id, now).map(ItemCopy::new)
    }

    /// Sends a copy to a neighbour, where it arrives at [`Scheme::on_pushed`].
    #[inline]
    pub fn push(&mut self, to: NodeId, copy: ItemCopy) {
        self.push_via(to, to, copy);
    }

    /// The same for a node two hops away, through the neighbour `via`.
    #[inline]
    pub fn push_via(&mut self, via: NodeId, to: NodeId, copy: ItemCopy) {
        self.all.manet.transport.push(self.id, via.number(), to.number(), copy.0);
    }
}
