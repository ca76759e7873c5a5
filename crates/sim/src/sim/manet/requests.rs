//! A request's way to an answer, and the reply's way back.

use super::Manet;
use crate::cache::ItemCopy;
use crate::network::transport::Address;
use crate::sim::envelope::{Body, CONTROL_BYTES, Envelope, EnvelopeId};
use crate::sim::request::{Flags, OFF_TRAIL, Outcome, Reply, Request};
use crate::sim::tickets::{Answer, Reason, Step};
use crate::world::{Issue, ItemId, NodeId, Time, Way};

impl Manet {
    /// Answers if the request's node owns the item or has a copy, and is willing. Returns whether it did.
    #[inline]
    pub(crate) fn try_answer(&mut self, request: Request) -> bool {
        let is_owner = request.node == self.owner(request.item);
        (is_owner || self.holds(request.node, request.item))
            && self.answer_if_willing(request, is_owner)
    }

    /// Whether `try_answer` would answer another node's request for the item.
    #[inline]
    pub(crate) fn can_serve(&self, node: NodeId, item: ItemId) -> bool {
        (node == self.owner(item) || self.holds(node, item)) && self.serves(node)
    }

    fn answer_if_willing(&mut self, request: Request, is_owner: bool) -> bool {
        if !request.at_requester() && !self.serves(request.node) {
            return false;
        }
        let copy = if is_owner {
            self.original(request.item)
        } else {
            let Some(copy) = self.caches.read(request.node, request.item, self.now) else {
                return true;
            };
            if self.must_validate() {
                self.ask_owner_first(request, copy);
                return true;
            }
            copy
        };
        self.answer(request, copy, false);
        true
    }

    /// Sends the request one hop on towards its target; from there, or with no route there, towards
    /// the owner. The owner answers.
    #[inline(always)]
    pub(crate) fn forward(&mut self, request: Request) {
        if request.node == request.target
            || request.detour() > 0
            || request.target != self.owner(request.item)
        {
            self.forward_off_the_way(request);
        } else {
            self.send_request(request);
        }
    }

    #[inline(never)]
    fn forward_off_the_way(&mut self, request: Request) {
        let owner = self.owner(request.item);
        if request.node == owner {
            self.answer_if_willing(request, true);
        } else {
            let goes_on = request.node != request.target
                && request.detour() == 0
                && self.may_reach(request.node, request.target);
            self.send_request(if goes_on { request } else { request.headed_for(owner) });
        }
    }

    #[inline(always)]
    fn send_request(&mut self, request: Request) {
        let address = Address::Toward(request.target);
        let envelope = Envelope::new(request.node, address, CONTROL_BYTES, Body::Request(request));
        self.transmit_envelope(
            address,
            Envelope { origin: request.origin, hops: request.hops, ..envelope },
        );
    }

    /// Makes `target` the request's target, and forwards it.
    pub(crate) fn redirect(&mut self, request: Request, target: NodeId) {
        self.watch_redirect(request, target);
        self.forward(if target == request.target { request } else { request.headed_for(target) });
    }

    /// Forwards to a neighbour that the scheme has chosen, instead of the routing.
    pub(crate) fn forward_by(&mut self, request: Request, neighbour: NodeId) {
        self.transmit(
            request.node,
            Address::Neighbour(neighbour),
            CONTROL_BYTES,
            Body::Request(request),
        );
    }

    /// Sends the request to `member` through the neighbour `via`, which may be the same.
    #[inline]
    pub(crate) fn ask(&mut self, request: Request, via: NodeId, member: NodeId) {
        self.transmit(
            request.node,
            Address::Neighbour(via),
            CONTROL_BYTES,
            Body::Asked { request, member },
        );
    }

    /// Sends a request that came by `ask` back. Any other is forwarded.
    pub(crate) fn decline(&mut self, request: Request) {
        if request.detour() == 0 {
            self.forward(request);
        } else {
            self.transmit(
                request.node,
                Address::Neighbour(request.previous),
                CONTROL_BYTES,
                Body::Declined(request),
            );
        }
    }

