//! Movement, links, churn, requests and updates. They follow from the setting and the seed alone,
//! so every scheme and cache size meets the same ones, and comparisons are paired.

mod bursts;
mod catalogue;
mod churn;
#[cfg(test)]
mod damaged_inputs;
mod ids;
mod inputs;
mod links;
mod movement;
mod names;
mod paths;
mod population;
mod random;
mod reading;
mod recorder;
mod recording;
pub mod request_file;
mod requests;
mod seeded;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod topology;
pub mod trace;
mod walk;

pub use catalogue::{Item, Updates};
pub use ids::{ChurnEvent, Issue, ItemId, LoggedRequest, NodeId};
pub use inputs::Inputs;
pub use links::Neighbours;
pub use paths::{Fix, Trace};
pub use population::{Behaviour, Resources};
pub use random::{Purpose, Stream};
pub use seeded::World;
pub use time::{NEVER, Time, nanos, seconds};
pub use topology::{LinkWatch, Topology};
