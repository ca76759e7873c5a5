//! What a node can measure of itself: its resources and its motion.

use super::needs::Needs;
use crate::observer::Meter;
use crate::scenario::Scenario;
use crate::world::{NodeId, Resources, Topology, World};

#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub position: (f64, f64),
    pub velocity: (f64, f64),
}

pub(crate) struct Sensors {
    /// At time 0; empty unless the scheme reads them.
    resources: Vec<Resources>,
    full_battery: f64,
    /// Empty unless the scheme reads positions.
    motions: Vec<Motion>,
    tick_seconds: f64,
}

impl Sensors {
    pub(super) fn new(scenario: &Scenario, world: &World, needs: Needs, start: &Topology) -> Self {
        let mut motions = Vec::new();
        if needs.positions {
            for node in 0..start.nodes() {
                motions.push(Motion { position: start.position(node), velocity: (0.0, 0.0) });
            }
        }
        Self {
            resources: if needs.batteries { world.resources() } else { Vec::new() },
            full_battery: scenario.setting.battery,
            motions,
            tick_seconds: scenario.setting.tick,
        }
    }

    #[inline]
    pub(crate) fn resources(&self, node: NodeId, meter: &Meter) -> Resources {
        let Some(&initial) = self.resources.get(node as usize) else {
            panic!("resources are known only with `Abilities::reads_resources`")
        };
        let used = meter.joules_of(node) / self.full_battery;
        Resources { battery: (initial.battery - used).max(0.0), ..initial }
    }

    pub(crate) fn motion(&self, node: NodeId) -> Motion {
        let Some(&motion) = self.motions.get(node as usize) else {
            panic!("positions are known only with `Abilities::reads_position`")
        };
        motion
    }

    /// The nodes have moved on by one tick.
    pub(super) fn follow(&mut self, topology: &Topology) {
        for (node, motion) in (0..).zip(&mut self.motions) {
            let (x, y) = topology.position(node);
            let (last_x, last_y) = motion.position;
            let velocity = ((x - last_x) / self.tick_seconds, (y - last_y) / self.tick_seconds);
            *motion = Motion { position: (x, y), velocity };
        }
    }
}
