//! The simulator: one scenario and one seed in, one run's metrics out. It knows nothing of studies.
//!
//! An inner crate of hopsweep. It promises nothing; the public API is what `hopsweep` exports.

#![warn(unreachable_pub)]

pub mod bound;
pub mod builder;
pub mod cache;
pub mod declared;
mod entry;
pub mod fast_paths;
pub mod legacy;
pub mod look;
pub mod network;
pub mod observer;
#[warn(missing_docs)]
pub mod policy;
pub mod preload;
pub mod problem;
mod registry;
pub mod scenario;
#[warn(missing_docs)]
pub mod scheme;
#[cfg(test)]
mod seeded;
pub mod sim;
mod vectors;
pub mod world;

pub use entry::{Entry, Fingerprint, SchemeCode};
pub use registry::{Keys, Registry, check_name};

/// Of the code that a run's result depends on.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
/// The versions of the libraries that it depends on too.
pub const LIBRARIES: &str = env!("LIBRARIES");
/// Cargo's `opt-level` for this crate.
pub const OPT_LEVEL: &str = env!("OPT_LEVEL");
