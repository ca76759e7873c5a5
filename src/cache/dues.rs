//! When each node's copies are due, so that finding those needs no walk through its cache.

use super::stored::{Slot, Stored, oldest_first};
use crate::world::{NEVER, NodeId, Time};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One node's. It keeps the times of copies that are gone or renewed, until those times come.
#[derive(Clone, Default)]
pub(super) struct Dues(BinaryHeap<Reverse<(Time, Slot)>>);

impl Dues {
    /// Notes the time of the copy in this slot, one of `count` in its cache.
    #[inline(never)]
    pub(super) fn note(&mut self, entries: &[Stored], slot: Slot, count: u32) {
        let entry = |slot: Slot| Reverse((entries[slot as usize].copy.due, slot));
        if self.0.len() > 4 * count as usize + 16 {
            self.0.clear();
            self.0.extend(oldest_first(entries, entries[slot as usize].holder).map(entry));
        } else {
            self.0.push(entry(slot));
        }
    }

    /// No copy is due before this.
    pub(super) fn first(&self) -> Time {
        self.0.peek().map_or(NEVER, |first| first.0.0)
    }

    /// Puts into `slots` those of the node's copies that are due, from the oldest to the newest.
    pub(super) fn take(
        &mut self,
        entries: &[Stored],
        node: NodeId,
        now: Time,
        slots: &mut Vec<Slot>,
    ) {
        let is_due = |&slot: &Slot| entries[slot as usize].copy.due <= now;
        slots.clear();
        while self.first() <= now
            && let Some(Reverse((_, slot))) = self.0.pop()
        {
            if entries[slot as usize].holder == node && is_due(&slot) {
                slots.push(slot);
            }
        }
        if slots.len() > 1 {
            let most = slots.len();
            slots.clear();
            slots.extend(oldest_first(entries, node).filter(is_due).take(most));
        }
    }
}
