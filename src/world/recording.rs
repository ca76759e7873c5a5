//! A world's requests, links and routes, computed once for all the runs that meet it.

use super::Issue;
use super::links::{Dense, LinkCounts, Snapshots};

pub(super) struct Recording {
    pub(super) issues: Vec<Issue>,
    pub(super) link_counts: Vec<LinkCounts>,
    pub(super) snapshots: Snapshots,
}

impl Recording {
    /// Returns `None` beyond the recorded ticks.
    pub(super) fn restore(&self, tick: usize, links: &mut Dense) -> Option<LinkCounts> {
        let counts = *self.link_counts.get(tick)?;
        self.snapshots.restore(tick, links);
        Some(counts)
    }
}
