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

pub(crate) use eviction::{Copies, Evictor};
pub use store::{Caches, Change};
pub(crate) use stored::Slot;
pub use stored::{ItemCopy, Rank, lasting_copy};
pub use table::Table;
