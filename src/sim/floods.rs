//! Which nodes have had each flood that is under way, so that each forwards it once.

use crate::world::{Neighbours, NodeId};
use slab::Slab;

pub(super) struct Floods {
    words: usize,
    seen: Vec<u128>,
    /// Broadcasts of each flood that have not finished.
    in_the_air: Slab<u32>,
}

impl Floods {
    pub(super) fn new(nodes: u32) -> Self {
        Self { words: nodes.div_ceil(128) as usize, seen: Vec::new(), in_the_air: Slab::new() }
    }

    pub(super) fn begin(&mut self, origin: NodeId) -> u32 {
        let flood = self.in_the_air.insert(0) as u32;
        self.seen.resize(self.seen.len().max((flood as usize + 1) * self.words), 0);
        self.seen[flood as usize * self.words..][..self.words].fill(0);
        self.is_news(flood, origin);
        flood
    }

    /// True only the first time for each node.
    #[inline]
    pub(super) fn is_news(&mut self, flood: u32, node: NodeId) -> bool {
        let word = &mut self.seen[flood as usize * self.words + node as usize / 128];
        let before = *word;
        *word |= 1 << (node % 128);
        *word != before
    }

    /// Appends the neighbours to whom the flood is news.
    #[inline]
    pub(super) fn reach(&mut self, flood: u32, neighbours: Neighbours, news: &mut Vec<NodeId>) {
        match neighbours {
            Neighbours::Bits(all) => {
                let seen = &mut self.seen[flood as usize * self.words];
                news.extend(Neighbours::Bits(all & !*seen));
                *seen |= all;
            }
            list => news.extend(list.filter(|&node| self.is_news(flood, node))),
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
