//! The caches of all nodes, as index-linked lists in one pool of entries.

use super::calendar::ExpiryCalendar;
use super::eviction::{Copies, Evictor, Newcomer};
use super::holdings::Holdings;
use super::order::CopyOrder;
use super::stored::{ItemCopy, NOBODY, Rank, Slot, Stored};
use super::table::Table;
use crate::scenario::Scenario;
use crate::vectors::prefetch_at;
use crate::world::{ItemId, NEVER, NodeId, Purpose, Stream, Time, nanos};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub node: NodeId,
    pub item: ItemId,
    pub stored: bool,
}

#[derive(Clone, Copy)]
struct Occupancy {
    capacity: u64,
    free: u64,
    secondary_bytes: u64,
    count: u32,
    hand: Slot,
}

impl Occupancy {
    fn empty(node: NodeId, capacity: u64) -> Self {
        Self { capacity, free: capacity, secondary_bytes: 0, count: 0, hand: node }
    }
}

pub struct Caches {
    /// By node, whether a use moves an entry to the newest place.
    reorders: Vec<bool>,
    watches_uses: bool,
    watches_misses: bool,
    may_refuse: bool,
    copies_expire: bool,
    evictor: Box<dyn Evictor>,
    random: Stream,
    slots: Table<Slot>,
    holdings: Holdings,
    entries: Vec<Stored>,
    order: CopyOrder,
    times_linked: u64,
    spare: Vec<Slot>,
    occupancies: Vec<Occupancy>,
    calendar: ExpiryCalendar,
    /// Scratch space of `take_due`.
    due_slots: Vec<Slot>,
    /// What was stored and dropped, oldest first; kept only if `Some`.
    pub changes: Option<Vec<Change>>,
}

impl Caches {
    pub fn new(scenario: &Scenario, evictor: Box<dyn Evictor>, seed: u64) -> Self {
        let nodes = scenario.setting.nodes;
        let data = scenario.setting.data;
        let capacity = scenario.capacity(None);
        let mut entries = vec![Stored { holder: NOBODY, ..Stored::default() }; nodes as usize];
        let per_node = (capacity as f64 / data.mean_size()).ceil().min(data.contents.into())
            * f64::from(data.frames);
        entries.reserve((per_node as usize * nodes as usize).min(1 << 20));
        Self {
            reorders: (0..nodes).map(|node| evictor.reorders(node)).collect(),
            watches_uses: evictor.watches_uses(),
            watches_misses: evictor.watches_misses(),
            may_refuse: evictor.may_refuse(),
            copies_expire: scenario.consistency.expires_copies(),
            evictor,
            random: Stream::new(seed, Purpose::Replacement, 0),
            slots: Table::new(nodes, data.items()),
            holdings: Holdings::new(nodes, data.items()),
            entries,
            order: CopyOrder::new(nodes),
            times_linked: 0,
            spare: Vec::new(),
            occupancies: (0..nodes).map(|node| Occupancy::empty(node, capacity)).collect(),
            calendar: ExpiryCalendar::new(nanos(scenario.setting.tick)),
            due_slots: Vec::new(),
            changes: None,
        }
    }

    /// Gives an empty cache another size.
    pub(crate) fn resize(&mut self, node: NodeId, capacity: u64) {
        let occupancy = &mut self.occupancies[node as usize];
        occupancy.capacity = capacity;
        occupancy.free = capacity;
    }

    #[inline]
    pub(crate) fn capacity(&self, node: NodeId) -> u64 {
        self.occupancies[node as usize].capacity
    }

    #[inline]
    pub(crate) fn free(&self, node: NodeId) -> u64 {
        self.occupancies[node as usize].free
    }

    #[inline]
    pub(crate) fn count(&self, node: NodeId) -> u32 {
        self.occupancies[node as usize].count
    }

    #[inline]
    pub(crate) fn has(&self, node: NodeId, item: ItemId) -> bool {
        match self.holdings.get(node, item) {
            Some(is_held) => is_held,
            None => self.slots.get(node, item) != 0,
        }
    }

    /// Looks without counting a use.
    #[inline]
    pub(crate) fn peek(&self, node: NodeId, item: ItemId) -> Option<&ItemCopy> {
        self.has(node, item).then(|| &self.entries[self.slots.get(node, item) as usize].copy)
    }

    #[inline]
    pub(crate) fn rank(&self, node: NodeId, item: ItemId) -> Option<Rank> {
        self.has(node, item).then(|| self.entries[self.slots.get(node, item) as usize].rank)
    }

    pub(crate) fn set_rank(&mut self, node: NodeId, item: ItemId, rank: Rank) {
        let slot = self.slots.get(node, item);
        let entry = &mut self.entries[slot as usize];
        if slot == 0 || entry.rank == rank {
            return;
        }
        entry.rank = rank;
        let secondary_bytes = &mut self.occupancies[node as usize].secondary_bytes;
        match rank {
            Rank::Primary => *secondary_bytes -= u64::from(entry.copy.size),
            Rank::Secondary => *secondary_bytes += u64::from(entry.copy.size),
        }
    }

