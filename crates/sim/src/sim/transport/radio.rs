//! The radios of the whole-message link. Each sends one message at a time, and none disturbs another.

use super::Transport;
use crate::network::airtime::burst_of;
use crate::network::datagram::Address;
use crate::observer::{DropReason, Label, MessageKind, Sending, Transmission};
use crate::sim::envelope::{Envelope, EnvelopeId};
use crate::sim::request::Reply;
use crate::world::{NodeId, Time};

impl Transport {
    /// `to` is `None` for a broadcast.
    #[inline(always)]
    pub(super) fn send_by_radio(
        &mut self,
        to: Option<NodeId>,
        envelope: Envelope,
    ) -> Option<EnvelopeId> {
        let label = envelope.label();
        if self.is_overloaded(envelope.from) {
            self.drop(envelope.from, label, DropReason::QueueFull);
            return None;
        }
        // The next hop of a route is in range.
        let is_missed = matches!(envelope.address, Some(Address::Neighbour(to))
            if !self.topology.linked(envelope.from, to));
        let sent = Transmission { is_missed, ..transmission(envelope.from, to, label) };
        let end = self.occupy_radio(sent);
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        let id = self.agenda.keep(Envelope { next: to.unwrap_or(envelope.from), ..envelope });
        self.agenda.queue.push(end, id, label.carries_item() || to.is_none());
        Some(id)
    }

    /// Sends a reply on to a neighbour in the envelope that it came in, which gains up to 11 %. Returns
    /// false, with nothing done, unless the radio can take it there.
    #[inline(always)]
    pub(crate) fn retrace(&mut self, id: EnvelopeId, reply: &Reply, to: NodeId) -> bool {
        let from = reply.node;
        if !self.has_only_radios || !self.topology.linked(from, to) || self.is_overloaded(from) {
            return false;
        }
        let end = self.occupy_radio(transmission(from, Some(to), reply.label()));
        self.agenda.queue.push(end, id, true);
        self.agenda[id].from = from;
        self.agenda[id].next = to;
        true
    }

    /// A beacon that is delivered at once takes no airtime.
    #[inline]
    pub(crate) fn send_beacon_at_once(&mut self, node: NodeId, bytes: u32) {
        let label = Label::plain(MessageKind::Beacon, bytes);
        self.monitor.sent(self.now, &self.topology, transmission(node, None, label));
        if self.monitor.keeps_events() {
            self.report_broadcast(node, label);
        }
    }

    /// Tells the monitor who gets what is in this envelope, which is due.
    #[cold]
    pub(crate) fn report_arrival(&mut self, id: EnvelopeId) {
        let envelope = self.agenda[id];
        let Envelope { from, next, .. } = envelope;
        let label = envelope.label();
        if envelope.is_broadcast() {
            return self.report_broadcast(from, label);
        }
        if envelope.address.is_none() {
            return;
        }
        if self.is_overheard(&envelope) {
            for node in self.topology.neighbours(from).filter(|&node| node != next) {
                self.monitor.overheard(self.now, node, from, label);
            }
        }
        if self.topology.joined(from, next) {
            self.monitor.received(self.now, next, from, label);
        }
    }

    #[cold]
    fn report_broadcast(&mut self, from: NodeId, label: Label) {
        for node in self.topology.neighbours(from) {
            self.monitor.received(self.now, node, from, label);
        }
    }

    /// Whether the sender's other neighbours listen to this unicast.
    #[inline]
    pub(crate) fn is_overheard(&self, envelope: &Envelope) -> bool {
        self.needs.overhearing
            && envelope.can_be_overheard()
            && self.topology.wire(envelope.from, envelope.next).is_none()
    }

    #[inline]
    fn is_overloaded(&self, node: NodeId) -> bool {
        self.busy_until[node as usize] > self.now + self.longest_wait
    }

    /// Queues a message at the node's radio. Returns when it will have been sent.
    #[inline(always)]
    fn occupy_radio(&mut self, sent: Transmission) -> Time {
        let busy_until = &mut self.busy_until[sent.from as usize];
        let end = self.now.max(*busy_until) + self.airtime.of(sent.burst, sent.to.is_none());
        *busy_until = end;
        self.monitor.sent(self.now, &self.topology, sent);
        end
    }
}

#[inline]
fn transmission(from: NodeId, to: Option<NodeId>, label: Label) -> Transmission {
    let burst = burst_of(label.bytes);
    Transmission { from, to, is_missed: false, label, sending: Sending::First, burst }
}
