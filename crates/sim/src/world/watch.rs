//! Reports the links that came and went between two looks at a topology.

use super::links::LinkChange;
use super::{NodeId, Topology};

#[derive(Default)]
pub(crate) struct LinkWatch {
    changes: Vec<LinkChange>,
    /// How many of them, from the first, are sorted and name each end of a link once.
    settled: usize,
}

impl LinkWatch {
    /// Must be called in every tick.
    #[inline]
    pub(crate) fn note(&mut self, topology: &Topology) {
        let is_first = self.changes.is_empty();
        self.changes.extend_from_slice(topology.link_changes());
        if is_first {
            self.settled = self.changes.len();
        } else if self.changes.len() > 2 * self.settled + 1024 {
            self.settle();
        }
    }

    /// At the next look, all of the node's links are new to it.
    pub(crate) fn forget(&mut self, topology: &Topology, node: NodeId) {
        self.changes.retain(|change| change.node != node);
        let new = |other| LinkChange { node, other, is_linked: true };
        self.changes.extend(topology.neighbours(node).map(new));
        self.settled = 0;
    }

    /// Both ends of each such link, sorted.
    #[inline]
    pub(crate) fn look(&mut self) -> impl Iterator<Item = LinkChange> {
        if self.settled < self.changes.len() {
            self.settle();
        }
        self.settled = 0;
        self.changes.drain(..)
    }

    /// Cancels each change against an opposite one.
    fn settle(&mut self) {
        self.changes.sort_unstable();
        let mut read = 0;
        let mut kept = 0;
        while let Some(&first) = self.changes.get(read) {
            let is_same = |it: &&LinkChange| (it.node, it.other) == (first.node, first.other);
            let count = self.changes[read..].iter().take_while(is_same).count();
            // They took turns, so the more frequent kind holds, and that is in the middle.
            self.changes[kept] = self.changes[read + count / 2];
            kept += count % 2;
            read += count;
        }
        self.changes.truncate(kept);
        self.settled = kept;
    }
}
