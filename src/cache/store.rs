//! The caches of all nodes, as index-linked lists in one pool of entries.

use super::Table;
use super::policy::Evictor;
use crate::scenario::{Policy, Scenario};
use crate::world::{ItemId, NEVER, NodeId, Time};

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
pub enum Rank {
    #[default]
    Primary,
    Secondary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub node: NodeId,
    pub item: ItemId,
    pub stored: bool,
}

/// An index into the pool. The first `nodes` entries are the heads of the nodes' circular lists.
pub(super) type Slot = u32;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Entry {
    pub copy: ItemCopy,
    /// `None` for a list's head and a spare entry.
    holder: Option<NodeId>,
    pub newer: Slot,
    pub older: Slot,
    pub inserted: Time,
    pub last_used: Time,
    /// Since insertion, which is the first.
    pub uses: u32,
    pub visited: bool,
    pub rank: Rank,
}

#[derive(Clone, Copy)]
struct Shelf {
    free: u64,
    secondary_bytes: u64,
    /// No copy is due before this.
    first_due: Time,
    count: u32,
}

pub struct Caches {
    capacity: u64,
    /// Whether a use moves an entry to the newest place.
    reorders: bool,
    evictor: Evictor,
    slots: Table<Slot>,
    entries: Vec<Entry>,
    spare: Vec<Slot>,
    shelves: Vec<Shelf>,
    /// What was stored and dropped, oldest first; kept only if `Some`.
    pub changes: Option<Vec<Change>>,
}

/// A node's slots, from the oldest to the newest.
pub(super) fn oldest_first(entries: &[Entry], node: NodeId) -> impl Iterator<Item = Slot> + Clone {
    let after = move |slot: &Slot| Some(entries[*slot as usize].newer).filter(|&next| next != node);
    std::iter::successors(after(&node), after)
}

impl Caches {
    pub fn new(scenario: &Scenario, policy: Policy, seed: u64) -> Self {
        let (nodes, data, capacity) =
            (scenario.setting.nodes, scenario.setting.data, scenario.cache_bytes);
        let mut entries: Vec<_> =
            (0..nodes).map(|node| Entry { newer: node, older: node, ..Entry::default() }).collect();
        let per_node = (capacity as f64 / data.mean_size()).ceil().min(data.contents.into())
            * f64::from(data.frames);
        entries.reserve((per_node as usize * nodes as usize).min(1 << 20));
        Self {
            capacity,
            reorders: !matches!(policy, Policy::Fifo | Policy::Sieve),
            evictor: Evictor::new(scenario, policy, seed),
            slots: Table::new(nodes, data.items()),
            entries,
            spare: Vec::new(),
            shelves: vec![
                Shelf { free: capacity, secondary_bytes: 0, first_due: NEVER, count: 0 };
                nodes as usize
            ],
            changes: None,
        }
    }

    #[inline]
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    #[inline]
    pub fn free(&self, node: NodeId) -> u64 {
        self.shelves[node as usize].free
    }

    #[inline]
    pub fn count(&self, node: NodeId) -> u32 {
        self.shelves[node as usize].count
    }

    /// Looks without counting a use.
    #[inline]
    pub fn peek(&self, node: NodeId, item: ItemId) -> Option<&ItemCopy> {
        let slot = self.slots.get(node, item);
        (slot != 0).then(|| &self.entries[slot as usize].copy)
    }

    #[inline]
    pub fn rank(&self, node: NodeId, item: ItemId) -> Option<Rank> {
        let slot = self.slots.get(node, item);
        (slot != 0).then(|| self.entries[slot as usize].rank)
    }

    /// From the oldest to the newest.
    pub fn copies(&self, node: NodeId) -> impl Iterator<Item = (ItemCopy, Rank)> {
        oldest_first(&self.entries, node)
            .map(|slot| (self.entries[slot as usize].copy, self.entries[slot as usize].rank))
    }

    /// The items of each node, in no order. One pass over the pool is faster than following every list.
    pub fn contents(&self) -> Vec<Vec<ItemId>> {
        let mut contents: Vec<_> =
            self.shelves.iter().map(|shelf| Vec::with_capacity(shelf.count as usize)).collect();
        for entry in &self.entries {
            entry.holder.into_iter().for_each(|node| contents[node as usize].push(entry.copy.item));
        }
        contents
    }

    /// When the node's least recently used copy was used; `NEVER` for an empty cache.
    #[inline]
    pub fn oldest_use(&self, node: NodeId) -> Time {
        let mut uses =
            oldest_first(&self.entries, node).map(|slot| self.entries[slot as usize].last_used);
        if self.reorders { uses.next() } else { uses.min() }.unwrap_or(NEVER)
    }

    /// Counts a use of the copy, if there is one.
    #[inline(always)]
    pub fn read(&mut self, node: NodeId, item: ItemId, now: Time) -> Option<ItemCopy> {
        let slot = self.slots.get(node, item);
        if slot == 0 {
            return None;
        }
        if self.reorders {
            self.unlink(slot);
            self.link_newest(node, slot);
        }
        let entry = &mut self.entries[slot as usize];
        (entry.last_used, entry.uses, entry.visited) = (now, entry.uses.saturating_add(1), true);
        Some(entry.copy)
    }