    #[inline]
    pub(crate) fn hold(&mut self, request: Request, delay: Time) {
        if let Some(ticket) = self.tickets.live(request.ticket, self.now) {
            ticket.held.push(request);
            self.schedule(request.node, delay, Body::Waited(request));
        }
    }

    /// Ends a request's wait at `node`, and returns it as it is there.
    #[inline]
    pub(crate) fn release(&mut self, node: NodeId, ticket: u32) -> Option<Request> {
        self.release_where(ticket, |held| held.node == node)
    }

    #[inline]
    pub(in crate::sim) fn release_where(
        &mut self,
        ticket: u32,
        is_it: impl Fn(&Request) -> bool,
    ) -> Option<Request> {
        let held = &mut self.tickets.live(ticket, self.now)?.held;
        held.iter().position(is_it).map(|place| held.swap_remove(place))
    }

    /// `None` once the request's time is up.
    #[inline]
    pub(crate) fn issued(&self, ticket: u32) -> Option<Time> {
        self.tickets.issued(ticket, self.now)
    }

    /// Fetches an item that nobody has asked for. It goes through the hooks like a request, and counts
    /// only as traffic.
    pub(crate) fn prefetch(&mut self, node: NodeId, item: ItemId) {
        let request = self.open_request(node, item, Way::UNKNOWN, Reason::Prefetch);
        self.schedule(node, 0, Body::Prefetch(request));
    }

    #[inline]
    pub(in crate::sim) fn open_request(
        &mut self,
        node: NodeId,
        item: ItemId,
        way: Way,
        reason: Reason,
    ) -> Request {
        let owner = self.owner(item);
        self.topology.expect_questions(way, owner);
        let (id, ticket) = self.tickets.open(Issue { time: self.now, node, item });
        ticket.reason = reason;
        ticket.owner_hops = way.hops().filter(|_| reason == Reason::Measured);
        Request {
            node,
            previous: node,
            requester: node,
            item,
            target: owner,
            tag: 0,
            ticket: id,
            step: 0,
            origin: node,
            hops: 0,
            way: way.start,
            flags: if reason == Reason::Prefetch { Flags::PREFETCH } else { Flags::NONE },
        }
    }

    /// Has the requester try again after the timeout, if attempts remain.
    #[inline]
    pub(in crate::sim) fn plan_retry(&mut self, request: Request, issued: Time) {
        if self.now - issued < self.tickets.lifetime - self.timeout {
            self.schedule(request.node, self.timeout, Body::Retry(request));
        }
    }

    /// Answers with the item of another request's reply, which this node has just heard.
    pub(crate) fn answer_from(&mut self, request: Request, reply: &Reply) {
        self.answer(request, reply.copy, true);
    }

    #[inline(always)]
    pub(super) fn answer(&mut self, request: Request, copy: ItemCopy, second_hand: bool) {
        let takes_shortcut =
            request.is(Flags::REDIRECTED) && self.needs.shortcuts && self.has_shortcut(request);
        let reply = Reply {
            node: request.node,
            requester: request.requester,
            answered_by: request.node,
            hops: 0,
            copy,
            ticket: request.ticket,
            step: if takes_shortcut { OFF_TRAIL } else { request.step },
            outcome: self.outcome_of_answering(request),
            stale: self.is_stale(&copy),
            second_hand,
            last_copy: (request.node, 0),
            tag: request.tag,
        };
        if reply.at_requester() {
            self.finish(&reply, 0)
        } else {
            self.send_reply(reply);
        }
    }

    /// Whether the node's route to the requester is shorter than the way that the request came.
    #[inline(never)]
    fn has_shortcut(&mut self, request: Request) -> bool {
        let Some(ticket) = self.tickets.live(request.ticket, self.now) else { return false };
        let came = ticket.way_back(request.step).count() as u32 - 1;
        self.hops(request.node, request.requester).is_some_and(|hops| hops < came)
    }

    /// During `on_reply` at a relay, the reply as the next node will get it.
    pub(crate) fn onward_reply(&mut self) -> Option<&mut Reply> {
        match &mut self.air.envelopes[self.passing? as usize].body {
            Body::Reply(reply) => Some(reply),
            _ => None,
        }
    }

