//! Write a replacement policy: which copy a full cache evicts.
//!
//! Register it with [`Hopsweep::with_policy`](crate::Hopsweep::with_policy), and it is a value of
//! `cache.policy` under every scheme that follows that key.
//!
//! ```no_run
#![doc = include_str!("../../examples/greedy_dual.rs")]
//! ```

mod built_in;
mod entry;
mod view;

pub use crate::scheme::{ItemId, Key, Time};
pub(crate) use built_in::BUILT_IN;
pub(crate) use entry::PolicyEntry;
pub use view::{Cache, Cached, Options, Order, Policy};
