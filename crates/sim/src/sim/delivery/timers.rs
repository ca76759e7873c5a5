//! What a node has left for itself, and floods that have come by wire.

use super::Dispatcher;
use crate::network::datagram::Address;
use crate::observer::DropReason;
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::sim::hooks::Hooks;
use crate::sim::request::Flags;
use crate::world::NodeBits;

impl<H: Hooks> Dispatcher<H> {
    #[inline(never)]
    pub(super) fn wake(&mut self, id: EnvelopeId, timer: &Envelope) {
        let node = timer.from;
        let manet = self.hooks.manet();
        let transport = &mut manet.transport;
        let now = transport.now;
        match timer.body {
            Body::Timer => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_timer(node, &message);
            }
            Body::Message => {
                let message = self.hooks.mail().read(id);
                self.hooks.on_message(node, node, &message);
            }
            Body::Waited(request) => {
                if let Some(ticket) = manet.tickets.live(request.ticket, now)
                    && ticket.release(|held| *held == request).is_some()
                {
                    self.hooks.on_waited(request);
                }
            }
            Body::Retry(request) => {
                if manet.tickets.awaits_answer(request.ticket, now)
                    && let Some(issued) = manet.tickets.issued(request.ticket, now)
                {
                    manet.plan_retry(request, issued);
                    self.hooks.on_request(request.with(Flags::RETRY));
                }
            }
            Body::NewLink(request) if manet.tickets.awaits_answer(request.ticket, now) => {
                self.hooks.on_request(request.with(Flags::RETRY));
            }
            Body::Redirected { request, target } if transport.hops(node, target).is_none() => {
                manet.avoided.avoid(node, target, now);
                if manet.tickets.issued(request.ticket, now).is_some() {
                    self.hooks.on_request(request.with(Flags::RETRY));
                }
            }
            Body::Prefetch(request) => self.hooks.on_request(request),
            Body::BeaconDue { round } => {
                let bytes = self.compose_beacon(node, round);
                self.transport().send(node, Address::Broadcast, bytes, Body::Beacon { round });
            }
            Body::Flood { flood, .. } => {
                transport.monitor.received(now, node, timer.next, timer.label());
                self.take_flood(timer, flood, NodeBits::only(node));
                self.transport().floods.finished(flood);
            }
            Body::Invalidation { flood, item, version } => {
                transport.monitor.received(now, node, timer.next, timer.label());
                manet.consistency.invalidate(node, item, version, &mut manet.caches);
                if transport.behaviours.relays(node) {
                    transport.send(node, Address::Broadcast, timer.bytes, timer.body);
                } else {
                    transport.drop(node, timer.label(), DropReason::Refused);
                }
                transport.floods.finished(flood);
            }
            Body::Cancelled { lost: Some(label) } => {
                transport.drop(node, label, DropReason::NodeLeft);
            }
            _ => {}
        }
    }
}
