//! A world's requests, their ways and its links, computed once for all the runs that meet it.

use super::Issue;
use super::links::{LinkChange, LinkCounts, Stop, Way};
use crate::vectors::prefetch;

/// Lists, one after another in memory, which a run reads in order.
pub(super) struct PackedLists<T> {
    entries: Vec<T>,
    ends: Vec<u32>,
}

impl<T> Default for PackedLists<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), ends: vec![0] }
    }
}

impl<T: Copy> PackedLists<T> {
    pub(super) fn push(&mut self, list: &[T]) {
        self.entries.extend_from_slice(list);
        self.ends.push(self.entries.len() as u32);
    }

    /// As `get`, for a reader who will want the next list soon. Gains 3 % under the fastest schemes.
    #[inline]
    pub(super) fn read(&self, place: usize) -> Option<&[T]> {
        let next = self.get(place + 1).unwrap_or_default();
        prefetch(&next[..next.len().min(256)]);
        self.get(place)
    }

    #[inline]
    pub(super) fn get(&self, place: usize) -> Option<&[T]> {
        let end = *self.ends.get(place + 1)?;
        Some(&self.entries[self.ends[place] as usize..end as usize])
    }

    pub(super) fn entries(&self) -> usize {
        self.entries.len()
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.ends[..])
    }
}

/// Of the first ticks and the first batches of requests. A run computes the rest as it goes.
#[derive(Default)]
pub(super) struct Recording {
    /// By tick.
    pub(super) link_changes: PackedLists<LinkChange>,
    pub(super) link_counts: Vec<LinkCounts>,
    /// By batch.
    pub(super) issues: PackedLists<(Issue, Way)>,
    pub(super) stops: PackedLists<Stop>,
    pub(super) has_all_issues: bool,
}

impl Recording {
    pub(super) fn bytes(&self) -> usize {
        let links = self.link_changes.bytes() + size_of_val(&self.link_counts[..]);
        links + self.issues.bytes() + self.stops.bytes()
    }
}
