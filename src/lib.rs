//! An experiment engine for cooperative caching in mobile ad hoc networks.

mod analysis;
#[doc(hidden)]
pub mod benchmarks;
mod cache;
mod cli;
mod error;
mod experiment;
mod program;
mod report;
mod scenario;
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

pub use cache::{ItemCopy, Table};
pub use error::Error;
/// The version of polars that [`Hopsweep::run_file`] returns a data frame of.
pub use polars;
pub use program::Hopsweep;
pub use scenario::Key;
pub use sim::{Ending, Net, Outcome, Reply, Request, Scheme, Setup};
pub use world::{ItemId, NodeId};
