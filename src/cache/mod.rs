//! Every node's store.

mod eviction;
mod store;
mod stored;
mod table;
#[cfg(test)]
mod tests;

pub use eviction::{Copies, Evictor};
pub use store::{Caches, Change};
pub use stored::{ItemCopy, Rank, Slot, oldest_first};
pub use table::Table;
