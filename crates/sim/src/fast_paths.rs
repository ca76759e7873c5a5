//! The tricks that make a run faster and change no result. With all of them off, a run takes the reference
//! path, which tests compare with. `cargo bench -p hopsweep-schemes` measures each alone.
//!
//! A recording is one more, which a caller asks for by [`World::recorded`](crate::world::World::recorded).

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FastPath {
    /// Links as rows of bits, which a search takes 128 nodes at a time, in place of lists.
    BitRows,
    /// Arrays by node and item, in place of hash maps.
    FlatTables,
    /// A bit for each node and item that answers most looks into a cache.
    HoldingBits,
    /// The CPU's widest instructions for distances, searches and radios.
    VectorLoops,
    /// A round of beacons touches only the links that have changed.
    BulkBeacons,
}

thread_local! {
    /// A bit for each.
    static OFF: Cell<u8> = const { Cell::new(0) };
}

impl FastPath {
    pub const ALL: [Self; 5] =
        [Self::BitRows, Self::FlatTables, Self::HoldingBits, Self::VectorLoops, Self::BulkBeacons];

    /// Asked when a run's parts are made, and never in its loops.
    pub(crate) fn is_on(self) -> bool {
        OFF.get() & 1 << self as u8 == 0
    }
}

/// The runs that `work` makes on this thread go without these.
pub fn without<R>(paths: &[FastPath], work: impl FnOnce() -> R) -> R {
    let before = OFF.replace(paths.iter().map(|&path| 1 << path as u8).sum());
    let result = work();
    OFF.set(before);
    result
}
