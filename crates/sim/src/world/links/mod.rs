//! Who hears whom in one tick, and the shortest routes over those links.
//!
//! A `Graph` is changed link by link. The changes come from a recording, from `matrix` in a small
//! network, or from `grid` in a large one.

mod bits;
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
pub(super) use graph::Graph;
pub(crate) use graph::{LinkChange, Neighbours};
pub(super) use grid::Grid;
pub(super) use layout::Layout;
pub(crate) use layout::LinkCounts;
pub(super) use matrix::Matrix;
pub(super) use routes::Routes;
pub(crate) use ways::Way;
pub(super) use ways::{Stop, WayFinder, hops_by_stops, next_stop};

use super::NodeId;
