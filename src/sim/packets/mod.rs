//! The packet-level network, for every link and routing but `ideal` with `shortest`.

use super::transport::{Arrival, Parcel, Surroundings};
use crate::scenario::Scenario;
use crate::world::{NEVER, NodeId, Time, Topology};

pub struct Packets;

impl Packets {
    pub fn new(_scenario: &Scenario, _seed: u64) -> Self {
        Self
    }

    /// `way` is given with a stream: the nodes that its request came by, from the next hop to the
    /// destination. They relay it whatever their stance, and `shortest` follows them while the links hold.
    pub fn send(
        &mut self,
        _now: Time,
        _parcel: Parcel,
        _way: &[NodeId],
        _around: &mut Surroundings,
    ) {
    }

    /// When `step` has something to do, or `NEVER`. Arrivals that `send`, `tick` or `reset_node`
    /// left waiting are collected by the engine without a step.
    pub fn next_time(&self) -> Time {
        NEVER
    }

    /// Does what is due at `next_time`.
    pub fn step(&mut self, _around: &mut Surroundings) {}

    /// The oldest arrival that the engine has not had yet.
    pub fn arrival(&mut self) -> Option<Arrival> {
        None
    }

    /// A tick has begun, the first included: positions and links may have changed.
    pub fn tick(&mut self, _now: Time, _around: &mut Surroundings) {}

    /// The node has left, and loses its queue and its routes.
    pub fn reset_node(&mut self, _now: Time, _node: NodeId) {}

    /// About how long the node needs for what it has queued.
    pub fn backlog(&self, _now: Time, _node: NodeId) -> Time {
        0
    }

    /// The distance in the node's routing table.
    pub fn known_hops(
        &self,
        _now: Time,
        topology: &mut Topology,
        node: NodeId,
        to: NodeId,
    ) -> Option<u32> {
        topology.hops(node, to)
    }
}
