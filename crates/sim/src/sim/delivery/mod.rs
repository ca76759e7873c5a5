//! Takes what is due, and hands it to the hook or the part of the network that it is for.

mod broadcasts;
mod requests;
mod timers;

use super::beacons::Heard;
use super::consistency::drop_if_older;
use super::envelope::{Body, Envelope, EnvelopeId};
use super::hooks::Hooks;
use super::transport::Transport;
use crate::cache::Change;
use crate::network::datagram::{Address, Arrival};
use crate::observer::DropReason;
use crate::world::{NodeBits, NodeId, Time};

pub(super) struct Dispatcher<H> {
    pub hooks: H,
    /// Scratch space.
    changes: Vec<Change>,
}

impl<H: Hooks> Dispatcher<H> {
    pub(super) fn new(hooks: H) -> Self {
        Self { hooks, changes: Vec::new() }
    }

    fn transport(&mut self) -> &mut Transport {
        &mut self.hooks.manet().transport
    }

    /// Handles all events before `limit`, and sets the clock to it.
    #[inline]
    pub(super) fn run_until(&mut self, limit: Time) {
        if self.transport().packets.is_some() {
            self.run_packets_until(limit);
        } else {
            self.run_messages_until(limit);
        }
        self.transport().now = limit;
    }

    /// The loop of the whole-message link.
    fn run_messages_until(&mut self, limit: Time) {
        while let Some((time, id)) = self.transport().agenda.queue.pop_before(limit) {
            let transport = self.transport();
            transport.now = time;
            if transport.monitor.keeps_events() {
                transport.report_arrival(id);
            }
            // Requests and replies are most of the events. Not copying their envelopes gains up to 24 %.
            let envelope = &transport.agenda[id];
            let to = envelope.next;
            let just_arrives =
                !transport.needs.overhearing && transport.topology.linked(envelope.from, to);
            match envelope.body {
                Body::Request(request) if just_arrives => {
                    transport.agenda.release(id);
                    self.take_request(request, to, None);
                }
                Body::Reply(_) if just_arrives => self.pass_reply(id, to),
                _ => self.deliver(id),
            }
            self.report_cache_changes();
        }
    }

