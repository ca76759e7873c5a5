//! What one tick's links are computed from, and their sums.

/// What the links are computed from.
pub(in crate::world) struct Layout<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub ranges: &'a [f64],
    pub is_present: &'a [bool],
}

/// Sums over one tick's links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LinkCounts {
    pub present: u64,
    pub degrees: u64,
    /// Ordered pairs that have a path.
    pub connected_pairs: u64,
}
