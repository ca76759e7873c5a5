//! The built-in schemes, a file each, written on the public API alone.
//! docs/schemes.md gives their sources and our readings.

mod entry;
pub mod parts;
mod registry;

pub(crate) use entry::Entry;
pub(crate) use registry::{Registry, built_in, check_name};

mod benefit;
mod cache_data;
mod cache_path;
mod coacs;
mod coca;
mod coop;
mod gro_coca;
mod group;
mod hara;
mod hop;
mod hybrid_cache;
mod lcd;
mod lce;
mod naive_overhear;
mod nearest;
mod neighbor;
mod neighbor_group;
mod none;
mod overhear;
mod overhear_managed;
mod prob_cache;
mod simple;
mod tcca;
mod zone;
