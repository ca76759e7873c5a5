//! Who hears whom in one tick, and the shortest routes over those links.
//!
//! A `Graph` is changed link by link. The changes come from a recording, or from the pairs that `grid`
//! or a contact trace gives. `matrix` finds the same changes faster in a small network.

mod bits;
mod difference;
mod graph;
mod grid;
mod kernel;
mod layout;
mod lists;
mod many_ways;
mod matrix;
mod routes;
mod searches;
#[cfg(test)]
mod tests;
mod ways;

pub(crate) use bits::NodeBits;
pub(super) use difference::Difference;
pub(super) use graph::Graph;
pub(crate) use graph::{LinkChange, LinkCounts, Neighbours};
pub(super) use grid::Grid;
pub(super) use layout::{Layout, LinkRule};
pub(super) use matrix::Matrix;
pub(super) use routes::Routes;
pub(crate) use ways::Way;
pub(super) use ways::{Stop, WayFinder, hops_by_stops, next_stop};

use super::NodeId;

/// What is known of a route without a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known<T> {
    Nothing,
    NoPath,
    Is(T),
}
