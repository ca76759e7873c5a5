//! Hands a run its requests in batches, each request with its way to the owner.

use super::links::{Way, WayFinder};
use super::recording::Recording;
use super::{Issue, Item, Time, Topology, World};
use std::iter::Peekable;

/// Bounds the memory of a long tick.
const LARGEST_BATCH: usize = 4096;

pub(crate) struct Feed<'a, I: Iterator> {
    recording: Option<&'a Recording>,
    batches: usize,
    /// Those after the recording.
    issues: Peekable<I>,
    catalogue: Vec<Item>,
    finder: WayFinder,
    batch: Vec<(Issue, Way)>,
}

impl World {
    pub(crate) fn feed(&self) -> Feed<'_, impl Iterator<Item = Issue>> {
        let recording = self.recording.as_deref();
        let (is_whole, recorded) = match recording {
            Some(recording) => (recording.has_all_issues, recording.issues.entries()),
            None => (false, 0),
        };
        let later = (!is_whole).then(|| self.issues().skip(recorded));
        Feed {
            recording,
            batches: 0,
            issues: later.into_iter().flatten().peekable(),
            catalogue: if is_whole { Vec::new() } else { self.catalogue() },
            finder: WayFinder::default(),
            batch: Vec::new(),
        }
    }
}

impl<I: Iterator<Item = Issue>> Feed<'_, I> {
    /// When the next batch begins.
    pub(crate) fn next_time(&mut self) -> Option<Time> {
        match self.recording.and_then(|recording| recording.issues.get(self.batches)) {
            Some(batch) => Some(batch[0].0.time),
            None => self.issues.peek().map(|issue| issue.time),
        }
    }

    /// Requests of the topology's tick, in which `next_time` must lie. The topology learns their ways.
    pub(crate) fn next_batch(&mut self, topology: &mut Topology) -> &[(Issue, Way)] {
        if let Some(recording) = self.recording
            && let Some(batch) = recording.issues.read(self.batches)
        {
            recording.stops.read(self.batches).unwrap_or_default().clone_into(&mut topology.stops);
            self.batches += 1;
            return batch;
        }
        self.batch.clear();
        self.finder.ends.clear();
        let end = topology.next_tick();
        while self.batch.len() < LARGEST_BATCH
            && let Some(issue) = self.issues.next_if(|issue| issue.time < end)
        {
            self.batch.push((issue, Way::UNKNOWN));
            self.finder.ends.push((issue.node, self.catalogue[issue.item as usize].owner));
        }
        topology.find_ways(&mut self.finder);
        for ((_, way), &found) in self.batch.iter_mut().zip(&self.finder.ways) {
            *way = found;
        }
        &self.batch
    }
}
