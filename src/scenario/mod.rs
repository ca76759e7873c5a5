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

pub(crate) use class::{CLASS_KEYS, Class, Members, Placing, class_key};
pub(crate) use consistency::Consistency;
pub(crate) use energy::{Cost, Energy};
pub use key::Key;
#[cfg(test)]
pub(crate) use key::Need;
pub(crate) use key::Uses;
pub(crate) use map::{CITY, Extent, METRES_PER_DEGREE, Map, Projection};
pub(crate) use mobility::{
    Coordinates, Format, GaussMarkov, Manhattan, Mobility, Presence, TraceOptions, Waypoint,
};
pub(crate) use network::{Breaks, Buffering, Link, Radio, Replies, Routing, Shadowing, Timing};
pub(crate) use parameters::{Scenario, Setting};
pub(crate) use requests::{Demand, Interests, LogOptions, NodeIds, Periods, Popularity, Shift};
pub(crate) use resolve::{KEYS, file_options};
pub(crate) use resolve::{missing_switch, policy_of_option};
pub(crate) use settings::{Settings, Switch};
pub(crate) use units::Step;
pub(crate) use value::{Kind, Value};
