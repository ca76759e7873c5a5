//! The typed parameters of one run, with their units and the rules that make them valid.
//!
//! Each section of an experiment file has a file here, with its keys beside the code that reads them.

mod cache;
mod churn;
mod class;
mod conflicts;
mod consistency;
mod data;
mod energy;
mod full_key;
mod key;
mod lists;
mod map;
mod mobility;
mod network;
mod parameters;
mod population;
mod requests;
mod resolve;
mod settings;
mod time;
mod units;
mod value;

pub use cache::{Placement, Preload};
pub use class::{Class, Members, Placing};
pub(crate) use class::{KEYS as CLASS_KEYS, class_key};
pub use consistency::Consistency;
pub(crate) use energy::{Cost, Energy};
pub use full_key::{FullKey, Owner, changes_world};
pub use key::Key;
pub(crate) use key::Uses;
pub use map::{CITY, Extent, METRES_PER_DEGREE, Map, Projection};
pub use mobility::{
    Coordinates, Format, GaussMarkov, Manhattan, Mobility, Presence, TraceOptions, Waypoint,
};
pub use network::{Breaks, Buffering, Link, Radio, Replies, Routing, Shadowing, Timing};
pub use parameters::{Scenario, Setting};
pub use requests::{Demand, Interests, LogOptions, NodeIds, Periods, Popularity, Shift};
pub(crate) use resolve::KEYS;
pub use resolve::{file_options, missing_switch};
pub use settings::{GivenKeys, Switch};
pub use units::RangeStep;
pub use value::{Kind, Value};
