//! The built-in schemes, a file each. docs/schemes.md gives their sources and our readings.

mod parts;
mod registry;

pub use registry::{Entry, Registry};

mod benefit;
mod cache_data;
mod cache_path;
mod coacs;
mod coca;
mod coop;
mod group;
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
mod simple;
mod tcca;
mod zone;

fn built_in() -> Vec<Entry> {
    vec![
        Entry::of::<none::NoCaching>(),
        Entry::of::<simple::Simple>(),
        Entry::of::<lce::LeaveCopyEverywhere>(),
        Entry::of::<lcd::LeaveCopyDown>(),
        Entry::of::<nearest::Nearest>(),
        Entry::of::<cache_data::CacheData>(),
        Entry::of::<cache_path::CachePath>(),
        Entry::of::<hybrid_cache::HybridCache>(),
        Entry::of::<zone::Zone>(),
        Entry::of::<neighbor::Neighbor>(),
        Entry::of::<coop::Coop>(),
        Entry::of::<group::Group>(),
        Entry::of::<neighbor_group::NeighborGroup>(),
        Entry::of::<coca::Coca>(),
        Entry::of::<coacs::Coacs>(),
        Entry::of::<tcca::Tcca>(),
        Entry::of::<benefit::Benefit>(),
        Entry::of::<naive_overhear::NaiveOverhear>(),
        Entry::of::<overhear::Overhear>(),
        Entry::of::<overhear_managed::OverhearManaged>(),
        Entry::of::<hop::Hop>(),
    ]
}
