//! Which node holds which item, a bit each. Most looks into a cache find nothing, and these bits stay in
//! the CPU's nearest cache where a table of slots does not.

use crate::fast_paths::FastPath;
use crate::world::{ItemId, NodeId};

const MOST_BITS: usize = 1 << 26;

pub(super) struct Holdings {
    /// In one node's row.
    words: usize,
    /// Empty in a large network.
    bits: Vec<u64>,
}

impl Holdings {
    pub(super) fn new(nodes: u32, items: u32) -> Self {
        let words = items.div_ceil(64) as usize;
        let all = words * nodes as usize;
        let are_kept = 64 * all <= MOST_BITS && FastPath::HoldingBits.is_on();
        Self { words, bits: vec![0; if are_kept { all } else { 0 }] }
    }

    #[inline]
    fn place(&self, node: NodeId, item: ItemId) -> usize {
        node as usize * self.words + item as usize / 64
    }

    /// `None` where the bits are not kept.
    #[inline]
    pub(super) fn get(&self, node: NodeId, item: ItemId) -> Option<bool> {
        Some(self.bits.get(self.place(node, item))? >> (item % 64) & 1 != 0)
    }

    #[inline]
    pub(super) fn flip(&mut self, node: NodeId, item: ItemId) {
        let place = self.place(node, item);
        if let Some(word) = self.bits.get_mut(place) {
            *word ^= 1 << (item % 64);
        }
    }

    /// Each node's items as bits, if those are kept and take no more words than `most`.
    pub(super) fn rows(&self, most: usize) -> Option<Vec<&[u64]>> {
        (!self.bits.is_empty() && self.words <= most)
            .then(|| self.bits.chunks(self.words).collect())
    }
}
