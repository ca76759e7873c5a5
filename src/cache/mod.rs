//! Every node's store, and the policies that choose what a full one evicts.

mod policy;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub use store::{Caches, Change, ItemCopy, Rank};
pub use table::Table;
