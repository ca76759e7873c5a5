//! An experiment engine for cooperative caching in mobile ad hoc networks.
//!
//! The `hopsweep` command runs experiment files on the built-in schemes. This library gives that command a
//! [`scheme`] or a replacement [`policy`] of your own, and runs sweeps from Rust.
//!
//! # Your own scheme
//!
//! `hopsweep init --scheme mine` makes a crate with the scheme below, and `--from group` one with a copy of a
//! built-in scheme. Then:
//!
//! 1. Write the hooks of [`scheme::Scheme`]. Each is one thing that happens at one node, and acts through
//!    that [`scheme::Node`], which charges every message. [`parts`] has what the built-in schemes share.
//! 2. Test its rules on a small drawn network, and the common properties, with [`testing`].
//! 3. `cargo run --release -- run` runs its experiment. Your program has every command of `hopsweep`:
//!    statistics, figures, stored runs and Slurm.
//!
//! ```no_run
#![doc = include_str!("../examples/by_chance.rs")]
//! ```
//!
//! An experiment for it:
//!
//! ```toml
#![doc = include_str!("../examples/by_chance.toml")]
//! ```
//!
//! # A sweep from Rust
//!
//! ```no_run
#![doc = include_str!("../examples/sweep_from_rust.rs")]
//! ```

#![warn(missing_docs, unreachable_pub)]

// So that the built-in schemes can be copied into another crate as they are.
extern crate self as hopsweep;

mod analysis;
#[doc(hidden)]
pub mod benchmarks;
mod cache;
mod cli;
mod error;
mod experiment;
#[allow(missing_docs, reason = "only the current API is taught")]
mod legacy;
mod look;
mod network;
pub mod policy;
mod presentation;
mod problem;
mod program;
mod report;
mod runs;
mod scenario;
pub mod scheme;
mod schemes;
#[cfg(test)]
mod seeded;
mod shell;
mod sim;
mod sweep;
mod table;
pub mod testing;
mod text;
mod validation;
mod vectors;
mod world;

pub use error::Error;
pub use program::Hopsweep;
pub use runs::Runs;
pub use schemes::parts;
pub use sim::{Ending, Outcome};
pub use world::{ItemId, NodeId};

// The legacy API. `polars` is the version whose data frame `Hopsweep::run_file` returns.
#[doc(hidden)]
pub use {
    cache::{ItemCopy, Table},
    legacy::{Net, Scheme, Setup},
    polars,
    scenario::Key,
    sim::{Reply, Request},
};
