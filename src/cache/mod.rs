//! Every node's store.

mod dues;
mod eviction;
mod holdings;
mod store;
mod stored;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use eviction::{Copies, Evictor};
pub(crate) use store::{Caches, Change};
pub use stored::{ItemCopy, Rank};
pub(crate) use stored::{Slot, oldest_first};
pub use table::Table;
