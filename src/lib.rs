//! An experiment engine for cooperative caching in mobile ad hoc networks.
//!
//! The `hopsweep` command runs experiment files on the built-in schemes. This library is for two
//! more things: giving that command a scheme of your own, and running a sweep from Rust.
//!
//! # Your own scheme
//!
//! 1. Make a crate with `cargo new`, and add `hopsweep` as a dependency.
//! 2. Implement [`Scheme`]. Each hook is one thing that happens at one node, and acts through [`Net`],
//!    which charges every message. Hooks that you leave out answer from any cache on the way and
//!    store at the requester.
//! 3. Declare options as [`Key`]s. Experiment files set and sweep them as `scheme.<name>.<option>`.
//! 4. Register the scheme with [`Hopsweep::scheme`], and call [`Hopsweep::main`].
//! 5. Test its rules on a small drawn network, and the common properties, with [`testing`].
//!
//! This is a whole `src/main.rs`:
//!
//! ```no_run
#![doc = include_str!("../examples/prob_cache.rs")]
//! ```
//!
//! Your program now has every command of `hopsweep`: statistics, figures, stored runs and Slurm.
//! Runs of your scheme are stored under a hash of the program, so an edit never reuses them.
//! An experiment for it:
//!
//! ```toml
#![doc = include_str!("../examples/prob_cache.toml")]
//! ```
//!
//! # A sweep from Rust
//!
//! ```no_run
#![doc = include_str!("../examples/data_frame.rs")]
//! ```
//!
//! Build with `--release`. `docs/extending.md` in the repository lists the hooks in the order in which
//! a request meets them, and has a profile that keeps polars from slowing your build.

#![warn(missing_docs)]

// So that the built-in schemes can be copied into another crate as they are.
extern crate self as hopsweep;

mod analysis;
#[doc(hidden)]
pub mod benchmarks;
mod cache;
mod cli;
mod error;
mod experiment;
mod look;
mod network;
pub mod policy;
mod presentation;
mod problem;
mod program;
#[allow(missing_docs, reason = "only the current API is taught")]
mod released;
mod report;
mod scenario;
pub mod scheme;
mod schemes;
#[cfg(test)]
mod seeded;
mod shell;
mod sim;
mod sweep;
pub mod testing;
mod text;
mod validation;
mod world;

pub use error::Error;
pub use program::Hopsweep;
pub use schemes::parts;
pub use sim::{Ending, Outcome};
pub use world::{ItemId, NodeId};

// The API of release 0.1. `polars` is the version whose data frame `Hopsweep::run_file` returns.
#[doc(hidden)]
pub use {
    cache::{ItemCopy, Table},
    polars,
    released::{Net, Scheme, Setup},
    scenario::Key,
    sim::{Reply, Request},
};