    #[inline]
    fn outcome_of_answering(&mut self, request: Request) -> Outcome {
        let owner = self.owner(request.item);
        if request.node == owner {
            return Outcome::Source;
        } else if request.at_requester() {
            return Outcome::Local;
        } else if !request.is(Flags::REDIRECTED) && request.detour() == 0 {
            return Outcome::Path;
        }
        // A request that was sent to a cache may have found one that lies on its way anyway.
        let (mut on_the_way, mut place) = (request.requester, request.way);
        while on_the_way != owner && on_the_way != request.node {
            on_the_way = self.topology.next_hop_at(place, on_the_way, owner).unwrap_or(owner);
            place += 1;
        }
        if on_the_way == owner { Outcome::Adjacent } else { Outcome::Path }
    }

    /// Sends the reply in this envelope one step back along its trail, in the same envelope. That is what
    /// `send_reply` mostly comes to. Returns false, with nothing done, in any other case.
    #[inline(always)]
    pub(in crate::sim) fn retrace(&mut self, id: EnvelopeId, reply: &Reply) -> bool {
        let Some(ticket) = self.tickets.live(reply.ticket, self.now) else { return false };
        let Some(step) = ticket.trail.get(reply.step as usize).map(|here| here.parent) else {
            return false;
        };
        let Some(&Step { node: back, .. }) = ticket.trail.get(step as usize) else { return false };
        if self.air.is_plain
            && self.topology.linked(reply.node, back)
            && let Some((end, burst)) = self.occupy_radio(reply.node, reply.copy.size, true, false)
        {
            self.meter.count_energy_in_range(&self.topology, reply.node, Some(back), burst);
            self.air.queue.push(end, id, true);
            let envelope = &mut self.air.envelopes[id as usize];
            (envelope.from, envelope.next) = (reply.node, back);
            envelope.reply().step = step;
            return true;
        }
        false
    }

    /// Sends the reply in this envelope on where `retrace` cannot. Returns false if its node refuses.
    #[inline(never)]
    pub(in crate::sim) fn route_reply(&mut self, id: EnvelopeId) -> bool {
        let reply = *self.air.envelopes[id as usize].reply();
        self.air.discard(id);
        // Whoever relayed the request relays its reply; anyone else may refuse.
        let is_willing = reply.step != OFF_TRAIL || self.relays(reply.node);
        if is_willing {
            self.passing = self.send_reply(reply);
        }
        is_willing
    }

    /// Retraces the request's way, and is routed from where a link of that is gone.
    #[inline(always)]
    pub(in crate::sim) fn send_reply(&mut self, mut reply: Reply) -> Option<EnvelopeId> {
        let ticket = self.tickets.live(reply.ticket, self.now)?;
        let mut address = Address::Stream(reply.requester);
        if self.air.packets.is_some() {
            self.air.way.extend(ticket.way_back(reply.step).skip(1).map(|step| step.node));
        } else if let Some(here) = ticket.trail.get(reply.step as usize) {
            reply.step = here.parent;
            match ticket.trail.get(here.parent as usize) {
                Some(back) if self.topology.joined(reply.node, back.node) => {
                    address = Address::Neighbour(back.node)
                }
                _ => reply.step = OFF_TRAIL,
            }
        }
        self.transmit(reply.node, address, reply.copy.size, Body::Reply(reply))
    }

    /// The requester has the item. Only the first answer counts.
    #[inline(always)]
    pub(in crate::sim) fn finish(&mut self, reply: &Reply, carried: u64) {
        if let Some(ticket) = self.tickets.live(reply.ticket, self.now)
            && ticket.answer.is_none()
        {
            let is_near = reply.answered_by == reply.requester
                || self.topology.linked(reply.answered_by, reply.requester);
            ticket.answer = Some(Answer {
                outcome: reply.outcome,
                by: reply.answered_by,
                hops: reply.hops,
                carried,
                latency: self.now - ticket.issue.time,
                stale: reply.stale,
                second_hand: reply.second_hand,
                from_group: is_near && reply.outcome != Outcome::Source,
            });
        }
    }
}
