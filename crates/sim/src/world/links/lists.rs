//! The sorted neighbours of each node of a large network, side by side in memory.

use super::NodeId;

/// A list is a multiple of this long, so that searches can read it in whole cache lines.
pub(super) const BLOCK: usize = 16;

/// Each list is filled up with its own node. One that outgrows its room moves to the end.
pub(super) struct NeighbourLists {
    entries: Vec<NodeId>,
    /// Where each list starts, and its room.
    spans: Vec<(u32, u32)>,
}

impl NeighbourLists {
    pub(super) fn new(nodes: usize) -> Self {
        Self { entries: Vec::new(), spans: vec![(0, 0); nodes] }
    }

    pub(super) fn is_unused(&self) -> bool {
        self.spans.is_empty()
    }

    /// The blocks that hold the node's `count` neighbours.
    #[inline]
    pub(super) fn padded(&self, node: NodeId, count: usize) -> &[NodeId] {
        &self.entries[self.spans[node as usize].0 as usize..][..count.next_multiple_of(BLOCK)]
    }

    pub(super) fn insert(&mut self, node: NodeId, count: usize, other: NodeId) {
        let (start, room) = &mut self.spans[node as usize];
        if count == *room as usize {
            let end = self.entries.len();
            self.entries.extend_from_within(*start as usize..*start as usize + count);
            self.entries.resize(end + BLOCK.max(2 * count), node);
            *start = end as u32;
            *room = BLOCK.max(2 * count) as u32;
        }
        let list = &mut self.entries[*start as usize..][..=count];
        let place = list[..count].iter().filter(|&&listed| listed < other).count();
        list.copy_within(place..count, place + 1);
        list[place] = other;
    }

    pub(super) fn remove(&mut self, node: NodeId, count: usize, other: NodeId) {
        let list = &mut self.entries[self.spans[node as usize].0 as usize..][..count];
        let place = list.iter().filter(|&&listed| listed < other).count();
        list.copy_within(place + 1.., place);
        list[count - 1] = node;
    }
}
