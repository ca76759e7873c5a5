//! Records a world, where that fits in memory.

use super::links::Snapshots;
use super::recording::Recording;
use super::topology::Links;
use super::{Issue, World, nanos};
use crate::scenario::Mobility;
use std::sync::Arc;

/// Bytes. A larger world is computed by each run as it goes.
const BUDGET: f64 = 64e6;

impl World {
    /// The same world, cheaper for each run that uses it. Results do not change.
    #[must_use]
    pub(crate) fn recorded(mut self) -> Self {
        self.recording = self.record().map(Arc::new);
        self
    }

    fn record(&self) -> Option<Recording> {
        let most_issues = (BUDGET / 4.0) as usize / size_of::<Issue>();
        let issues: Vec<Issue> = self.issues().take(most_issues).collect();
        if issues.len() == most_issues {
            return None;
        }
        let ticks = (self.setting.duration / self.setting.tick).ceil();
        let searches = if self.setting.data.server { 1.0 } else { issues.len() as f64 / ticks };
        let size = ticks * Snapshots::size(self.setting.nodes as usize, searches)
            + size_of_val(&issues[..]) as f64;
        let mut recording =
            Recording { issues, link_counts: Vec::new(), snapshots: Snapshots::default() };
        // A static network keeps its links and routes anyway.
        if size > BUDGET || self.setting.mobility == Mobility::Static {
            return Some(recording);
        }
        let catalogue = self.catalogue();
        let mut topology = self.topology();
        let mut issues = recording.issues.iter().peekable();
        while topology.time() < nanos(self.setting.duration) {
            while let Some(issue) = issues.next_if(|issue| issue.time < topology.next_tick()) {
                topology.hops(issue.node, catalogue[issue.item as usize].owner);
            }
            let Links::Dense(links) = &topology.links else { break };
            recording.snapshots.push(links);
            recording.link_counts.push(topology.link_counts());
            topology.advance();
        }
        Some(recording)
    }
}
