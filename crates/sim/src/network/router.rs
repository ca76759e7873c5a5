//! What the three kinds of routing have in common, and the one that needs no protocol.

use super::outbox::{Context, Outbox};
use super::packet::{Content, Packet};
use crate::observer::DropReason;
use crate::world::{NEVER, NodeId, Time, Topology};

pub(crate) trait Router {
    /// Whether a reply goes back the way of its request, while the links of that hold.
    const RETRACES: bool = false;

    /// Sends a data packet on, holds it, or discards it.
    fn route(&mut self, packet: Packet, topology: &mut Topology, context: &mut Context);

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

    /// The link layer gave up on a packet. Unless it has arrived all the same, that is a `loss`, and the
    /// router must save or discard it.
    fn link_failed(
        &mut self,
        packet: Packet,
        loss: Option<DropReason>,
        topology: &mut Topology,
        context: &mut Context,
    );

    fn next_time(&self) -> Time {
        NEVER
    }

    /// Does what is due at `next_time`.
    fn step(&mut self, _out: &mut Outbox) {}

    /// The node has left.
    fn reset(&mut self, _turn: &mut Context) {}

    /// The node has come back.
    fn restart(&mut self, _turn: &mut Context) {}

    /// The length of the route that `node` has.
    fn hops(&self, now: Time, topology: &mut Topology, node: NodeId, to: NodeId) -> Option<u32>;
}

/// Routes that are free, and exact for the tick.
pub(crate) struct Shortest;

impl Router for Shortest {
    const RETRACES: bool = true;

    fn route(&mut self, packet: Packet, topology: &mut Topology, context: &mut Context) {
        if let Some((_, to)) = packet.routed()
            && let Some(next_hop) = topology.next_hop(context.node, to)
        {
            context.send(Packet { next_hop, ..packet });
        } else {
            context.discard(packet, DropReason::NoRoute);
        }
    }

    /// A packet whose link went while it queued is routed again; one that met congestion is lost.
    fn link_failed(
        &mut self,
        mut packet: Packet,
        loss: Option<DropReason>,
        topology: &mut Topology,
        context: &mut Context,
    ) {
        let Some(reason) = loss else { return };
        match &mut packet.body {
            Content::Data(fragment) if !topology.linked(context.node, packet.next_hop) => {
                fragment.retracing = false;
                self.route(packet, topology, context);
            }
            _ => context.discard(packet, reason),
        }
    }

    fn hops(&self, _: Time, topology: &mut Topology, node: NodeId, to: NodeId) -> Option<u32> {
        topology.hops(node, to)
    }
}
