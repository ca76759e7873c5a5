//! Every node's store.

mod calendar;
mod eviction;
mod holdings;
mod order;
mod store;
mod stored;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use eviction::{Copies, Evictor, Newcomer};
pub use store::{Caches, Change};
pub use stored::{ItemCopy, Rank, lasting_copy};
pub(crate) use stored::{Slot, Stored};
pub use table::Table;
