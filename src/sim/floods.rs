//! Which nodes have had each flood that is under way, so that each forwards it once.

use crate::world::{Bits, NodeId, Topology, Word};
use slab::Slab;

pub(super) struct Floods {
    words: usize,
    seen: Vec<Word>,
    /// Broadcasts of each flood that have not finished.
    in_the_air: Slab<u32>,
}

impl Floods {
    pub(super) fn new(nodes: u32) -> Self {
        Self { words: nodes.div_ceil(128) as usize, seen: Vec::new(), in_the_air: Slab::new() }
    }

    pub(super) fn begin(&mut self, origin: NodeId) -> u32 {
        let flood = self.in_the_air.insert(0) as u32;
        self.seen.resize(self.seen.len().max((flood as usize + 1) * self.words), [0; 2]);
        self.seen[flood as usize * self.words..][..self.words].fill([0; 2]);
        self.is_news(flood, origin);
        flood
    }

    /// True only the first time for each node.
    #[inline]
    pub(super) fn is_news(&mut self, flood: u32, node: NodeId) -> bool {
        let halves = self.seen.as_flattened_mut();
        let half = &mut halves[2 * flood as usize * self.words + node as usize / 64];
        let before = *half;
        *half |= 1 << (node % 64);
        *half != before
    }

    /// Appends the sender's neighbours to whom the flood is news.
    #[inline]
    pub(super) fn reach(
        &mut self,
        flood: u32,
        topology: &Topology,
        sender: NodeId,
        news: &mut Vec<NodeId>,
    ) {
        let Some(row) = topology.neighbour_bits(sender) else {
            return news
                .extend(topology.neighbours(sender).filter(|&node| self.is_news(flood, node)));
        };
        let seen = &mut self.seen[flood as usize * self.words..];
        for (place, (all, seen)) in row.iter().zip(seen).enumerate() {
            news.extend(Bits::of_word([all[0] & !seen[0], all[1] & !seen[1]], place));
            *seen = [seen[0] | all[0], seen[1] | all[1]];
        }
    }

    pub(super) fn sent(&mut self, flood: u32) {
        self.in_the_air[flood as usize] += 1;
    }

    pub(super) fn finished(&mut self, flood: u32) {
        self.in_the_air[flood as usize] -= 1;
        if self.in_the_air[flood as usize] == 0 {
            self.in_the_air.remove(flood as usize);
        }
    }
}
