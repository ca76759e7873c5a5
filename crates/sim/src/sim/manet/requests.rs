//! A request's way to a node that can answer it.

use super::Manet;
use crate::network::datagram::Address;
use crate::observer::{DropReason, RequestKind};
use crate::sim::consistency::drop_if_older;
use crate::sim::envelope::{Body, Envelope};
use crate::sim::request::{CONTROL_BYTES, Flags, Request};
use crate::world::{Issue, ItemId, NodeId, Time, Way};

impl Manet {
    #[inline(always)]
    pub(crate) fn open_request(
        &mut self,
        node: NodeId,
        item: ItemId,
        way: Way,
        kind: RequestKind,
    ) -> Request {
        let owner = self.owner(item);
        self.transport.topology.expect_questions(way, owner);
        let owner_hops = if kind == RequestKind::Measured { way.hops() } else { None };
        let record = self.tickets.open(Issue { time: self.now(), node, item }, kind, owner_hops);
        self.transport.monitor.issued(record);
        Request {
            node,
            previous: node,
            requester: node,
            item,
            target: owner,
            tag: 0,
            ticket: record.id,
            step: 0,
            origin: node,
            hops: 0,
            way: way.start,
            flags: if kind == RequestKind::Prefetch { Flags::PREFETCH } else { Flags::NONE },
        }
    }

    /// Fetches an item that nobody has asked for. It goes through the hooks like a request, and counts
    /// only as traffic.
    pub(crate) fn prefetch(&mut self, node: NodeId, item: ItemId) {
        let request = self.open_request(node, item, Way::UNKNOWN, RequestKind::Prefetch);
        self.transport.schedule(node, 0, Body::Prefetch(request));
    }

    /// Has the requester try again after the timeout, if attempts remain.
    #[inline(always)]
    pub(crate) fn plan_retry(&mut self, request: Request, issued: Time) {
        if let Some(timeout) = self.tickets.next_attempt_in(self.now() - issued) {
            self.transport.schedule(request.node, timeout, Body::Retry(request));
        }
    }

    /// Answers if the request's node owns the item or has a copy, and is willing. Returns whether it did.
    #[inline(always)]
    pub(crate) fn try_answer(&mut self, request: Request) -> bool {
        let is_owner = request.node == self.owner(request.item);
        if is_owner || self.holds(request.node, request.item) {
            return self.answer_if_willing(request, is_owner);
        }
        if self.caches.watches_misses() {
            self.report_miss(request);
        }
        false
    }

    /// Only a request that a copy would have answered is a miss.
    #[inline(never)]
    fn report_miss(&mut self, request: Request) {
        if request.at_requester() || self.transport.behaviours.serves(request.node) {
            self.caches.report_miss(request.node, request.item, self.now());
        }
    }

    fn answer_if_willing(&mut self, request: Request, is_owner: bool) -> bool {
        let Request { node, item, .. } = request;
        if !request.at_requester() && !self.transport.behaviours.serves(node) {
            return false;
        }
        let copy = if is_owner {
            self.consistency.original(item, self.size(item), self.now())
        } else {
            let Some(copy) = self.caches.read(node, item, self.now()) else { return true };
            if self.consistency.must_validate() {
                self.ask_owner_first(request, copy.version);
                return true;
            }
            copy
        };
        self.answer(request, copy, false);
        true
    }

    #[inline(never)]
    fn ask_owner_first(&mut self, request: Request, version: u32) {
        let to_owner = Address::Toward(self.owner(request.item));
        let question = Body::Validation { request, version };
        self.transport.send(request.node, to_owner, CONTROL_BYTES, question);
    }

    /// The owner has said whether the copy of this version, which would answer the request, is current.
    pub(crate) fn take_verdict(&mut self, request: Request, version: u32, is_current: bool) {
        let Request { node, item, .. } = request;
        drop_if_older(node, item, version + u32::from(!is_current), &mut self.caches);
        match self.caches.peek(node, item) {
            Some(&copy) if is_current => self.answer(request, copy, false),
            // The other copies on the way are likely as old, and each would cost another round trip.
            _ => self.forward(request.headed_for(self.owner(item)).with(Flags::FOR_OWNER)),
        }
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
            if !self.answer_if_willing(request, true) {
                self.transport.drop(owner, request.label(), DropReason::Refused);
            }
            return;
        }
        let goes_on = request.node != request.target
            && request.detour() == 0
            && self.avoided.may_reach(request.node, request.target, &mut self.transport);
        self.send_request(if goes_on { request } else { request.headed_for(owner) });
    }

    #[inline(always)]
    fn send_request(&mut self, request: Request) {
        let address = Address::Toward(request.target);
        let envelope = Envelope::new(request.node, address, CONTROL_BYTES, Body::Request(request));
        self.transport.transmit(Envelope {
            origin: request.origin,
            hops: request.hops,
            ..envelope
        });
    }

    /// Makes `target` the request's target, and forwards it.
    pub(crate) fn redirect(&mut self, request: Request, target: NodeId) {
        if target != self.owner(request.item) {
            self.avoided.watch(request, target, &mut self.transport);
        }
        self.forward(if target == request.target { request } else { request.headed_for(target) });
    }

    /// Forwards to a neighbour that the scheme has chosen, instead of the routing.
    pub(crate) fn forward_by(&mut self, request: Request, neighbour: NodeId) {
        let body = Body::Request(request);
        self.transport.send(request.node, Address::Neighbour(neighbour), CONTROL_BYTES, body);
    }

    /// Sends the request to `member` through the neighbour `via`, which may be the same.
    #[inline]
    pub(crate) fn ask(&mut self, request: Request, via: NodeId, member: NodeId) {
        let body = Body::Asked { request, member };
        self.transport.send(request.node, Address::Neighbour(via), CONTROL_BYTES, body);
    }

    /// Sends a request that came by `ask` back. Any other is forwarded.
    pub(crate) fn decline(&mut self, request: Request) {
        if request.detour() == 0 {
            self.forward(request);
        } else {
            let back = Address::Neighbour(request.previous);
            self.transport.send(request.node, back, CONTROL_BYTES, Body::Declined(request));
        }
    }

    #[inline]
    pub(crate) fn hold(&mut self, request: Request, delay: Time) {
        let Some(ticket) = self.tickets.live(request.ticket, self.transport.now) else {
            return self.transport.drop(request.node, request.label(), DropReason::Expired);
        };
        ticket.held.push(request);
        self.transport.schedule(request.node, delay, Body::Waited(request));
    }

    /// Ends a request's wait at `node`, and returns it as it is there.
    #[inline]
    pub(crate) fn release(&mut self, node: NodeId, ticket: u32) -> Option<Request> {
        self.tickets.live(ticket, self.transport.now)?.release(|held| held.node == node)
    }
}
