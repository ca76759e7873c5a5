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

mod analysis;
mod cli;
mod error;
mod experiment;
mod folder;
pub mod policy;
mod program;
mod report;
mod runs;
pub mod scheme;
mod schemes;
#[cfg(test)]
#[path = "../crates/sim/src/seeded.rs"]
mod seeded;
mod shell;
mod study;
mod sweep;
pub mod testing;
mod validation;

use hopsweep_sim::{cache, legacy, look, network, problem, scenario, sim, world};
use hopsweep_traces::{table, text};

pub use error::Error;
#[doc(inline)]
pub use hopsweep_schemes::parts;
pub use program::Hopsweep;
pub use runs::Runs;
#[doc(inline)]
pub use {
    sim::{Ending, Outcome},
    world::{ItemId, NodeId},
};

// The legacy API. `polars` is the version whose data frame `Hopsweep::run_file` returns.
#[doc(hidden)]
pub use {
    cache::{ItemCopy, Table},
    legacy::{Net, Scheme, Setup},
    polars,
    scenario::Key,
    sim::{Reply, Request},
};
