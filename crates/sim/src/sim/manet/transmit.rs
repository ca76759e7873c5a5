//! Puts messages on the air. The `ideal` link with `shortest` routing takes one event per message
//! and hop; everything else goes to the packet-level network.

use super::Manet;
use crate::network::Packets;
use crate::network::airtime::Burst;
use crate::network::transport::{Address, Datagram, Surroundings};
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::world::{NodeId, Time};

impl Manet {
    #[inline(always)]
    pub(in crate::sim) fn transmit(
        &mut self,
        from: NodeId,
        address: Address,
        bytes: u32,
        body: Body,
    ) -> Option<EnvelopeId> {
        self.transmit_envelope(address, Envelope::new(from, address, bytes, body))
    }

    #[inline(always)]
    pub(in crate::sim) fn transmit_envelope(
        &mut self,
        address: Address,
        envelope: Envelope,
    ) -> Option<EnvelopeId> {
        if self.air.is_plain {
            let to = self.addressee(address, &envelope)?;
            self.send_by_radio(address, to, envelope)
        } else {
            self.transmit_otherwise(address, envelope)
        }
    }

    #[inline(never)]
    fn transmit_otherwise(&mut self, address: Address, envelope: Envelope) -> Option<EnvelopeId> {
        if self.air.is_muted {
            return None;
        } else if self.air.packets.is_some() {
            return Some(self.hand_to_packets(address, envelope));
        }
        let to = self.addressee(address, &envelope)?;
        if let Some(to) = to
            && let Some(delay) = self.topology.wire(envelope.from, to)
        {
            return Some(self.send_by_wire(envelope, to, delay));
        }
        self.send_by_radio(address, to, envelope)
    }

    /// `None` if there is no route, and `Some(None)` for a broadcast.
    #[inline(always)]
    fn addressee(&mut self, address: Address, envelope: &Envelope) -> Option<Option<NodeId>> {
        let next = match (address, &envelope.body) {
            (Address::Broadcast, _) => return Some(None),
            (Address::Neighbour(next), _) => next,
            (Address::Toward(end), Body::Request(request)) => {
                self.topology.next_hop_at(request.way + request.hops, envelope.from, end)?
            }
            (Address::Toward(end) | Address::Stream(end), _) => {
                self.topology.next_hop(envelope.from, end)?
            }
        };
        Some(Some(next))
    }

    #[inline(always)]
    fn send_by_radio(
        &mut self,
        address: Address,
        to: Option<NodeId>,
        envelope: Envelope,
    ) -> Option<EnvelopeId> {
        let (from, carries_item) = (envelope.from, envelope.carries_item());
        let (end, burst) = self.occupy_radio(from, envelope.bytes, carries_item, to.is_none())?;
        if matches!((address, &envelope.body), (Address::Toward(_), Body::Request(_))) {
            self.meter.count_energy_in_range(&self.topology, from, to, burst);
        } else {
            self.meter.count_energy(&self.topology, from, to, burst);
        }
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        let id = self.air.keep(Envelope { next: to.unwrap_or(from), ..envelope });
        self.air.queue.push(end, id, carries_item || to.is_none());
        Some(id)
    }

    /// Queues so many bytes at the node's radio, and counts them. Returns when they will have been sent.
    #[inline(always)]
    pub(super) fn occupy_radio(
        &mut self,
        node: NodeId,
        bytes: u32,
        carries_item: bool,
        is_broadcast: bool,
    ) -> Option<(Time, Burst)> {
        let busy_until = &mut self.air.busy_until[node as usize];
        let start = self.now.max(*busy_until);
        // Bounds the queue under overload: nobody would still be waiting for this.
        if start - self.now > self.timeout {
            return None;
        }
        let burst = Burst::carrying(bytes);
        *busy_until = start + self.air.airtime.of(burst, is_broadcast);
        self.meter.count_message();
        self.meter.count_bytes(node, bytes, carries_item);
        Some((*busy_until, burst))
    }

    #[inline(never)]
    fn hand_to_packets(&mut self, address: Address, envelope: Envelope) -> EnvelopeId {
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        let datagram = Datagram {
            id: self.air.keep(envelope),
            from: envelope.from,
            address,
            origin: envelope.origin,
            hops: envelope.hops,
            bytes: envelope.bytes,
            carries_item: envelope.carries_item(),
            report_overhearing: self.needs.overhearing && envelope.can_be_overheard(),
            retraces: self.needs.retraces(),
        };
        let (now, mut way) = (self.now, std::mem::take(&mut self.air.way));
        self.with_packets(|packets, around| packets.send(now, datagram, &way, around));
        way.clear();
        self.air.way = way;
        datagram.id
    }

    #[inline]
    pub(in crate::sim) fn with_packets(
        &mut self,
        act: impl FnOnce(&mut Packets, &mut Surroundings),
    ) {
        if let Some(packets) = &mut self.air.packets {
            act(
                packets,
                &mut Surroundings {
                    topology: &mut self.topology,
                    meter: &mut self.meter,
                    willingness: &self.willingness,
                },
            );
        }
    }

    /// Has `node` send the message on, if it is willing.
    #[inline(never)]
    pub(in crate::sim) fn relay(
        &mut self,
        envelope: &Envelope,
        node: NodeId,
    ) -> Option<EnvelopeId> {
        if !self.relays(node) {
            return None;
        }
        let onward = Envelope { from: node, hops: envelope.hops + 1, ..*envelope };
        self.transmit_envelope(envelope.address?, onward)
    }

    /// Pays for a beacon that is delivered in bulk.
    #[inline]
    pub(in crate::sim) fn count_beacon(&mut self, node: NodeId, bytes: u32) {
        self.meter.count_message();
        self.meter.count_bytes(node, bytes, false);
        self.meter.count_energy(&self.topology, node, None, Burst::carrying(bytes));
    }

    #[inline]
    pub(in crate::sim) fn schedule(&mut self, node: NodeId, delay: Time, body: Body) -> EnvelopeId {
        let id = self
            .air
            .keep(Envelope { address: None, ..Envelope::new(node, Address::Broadcast, 0, body) });
        self.air.queue.push(self.now.saturating_add(delay), id, true);
        id
    }

    /// How long the node needs for what it has queued.
    #[inline]
    pub(crate) fn backlog(&self, node: NodeId) -> Time {
        match &self.air.packets {
            Some(packets) => packets.backlog(self.now, node),
            None => self.air.busy_until[node as usize].saturating_sub(self.now),
        }
    }
}
