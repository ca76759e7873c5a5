//! The items' current versions, and what else keeping copies fresh must remember.

use crate::cache::ItemCopy;
use crate::scenario::{Consistency, Scenario};
use crate::world::{ItemId, NodeId, World};

pub(super) struct Versions {
    pub mode: Consistency,
    pub copies_expire: bool,
    pub frames: u32,
    pub current: Vec<u32>,
    /// When each current version was made, in seconds; kept for `adaptive-ttl`.
    pub created: Vec<f64>,
    /// Each item's own time to live; empty where all have the same.
    pub lifetimes: Vec<f64>,
    pub due: Vec<(NodeId, ItemCopy)>,
    /// Contents, by their first frame, that changed while their owner was away.
    pub unannounced: Vec<ItemId>,
}

impl Versions {
    pub(super) fn new(scenario: &Scenario, world: &World, polling: Option<f64>) -> Self {
        let mode = match (scenario.consistency, polling) {
            (Consistency::None, Some(interval)) => Consistency::Poll { interval },
            (mode, _) => mode,
        };
        let is_adaptive = matches!(mode, Consistency::AdaptiveTtl { .. });
        Self {
            mode,
            copies_expire: mode.expires_copies(),
            frames: scenario.setting.data.frames,
            current: vec![0; scenario.setting.data.items() as usize],
            created: if is_adaptive {
                world.initial_ages().iter().map(|age| -age).collect()
            } else {
                Vec::new()
            },
            lifetimes: match (mode, scenario.ttl_max) {
                (
                    Consistency::Ttl { ttl } | Consistency::AdaptiveTtl { longest: ttl, .. },
                    Some(ttl_max),
                ) => world.lifetimes(ttl, ttl_max),
                _ => Vec::new(),
            },
            due: Vec::new(),
            unannounced: Vec::new(),
        }
    }
}
