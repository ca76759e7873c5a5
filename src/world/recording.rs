//! A world's requests, links and routes, computed once for all the runs that meet it.

use super::Issue;
use super::links::{Census, Dense, Snapshots};

pub(super) struct Recording {
    pub(super) issues: Vec<Issue>,
    pub(super) censuses: Vec<Census>,
    pub(super) snapshots: Snapshots,
}

impl Recording {
    /// Returns `None` beyond the recorded ticks.
    pub(super) fn restore(&self, tick: usize, links: &mut Dense) -> Option<Census> {
        let census = *self.censuses.get(tick)?;
        self.snapshots.restore(tick, links);
        Some(census)
    }
}
