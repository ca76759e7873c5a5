//! What the three kinds of routing have in common, and the one that needs no protocol.

use super::outbox::Outbox;
use super::packet::{Content, Packet};
use crate::world::{NEVER, NodeId, Time, Topology};

/// One node's turn to act.
pub(crate) struct Turn<'a> {
    pub now: Time,
    pub node: NodeId,
    pub out: &'a mut Outbox,
}

pub(crate) trait Router {
    /// Whether a reply goes back the way of its request, while the links of that hold.
    const RETRACES: bool = false;

    /// Sends a data packet on, holds it, or discards it.
    fn route(&mut self, packet: Packet, topology: &mut Topology, turn: &mut Turn);

    /// A packet of the protocol's own has come to these nodes.
    fn hear(
        &mut self,
        _now: Time,
        _from: NodeId,
        _body: &Content,
        _hearers: &[NodeId],
        _out: &mut Outbox,
    ) {
    }

    /// The link layer gave up on a packet. If it `is_lost`, the router must save or discard it.
    fn link_failed(
        &mut self,
        packet: Packet,
        is_lost: bool,
        topology: &mut Topology,
        turn: &mut Turn,
    );

    fn next_time(&self) -> Time {
        NEVER
    }

    /// Does what is due at `next_time`.
    fn step(&mut self, _out: &mut Outbox) {}

    /// The node has left.
    fn reset(&mut self, _turn: &mut Turn) {}

    /// The node has come back.
    fn restart(&mut self, _turn: &mut Turn) {}

    /// The length of the route that `node` has.
    fn hops(&self, now: Time, topology: &mut Topology, node: NodeId, to: NodeId) -> Option<u32>;
}

/// Routes that are free, and exact for the tick.
pub(crate) struct Shortest;

impl Router for Shortest {
    const RETRACES: bool = true;

    fn route(&mut self, packet: Packet, topology: &mut Topology, turn: &mut Turn) {
        match packet.routed().and_then(|(_, to)| topology.next_hop(turn.node, to)) {
            Some(next_hop) => turn.out.send(turn.node, Packet { next_hop, ..packet }),
            None => turn.out.discard(packet),
        }
    }

    /// A packet whose link went while it queued is routed again; one that met congestion is lost.
    fn link_failed(
        &mut self,
        mut packet: Packet,
        is_lost: bool,
        topology: &mut Topology,
        turn: &mut Turn,
    ) {
        match &mut packet.body {
            _ if !is_lost => {}
            Content::Data(fragment) if !topology.linked(turn.node, packet.next_hop) => {
                fragment.retracing = false;
                self.route(packet, topology, turn);
            }
            _ => turn.out.discard(packet),
        }
    }

    fn hops(&self, _: Time, topology: &mut Topology, node: NodeId, to: NodeId) -> Option<u32> {
        topology.hops(node, to)
    }
}
