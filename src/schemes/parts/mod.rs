//! Tables and messages that related schemes share.

pub mod beacons;
pub mod contest;
pub mod demand;
pub mod group_tables;
pub mod nearest_tables;
pub mod overhearing;
pub mod path_notes;
pub mod popular_relay;
pub mod zone_search;
