//! Pushes, invalidations, and a scheme's own messages and timers. For the scheme's own, the caller puts the
//! content into `Mail` under the number that it gets back.

use super::Transport;
use crate::cache::ItemCopy;
use crate::network::datagram::Address;
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::sim::request::CONTROL_BYTES;
use crate::world::{ItemId, NodeId, Time};

impl Transport {
    #[inline]
    pub(crate) fn push(&mut self, from: NodeId, via: NodeId, to: NodeId, copy: ItemCopy) {
        self.send(from, Address::Neighbour(via), copy.size, Body::Push { copy, to });
    }

    #[inline]
    pub(crate) fn unicast(&mut self, from: NodeId, to: NodeId, bytes: u32) -> Option<EnvelopeId> {
        self.send(from, Address::Neighbour(to), bytes, Body::Message)
    }

    pub(crate) fn route(&mut self, from: NodeId, to: NodeId, bytes: u32) -> Option<EnvelopeId> {
        if from == to {
            Some(self.schedule(from, 0, Body::Message))
        } else {
            self.send(from, Address::Toward(to), bytes, Body::Message)
        }
    }

    pub(crate) fn broadcast(&mut self, from: NodeId, bytes: u32) -> Option<EnvelopeId> {
        self.send(from, Address::Broadcast, bytes, Body::Message)
    }

    #[inline]
    pub(crate) fn set_timer(&mut self, node: NodeId, delay: Time) -> EnvelopeId {
        self.schedule(node, delay, Body::Timer)
    }

    /// Returns the number of the flood, not of an envelope.
    pub(crate) fn flood(&mut self, from: NodeId, radius: u32, bytes: u32) -> Option<u32> {
        if radius == 0 {
            return None;
        }
        let flood = self.floods.begin(from);
        self.start_flood(from, flood, bytes, Body::Flood { flood, radius });
        self.floods.is_under_way(flood).then_some(flood)
    }

    pub(crate) fn flood_invalidation(&mut self, owner: NodeId, item: ItemId, version: u32) {
        let flood = self.floods.begin(owner);
        self.start_flood(owner, flood, CONTROL_BYTES, Body::Invalidation { flood, item, version });
    }

    #[inline(always)]
    fn start_flood(&mut self, from: NodeId, flood: u32, bytes: u32, body: Body) {
        // Held open around the broadcast, so that it ends even if a full queue drops that.
        self.floods.sent(flood);
        let envelope = Envelope::new(from, Address::Broadcast, bytes, body);
        self.transmit(envelope);
        if self.topology.has_wire(from) {
            self.flood_by_wire(envelope);
        }
        self.floods.finished(flood);
    }
}
