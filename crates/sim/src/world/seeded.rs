//! One world: a setting, its input files and a seed. The other files here derive its parts from these.

use super::ids::{NodeId, PlacedCopy};
use super::inputs::Inputs;
use super::recording::Recording;
use crate::scenario::{Mobility, Setting};
use std::sync::Arc;

pub struct World {
    pub(super) setting: Setting,
    pub(super) inputs: Inputs,
    pub(super) seed: u64,
    pub(super) recording: Option<Arc<Recording>>,
}

impl World {
    pub fn new(setting: &Setting, inputs: &Inputs, seed: u64) -> Self {
        Self { setting: setting.clone(), inputs: inputs.clone(), seed, recording: None }
    }

    /// Whether any node ever moves or leaves.
    pub(crate) fn links_change(&self) -> bool {
        let moves = match (self.setting.mobility, &self.inputs.trace) {
            (Mobility::Trace, Some(trace)) => trace.moves_after(self.inputs.start),
            (mobility, _) => mobility != Mobility::Static,
        };
        moves
            || self.inputs.contacts.is_some()
            || self.setting.churn.is_some()
            || self.inputs.presence.is_some()
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    /// The rows of `cache.preload_file`.
    pub(crate) fn placed_copies(&self) -> &[PlacedCopy] {
        self.inputs.preload.as_deref().map_or(&[], Vec::as_slice)
    }

    /// All nodes but a server and those that classes add.
    pub(super) fn clients(&self) -> std::ops::Range<NodeId> {
        NodeId::from(self.setting.data.server)..self.setting.network_nodes
    }
}
