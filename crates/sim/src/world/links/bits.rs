//! Sets of nodes as bits.

use super::NodeId;

/// 128 nodes. In halves, since one bit is quicker to test in those.
pub(crate) type Word = [u64; 2];

#[inline]
pub(super) fn whole([low, high]: Word) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline]
pub(super) fn take_lowest(bits: &mut u128) -> Option<NodeId> {
    if *bits == 0 {
        return None;
    }
    let lowest = bits.trailing_zeros();
    *bits &= *bits - 1;
    Some(lowest)
}

/// Some of the 128 nodes of one word, in ascending order.
#[derive(Clone)]
pub(crate) struct NodeBits {
    pub bits: u128,
    /// Of the word in its row.
    pub place: usize,
}

impl NodeBits {
    #[inline]
    pub(super) fn of(word: Word, place: usize) -> Self {
        Self { bits: whole(word), place }
    }

    #[inline]
    pub(crate) fn only(node: NodeId) -> Self {
        Self { bits: 1 << (node % 128), place: node as usize / 128 }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.bits == 0
    }

    #[inline]
    pub(crate) fn without(self, node: NodeId) -> Self {
        let bit = u128::from(node as usize / 128 == self.place) << (node % 128);
        Self { bits: self.bits & !bit, ..self }
    }
}

impl Iterator for NodeBits {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        Some(128 * self.place as NodeId + take_lowest(&mut self.bits)?)
    }
}

/// The nodes in a row of words, in ascending order.
#[derive(Clone)]
pub struct Bits<'a> {
    word: NodeBits,
    rest: &'a [Word],
}

impl<'a> Bits<'a> {
    #[inline]
    pub(super) fn of(row: &'a [Word]) -> Self {
        Self { word: NodeBits::of(row[0], 0), rest: &row[1..] }
    }
}

impl Iterator for Bits<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        loop {
            if let Some(node) = self.word.next() {
                return Some(node);
            }
            self.word = NodeBits::of(*self.rest.split_off_first()?, self.word.place + 1);
        }
    }
}

/// A set of up to `WORDS` × 128 nodes, which a search keeps in registers.
#[derive(Clone, Copy)]
pub(super) struct NodeSet<const WORDS: usize>([u128; WORDS]);

impl<const WORDS: usize> NodeSet<WORDS> {
    pub(super) const EMPTY: Self = Self([0; WORDS]);

    #[inline]
    pub(super) fn of(row: &[Word; WORDS]) -> Self {
        Self(row.map(whole))
    }

    #[inline]
    pub(super) fn only(node: NodeId) -> Self {
        let bit = |word| u128::from(node as usize / 128 % WORDS == word) << (node % 128);
        Self(std::array::from_fn(bit))
    }

    #[inline]
    fn combine(self, other: Self, how: impl Fn(u128, u128) -> u128) -> Self {
        Self(std::array::from_fn(|word| how(self.0[word], other.0[word])))
    }

    #[inline]
    pub(super) fn with(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    #[inline]
    pub(super) fn without(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    #[inline]
    pub(super) fn within(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    /// Of a set that is not empty.
    #[inline]
    pub(super) fn lowest(self) -> NodeId {
        let mut lowest = 0;
        for &word in self.0.iter().rev() {
            lowest = word.trailing_zeros() + if word == 0 { lowest } else { 0 };
        }
        lowest
    }

    pub(super) fn store(self, words: &mut Vec<u128>) {
        words.extend(self.0);
    }

    pub(super) fn stored(words: &[u128]) -> impl DoubleEndedIterator<Item = Self> {
        words.as_chunks().0.iter().copied().map(Self)
    }

    /// Visits each member, and returns all their neighbours.
    #[inline]
    pub(super) fn neighbours(self, rows: &[[Word; WORDS]], mut visit: impl FnMut(usize)) -> Self {
        let mut all = Self::EMPTY;
        for (place, mut word) in self.0.into_iter().enumerate() {
            while let Some(bit) = take_lowest(&mut word) {
                let node = 128 * place + bit as usize;
                visit(node);
                all = all.with(Self::of(&rows[node]));
            }
        }
        all
    }
}

/// Calls the function that is compiled for the length of the graph's rows, with those rows first.
macro_rules! with_rows {
    ($graph:expr, $function:ident($($argument:expr),*)) => {
        match $graph.words() {
            1 => $function($graph.rows::<1>(), $($argument),*),
            2 => $function($graph.rows::<2>(), $($argument),*),
            3 => $function($graph.rows::<3>(), $($argument),*),
            _ => $function($graph.rows::<4>(), $($argument),*),
        }
    };
}
pub(super) use with_rows;