    /// Evicts as much as needed. A copy that is held already is renewed. Returns whether the item is new here.
    #[inline]
    pub fn insert(&mut self, node: NodeId, copy: ItemCopy, rank: Rank, now: Time) -> bool {
        let size = u64::from(copy.size);
        let shelf = &mut self.shelves[node as usize];
        shelf.first_due = shelf.first_due.min(copy.due);
        let room =
            if rank == Rank::Primary { self.capacity } else { shelf.free + shelf.secondary_bytes };
        if self.slots.get(node, copy.item) != 0 {
            self.renew(node, copy, now);
            return false;
        }
        if size > room {
            return false;
        }
        let mut vacant = None;
        while self.shelves[node as usize].free < size {
            let victim = self.victim(node, now);
            self.vacate(node, victim);
            vacant.replace(victim).into_iter().for_each(|slot| self.spare.push(slot));
        }
        let slot = vacant.or_else(|| self.spare.pop()).unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.entries.len() as Slot - 1
        });
        self.entries[slot as usize] = Entry {
            copy,
            holder: Some(node),
            inserted: now,
            last_used: now,
            uses: 1,
            rank,
            ..Entry::default()
        };
        self.link_newest(node, slot);
        self.slots.set(node, copy.item, slot);
        let shelf = &mut self.shelves[node as usize];
        shelf.free -= size;
        shelf.count += 1;
        shelf.secondary_bytes += if rank == Rank::Secondary { size } else { 0 };
        if let Some(changes) = &mut self.changes {
            changes.push(Change { node, item: copy.item, stored: true });
        }
        true
    }

    #[inline(never)]
    fn renew(&mut self, node: NodeId, copy: ItemCopy, now: Time) {
        let slot = self.slots.get(node, copy.item);
        if self.reorders {
            self.unlink(slot);
            self.link_newest(node, slot);
        }
        let entry = &mut self.entries[slot as usize];
        entry.last_used = now;
        if (copy.version, copy.due) > (entry.copy.version, entry.copy.due) {
            entry.copy = copy;
        }
    }

    #[inline(always)]
    fn victim(&mut self, node: NodeId, now: Time) -> Slot {
        let shelf = &self.shelves[node as usize];
        if shelf.secondary_bytes > 0 {
            let is_secondary = |&slot: &Slot| self.entries[slot as usize].rank == Rank::Secondary;
            return oldest_first(&self.entries, node).find(is_secondary).expect("a secondary copy");
        }
        self.evictor.choose(&mut self.entries, node, shelf.count, now)
    }

    pub fn remove(&mut self, node: NodeId, item: ItemId) {
        let slot = self.slots.get(node, item);
        if slot != 0 {
            self.remove_slot(node, slot);
        }
    }

    /// Removes what the policy would evict next, and returns it.
    pub fn evict(&mut self, node: NodeId, now: Time) -> Option<ItemCopy> {
        (self.count(node) > 0).then(|| {
            let victim = self.victim(node, now);
            self.remove_slot(node, victim);
            self.entries[victim as usize].copy
        })
    }

    pub fn clear(&mut self, node: NodeId) {
        while self.count(node) > 0 {
            self.remove_slot(node, self.entries[node as usize].newer);
        }
    }

    /// Appends the node's copies that are due, and makes them due again at `again`.
    #[inline]
    pub fn take_due(&mut self, node: NodeId, now: Time, again: Time, due: &mut Vec<ItemCopy>) {
        let shelf = &mut self.shelves[node as usize];
        if shelf.first_due > now {
            return;
        }
        shelf.first_due = NEVER;
        let mut slot = self.entries[node as usize].newer;
        while slot != node {
            let entry = &mut self.entries[slot as usize];
            if entry.copy.due <= now {
                due.push(entry.copy);
                entry.copy.due = again;
            }
            shelf.first_due = shelf.first_due.min(entry.copy.due);
            slot = entry.newer;
        }
    }

    fn remove_slot(&mut self, node: NodeId, slot: Slot) {
        self.vacate(node, slot);
        self.spare.push(slot);
    }

    #[inline(always)]
    fn vacate(&mut self, node: NodeId, slot: Slot) {
        let Entry { copy: ItemCopy { item, size, .. }, rank, newer, .. } =
            self.entries[slot as usize];
        self.evictor.removed(node, slot, newer);
        self.unlink(slot);
        self.slots.set(node, item, 0);
        self.entries[slot as usize].holder = None;
        let shelf = &mut self.shelves[node as usize];
        shelf.free += u64::from(size);
        shelf.count -= 1;
        shelf.secondary_bytes -= if rank == Rank::Secondary { size.into() } else { 0 };
        if let Some(changes) = &mut self.changes {
            changes.push(Change { node, item, stored: false });
        }
    }

    #[inline(always)]
    fn unlink(&mut self, slot: Slot) {
        let entries = self.entries.as_mut_slice();
        let Entry { newer, older, .. } = entries[slot as usize];
        entries[newer as usize].older = older;
        entries[older as usize].newer = newer;
    }

    #[inline(always)]
    fn link_newest(&mut self, node: NodeId, slot: Slot) {
        let entries = self.entries.as_mut_slice();
        let newest = std::mem::replace(&mut entries[node as usize].older, slot);
        entries[newest as usize].newer = slot;
        (entries[slot as usize].older, entries[slot as usize].newer) = (newest, node);
    }
}
