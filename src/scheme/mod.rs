//! Write a caching scheme as one node's program.
//!
//! Implement [`Scheme`]. Each hook is one thing that happens at one node, and gets a [`Node`]: a handle
//! to that node's cache, radio and routing table. [`Setup`] makes the tables that each node keeps.
//! The building blocks of the built-in schemes are in [`parts`](crate::parts).
//!
#![doc = include_str!("guarantees.md")]

#[doc(inline)]
pub use hopsweep_sim::scheme::*;
