//! Takes messages off the air and hands each to the hook that it is for.

use super::engine::Engine;
use super::envelope::{Body, Envelope};
use super::request::OFF_TRAIL;
use super::tickets::Reason;
use super::transport::{Address, Arrival, Reception};
use super::{Reply, Request, Scheme};
use crate::world::{NodeId, Time};

impl<S: Scheme> Engine<'_, S> {
    /// Handles all events before `limit`, and sets the clock to it.
    #[inline]
    pub fn run_until(&mut self, limit: Time) {
        if self.net.radio.packets.is_some() {
            self.run_packets_until(limit);
        } else {
            self.run_queue_until(limit);
        }
        self.net.now = limit;
    }

    fn run_queue_until(&mut self, limit: Time) {
        while let Some((time, id)) = self.net.radio.queue.pop_before(limit) {
            self.net.now = time;
            self.net.radio.discard(id);
            // Requests and replies are most of the events, and are spared a copy of their envelopes.
            let envelope = &self.net.radio.envelopes[id as usize];
            let (from, to) = (envelope.from, envelope.next);
            let is_plain = !self.net.radio.overhearing && self.net.topology.linked(from, to);
            match envelope.body {
                Body::Request(request) if is_plain => self.take_request(request, to, None),
                Body::Reply(reply) if is_plain => self.pass_reply(reply, to),
                _ => self.deliver(id),
            }
            self.report_cache_changes();
            if self.net.radio.packets.is_some() {
                return;
            }
        }
    }

    #[inline(never)]
    fn deliver(&mut self, id: u32) {
        let envelope = self.net.radio.envelopes[id as usize];
        match envelope.address {
            None => self.wake(&envelope),
            Some(Address::Broadcast) => self.deliver_broadcast(&envelope),
            Some(_) => self.deliver_unicast(&envelope),
        }
    }

    #[inline(never)]
    fn run_packets_until(&mut self, limit: Time) {
        while let Some(packets) = &mut self.net.radio.packets {
            if let Some(arrival) = packets.arrival() {
                self.take_arrival(arrival);
                self.report_cache_changes();
                continue;
            }
            let (on_air, timer) = (packets.next_time(), self.net.radio.queue.next_time());
            if on_air.min(timer) >= limit {
                return;
            } else if timer < on_air {
                self.run_queue_until(limit);
            } else {
                self.net.now = on_air;
                self.net.with_packets(|packets, around| packets.step(around));
            }
        }
    }

    fn take_arrival(&mut self, arrival: Arrival) {
        let (Arrival::Received(Reception { id, .. })
        | Arrival::Passed(Reception { id, .. })
        | Arrival::Overheard(Reception { id, .. })
        | Arrival::Undelivered(id)
        | Arrival::Finished(id)) = arrival;
        let envelope = self.net.radio.envelopes[id as usize];
        match (arrival, envelope.body) {
            (Arrival::Received(at) | Arrival::Passed(at), Body::Reply(reply)) => {
                self.take_reply(moved(reply, at.node, at.hops), at.carried)
            }
            (Arrival::Received(at), _) => self.receive(&envelope, at.node),
            (Arrival::Passed(_), _) => {}
            (Arrival::Overheard(at), _) => self.overhear(&envelope, at.node, at.hops),
            (Arrival::Undelivered(_), _) => self.notice_loss(&envelope),
            (Arrival::Finished(_), _) => {
                envelope.flood().into_iter().for_each(|flood| self.net.floods.finished(flood));
                self.net.radio.discard(id);
            }
        }
    }

    /// A loop for each kind of message, so that the kind is not looked up again for each listener.
    #[inline(never)]
    fn deliver_broadcast(&mut self, envelope: &Envelope<S::Message>) {
        let mut listeners = std::mem::take(&mut self.listeners);
        let neighbours = self.net.topology.neighbours(envelope.from);
        listeners.clear();
        if let Some(flood) = envelope.flood() {
            self.net.floods.reach(flood, neighbours, &mut listeners);
            listeners.iter().for_each(|&node| self.take_flood(envelope, node));
            self.net.floods.finished(flood);
        } else if let Body::Note(message) = envelope.body {
            listeners.extend(neighbours);
            for &node in &listeners {
                self.scheme.on_message(&mut self.net, node, envelope.from, message);
            }
        }
        self.listeners = listeners;
    }

    /// The flood is news to the node.
    #[inline(always)]
    fn take_flood(&mut self, envelope: &Envelope<S::Message>, node: NodeId) {
        let hops = envelope.hops + 1;
        let goes_on = match envelope.body {
            Body::Invalidation { item, version, .. } => {
                self.net.invalidate(node, item, version);
                true
            }
            Body::Flood { radius, message, .. } => {
                self.scheme.on_flood(&mut self.net, node, envelope.origin, hops, message)
                    && hops < radius
            }
            _ => false,
        };
        if goes_on {
            self.relay(envelope, node);
        }
    }

    #[inline(always)]
    fn deliver_unicast(&mut self, envelope: &Envelope<S::Message>) {
        let to = envelope.next;
        if self.net.radio.overhearing && envelope.can_be_overheard() {
            let mut listeners = std::mem::take(&mut self.listeners);
            listeners.clear();
            listeners.extend(self.net.topology.neighbours(envelope.from));
            listeners
                .iter()
                .filter(|&&node| node != to)
                .for_each(|&node| self.overhear(envelope, node, 1));
            self.listeners = listeners;
        }
        if !self.net.topology.linked(envelope.from, to) {
            return self.notice_loss(envelope);
        }
        match envelope.body {
            Body::Reply(reply) => self.pass_reply(reply, to),
            _ => self.receive(envelope, to),
        }
    }

    /// A reply has come one hop over the whole-message link.
    #[inline(always)]
    fn pass_reply(&mut self, reply: Reply, node: NodeId) {
        let reply = moved(reply, node, 1);
        if !reply.at_requester() {
            // Whoever relayed the request relays its reply; anyone else may refuse.
            if reply.step == OFF_TRAIL && !self.net.relays(node) {
                return;
            }
            self.net.send_reply(reply);
        }
        self.take_reply(reply, u64::from(reply.hops) * u64::from(reply.copy.size));
    }

    /// Any message but a reply has come one hop, to `node`.
    #[inline]
    fn receive(&mut self, envelope: &Envelope<S::Message>, node: NodeId) {
        match (envelope.body, envelope.address) {
            (Body::Request(request), _) => self.take_request(request, node, None),
            (_, Some(Address::Toward(end))) if end != node => self.relay(envelope, node),
            (Body::Asked { request, member }, _) => {
                self.take_request(
                    Request { detour: request.detour + 1, ..request },
                    node,
                    Some(member),
                );
            }
            (Body::Declined(request), _) => {
                if let Some(ticket) = self.net.tickets.live(request.ticket, self.net.now) {
                    let request = ticket.step_back(request);
                    self.miss(request);
                }
            }
            (Body::Push { mut copy, to }, _) => {
                copy.hops += 1;
                if to == node {
                    self.scheme.on_pushed(&mut self.net, node, envelope.from, copy);
                } else if self.net.relays(node) {
                    self.net.push(node, to, copy);
                }
            }
            (Body::Validation { request, version, is_current }, _) => {
                self.net.on_validation(node, request, version, is_current)
            }
            (Body::Poll { item, version }, _) => {
                self.net.on_poll(node, envelope.origin, item, version)
            }
            (Body::Invalidation { flood, .. } | Body::Flood { flood, .. }, _)
                if self.net.floods.is_news(flood, node) =>
            {
                self.take_flood(envelope, node);
            }
            (Body::Beacon { round }, _) => self.hear_beacon(node, envelope.from, round),
            (Body::Note(message), _) => {
                self.scheme.on_message(&mut self.net, node, envelope.origin, message)
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn relay(&mut self, envelope: &Envelope<S::Message>, node: NodeId) {
        if let Some(address) = envelope.address.filter(|_| self.net.relays(node)) {
            self.net.transmit_envelope(
                address,
                Envelope { from: node, hops: envelope.hops + 1, ..*envelope },
            );
        }
    }

    /// `asked` is the member that a request on a detour is for.
    #[inline(always)]
    fn take_request(&mut self, request: Request, node: NodeId, asked: Option<NodeId>) {
        let Some(ticket) = self.net.tickets.live(request.ticket, self.net.now) else { return };
        let (request, is_measured) =
            (ticket.arrive(request, node), ticket.reason == Reason::Measured);
        let helps = self.net.serves(node) || request.at_requester() || {
            let must_serve = asked == Some(node) || node == self.net.owner(request.item);
            !must_serve && self.net.relays(node)
        };
        if is_measured && !request.at_requester() {
            self.net.tally.reached(node, helps);
        }
        match asked {
            _ if !helps => {
                self.scheme.on_refused(&mut self.net, request);
                // The asker expects an answer, and so learns of the refusal; a relay's goes unnoticed.
                if asked.is_some() {
                    self.net.decline(request);
                }
            }
            Some(member) if member == node => self.scheme.on_asked(&mut self.net, request),
            Some(member) => self.net.ask(request, member),
            None if request.for_owner => self.net.forward(request),
            None => self.scheme.on_request(&mut self.net, request),
        }
    }

    #[inline(always)]
    fn take_reply(&mut self, reply: Reply, carried: u64) {
        if reply.at_requester() {
            self.net.finish(&reply, carried);
        }
        self.scheme.on_reply(&mut self.net, reply);
    }

    fn miss(&mut self, request: Request) {
        if request.detour == 0 {
            self.scheme.on_miss(&mut self.net, request)
        } else {
            self.net.decline(request)
        }
    }

    fn notice_loss(&mut self, envelope: &Envelope<S::Message>) {
        if let Body::Asked { request, .. } = envelope.body
            && self.net.is_present(request.node)
        {
            self.miss(request);
        }
    }

    #[inline(always)]
    fn overhear(&mut self, envelope: &Envelope<S::Message>, node: NodeId, hops: u32) {
        match envelope.body {
            Body::Request(request) => {
                self.scheme.on_overheard_request(&mut self.net, node, request)
            }
            Body::Reply(reply) => {
                let before = self.net.stores;
                self.scheme.on_overheard_reply(&mut self.net, moved(reply, node, hops));
                if self.net.stores != before
                    && let Some(ticket) = self.net.tickets.live(reply.ticket, self.net.now)
                {
                    ticket.note_overheard_store(node, reply.answered_by);
                }
            }
            _ => {}
        }
    }

    fn wake(&mut self, timer: &Envelope<S::Message>) {
        let node = timer.from;
        match timer.body {
            Body::Timer(message) => self.scheme.on_timer(&mut self.net, node, message),
            Body::Note(message) => self.scheme.on_message(&mut self.net, node, node, message),
            Body::Waited(request) => {
                if let Some(request) =
                    self.net.release_where(request.ticket, |held| *held == request)
                {
                    self.scheme.on_waited(&mut self.net, request);
                }
            }
            Body::Retry(request) => {
                let ticket = self.net.tickets.live(request.ticket, self.net.now);
                if let Some(issued) =
                    ticket.filter(|ticket| ticket.answer.is_none()).map(|ticket| ticket.issue.time)
                {
                    self.net.plan_retry(request, issued);
                    self.scheme.on_request(&mut self.net, request);
                }
            }
            Body::Prefetch(request) => self.scheme.on_request(&mut self.net, request),
            Body::BeaconDue { round } => self.send_beacon(node, round),
            _ => {}
        }
    }
}

/// The reply as it is at `node`, some hops on.
#[inline(always)]
fn moved(mut reply: Reply, node: NodeId, hops: u32) -> Reply {
    reply.copy.hops += hops;
    Reply { node, hops: reply.hops + hops, ..reply }
}
