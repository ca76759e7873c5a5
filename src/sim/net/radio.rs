//! Puts messages on the air. The `ideal` link with `shortest` routing takes one event per message
//! and hop; everything else goes to the packet-level network.

use super::Net;
use crate::scenario::{Link, Routing, Scenario};
use crate::sim::Scheme;
use crate::sim::airtime::{Airtime, Burst};
use crate::sim::envelope::{Body, Envelope};
use crate::sim::packets::Packets;
use crate::sim::queue::Queue;
use crate::sim::scheme::Needs;
use crate::sim::transport::{Address, Parcel, Surroundings};
use crate::world::{NodeId, Time};

pub(in crate::sim) struct Radio<M> {
    pub queue: Queue,
    pub envelopes: Vec<Envelope<M>>,
    pub packets: Option<Box<Packets>>,
    pub overhearing: bool,
    /// While the hooks of a node that has left are called: it cannot send.
    pub is_muted: bool,
    /// The way back of the reply that is being sent.
    pub(super) way: Vec<NodeId>,
    retracing: bool,
    spare: Vec<u32>,
    airtime: Airtime,
    busy_until: Vec<Time>,
}

impl<M> Radio<M> {
    pub(super) fn new(scenario: &Scenario, seed: u64, needs: Needs) -> Self {
        let is_plain =
            scenario.radio.link == Link::Ideal && scenario.radio.routing == Routing::Shortest;
        Self {
            queue: Queue::default(),
            envelopes: Vec::with_capacity(256),
            packets: (!is_plain).then(|| Box::new(Packets::new(scenario, seed))),
            overhearing: needs.overhearing,
            retracing: needs.retracing,
            is_muted: false,
            way: Vec::new(),
            spare: Vec::with_capacity(256),
            airtime: Airtime::new(&scenario.radio),
            busy_until: vec![0; scenario.setting.nodes as usize],
        }
    }

    #[inline(always)]
    fn keep(&mut self, envelope: Envelope<M>) -> u32 {
        if let Some(id) = self.spare.pop() {
            self.envelopes[id as usize] = envelope;
            id
        } else {
            self.envelopes.push(envelope);
            self.envelopes.len() as u32 - 1
        }
    }

    #[inline]
    pub fn discard(&mut self, id: u32) {
        self.spare.push(id);
    }

    pub fn reset_node(&mut self, now: Time, node: NodeId) {
        self.busy_until[node as usize] = 0;
        let timers = self
            .envelopes
            .iter_mut()
            .filter(|envelope| envelope.from == node && envelope.address.is_none());
        timers.for_each(|timer| timer.body = Body::Cancelled);
        if let Some(packets) = &mut self.packets {
            packets.reset_node(now, node);
        }
    }
}

impl<S: Scheme> Net<S> {
    #[inline(always)]
    pub(in crate::sim) fn transmit(
        &mut self,
        from: NodeId,
        address: Address,
        bytes: u32,
        body: Body<S::Message>,
    ) {
        self.transmit_envelope(address, Envelope::new(from, address, bytes, body));
    }

    #[inline(always)]
    pub(in crate::sim) fn transmit_envelope(
        &mut self,
        address: Address,
        mut envelope: Envelope<S::Message>,
    ) {
        if self.radio.is_muted {
            return;
        } else if self.radio.packets.is_some() {
            return self.hand_to_packets(address, envelope);
        }
        let from = envelope.from;
        let to = match address {
            Address::Broadcast => None,
            Address::Neighbour(next) => Some(next),
            Address::Toward(end) | Address::Stream(end) => {
                match self.topology.next_hop(from, end) {
                    None => return,
                    next => next,
                }
            }
        };
        let start = self.radio.busy_until[from as usize].max(self.now);
        // Bounds the queue under overload: nobody would still be waiting for this.
        if start - self.now > self.timeout {
            return;
        }
        let burst = Burst::carrying(envelope.bytes);
        let end = start + self.radio.airtime.of(burst, to.is_none());
        self.radio.busy_until[from as usize] = end;
        self.meter.count_message();
        self.meter.count_bytes(from, envelope.bytes, envelope.carries_item());
        self.meter.count_energy(&self.topology, from, to, burst);
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        envelope.next = to.unwrap_or(from);
        let id = self.radio.keep(envelope);
        self.radio.queue.push(end, id);
    }

    #[inline(never)]
    fn hand_to_packets(&mut self, address: Address, envelope: Envelope<S::Message>) {
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        let parcel = Parcel {
            id: self.radio.keep(envelope),
            from: envelope.from,
            address,
            origin: envelope.origin,
            hops: envelope.hops,
            bytes: envelope.bytes,
            carries_item: envelope.carries_item(),
            report_overhearing: self.radio.overhearing && envelope.can_be_overheard(),
            retraces: self.radio.retracing,
        };
        let (now, mut way) = (self.now, std::mem::take(&mut self.radio.way));
        self.with_packets(|packets, around| packets.send(now, parcel, &way, around));
        way.clear();
        self.radio.way = way;
    }

    #[inline]
    pub(in crate::sim) fn with_packets(
        &mut self,
        act: impl FnOnce(&mut Packets, &mut Surroundings),
    ) {
        if let Some(packets) = &mut self.radio.packets {
            act(
                packets,
                &mut Surroundings {
                    topology: &mut self.topology,
                    meter: &mut self.meter,
                    stances: &self.stances,
                },
            );
        }
    }

    /// Pays for a beacon that is delivered in bulk.
    #[inline]
    pub(in crate::sim) fn count_beacon(&mut self, node: NodeId, bytes: u32) {
        self.meter.count_message();
        self.meter.count_bytes(node, bytes, false);
        self.meter.count_energy(&self.topology, node, None, Burst::carrying(bytes));
    }

    #[inline]
    pub(in crate::sim) fn remind(&mut self, node: NodeId, delay: Time, body: Body<S::Message>) {
        let id = self
            .radio
            .keep(Envelope { address: None, ..Envelope::new(node, Address::Broadcast, 0, body) });
        self.radio.queue.push(self.now.saturating_add(delay), id);
    }

    /// How long the node needs for what it has queued.
    #[inline]
    pub(crate) fn backlog(&self, node: NodeId) -> Time {
        match &self.radio.packets {
            Some(packets) => packets.backlog(self.now, node),
            None => self.radio.busy_until[node as usize].saturating_sub(self.now),
        }
    }
}
