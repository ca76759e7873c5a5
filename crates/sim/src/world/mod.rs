//! Movement, links, churn, requests and updates. They follow from the setting and the seed alone,
//! so every scheme and cache size meets the same ones, and comparisons are paired.

mod bursts;
mod catalogue;
mod churn;
mod classes;
mod contacts;
mod expected;
mod feed;
mod finder;
mod gauss_markov;
mod generator;
mod ids;
mod inputs;
mod interests;
mod links;
mod manhattan;
mod movement;
mod paths;
mod population;
mod random;
mod recorder;
mod recording;
mod requesters;
mod requests;
mod seeded;
mod shadowing;
#[cfg(test)]
mod tests;
mod time;
mod topology;
mod walk;
mod watch;
mod wires;

pub(crate) use catalogue::{Item, Updates};
pub use expected::{ExpectedDemand, Taste};
pub use ids::{ChurnEvent, Contact, Issue, ItemId, LoggedRequest, NodeId, PlacedCopy};
pub use inputs::Inputs;
pub(crate) use links::{LinkChange, NodeBits, Way};
pub use paths::{Fix, Trace, position};
pub use population::{Behaviour, Resources};
pub use random::{Purpose, Stream};
pub use seeded::World;
pub use time::{NEVER, Time, nanos, seconds};
pub use topology::Topology;
pub(crate) use watch::LinkWatch;
