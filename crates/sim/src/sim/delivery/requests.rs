//! Requests and replies that have come one hop.

use super::Dispatcher;
use crate::observer::{DropReason, RequestKind};
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::sim::hooks::Hooks;
use crate::sim::request::{Flags, Reply, Request};
use crate::world::NodeId;

impl<H: Hooks> Dispatcher<H> {
    /// `asked` is the member that a request on a detour is for.
    #[inline(always)]
    pub(super) fn take_request(&mut self, request: Request, node: NodeId, asked: Option<NodeId>) {
        let manet = self.hooks.manet();
        let Some(ticket) = manet.tickets.live(request.ticket, manet.transport.now) else {
            return manet.transport.drop(node, request.label(), DropReason::Expired);
        };
        let request = ticket.arrive(request, node, manet.transport.needs.keeps_loops);
        let is_measured = ticket.record.kind == RequestKind::Measured;
        let behaviours = &manet.transport.behaviours;
        let helps = behaviours.serves(node) || request.at_requester() || {
            let must_serve = asked == Some(node) || node == manet.owner(request.item);
            !must_serve && behaviours.relays(node)
        };
        if is_measured && !request.at_requester() {
            manet.transport.monitor.tally.reached(node, helps);
        }
        if !helps {
            manet.transport.drop(node, request.label(), DropReason::Refused);
            self.hooks.on_refused(request);
            // The asker expects an answer, and so learns of the refusal; a relay's goes unnoticed.
            if asked.is_some() {
                self.hooks.manet().decline(request);
            }
            return;
        }
        match asked {
            Some(member) if member == node => self.hooks.on_asked(request),
            Some(member) => manet.ask(request, member, member),
            None if request.is(Flags::FOR_OWNER) => manet.forward(request),
            None => self.hooks.on_request(request),
        }
    }

    /// An asked node has not answered.
    pub(super) fn miss(&mut self, request: Request) {
        if request.detour() == 0 {
            self.hooks.on_miss(request)
        } else {
            self.hooks.manet().decline(request)
        }
    }

    /// The sender knows that a unicast has not arrived.
    pub(super) fn notice_loss(&mut self, envelope: &Envelope) {
        if let Body::Asked { request, .. } = envelope.body
            && self.transport().topology.is_present(request.node)
        {
            self.miss(request);
        }
    }

    /// A reply has come to `node` over the whole-message link. Its envelope goes on or is released.
    #[inline(always)]
    pub(super) fn pass_reply(&mut self, id: EnvelopeId, node: NodeId) {
        let manet = self.hooks.manet();
        let kept = manet.transport.agenda[id].reply();
        let reply = kept.moved_to(node, 1);
        if reply.at_requester() {
            manet.transport.agenda.release(id);
        } else {
            kept.node = node;
            kept.hops = reply.hops;
            kept.copy.hops = reply.copy.hops;
            if !manet.relay_reply(id, &reply) {
                return;
            }
        }
        self.take_reply(reply, u64::from(reply.hops) * u64::from(reply.copy.size));
    }

    /// `carried` is the reply's bytes times hops so far.
    #[inline(always)]
    pub(super) fn take_reply(&mut self, reply: Reply, carried: u64) {
        if reply.at_requester() {
            self.hooks.manet().accept_reply(&reply, carried);
        }
        self.hooks.on_reply(reply);
        self.hooks.manet().passing = None;
    }
}
