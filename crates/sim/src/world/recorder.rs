//! Records a world, as far as that fits in memory.

use super::recording::Recording;
use super::{World, nanos};
use std::sync::Arc;

/// Bytes. The default scenario takes a seventh of this.
const BUDGET: usize = 64_000_000;

impl World {
    /// The same world, cheaper for each run that uses it. Results do not change.
    #[must_use]
    pub fn recorded(self) -> Self {
        self.recorded_within(BUDGET)
    }

    pub(super) fn recorded_within(mut self, bytes: usize) -> Self {
        self.recording = Some(Arc::new(self.record(bytes)));
        self
    }

    fn record(&self, bytes: usize) -> Recording {
        let mut recording = Recording::default();
        let mut feed = self.feed();
        let mut topology = self.topology();
        while recording.bytes() < bytes && topology.time() < nanos(self.setting.duration) {
            recording.link_changes.push(topology.link_changes());
            recording.link_counts.push(topology.link_counts());
            while recording.bytes() < bytes
                && feed.next_time().is_some_and(|time| time < topology.next_tick())
            {
                recording.issues.push(feed.next_batch(&mut topology));
                recording.stops.push(&topology.stops);
            }
            topology.advance();
        }
        recording.has_all_issues = feed.next_time().is_none();
        recording
    }
}
