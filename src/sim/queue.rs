//! The queue of future events. Ties break by insertion.
//!
//! Mostly a few events are pending and a new one is due soon, which a short sorted list handles
//! faster than a heap. A heap takes what does not fit.

use crate::world::{NEVER, Time};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SORTED: usize = 48;
const EVENT_BITS: u32 = 26;

/// The time, and the count of insertions above the event's number.
type Event = (Time, u64);

pub(crate) struct Queue {
    /// The earliest last. The first is a sentinel at `NEVER`.
    soon: [Event; SORTED],
    last: usize,
    /// None is before any in `soon`.
    later: BinaryHeap<Reverse<Event>>,
    first_later: Time,
    inserted: u64,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            soon: [(NEVER, 0); SORTED],
            last: 0,
            later: BinaryHeap::new(),
            first_later: NEVER,
            inserted: 0,
        }
    }
}

impl Queue {
    #[inline(always)]
    pub(crate) fn push(&mut self, time: Time, event: u32) {
        debug_assert!(event < 1 << EVENT_BITS);
        self.inserted = self.inserted.wrapping_add(1 << EVENT_BITS);
        let entry = (time, self.inserted | u64::from(event));
        if time >= self.first_later || self.last + 1 >= SORTED {
            return self.push_later(entry);
        }
        self.last += 1;
        let mut place = self.last;
        while self.soon[place - 1].0 <= time {
            self.soon[place] = self.soon[place - 1];
            place -= 1;
        }
        self.soon[place] = entry;
    }

    #[inline(never)]
    fn push_later(&mut self, entry: Event) {
        self.later.push(Reverse(entry));
        if entry.0 < self.first_later {
            // The list is full. What is after the new entry moves too, and at least half.
            let after =
                self.soon[1..=self.last].partition_point(|&other| other > entry).max(self.last / 2);
            self.later.extend(self.soon[1..=after].iter().copied().map(Reverse));
            self.soon.copy_within(after + 1..=self.last, 1);
            self.last -= after;
            self.note_first_later();
        }
    }

    fn note_first_later(&mut self) {
        self.first_later = self.later.peek().map_or(NEVER, |first| first.0.0);
    }

    #[inline]
    pub(crate) fn next_time(&self) -> Time {
        self.soon[self.last].0.min(self.first_later)
    }

    #[inline(always)]
    pub(crate) fn pop_before(&mut self, limit: Time) -> Option<(Time, u32)> {
        let mut first = self.soon[self.last];
        if first.0 < limit {
            self.last -= 1;
        } else if self.first_later < limit {
            first = self.pop_later()?;
        } else {
            return None;
        }
        Some((first.0, first.1 as u32 % (1 << EVENT_BITS)))
    }

    #[inline(never)]
    fn pop_later(&mut self) -> Option<Event> {
        let Reverse(first) = self.later.pop()?;
        self.note_first_later();
        Some(first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded::cases(64))]

        #[test]
        fn events_come_out_as_a_stable_sort_gives_them(steps in prop::collection::vec((0..5u8, 0..60u64), 0..600)) {
            let (mut queue, mut sorted, mut now) = (Queue::default(), Vec::new(), 0);
            for (event, (action, delay)) in (0..).zip(steps) {
                if action < 3 {
                    queue.push(now + delay, event);
                    sorted.push((now + delay, event));
                    sorted.sort_by_key(|&(time, _)| time);
                } else {
                    let due = sorted.first().is_some_and(|first| first.0 < now + delay).then(|| sorted.remove(0));
                    prop_assert_eq!(queue.pop_before(now + delay), due);
                    now = due.map_or(now, |(time, _)| time);
                }
                prop_assert_eq!(queue.next_time(), sorted.first().map_or(NEVER, |first| first.0));
            }
            prop_assert_eq!(std::iter::from_fn(|| queue.pop_before(NEVER)).collect::<Vec<_>>(), sorted);
        }
    }
}
