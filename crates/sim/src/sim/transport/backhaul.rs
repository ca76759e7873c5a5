//! Messages on the wires between nodes. A wire has a delay, and no limit on its rate.

use super::Transport;
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::world::{NodeBits, NodeId, Time};

impl Transport {
    /// One hop beside the whole-message link.
    #[cold]
    pub(super) fn send_by_wire(
        &mut self,
        to: NodeId,
        delay: Time,
        envelope: Envelope,
    ) -> EnvelopeId {
        self.monitor.sent_by_wire(self.now, envelope.from, to, envelope.label());
        self.wake_after(delay, Envelope { next: to, ..envelope })
    }

    /// Passes a flood, which the envelope's sender has just broadcast, over its wires too.
    #[cold]
    pub(crate) fn flood_by_wire(&mut self, envelope: Envelope) {
        match envelope.body {
            // The first wired node that has an invalidation passes it to all others.
            Body::Invalidation { flood, .. } => {
                for (other, delay) in self.topology.wires_of(envelope.from) {
                    if !self.floods.reach(flood, NodeBits::only(other)).is_empty() {
                        self.wake_wired_peer(other, delay, flood, envelope);
                    }
                }
            }
            Body::Flood { flood, .. } if self.needs.floods_over_wires && !self.is_muted => {
                for (other, delay) in self.topology.wires_of(envelope.from) {
                    self.wake_wired_peer(other, delay, flood, envelope);
                }
            }
            _ => {}
        }
    }

    /// The flood waits on a timer of the peer, so that it needs no link of either kind.
    fn wake_wired_peer(&mut self, peer: NodeId, delay: Time, flood: u32, envelope: Envelope) {
        self.monitor.sent_by_wire(self.now, envelope.from, peer, envelope.label());
        self.floods.sent(flood);
        self.wake_after(
            delay,
            Envelope { from: peer, next: envelope.from, address: None, ..envelope },
        );
    }

    /// The nodes that are present at the other end of the node's wires.
    pub(crate) fn wired_peers(&self, node: NodeId) -> Vec<(NodeId, Time)> {
        if self.topology.has_wire(node) { self.topology.wires_of(node) } else { Vec::new() }
    }
}
