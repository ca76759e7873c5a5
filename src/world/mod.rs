//! Movement, links, churn, requests and updates. They follow from the setting and the seed alone,
//! so every scheme and cache size meets the same ones, and comparisons are paired.

mod askers;
mod bursts;
mod catalogue;
mod churn;
mod classes;
mod contacts;
#[cfg(test)]
mod damaged_inputs;
mod feed;
mod finder;
mod gauss_markov;
mod generator;
mod ids;
mod inputs;
mod interests;
mod linker;
mod links;
mod manhattan;
mod movement;
mod names;
mod paths;
mod population;
mod random;
mod reading;
mod recorder;
mod recording;
pub(crate) mod request_file;
mod requests;
mod seeded;
mod shadowing;
#[cfg(test)]
mod tests;
mod time;
mod topology;
pub(crate) mod trace;
mod walk;
mod watch;
mod wires;

pub(crate) use catalogue::{Item, Updates};
pub(crate) use ids::{ChurnEvent, Contact, Issue, LoggedRequest};
pub use ids::{ItemId, NodeId};
pub(crate) use inputs::Inputs;
pub(crate) use links::{LinkChange, NodeBits, Way};
pub(crate) use paths::{Fix, Trace};
pub(crate) use population::Behaviour;
pub use population::Resources;
pub(crate) use random::{Purpose, Stream};
pub(crate) use seeded::World;
pub(crate) use time::{NEVER, Time, nanos, seconds};
pub(crate) use topology::Topology;
pub(crate) use watch::LinkWatch;