    /// From the oldest to the newest.
    pub fn copies(&self, node: NodeId) -> impl Iterator<Item = (ItemCopy, Rank)> {
        self.order
            .oldest_first(node)
            .map(|slot| (self.entries[slot as usize].copy, self.entries[slot as usize].rank))
    }

    /// The items of each node as bits, where those are quicker to read than `contents`. Gains up to 10 %.
    pub(crate) fn content_bits(&self) -> Option<Vec<&[u64]>> {
        self.holdings.rows(4 * self.entries.len() / self.occupancies.len())
    }

    /// The items of each node, in no order. One pass over the pool is faster than following every list.
    pub(crate) fn contents(&self) -> Vec<Vec<ItemId>> {
        let mut contents = Vec::with_capacity(self.occupancies.len());
        for occupancy in &self.occupancies {
            contents.push(Vec::with_capacity(occupancy.count as usize));
        }
        for entry in &self.entries {
            if entry.holder != NOBODY {
                contents[entry.holder as usize].push(entry.copy.item);
            }
        }
        contents
    }

    /// When the node's least recently used copy was used; `NEVER` for an empty cache.
    #[inline]
    pub(crate) fn oldest_use(&self, node: NodeId) -> Time {
        let mut uses =
            self.order.oldest_first(node).map(|slot| self.entries[slot as usize].last_used);
        if self.reorders[node as usize] { uses.next() } else { uses.min() }.unwrap_or(NEVER)
    }

    /// Counts a use of the copy, if there is one.
    #[inline]
    pub fn read(&mut self, node: NodeId, item: ItemId, now: Time) -> Option<ItemCopy> {
        let slot = self.slots.get(node, item);
        if slot == 0 {
            return None;
        }
        if self.reorders[node as usize] {
            self.order.unlink(slot);
            self.link_newest(node, slot);
        }
        let entry = &mut self.entries[slot as usize];
        entry.last_used = now;
        entry.uses = entry.uses.saturating_add(1);
        let copy = entry.copy;
        if self.watches_uses {
            self.report_use(node, slot, now);
        }
        Some(copy)
    }

    #[inline]
    pub(crate) fn watches_misses(&self) -> bool {
        self.watches_misses
    }

    pub(crate) fn report_miss(&mut self, node: NodeId, item: ItemId, now: Time) {
        self.evictor.missed(node, item, now);
    }

    /// Whether the policy takes a copy of an item that the node does not have.
    #[inline]
    pub(crate) fn admits(&self, node: NodeId, copy: ItemCopy, now: Time) -> bool {
        !self.may_refuse || self.ask_policy(node, copy, now)
    }

    #[inline(never)]
    fn ask_policy(&self, node: NodeId, copy: ItemCopy, now: Time) -> bool {
        self.evictor.admits(Newcomer {
            copy,
            entries: &self.entries,
            order: &self.order,
            node,
            free: self.free(node),
            now,
            expire: self.copies_expire,
        })
    }

    /// Stores a copy that fits without an eviction, whatever the policy says.
    pub(crate) fn preload(&mut self, node: NodeId, copy: ItemCopy, now: Time) {
        if !self.has(node, copy.item) && u64::from(copy.size) <= self.free(node) {
            self.add(node, copy, Rank::Primary, now);
        }
    }

    /// Evicts as much as needed. A copy that is held already is renewed. Returns whether the item is new here.
    #[inline]
    pub fn insert(&mut self, node: NodeId, copy: ItemCopy, rank: Rank, now: Time) -> bool {
        let size = u64::from(copy.size);
        let occupancy = &self.occupancies[node as usize];
        let room = if rank == Rank::Primary {
            occupancy.capacity
        } else {
            occupancy.free + occupancy.secondary_bytes
        };
        if self.has(node, copy.item) {
            self.renew(node, copy, now);
            return false;
        }
        if size > room || !self.admits(node, copy, now) {
            return false;
        }
        self.add(node, copy, rank, now);
        true
    }

    #[inline(always)]
    fn add(&mut self, node: NodeId, copy: ItemCopy, rank: Rank, now: Time) {
        let size = u64::from(copy.size);
        let mut vacant = None;
        while self.occupancies[node as usize].free < size {
            let victim = self.victim(node, now);
            self.vacate(node, victim);
            if let Some(earlier) = vacant.replace(victim) {
                self.spare.push(earlier);
            }
        }
        let slot = match vacant {
            Some(slot) => slot,
            None => self.unused_slot(),
        };
        self.entries[slot as usize] = Stored {
            copy,
            holder: node,
            inserted: now,
            last_used: now,
            uses: 1,
            rank,
            ..Stored::default()
        };
        self.link_newest(node, slot);
        self.slots.set(node, copy.item, slot);
        self.holdings.flip(node, copy.item);
        let occupancy = &mut self.occupancies[node as usize];
        occupancy.free -= size;
        occupancy.count += 1;
        occupancy.secondary_bytes += if rank == Rank::Secondary { size } else { 0 };
        self.calendar.note(&self.entries, slot, copy.due);
        if let Some(changes) = &mut self.changes {
            changes.push(Change { node, item: copy.item, stored: true });
        }
        if self.watches_uses {
            self.report_use(node, slot, now);
        }
    }

