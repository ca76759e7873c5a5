//! Messages on the wires between nodes. A wire has a delay, and no limit on its rate.

use super::Manet;
use crate::network::transport::Address;
use crate::sim::envelope::{Body, CONTROL_BYTES, Envelope, EnvelopeId};
use crate::world::{NodeBits, NodeId, Time};

impl Manet {
    /// One hop beside the whole-message link.
    #[cold]
    pub(super) fn send_by_wire(
        &mut self,
        envelope: Envelope,
        to: NodeId,
        delay: Time,
    ) -> EnvelopeId {
        self.meter.count_wire(envelope.bytes);
        let id = self.air.keep(Envelope { next: to, ..envelope });
        self.air.queue.push(self.now + delay, id, true);
        id
    }

    /// The first wired node that has an invalidation passes it to all others.
    #[cold]
    pub(in crate::sim) fn invalidate_by_wire(&mut self, node: NodeId, body: Body) {
        let Body::Invalidation { flood, .. } = body else { return };
        for (other, delay) in self.topology.wires_of(node) {
            if !self.floods.reach(flood, NodeBits::only(other)).is_empty() {
                self.meter.count_wire(CONTROL_BYTES);
                self.floods.sent(flood);
                self.schedule(other, delay, body);
            }
        }
    }

    /// Passes a scheme's flood, which the envelope's sender has just broadcast, over its wires too.
    pub(in crate::sim) fn flood_by_wire(&mut self, envelope: Envelope) {
        let Body::Flood { flood, .. } = envelope.body else { return };
        if self.air.is_muted || !self.topology.has_wire(envelope.from) {
            return;
        }
        for (other, delay) in self.topology.wires_of(envelope.from) {
            self.meter.count_wire(envelope.bytes);
            self.floods.sent(flood);
            let id = self.air.keep(Envelope { from: other, address: None, ..envelope });
            self.air.queue.push(self.now + delay, id, true);
        }
    }

    /// The nodes that are present at the other end of the node's wires.
    pub(crate) fn wired_peers(&self, node: NodeId) -> Vec<(NodeId, Time)> {
        if self.topology.has_wire(node) { self.topology.wires_of(node) } else { Vec::new() }
    }

    pub(in crate::sim) fn on_wired_invalidation(&mut self, node: NodeId, body: Body) {
        let Body::Invalidation { flood, item, version } = body else { return };
        self.invalidate(node, item, version);
        if self.relays(node) {
            self.transmit(node, Address::Broadcast, CONTROL_BYTES, body);
        }
        self.floods.finished(flood);
    }
}
