//! Who hears whom in one tick, and the shortest routes over those links.
//!
//! Up to 128 nodes a neighbourhood is one 128-bit word. Beyond that it is a sorted list, and nothing
//! grows with nodes × nodes.

mod dense;
mod kernel;
mod layout;
mod listed;
mod sparse;
#[cfg(test)]
mod tests;

pub(super) use dense::{Dense, Snapshots};
pub(super) use layout::Layout;
pub(crate) use layout::LinkCounts;
pub(super) use listed::Listed;
pub(super) use sparse::Sparse;

use super::NodeId;

pub(super) const DENSE_NODES: usize = kernel::CAPACITY;

/// A node's neighbours, in ascending order.
#[derive(Clone)]
pub(crate) enum Neighbours<'a> {
    Bits(u128),
    List(std::slice::Iter<'a, NodeId>),
}

impl Iterator for Neighbours<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        match self {
            Neighbours::Bits(bits) => dense::take_lowest(bits),
            Neighbours::List(list) => list.next().copied(),
        }
    }
}
