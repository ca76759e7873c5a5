//! The links of one tick.

use super::NodeId;
use super::bits::{Bits, NodeBits, Word};
use super::lists::NeighbourLists;
use crate::fast_paths::FastPath;

/// Up to so many nodes, searches work on rows of bits. Beyond, they work on lists.
pub(super) const SMALL: usize = 512;
/// Up to so many nodes there is a bit for each pair, in 2 MB at most. Gains 4 % at 1000 nodes.
const LARGEST_MATRIX: usize = 4096;

/// One end of a link that has come or gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LinkChange {
    pub node: NodeId,
    pub other: NodeId,
    pub is_linked: bool,
}

impl LinkChange {
    pub(super) fn both_ends(a: NodeId, b: NodeId, is_linked: bool) -> [Self; 2] {
        [Self { node: a, other: b, is_linked }, Self { node: b, other: a, is_linked }]
    }
}

/// Sums over one tick's links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LinkCounts {
    pub present: u64,
    pub degrees: u64,
    /// Ordered pairs that have a path.
    pub connected_pairs: u64,
}

/// A node's neighbours, in ascending order.
#[derive(Clone)]
pub enum Neighbours<'a> {
    Bits(Bits<'a>),
    List(std::slice::Iter<'a, NodeId>),
}

impl Iterator for Neighbours<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        match self {
            Neighbours::Bits(bits) => bits.next(),
            Neighbours::List(list) => list.next().copied(),
        }
    }
}

pub(in crate::world) struct Graph {
    /// In one row of the matrix.
    words: usize,
    matrix: Vec<Word>,
    degrees: Vec<u32>,
    /// A small graph has none.
    lists: NeighbourLists,
}

impl Graph {
    /// With no links.
    pub(crate) fn new(nodes: usize) -> Self {
        let words = nodes.div_ceil(128);
        let has_matrix = nodes <= LARGEST_MATRIX && FastPath::BitRows.is_on();
        Self {
            words,
            matrix: vec![[0; 2]; if has_matrix { nodes * words } else { 0 }],
            degrees: vec![0; nodes],
            lists: NeighbourLists::new(if nodes > SMALL || !has_matrix { nodes } else { 0 }),
        }
    }

    /// The link must not be so already.
    #[inline]
    pub(crate) fn apply(&mut self, LinkChange { node, other, is_linked }: LinkChange) {
        debug_assert_ne!(self.linked(node, other), is_linked);
        let place = self.place(node, other);
        if let Some(half) = self.matrix.as_flattened_mut().get_mut(place) {
            *half ^= 1 << (other % 64);
        }
        let degree = &mut self.degrees[node as usize];
        match (self.lists.is_unused(), is_linked) {
            (true, _) => {}
            (false, true) => self.lists.insert(node, *degree as usize, other),
            (false, false) => self.lists.remove(node, *degree as usize, other),
        }
        *degree = *degree + 2 * u32::from(is_linked) - 1;
    }

    #[inline]
    fn place(&self, a: NodeId, b: NodeId) -> usize {
        2 * self.words * a as usize + b as usize / 64
    }

    #[inline(always)]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        match self.matrix.as_flattened().get(self.place(a, b)) {
            Some(half) => half >> (b % 64) & 1 != 0,
            None => self.is_listed(a, b),
        }
    }

    #[cold]
    fn is_listed(&self, a: NodeId, b: NodeId) -> bool {
        a != b && self.padded_list(a).contains(&b)
    }

    #[inline]
    pub(crate) fn degree(&self, node: NodeId) -> u32 {
        self.degrees[node as usize]
    }

    #[inline(always)]
    pub(crate) fn neighbours(&self, node: NodeId) -> Neighbours<'_> {
        if self.is_small() {
            Neighbours::Bits(Bits::of(&self.matrix[node as usize * self.words..][..self.words]))
        } else {
            Neighbours::List(self.padded_list(node)[..self.degree(node) as usize].iter())
        }
    }

    /// The same some at a time, without a borrow. `None` after the last.
    // Every broadcast comes here, and calls would add 3 % to the instructions of `coop`.
    #[inline(always)]
    pub(crate) fn neighbour_bits(&self, node: NodeId, count: usize) -> Option<NodeBits> {
        if self.is_small() && count < self.words {
            Some(NodeBits::of(self.matrix[node as usize * self.words + count], count))
        } else if !self.is_small() && count < self.degree(node) as usize {
            Some(NodeBits::only(self.padded_list(node)[count]))
        } else {
            None
        }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.degrees.len()
    }

    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        self.lists.is_unused()
    }

    pub(super) fn words(&self) -> usize {
        self.words
    }

    pub(super) fn rows<const WORDS: usize>(&self) -> &[[Word; WORDS]] {
        self.matrix.as_chunks().0
    }

    #[inline]
    pub(super) fn padded_list(&self, node: NodeId) -> &[NodeId] {
        self.lists.padded(node, self.degree(node) as usize)
    }
}
