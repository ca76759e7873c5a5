//! Which nodes have had each flood that is under way, so that each forwards it once.

use crate::world::{NodeBits, NodeId};
use slab::Slab;

pub(crate) struct Floods {
    words: usize,
    seen: Vec<u128>,
    /// Broadcasts of each flood that have not finished.
    in_the_air: Slab<u32>,
}

impl Floods {
    pub(crate) fn new(nodes: u32) -> Self {
        Self { words: nodes.div_ceil(128) as usize, seen: Vec::new(), in_the_air: Slab::new() }
    }

    pub(crate) fn begin(&mut self, origin: NodeId) -> u32 {
        let flood = self.in_the_air.insert(0) as u32;
        self.seen.resize(self.seen.len().max((flood as usize + 1) * self.words), 0);
        self.seen[flood as usize * self.words..][..self.words].fill(0);
        self.reach(flood, NodeBits::only(origin));
        flood
    }

    /// Those of the nodes to whom the flood is news.
    #[inline]
    pub(crate) fn reach(&mut self, flood: u32, nodes: NodeBits) -> NodeBits {
        let seen = &mut self.seen[flood as usize * self.words + nodes.place];
        let bits = nodes.bits & !*seen;
        *seen |= bits;
        NodeBits { bits, ..nodes }
    }

    #[inline]
    pub(crate) fn sent(&mut self, flood: u32) {
        self.in_the_air[flood as usize] += 1;
    }

    pub(crate) fn is_under_way(&self, flood: u32) -> bool {
        self.in_the_air.contains(flood as usize)
    }

    #[inline]
    pub(crate) fn finished(&mut self, flood: u32) {
        self.in_the_air[flood as usize] -= 1;
        if self.in_the_air[flood as usize] == 0 {
            self.in_the_air.remove(flood as usize);
        }
    }
}
