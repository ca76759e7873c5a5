//! A calendar of the copies that come due in the next ticks, so that finding those needs no search.
//! A pass over all copies in each tick makes a run with times to live 20 to 40 % longer.

use super::stored::{NOBODY, Slot, Stored};
use crate::world::{NEVER, Time};

/// How far the calendar reaches. When it has run out, one pass over all copies fills it again.
const TICKS: u64 = 256;
/// Ends a tick's list.
const NO_NOTE: u32 = u32::MAX;

pub(super) struct ExpiryCalendar {
    tick_length: Time,
    /// The tick that `take` will be asked about.
    next_tick: u64,
    /// Every copy that is due by then has a note.
    horizon: Time,
    /// For each tick, its latest note.
    latest: [u32; TICKS as usize],
    /// A slot, and the note before it in its tick. A copy that is gone or renewed keeps its note.
    notes: Vec<(Slot, u32)>,
}

impl ExpiryCalendar {
    pub(super) fn new(tick_length: Time) -> Self {
        let latest = [NO_NOTE; TICKS as usize];
        let mut calendar =
            Self { tick_length, next_tick: 0, horizon: 0, latest, notes: Vec::new() };
        calendar.refill(&[]);
        calendar
    }

    /// The copy in this slot is new, or has a new time.
    #[inline]
    pub(super) fn note(&mut self, entries: &[Stored], slot: Slot, due: Time) {
        if due > self.horizon {
            return;
        }
        // Bounds the memory where ticks are long.
        if self.notes.len() > 4 * entries.len() {
            self.refill(entries)
        } else {
            self.add(slot, due)
        }
    }

    fn add(&mut self, slot: Slot, due: Time) {
        let tick = due.div_ceil(self.tick_length).max(self.next_tick);
        let latest = &mut self.latest[(tick % TICKS) as usize];
        let before = std::mem::replace(latest, self.notes.len() as u32);
        self.notes.push((slot, before));
    }

    #[cold]
    fn refill(&mut self, entries: &[Stored]) {
        self.horizon = (self.next_tick + TICKS - 1).saturating_mul(self.tick_length).min(NEVER - 1);
        self.latest.fill(NO_NOTE);
        self.notes.clear();
        for (slot, entry) in (0..).zip(entries) {
            if entry.copy.due <= self.horizon && entry.holder != NOBODY {
                self.add(slot, entry.copy.due);
            }
        }
    }

    /// Must be called at the start of every tick. Puts into `slots` the copies that are due, node by node,
    /// and each node's from the newest to the oldest.
    pub(super) fn take(&mut self, entries: &[Stored], now: Time, slots: &mut Vec<Slot>) {
        debug_assert_eq!(now, self.next_tick * self.tick_length);
        if now > self.horizon {
            self.refill(entries);
        }
        slots.clear();
        let latest = &mut self.latest[(self.next_tick % TICKS) as usize];
        let mut note = std::mem::replace(latest, NO_NOTE);
        while let Some(&(slot, before)) = self.notes.get(note as usize) {
            let entry = &entries[slot as usize];
            if entry.copy.due <= now && entry.holder != NOBODY {
                slots.push(slot);
            }
            note = before;
        }
        self.next_tick += 1;
        slots.sort_unstable_by_key(|&slot| {
            let entry = &entries[slot as usize];
            u128::from(entry.holder) << 64 | u128::from(!entry.linked)
        });
        slots.dedup();
    }
}
