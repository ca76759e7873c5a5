//! The built-in schemes, a file each. docs/schemes.md gives their sources and our readings.
//!
//! An inner crate of hopsweep. It promises nothing; the public API is what `hopsweep` exports.

#![warn(missing_docs, unreachable_pub)]

// The schemes see what a user's crate sees under this name, so they can be copied there as they are.
extern crate self as hopsweep;
use hopsweep_sim::scheme;

pub mod parts;

mod benefit;
mod cache_data;
mod cache_path;
mod coacs;
mod coca;
mod coop;
mod edge;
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

use hopsweep_sim::{Entry, Fingerprint};

macro_rules! with_source {
    ($file:ident::$scheme:ident) => {
        (
            with_fingerprint(Entry::of::<$file::$scheme>()),
            include_str!(concat!(stringify!($file), ".rs")),
        )
    };
}

/// Each with its file, which `hopsweep init --from` copies.
pub fn built_in() -> Vec<(Entry, &'static str)> {
    vec![
        with_source!(none::NoCaching),
        with_source!(simple::Simple),
        with_source!(lce::LeaveCopyEverywhere),
        with_source!(lcd::LeaveCopyDown),
        with_source!(prob_cache::ProbCache),
        with_source!(nearest::Nearest),
        with_source!(cache_data::CacheData),
        with_source!(cache_path::CachePath),
        with_source!(hybrid_cache::HybridCache),
        with_source!(zone::Zone),
        with_source!(neighbor::Neighbor),
        with_source!(coop::Coop),
        with_source!(group::Group),
        with_source!(neighbor_group::NeighborGroup),
        with_source!(coca::Coca),
        with_source!(gro_coca::GroCoca),
        with_source!(coacs::Coacs),
        with_source!(hara::Hara),
        with_source!(tcca::Tcca),
        with_source!(benefit::Benefit),
        with_source!(naive_overhear::NaiveOverhear),
        with_source!(overhear::Overhear),
        with_source!(overhear_managed::OverhearManaged),
        with_source!(hop::Hop),
        with_source!(edge::Edge),
    ]
}

fn with_fingerprint(scheme: Entry) -> Entry {
    // A scheme that the build did not find on its own is part of the shared hash.
    let hash = source_hash(&scheme.name).unwrap_or("");
    Entry { fingerprint: Fingerprint::Text(hash.to_owned()), ..scheme }
}

/// Of the code that several schemes share.
pub const SHARED_HASH: &str = env!("SHARED_HASH");

/// Of the code that only this scheme's runs depend on.
pub fn source_hash(scheme: &str) -> Option<&'static str> {
    let mut pairs = env!("SCHEME_HASHES").split(',');
    pairs.find_map(|pair| pair.strip_prefix(scheme)?.strip_prefix('='))
}
