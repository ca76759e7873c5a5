//! Movement, links, churn, requests and updates. They follow from the setting and the seed alone,
//! so every scheme and cache size meets the same ones, and comparisons are paired.

mod catalogue;
mod churn;
#[cfg(test)]
mod damaged_inputs;
mod inputs;
mod links;
mod movement;
mod names;
mod population;
mod random;
mod recording;
pub mod request_file;
mod requests;
#[cfg(test)]
mod tests;
mod time;
mod topology;
pub mod trace;
mod walk;

pub use catalogue::{Item, Updates};
pub use churn::Turnover;
pub use inputs::Inputs;
pub use links::Neighbours;
pub use population::{Behaviour, Resources};
pub use random::{Purpose, Stream};
pub use request_file::LoggedRequest;
pub use requests::Issue;
pub use time::{NEVER, Time, nanos, seconds};
pub use topology::{LinkWatch, Topology};
pub use trace::{Fix, Trace};

use crate::scenario::Setting;
use std::sync::Arc;

/// A node's number, from 0.
pub type NodeId = u32;
/// An item's number, from 0.
pub type ItemId = u32;

pub struct World {
    setting: Setting,
    inputs: Inputs,
    seed: u64,
    recording: Option<Arc<recording::Recording>>,
}

impl World {
    pub fn new(setting: &Setting, inputs: &Inputs, seed: u64) -> Self {
        Self { setting: setting.clone(), inputs: inputs.clone(), seed, recording: None }
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// At tick 0.
    pub fn topology(&self) -> Topology {
        Topology::new(self, None)
    }

    /// Faster in a recorded world, for a run that needs no positions.
    pub fn topology_without_positions(&self) -> Topology {
        Topology::new(self, self.recording.clone())
    }

    /// Every node's movement over the whole duration.
    pub fn paths(&self) -> Trace {
        movement::Movement::new(self).into_trace(self.setting.duration)
    }

    /// All nodes but a server.
    fn clients(&self) -> std::ops::Range<NodeId> {
        NodeId::from(self.setting.data.server)..self.setting.nodes
    }
}
