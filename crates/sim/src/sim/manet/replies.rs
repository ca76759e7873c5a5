//! A reply's way back to the requester.

use super::Manet;
use crate::cache::ItemCopy;
use crate::network::datagram::Address;
use crate::observer::{Answer, DropReason, Outcome};
use crate::sim::envelope::{Body, EnvelopeId};
use crate::sim::request::{Flags, OFF_TRAIL, Reply, Request};

impl Manet {
    /// Answers with the item of another request's reply, which this node has just heard.
    pub(crate) fn answer_from(&mut self, request: Request, reply: &Reply) {
        self.answer(request, reply.copy, true);
    }

    #[inline(always)]
    pub(super) fn answer(&mut self, request: Request, copy: ItemCopy, second_hand: bool) {
        let takes_shortcut = request.is(Flags::REDIRECTED)
            && self.transport.needs.shortcuts
            && self.has_shortcut(request);
        let reply = Reply {
            node: request.node,
            requester: request.requester,
            answered_by: request.node,
            hops: 0,
            copy,
            ticket: request.ticket,
            step: if takes_shortcut { OFF_TRAIL } else { request.step },
            outcome: self.outcome_of_answering(request),
            stale: self.consistency.is_stale(&copy),
            second_hand,
            last_copy: (request.node, 0),
            tag: request.tag,
        };
        if reply.at_requester() {
            self.accept_reply(&reply, 0);
        } else {
            self.send_reply(reply);
        }
    }

    /// Whether the node's route to the requester is shorter than the way that the request came.
    #[inline(never)]
    fn has_shortcut(&mut self, request: Request) -> bool {
        let Some(ticket) = self.tickets.live(request.ticket, self.transport.now) else {
            return false;
        };
        let came = ticket.way_back(request.step).count() as u32 - 1;
        self.transport.hops(request.node, request.requester).is_some_and(|hops| hops < came)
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
        let mut stop = request.requester;
        let mut place = request.way;
        while stop != owner && stop != request.node {
            stop = self.transport.topology.next_hop_at(place, stop, owner).unwrap_or(owner);
            place += 1;
        }
        if stop == owner { Outcome::Adjacent } else { Outcome::Path }
    }

    /// Retraces the request's way, and is routed from where a link of that is gone.
    #[inline(always)]
    fn send_reply(&mut self, mut reply: Reply) -> Option<EnvelopeId> {
        let transport = &mut self.transport;
        let Some(ticket) = self.tickets.live(reply.ticket, transport.now) else {
            transport.drop(reply.node, reply.label(), DropReason::Expired);
            return None;
        };
        let mut address = Address::Stream(reply.requester);
        if transport.packets.is_some() {
            transport.way_back.extend(ticket.way_back(reply.step).skip(1).map(|step| step.node));
        } else if let Some((step, back)) = ticket.step_before(reply.step)
            && transport.topology.joined(reply.node, back)
        {
            reply.step = step;
            address = Address::Neighbour(back);
        } else {
            reply.step = OFF_TRAIL;
        }
        transport.send(reply.node, address, reply.copy.size, Body::Reply(reply))
    }

    /// A relay on the whole-message link has the reply that came in this envelope, and sends it on.
    /// Returns false if it refuses.
    #[inline(always)]
    pub(crate) fn relay_reply(&mut self, id: EnvelopeId, reply: &Reply) -> bool {
        if let Some(ticket) = self.tickets.live(reply.ticket, self.transport.now)
            && let Some((step, back)) = ticket.step_before(reply.step)
            && self.transport.retrace(id, reply, back)
        {
            self.transport.agenda[id].reply().step = step;
            self.passing = Some(id);
            return true;
        }
        self.relay_in_new_envelope(id)
    }

    #[inline(never)]
    fn relay_in_new_envelope(&mut self, id: EnvelopeId) -> bool {
        let reply = *self.transport.agenda[id].reply();
        self.transport.agenda.release(id);
        // Whoever relayed the request relays its reply; anyone else may refuse.
        if reply.step == OFF_TRAIL && !self.transport.behaviours.relays(reply.node) {
            self.transport.drop(reply.node, reply.label(), DropReason::Refused);
            return false;
        }
        self.passing = self.send_reply(reply);
        true
    }

    /// During `on_reply` at a relay, the reply as the next node will get it.
    #[inline]
    pub(crate) fn onward_reply(&mut self) -> Option<&mut Reply> {
        Some(self.transport.agenda[self.passing?].reply())
    }

    /// The requester has the item, which has come `carried` bytes times hops. Only the first answer counts.
    #[inline(always)]
    pub(crate) fn accept_reply(&mut self, reply: &Reply, carried: u64) {
        let transport = &mut self.transport;
        let Some(ticket) = self.tickets.live(reply.ticket, transport.now) else {
            return transport.drop(reply.node, reply.label(), DropReason::Expired);
        };
        if ticket.record.answer.is_some() {
            return;
        }
        let is_near = reply.answered_by == reply.requester
            || transport.topology.linked(reply.answered_by, reply.requester);
        let age = self.consistency.age(reply.copy.item, reply.copy.version, transport.now);
        let answer = Answer {
            outcome: reply.outcome,
            by: reply.answered_by,
            hops: reply.hops,
            carried,
            latency: transport.now - ticket.record.issue.time,
            stale: reply.stale,
            age: age.unwrap_or(f64::NAN) as f32,
            second_hand: reply.second_hand,
            from_group: is_near && reply.outcome != Outcome::Source,
        };
        transport.monitor.answered(transport.now, &mut ticket.record, answer);
    }
}
