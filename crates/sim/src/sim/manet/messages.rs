//! Envelopes for a scheme's own messages and timers. Each call returns the envelope that went out, if any,
//! and the caller puts the content under that number.

use super::Manet;
use crate::network::transport::Address;
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::world::{NodeId, Time};

impl Manet {
    #[inline]
    pub(crate) fn send(&mut self, from: NodeId, to: NodeId, bytes: u32) -> Option<EnvelopeId> {
        self.transmit(from, Address::Neighbour(to), bytes, Body::Note)
    }

    pub(crate) fn send_routed(
        &mut self,
        from: NodeId,
        to: NodeId,
        bytes: u32,
    ) -> Option<EnvelopeId> {
        if from == to {
            Some(self.schedule(from, 0, Body::Note))
        } else {
            self.transmit(from, Address::Toward(to), bytes, Body::Note)
        }
    }

    #[inline]
    pub(crate) fn broadcast(&mut self, from: NodeId, bytes: u32) -> Option<EnvelopeId> {
        self.transmit(from, Address::Broadcast, bytes, Body::Note)
    }

    /// Returns the number of the flood, not of an envelope.
    pub(crate) fn flood(&mut self, from: NodeId, radius: u32, bytes: u32) -> Option<u32> {
        if radius == 0 {
            return None;
        }
        self.begin_flood(from, bytes, |flood| Body::Flood { flood, radius })
    }

    pub(super) fn begin_flood(
        &mut self,
        from: NodeId,
        bytes: u32,
        body: impl FnOnce(u32) -> Body,
    ) -> Option<u32> {
        let flood = self.floods.begin(from);
        // Held open around the broadcast, so that it ends even if a full queue drops that.
        self.floods.sent(flood);
        let body = body(flood);
        self.transmit(from, Address::Broadcast, bytes, body);
        if self.topology.has_wire(from) {
            self.invalidate_by_wire(from, body);
            if self.needs.floods_over_wires {
                self.flood_by_wire(Envelope::new(from, Address::Broadcast, bytes, body));
            }
        }
        self.floods.finished(flood);
        self.floods.is_under_way(flood).then_some(flood)
    }

    #[inline]
    pub(crate) fn set_timer(&mut self, node: NodeId, delay: Time) -> Option<EnvelopeId> {
        Some(self.schedule(node, delay, Body::Timer))
    }
}
