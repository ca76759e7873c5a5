//! The building blocks that related schemes share. Each is written on `hopsweep::scheme` alone, and
//! yours can use them too.
//!
//! A part that has options names them in constants. Put those into your scheme's `OPTIONS`.

pub mod admission;
pub mod allocation;
pub mod beacons;
pub mod benefit;
pub mod credit;
pub mod demand;
pub mod group_table;
pub mod idleness;
pub mod nearest_table;
pub mod overhearing;
pub mod path_notes;
pub mod pending;
pub mod popular_relay;
pub mod signature;
pub mod turns;
pub mod zone_search;
