//! The queue of future events. Ties break by insertion.

use crate::world::{NEVER, Time};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
pub struct Queue {
    /// Time, insertion count and event in one number, so that one comparison orders them.
    heap: BinaryHeap<Reverse<(Time, u64, u32)>>,
    inserted: u64,
}

impl Queue {
    #[inline]
    pub fn push(&mut self, time: Time, event: u32) {
        self.inserted += 1;
        self.heap.push(Reverse((time, self.inserted, event)));
    }

    #[inline]
    pub fn next_time(&self) -> Time {
        self.heap.peek().map_or(NEVER, |first| first.0.0)
    }

    #[inline]
    pub fn pop_before(&mut self, limit: Time) -> Option<(Time, u32)> {
        if self.next_time() >= limit {
            return None;
        }
        self.heap.pop().map(|Reverse((time, _, event))| (time, event))
    }
}
