//! Takes messages off the air and hands each to the hook that it is for.

use super::beacons::Heard;
use super::envelope::{Body, Envelope, EnvelopeId};
use super::hooks::Hooks;
use super::manet::Manet;
use super::request::{Flags, Reply, Request};
use super::tickets::Reason;
use crate::cache::Change;
use crate::network::transport::{Address, Arrival, Reception};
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

    #[inline(always)]
    fn manet(&mut self) -> &mut Manet {
        self.hooks.manet()
    }

    /// Handles all events before `limit`, and sets the clock to it.
    #[inline]
    pub(super) fn run_until(&mut self, limit: Time) {
        if self.manet().air.packets.is_some() {
            self.run_packets_until(limit);
        } else {
            self.run_messages_until(limit);
        }
        self.manet().now = limit;
    }

    /// The loop of the whole-message link.
    fn run_messages_until(&mut self, limit: Time) {
        while let Some((time, id)) = self.manet().air.queue.pop_before(limit) {
            let manet = self.manet();
            manet.now = time;
            // Requests and replies are most of the events, and are spared a copy of their envelopes.
            let envelope = &manet.air.envelopes[id as usize];
            let (from, to) = (envelope.from, envelope.next);
            let is_plain = !manet.needs.overhearing && manet.topology.linked(from, to);
            match envelope.body {
                Body::Request(request) if is_plain => {
                    manet.air.discard(id);
                    self.take_request(request, to, None);
                }
                Body::Reply(_) if is_plain => self.pass_reply(id, to),
                Body::Flood { flood, radius } if envelope.address.is_some() => {
                    let envelope = Envelope { body: Body::Flood { flood, radius }, ..*envelope };
                    manet.air.discard(id);
                    self.deliver_broadcast(id, &envelope);
                }
                _ => {
                    manet.air.discard(id);
                    self.deliver(id);
                }
            }
            self.report_cache_changes();
        }
    }

    /// The loop of the packet-level network, where the queue has only timers.
    #[inline(never)]
    fn run_packets_until(&mut self, limit: Time) {
        loop {
            let manet = self.manet();
            let Some(packets) = &mut manet.air.packets else { return };
            if let Some(arrival) = packets.arrival() {
                self.take_arrival(arrival);
                self.report_cache_changes();
                continue;
            }
            let on_air = packets.next_time();
            if let Some((time, id)) = manet.air.queue.pop_before(on_air.min(limit)) {
                manet.now = time;
                manet.air.discard(id);
                self.deliver(id);
                self.report_cache_changes();
            } else if on_air < limit {
                // At a tie the network goes before a timer.
                let limit = limit.min(manet.air.queue.next_time().saturating_add(1));
                let mut last = None;
                manet.with_packets(|packets, around| last = packets.run_before(limit, around));
                manet.now = last.unwrap_or(manet.now);
            } else {
                return;
            }
        }
    }

    #[inline]
    pub(super) fn report_cache_changes(&mut self) {
        while let Some(pending) = &mut self.hooks.manet().caches.changes
            && !pending.is_empty()
        {
            std::mem::swap(pending, &mut self.changes);
            for change in self.changes.drain(..) {
                self.hooks.manet().note_in_listing(change);
                if change.stored {
                    self.hooks.on_stored(change.node, change.item);
                } else {
                    self.hooks.on_dropped(change.node, change.item);
                }
            }
        }
    }

    /// Returns the beacon's size.
    #[inline]
    pub(super) fn compose_beacon(&mut self, node: NodeId, round: u32) -> u32 {
        let bytes = self.hooks.on_beacon(node, round);
        bytes.saturating_add(self.manet().list_cache(node, round))
    }

    /// The envelope's number is free again, so its content is read before any hook can send.
    #[inline(never)]
    fn deliver(&mut self, id: EnvelopeId) {
        let envelope = self.manet().air.envelopes[id as usize];
        match envelope.address {
            None => self.wake(id, &envelope),
            Some(Address::Broadcast) => self.deliver_broadcast(id, &envelope),
            Some(_) => self.deliver_unicast(id, &envelope),
        }
    }

    fn take_arrival(&mut self, arrival: Arrival) {
        let (Arrival::Received(Reception { id, .. })
        | Arrival::Passed(Reception { id, .. })
        | Arrival::Overheard(Reception { id, .. })
        | Arrival::Undelivered(id)
        | Arrival::Finished(id)) = arrival;
        let envelope = self.manet().air.envelopes[id as usize];
        match (arrival, envelope.body) {
            (Arrival::Received(at) | Arrival::Passed(at), Body::Reply(reply)) => {
                // Its last fragment has yet to go on, and all fragments share the envelope.
                self.manet().passing = Some(id);
                self.take_reply(moved(reply, at.node, at.hops), at.carried)
            }
            (Arrival::Received(at), _) => self.receive(id, &envelope, at.node),
            (Arrival::Passed(_), _) => {}
            (Arrival::Overheard(at), _) => {
                self.overhear(&envelope, NodeBits::only(at.node), at.hops)
            }
            (Arrival::Undelivered(_), _) => self.notice_loss(&envelope),
            (Arrival::Finished(_), _) => {
                if let Some(flood) = envelope.flood() {
                    self.manet().floods.finished(flood);
                }
                self.manet().air.discard(id);
            }
        }
    }

    /// A loop for each kind of message, so that the kind is not looked up again for each listener.
    #[inline(never)]
    fn deliver_broadcast(&mut self, id: EnvelopeId, envelope: &Envelope) {
        if let Some(flood) = envelope.flood() {
            self.around(envelope.from, |this, nodes| this.take_flood(envelope, flood, nodes));
            self.manet().floods.finished(flood);
        } else if let Body::Note = envelope.body {
            let message = self.hooks.mail().read(id);
            self.around(envelope.from, |this, nodes| {
                for node in nodes {
                    this.hooks.on_message(node, envelope.from, &message);
                }
            });
        }
    }

    /// Visits the sender's neighbours in ascending order, some at a time.
    #[inline(always)]
    fn around(&mut self, sender: NodeId, mut visit: impl FnMut(&mut Self, NodeBits)) {
        let mut count = 0;
        while let Some(nodes) = self.manet().topology.neighbour_bits(sender, count) {
            visit(self, nodes);
            count += 1;
        }
    }

    #[inline(always)]
    fn take_flood(&mut self, envelope: &Envelope, flood: u32, nodes: NodeBits) {
        let nodes = self.manet().floods.reach(flood, nodes);
        if !nodes.is_empty() {
            self.take_news(envelope, nodes);
        }
    }

    /// A flood has reached these nodes for the first time.
    #[inline(never)]
    fn take_news(&mut self, envelope: &Envelope, nodes: NodeBits) {
        match envelope.body {
            Body::Invalidation { item, version, .. } => {
                for node in nodes {
                    self.manet().invalidate(node, item, version);
                    self.manet().relay(envelope, node);
                    if self.manet().topology.has_wire(node) && self.manet().relays(node) {
                        self.manet().invalidate_by_wire(node, envelope.body);
                    }
                }
            }
            Body::Flood { flood, radius } => {
                let Envelope { origin, bytes, .. } = *envelope;
                let (message, hops) = (self.hooks.mail().take_flood(flood), envelope.hops + 1);
                for node in nodes {
                    if self.hooks.on_flood(node, origin, hops, &message)
                        && hops < radius
                        && self.manet().relays(node)
                    {
                        let (body, to_all) = (Body::Flood { flood, radius }, Address::Broadcast);
                        let onward =
                            Envelope { origin, hops, ..Envelope::new(node, to_all, bytes, body) };
                        self.manet().transmit_envelope(to_all, onward);
                        // One that came by wire has been sent on all wires.
                        if self.manet().needs.floods_over_wires && envelope.address.is_some() {
                            self.manet().flood_by_wire(onward);
                        }
                    }
                }
                self.hooks.mail().put_flood(Some(flood), message);
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn deliver_unicast(&mut self, id: EnvelopeId, envelope: &Envelope) {
        let to = envelope.next;
        if self.manet().needs.overhearing
            && envelope.can_be_overheard()
            && self.manet().topology.wire(envelope.from, to).is_none()
        {
            self.around(envelope.from, |this, nodes| this.overhear(envelope, nodes.without(to), 1));
        }
        if !self.manet().topology.joined(envelope.from, to) {
            return self.notice_loss(envelope);
        }
        if let Body::Reply(_) = envelope.body {
            let id = self.manet().air.keep(*envelope);
            self.pass_reply(id, to);
        } else {
            self.receive(id, envelope, to);
        }
    }

    /// A reply has come one hop over the whole-message link. Its envelope is still taken.
    #[inline(always)]
    fn pass_reply(&mut self, id: EnvelopeId, node: NodeId) {
        let manet = self.manet();
        let kept = manet.air.envelopes[id as usize].reply();
        let reply = moved(*kept, node, 1);
        if reply.at_requester() {
            manet.air.discard(id);
        } else {
            (kept.node, kept.hops, kept.copy.hops) = (node, reply.hops, reply.copy.hops);
            if manet.retrace(id, &reply) {
                manet.passing = Some(id);
            } else if !manet.route_reply(id) {
                return;
            }
        }
        self.take_reply(reply, u64::from(reply.hops) * u64::from(reply.copy.size));
    }

    /// Any message but a reply has come one hop, to `node`.
    #[inline]
    fn receive(&mut self, id: EnvelopeId, envelope: &Envelope, node: NodeId) {
        let manet = self.hooks.manet();
        match (envelope.body, envelope.address) {
            (Body::Request(request), _) => self.take_request(request, node, None),
            (Body::Note, Some(Address::Toward(end))) if end != node => {
                let relayed = manet.relay(envelope, node);
                let message = self.hooks.mail().read(id);
                self.hooks.mail().put(relayed, message);
            }
            (_, Some(Address::Toward(end))) if end != node => {
                manet.relay(envelope, node);
            }
            (Body::Asked { request, member }, _) => {
                let request = request.with_detour(request.detour() + 1);
                self.take_request(request, node, Some(member));
            }
            (Body::Declined(request), _) => {
                if let Some(ticket) = manet.tickets.live(request.ticket, manet.now) {
                    let request = ticket.step_back(request);
                    self.miss(request);
                }
            }
            (Body::Push { mut copy, to }, _) => {
                copy.hops += 1;
                if to == node {
                    self.hooks.on_pushed(node, envelope.from, copy);
                } else if manet.relays(node) {
                    manet.push(node, to, to, copy);
                }
            }
            (Body::Validation { request, version, is_current }, _) => {
                manet.on_validation(node, request, version, is_current)
            }
            (Body::Poll { item, version }, _) => {
                manet.on_poll(node, envelope.origin, item, version)
            }
            (Body::Invalidation { flood, .. } | Body::Flood { flood, .. }, _) => {
                self.take_flood(envelope, flood, NodeBits::only(node))
            }
            (Body::Beacon { round }, _) => {
                manet.neighbours.hear(node, Heard { node: envelope.from, round })
            }
            (Body::Note, _) => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_message(node, envelope.origin, &message);
            }
            _ => {}
        }
    }

    /// `asked` is the member that a request on a detour is for.
    #[inline(always)]
    fn take_request(&mut self, request: Request, node: NodeId, asked: Option<NodeId>) {
        let manet = self.hooks.manet();
        let Some(ticket) = manet.tickets.live(request.ticket, manet.now) else { return };
        let request = ticket.arrive(request, node);
        let is_measured = ticket.reason == Reason::Measured;
        let helps = manet.serves(node) || request.at_requester() || {
            let must_serve = asked == Some(node) || node == manet.owner(request.item);
            !must_serve && manet.relays(node)
        };
        if is_measured && !request.at_requester() {
            manet.tally.reached(node, helps);
        }
        match asked {
            _ if !helps => {
                self.hooks.on_refused(request);
                // The asker expects an answer, and so learns of the refusal; a relay's goes unnoticed.
                if asked.is_some() {
                    self.manet().decline(request);
                }
            }
            Some(member) if member == node => self.hooks.on_asked(request),
            Some(member) => manet.ask(request, member, member),
            None if request.is(Flags::FOR_OWNER) => manet.forward(request),
            None => self.hooks.on_request(request),
        }
    }

    /// `carried` is the reply's bytes times hops so far.
    #[inline(always)]
    fn take_reply(&mut self, reply: Reply, carried: u64) {
        if reply.at_requester() {
            self.manet().finish(&reply, carried);
        }
        self.hooks.on_reply(reply);
        self.manet().passing = None;
    }

    fn miss(&mut self, request: Request) {
        if request.detour() == 0 {
            self.hooks.on_miss(request)
        } else {
            self.manet().decline(request)
        }
    }

    fn notice_loss(&mut self, envelope: &Envelope) {
        if let Body::Asked { request, .. } = envelope.body
            && self.manet().is_present(request.node)
        {
            self.miss(request);
        }
    }

    /// The one place that calls these hooks, so that the compiler puts them into its loops.
    #[inline(never)]
    fn overhear(&mut self, envelope: &Envelope, nodes: NodeBits, hops: u32) {
        match envelope.body {
            Body::Request(request) => {
                let hops = self.manet().hops(request.node, request.target).unwrap_or(0);
                let request = Request { hops, ..request }.with(Flags::OVERHEARD);
                for node in nodes {
                    self.hooks.on_overheard_request(node, request);
                }
            }
            Body::Reply(reply) => {
                for node in nodes {
                    let before = self.manet().stores;
                    self.hooks.on_overheard_reply(moved(reply, node, hops));
                    let manet = self.manet();
                    if manet.stores != before
                        && let Some(ticket) = manet.tickets.live(reply.ticket, manet.now)
                    {
                        ticket.note_overheard_store(node, reply.answered_by);
                    }
                }
            }
            _ => {}
        }
    }

    fn wake(&mut self, id: EnvelopeId, timer: &Envelope) {
        let (node, manet) = (timer.from, self.hooks.manet());
        match timer.body {
            Body::Timer => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_timer(node, &message);
            }
            Body::Note => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_message(node, node, &message);
            }
            Body::Waited(request) => {
                if let Some(request) = manet.release_where(request.ticket, |held| *held == request)
                {
                    self.hooks.on_waited(request);
                }
            }
            Body::Retry(request) => {
                if let Some(ticket) = manet.tickets.live(request.ticket, manet.now)
                    && ticket.answer.is_none()
                {
                    let issued = ticket.issue.time;
                    manet.plan_retry(request, issued);
                    self.hooks.on_request(request.with(Flags::RETRY));
                }
            }
            Body::Again(request) if manet.is_open(request) => {
                self.hooks.on_request(request.with(Flags::RETRY));
            }
            Body::Flood { flood, .. } => {
                self.take_flood(timer, flood, NodeBits::only(node));
                self.manet().floods.finished(flood);
            }
            Body::Invalidation { .. } => manet.on_wired_invalidation(node, timer.body),
            Body::Redirected { request, target }
                if manet.gives_up_on(node, target) && manet.issued(request.ticket).is_some() =>
            {
                self.hooks.on_request(request.with(Flags::RETRY));
            }
            Body::Prefetch(request) => self.hooks.on_request(request),
            Body::BeaconDue { round } => {
                let bytes = self.compose_beacon(node, round);
                self.manet().transmit(node, Address::Broadcast, bytes, Body::Beacon { round });
            }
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
