//! Breadth-first searches. That over lists serves any graph; that over rows of bits is faster in a small one.

use super::NodeId;
use super::bits::{NodeSet, Word};
use super::graph::Graph;
use super::lists::BLOCK;

/// The mark of a node that no search has reached.
pub(super) const UNSEEN: u32 = u32::MAX;

/// Visits each node that has a path to `start`, with its distance.
#[inline]
pub(super) fn search_rows<const WORDS: usize>(
    rows: &[[Word; WORDS]],
    start: NodeId,
    mut visit: impl FnMut(usize, u32),
) {
    let mut level = NodeSet::only(start);
    let mut seen = NodeSet::EMPTY;
    let mut depth = 0;
    while !level.is_empty() {
        seen = seen.with(level);
        level = level.neighbours(rows, |node| visit(node, depth)).without(seen);
        depth += 1;
    }
}

/// A search over lists, which goes on one level at a time.
#[derive(Default)]
pub(super) struct ListSearch {
    /// Level by level.
    pub seen: Vec<NodeId>,
    last_level: usize,
    pub depth: u32,
}

impl ListSearch {
    pub(super) fn begin(&mut self, start: NodeId) {
        self.seen.clear();
        self.seen.push(start);
        self.last_level = 0;
        self.depth = 0;
    }

    pub(super) fn is_over(&self) -> bool {
        self.last_level == self.seen.len()
    }

    /// Gives `mark` to the unseen neighbours of the last level. A loop over each node's neighbours would be
    /// mispredicted at its end, so all are first copied into one `row`. Gains 9 % in a sparse network.
    #[inline]
    pub(super) fn expand(
        &mut self,
        graph: &Graph,
        row: &mut Vec<NodeId>,
        marks: &mut [u32],
        mark: u32,
    ) {
        let mut count = 0;
        for &node in &self.seen[self.last_level..] {
            let list = graph.padded_list(node);
            if row.len() < count + list.len() {
                row.resize(2 * (count + list.len()), 0);
            }
            for (place, block) in list.as_chunks::<BLOCK>().0.iter().enumerate() {
                row[count + place * BLOCK..][..BLOCK].copy_from_slice(block);
            }
            count += graph.degree(node) as usize;
        }
        let row = &mut row[..count];
        let mut found = 0;
        for place in 0..count {
            let other = row[place];
            let known = marks[other as usize];
            row[found] = other;
            found += usize::from(known == UNSEEN);
            marks[other as usize] = known.min(mark);
        }
        self.last_level = self.seen.len();
        self.seen.extend_from_slice(&row[..found]);
        self.depth += 1;
    }
}
