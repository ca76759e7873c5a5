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

pub use class::{CLASS_KEYS, Class, Members, Placing, class_key};
pub use consistency::Consistency;
pub(crate) use energy::{Cost, Energy};
pub use key::Key;
pub use key::Need;
pub(crate) use key::Uses;
pub use map::{CITY, Extent, METRES_PER_DEGREE, Map, Projection};
pub use mobility::{
    Coordinates, Format, GaussMarkov, Manhattan, Mobility, Presence, TraceOptions, Waypoint,
};
pub use network::{Breaks, Buffering, Link, Radio, Replies, Routing, Shadowing, Timing};
pub use parameters::{Scenario, Setting};
pub use requests::{Demand, Interests, LogOptions, NodeIds, Periods, Popularity, Shift};
pub use resolve::{KEYS, file_options};
pub use resolve::{missing_switch, policy_of_option};
pub use settings::{Settings, Switch};
pub use units::Step;
pub use value::{Kind, Value};
