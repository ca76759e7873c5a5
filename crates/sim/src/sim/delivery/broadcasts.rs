//! What reaches all neighbours of its sender: broadcasts, floods, and what they overhear.
//!
//! Each kind has a loop of its own, so that the kind is not looked up again for each listener.

use super::Dispatcher;
use crate::network::datagram::Address;
use crate::observer::DropReason;
use crate::sim::envelope::{Body, Envelope, EnvelopeId};
use crate::sim::hooks::Hooks;
use crate::sim::request::{Flags, Request};
use crate::world::{NodeBits, NodeId};

impl<H: Hooks> Dispatcher<H> {
    #[inline]
    pub(super) fn deliver_broadcast(&mut self, id: EnvelopeId, envelope: &Envelope) {
        if let Some(flood) = envelope.flood() {
            self.around(envelope.from, |this, nodes| this.take_flood(envelope, flood, nodes));
            self.transport().floods.finished(flood);
        } else if let Body::Message = envelope.body {
            let message = self.hooks.mail().read(id);
            self.around(envelope.from, |this, nodes| {
                for node in nodes {
                    this.hooks.on_message(node, envelope.from, &message);
                }
            });
        }
    }

    /// Visits the sender's neighbours in ascending order, some at a time.
    #[inline]
    fn around(&mut self, sender: NodeId, mut visit: impl FnMut(&mut Self, NodeBits)) {
        let mut count = 0;
        while let Some(nodes) = self.transport().topology.neighbour_bits(sender, count) {
            visit(self, nodes);
            count += 1;
        }
    }

    #[inline]
    pub(super) fn take_flood(&mut self, envelope: &Envelope, flood: u32, nodes: NodeBits) {
        let nodes = self.transport().floods.reach(flood, nodes);
        if nodes.is_empty() {
            return;
        }
        match envelope.body {
            Body::Flood { radius, .. } => self.spread_message(envelope, flood, radius, nodes),
            _ => self.spread_invalidation(envelope, nodes),
        }
    }

    /// A scheme's flood has reached these nodes for the first time.
    #[inline(never)]
    fn spread_message(&mut self, envelope: &Envelope, flood: u32, radius: u32, nodes: NodeBits) {
        let Envelope { origin, bytes, .. } = *envelope;
        let hops = envelope.hops + 1;
        let message = self.hooks.mail().take_flood(flood);
        for node in nodes {
            if !self.hooks.on_flood(node, origin, hops, &message) || hops >= radius {
                continue;
            }
            let transport = self.transport();
            let fresh =
                Envelope::new(node, Address::Broadcast, bytes, Body::Flood { flood, radius });
            let onward = Envelope { origin, hops, ..fresh };
            if !transport.behaviours.relays(node) {
                transport.drop(node, onward.label(), DropReason::Refused);
                continue;
            }
            transport.transmit(onward);
            // One that came by wire has been sent on all wires.
            if transport.topology.has_wire(node) && envelope.address.is_some() {
                transport.flood_by_wire(onward);
            }
        }
        self.hooks.mail().put_flood(Some(flood), message);
    }

    /// The same for an invalidation.
    #[inline(never)]
    fn spread_invalidation(&mut self, envelope: &Envelope, nodes: NodeBits) {
        let Body::Invalidation { item, version, .. } = envelope.body else { return };
        let manet = self.hooks.manet();
        let transport = &mut manet.transport;
        for node in nodes {
            manet.consistency.invalidate(node, item, version, &mut manet.caches);
            transport.relay(envelope, node);
            if transport.topology.has_wire(node) && transport.behaviours.relays(node) {
                transport.flood_by_wire(Envelope { from: node, ..*envelope });
            }
        }
    }

    #[inline]
    pub(super) fn overhear_around(&mut self, envelope: &Envelope) {
        self.around(envelope.from, |this, nodes| {
            this.overhear(envelope, nodes.without(envelope.next), 1);
        });
    }

    /// The one place that calls these hooks, so that the compiler puts them into its loops.
    #[inline(never)]
    pub(super) fn overhear(&mut self, envelope: &Envelope, nodes: NodeBits, hops: u32) {
        match envelope.body {
            Body::Request(request) => {
                let hops = self.transport().hops(request.node, request.target).unwrap_or(0);
                let request = Request { hops, ..request }.with(Flags::OVERHEARD);
                for node in nodes {
                    self.hooks.on_overheard_request(node, request);
                }
            }
            Body::Reply(reply) => {
                for node in nodes {
                    let before = self.hooks.manet().stores;
                    self.hooks.on_overheard_reply(reply.moved_to(node, hops));
                    let manet = self.hooks.manet();
                    if manet.stores != before
                        && let Some(ticket) = manet.tickets.live(reply.ticket, manet.transport.now)
                    {
                        ticket.note_overheard_store(node, reply.answered_by);
                    }
                }
            }
            _ => {}
        }
    }
}