    fn unused_slot(&mut self) -> Slot {
        if let Some(slot) = self.spare.pop() {
            return slot;
        }
        self.entries.push(Stored::default());
        self.order.add_slot()
    }

    #[inline(never)]
    fn renew(&mut self, node: NodeId, copy: ItemCopy, now: Time) {
        let slot = self.slots.get(node, copy.item);
        if self.reorders[node as usize] {
            self.order.unlink(slot);
            self.link_newest(node, slot);
        }
        let entry = &mut self.entries[slot as usize];
        entry.last_used = now;
        if (copy.version, copy.due) > (entry.copy.version, entry.copy.due) {
            entry.copy = copy;
            self.calendar.note(&self.entries, slot, copy.due);
        }
    }

    #[inline]
    fn victim(&mut self, node: NodeId, now: Time) -> Slot {
        let occupancy = &self.occupancies[node as usize];
        if occupancy.secondary_bytes > 0 {
            let is_secondary = |&slot: &Slot| self.entries[slot as usize].rank == Rank::Secondary;
            return self.order.oldest_first(node).find(is_secondary).expect("a secondary copy");
        }
        let (evictor, copies) = self.for_policy(node, now);
        evictor.victim(copies)
    }

    #[inline(never)]
    fn report_use(&mut self, node: NodeId, slot: Slot, now: Time) {
        let (evictor, copies) = self.for_policy(node, now);
        evictor.used(copies, slot);
    }

    #[inline]
    fn for_policy(&mut self, node: NodeId, now: Time) -> (&mut dyn Evictor, Copies<'_>) {
        let Occupancy { count, ref mut hand, .. } = self.occupancies[node as usize];
        let copies = Copies {
            entries: &mut self.entries,
            order: &self.order,
            node,
            count,
            hand,
            random: &mut self.random,
            now,
            expire: self.copies_expire,
        };
        (&mut *self.evictor, copies)
    }

    pub(crate) fn remove(&mut self, node: NodeId, item: ItemId) {
        let slot = self.slots.get(node, item);
        if slot != 0 {
            self.remove_slot(node, slot);
        }
    }

    /// Removes what the policy would evict next, and returns it.
    pub(crate) fn evict(&mut self, node: NodeId, now: Time) -> Option<ItemCopy> {
        if self.count(node) == 0 {
            return None;
        }
        let victim = self.victim(node, now);
        self.remove_slot(node, victim);
        Some(self.entries[victim as usize].copy)
    }

    pub(crate) fn clear(&mut self, node: NodeId) {
        while self.count(node) > 0 {
            self.remove_slot(node, self.order.after(node));
        }
        self.evictor.reset(node);
    }

    /// Must be called at the start of every tick. Appends the copies that are due at the nodes that are
    /// present, node by node and the newest first, and makes them due again at `again`.
    pub(crate) fn take_due(
        &mut self,
        now: Time,
        again: Time,
        is_present: impl Fn(NodeId) -> bool,
        due: &mut Vec<(NodeId, ItemCopy)>,
    ) {
        self.calendar.take(&self.entries, now, &mut self.due_slots);
        for &slot in &self.due_slots {
            let Stored { copy, holder, .. } = &mut self.entries[slot as usize];
            if is_present(*holder) {
                due.push((*holder, *copy));
                copy.due = again;
            }
            self.calendar.note(&self.entries, slot, self.entries[slot as usize].copy.due);
        }
    }

    fn remove_slot(&mut self, node: NodeId, slot: Slot) {
        self.vacate(node, slot);
        self.spare.push(slot);
    }

    #[inline]
    fn vacate(&mut self, node: NodeId, slot: Slot) {
        let Stored { copy: ItemCopy { item, size, .. }, rank, .. } = self.entries[slot as usize];
        self.order.unlink(slot);
        self.slots.set(node, item, 0);
        self.holdings.flip(node, item);
        self.entries[slot as usize].holder = NOBODY;
        let occupancy = &mut self.occupancies[node as usize];
        occupancy.free += u64::from(size);
        occupancy.count -= 1;
        if occupancy.hand == slot {
            occupancy.hand = self.order.after(slot);
        }
        occupancy.secondary_bytes -= if rank == Rank::Secondary { size.into() } else { 0 };
        if let Some(changes) = &mut self.changes {
            changes.push(Change { node, item, stored: false });
        }
    }

    #[inline]
    fn link_newest(&mut self, node: NodeId, slot: Slot) {
        self.order.link_newest(node, slot);
        self.times_linked += 1;
        self.entries[slot as usize].linked = self.times_linked;
        // The next beacon or eviction will want the oldest, which nothing has touched for long. Gains 5 % under `lce`.
        prefetch_at(&self.entries, self.order.after(node) as usize);
    }
}
