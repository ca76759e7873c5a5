//! Write a replacement policy: which copy a full cache evicts.
//!
//! Register it with [`Hopsweep::with_policy`](crate::Hopsweep::with_policy), and it is a value of
//! `cache.policy` under every scheme that follows that key.
//!
//! ```no_run
#![doc = include_str!("../examples/greedy_dual.rs")]
//! ```

#[doc(inline)]
pub use hopsweep_sim::policy::{Cache, Cached, ItemId, Key, Offer, Options, Order, Policy, Time};