    /// The loop of the packet-level network, where the queue has only timers.
    #[inline(never)]
    fn run_packets_until(&mut self, limit: Time) {
        loop {
            let transport = self.transport();
            let Some(packets) = &mut transport.packets else { return };
            if let Some(arrival) = packets.arrival() {
                self.take_arrival(arrival);
                self.report_cache_changes();
                continue;
            }
            let next_packet = packets.next_time();
            if let Some((time, id)) = transport.agenda.queue.pop_before(next_packet.min(limit)) {
                transport.now = time;
                self.deliver(id);
                self.report_cache_changes();
            } else if next_packet < limit {
                // At a tie the network goes before a timer.
                let limit = limit.min(transport.agenda.queue.next_time().saturating_add(1));
                if let Some((packets, mut around)) = transport.packet_network()
                    && let Some(last_step) = packets.run_before(limit, &mut around)
                {
                    transport.now = last_step;
                }
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    pub(super) fn report_cache_changes(&mut self) {
        if self.hooks.manet().caches.changes.as_ref().is_some_and(|changes| !changes.is_empty()) {
            self.report_pending_changes();
        }
    }

    fn report_pending_changes(&mut self) {
        while let Some(pending) = &mut self.hooks.manet().caches.changes
            && !pending.is_empty()
        {
            std::mem::swap(pending, &mut self.changes);
            // Field by field: a copy of the whole would wait for the write of `stored`, and all before it.
            for &Change { node, item, stored } in &self.changes {
                let manet = self.hooks.manet();
                manet.transport.monitor.cache_changed(manet.transport.now, node, item, stored);
                if let Some(listings) = &mut manet.beacons.listings {
                    listings.note(node, item, stored, &manet.caches);
                }
                if !manet.transport.needs.watches_cache {
                    continue;
                }
                if stored {
                    self.hooks.on_stored(node, item);
                } else {
                    self.hooks.on_dropped(node, item);
                }
            }
            self.changes.clear();
        }
    }

    /// Returns the beacon's size.
    #[inline]
    pub(super) fn compose_beacon(&mut self, node: NodeId, round: u32) -> u32 {
        let bytes = self.hooks.on_beacon(node, round);
        let manet = self.hooks.manet();
        let is_willing = manet.transport.behaviours.serves(node);
        let entries = if is_willing { manet.caches.count(node) } else { 0 };
        bytes.saturating_add(manet.beacons.send_listing(node, round, entries))
    }

    /// A timer, or a message on the whole-message link, is due.
    #[inline(never)]
    fn deliver(&mut self, id: EnvelopeId) {
        let envelope = self.transport().agenda[id];
        match envelope.address {
            None => self.wake(id, &envelope),
            Some(Address::Broadcast) => self.deliver_broadcast(id, &envelope),
            Some(_) => {
                if self.transport().is_overheard(&envelope) {
                    self.overhear_around(&envelope);
                }
                if !self.transport().topology.joined(envelope.from, envelope.next) {
                    self.transport().drop(envelope.from, envelope.label(), DropReason::OutOfRange);
                    self.notice_loss(&envelope);
                } else if let Body::Reply(_) = envelope.body {
                    return self.pass_reply(id, envelope.next);
                } else {
                    self.receive(id, &envelope, envelope.next);
                }
            }
        }
        self.transport().agenda.release(id);
    }

    fn take_arrival(&mut self, arrival: Arrival) {
        let id = arrival.id();
        let envelope = self.transport().agenda[id];
        match (arrival, envelope.body) {
            (Arrival::Received(at) | Arrival::Passed(at), Body::Reply(reply)) => {
                // Its last fragment has yet to go on, and all fragments share the envelope.
                self.hooks.manet().passing = Some(id);
                self.take_reply(reply.moved_to(at.node, at.hops), at.carried)
            }
            (Arrival::Received(at), _) => self.receive(id, &envelope, at.node),
            (Arrival::Passed(_), _) => {}
            (Arrival::Overheard(at), _) => {
                self.overhear(&envelope, NodeBits::only(at.node), at.hops)
            }
            (Arrival::Undelivered(_), _) => self.notice_loss(&envelope),
            (Arrival::Finished(_), _) => {
                if let Some(flood) = envelope.flood() {
                    self.transport().floods.finished(flood);
                }
                self.transport().agenda.release(id);
            }
        }
    }

    /// Any message but a reply has come one hop, to `node`.
    #[inline]
    fn receive(&mut self, id: EnvelopeId, envelope: &Envelope, node: NodeId) {
        let manet = self.hooks.manet();
        let transport = &mut manet.transport;
        let is_for_another = matches!(envelope.address, Some(Address::Toward(end)) if end != node);
        match envelope.body {
            Body::Request(request) => self.take_request(request, node, None),
            Body::Message if is_for_another => {
                let relayed = transport.relay(envelope, node);
                let message = self.hooks.mail().read(id);
                self.hooks.mail().put(relayed, message);
            }
            _ if is_for_another => {
                transport.relay(envelope, node);
            }
            Body::Message => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_message(node, envelope.origin, &message);
            }
            Body::Asked { request, member } => {
                self.take_request(request.with_detour(request.detour() + 1), node, Some(member));
            }
            Body::Declined(request) => match manet.tickets.live(request.ticket, transport.now) {
                Some(ticket) => {
                    let request = ticket.step_back(request);
                    self.miss(request);
                }
                None => transport.drop(node, envelope.label(), DropReason::Expired),
            },
            Body::Push { mut copy, to } => {
                copy.hops += 1;
                if to == node {
                    self.hooks.on_pushed(node, envelope.from, copy);
                } else if transport.behaviours.relays(node) {
                    transport.push(node, to, to, copy);
                } else {
                    transport.drop(node, envelope.label(), DropReason::Refused);
                }
            }
            Body::Validation { request, version } => {
                manet.consistency.validate(node, request, version, transport);
            }
            Body::Verdict { request, version, is_current } => {
                manet.take_verdict(request, version, is_current);
            }
            Body::Poll { item, .. } if node == manet.catalogue[item as usize].owner => {
                manet.consistency.answer_poll(node, envelope.origin, item, transport);
            }
            Body::Poll { item, version } => drop_if_older(node, item, version, &mut manet.caches),
            Body::Invalidation { flood, .. } | Body::Flood { flood, .. } => {
                self.take_flood(envelope, flood, NodeBits::only(node));
            }
            Body::Beacon { round } => {
                manet.beacons.neighbours.hear(node, Heard { node: envelope.from, round });
            }
            _ => unreachable!("a timer or a reply is not received here"),
        }
    }
}
