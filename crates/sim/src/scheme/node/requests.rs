//! What a node can do with a request.

use super::Node;
use crate::scheme::{ItemId, NodeId, Reply, Request, RequestHeader, RequestId, Scheme, Time};

/// Requests. One that a hook neither answers nor passes on fails at its timeout.
impl<'hook, S: Scheme> Node<'hook, S> {
    /// Answers if the node owns the item or has a copy, and is willing. Returns whether it did.
    #[inline]
    pub fn try_answer(&mut self, request: Request) -> bool {
        self.all.manet.try_answer(request.raw())
    }

    /// Answers with the item of another request's reply, which the node has just heard.
    ///
    /// # Panics
    /// If the reply carries another item.
    pub fn answer_from(&mut self, request: Request, reply: Reply) {
        assert_eq!(request.item(), reply.item(), "a reply answers only requests for its item");
        self.all.manet.answer_from(request.raw(), &reply.0);
    }

    /// In [`Scheme::on_reply`], tells the nodes further on the reply's way that this one has stored the
    /// item; see [`Reply::last_copy`]. It does nothing unless the node can serve the item.
    #[inline]
    pub fn sign_reply(&mut self, reply: Reply) {
        if self.can_serve(reply.item())
            && let Some(onward) = self.all.manet.onward_reply()
        {
            onward.last_copy = (self.id, reply.hops());
        }
    }

    /// In [`Scheme::on_reply`], changes the [`tag`](Reply::tag) with which the reply goes on.
    #[inline]
    pub fn retag_reply(&mut self, tag: u32) {
        if let Some(onward) = self.all.manet.onward_reply() {
            onward.tag = tag;
        }
    }

    /// Sends the request one hop on towards its target; from there, or with no route there, towards
    /// the owner. The owner answers.
    #[inline(always)]
    pub fn forward(&mut self, request: Request) {
        self.all.manet.forward(request.raw());
    }

    /// Forwards to a neighbour that the scheme has chosen, and not the routing.
    pub fn forward_by(&mut self, request: Request, neighbour: NodeId) {
        self.all.manet.forward_by(request.raw(), neighbour.number());
    }

    /// Makes `target` the request's target, and forwards it. If AODV has found no route there after a
    /// second, the request comes back to [`Scheme::on_request`], and [`Node::may_reach`] says no for a while.
    #[inline]
    pub fn redirect(&mut self, request: Request, target: NodeId) {
        self.all.manet.redirect(request.raw(), target.number());
    }

    /// Sends the request to a neighbour, which answers or sends it back to [`Scheme::on_miss`].
    #[inline]
    pub fn ask(&mut self, request: Request, neighbour: NodeId) {
        self.ask_via(request, neighbour, neighbour);
    }

    /// The same for a node two hops away, through the neighbour `via`.
    #[inline]
    pub fn ask_via(&mut self, request: Request, via: NodeId, member: NodeId) {
        self.all.manet.ask(request.raw(), via.number(), member.number());
    }

    /// Sends a request that came by [`Node::ask`] back. Any other is forwarded.
    pub fn decline(&mut self, request: Request) {
        self.all.manet.decline(request.raw());
    }

    /// Keeps the request, and calls [`Scheme::on_waited`] unless it is released first.
    /// The `wait` begins when the node has sent what it has queued.
    #[inline]
    pub fn hold(&mut self, request: Request, wait: Time) {
        self.all.manet.hold(request.raw(), (self.backlog() + wait).0);
    }

    /// The same until a given time.
    #[inline]
    pub fn hold_until(&mut self, request: Request, time: Time) {
        self.all.manet.hold(request.raw(), (time - self.now()).0);
    }

    /// Ends the wait of a request and returns it; `None` if this node is not holding it.
    #[inline]
    pub fn release(&mut self, request: RequestId) -> Option<Request<'hook>> {
        self.all.manet.release(self.id, request.number()).map(Request::new)
    }

    /// Takes up a request whose header the node has kept in a list of its own.
    /// `None` if its time is up, or if the header is from another node.
    #[inline]
    pub fn resume(&self, kept: RequestHeader) -> Option<Request<'hook>> {
        (kept.0.node == self.id && self.is_open(kept.id())).then(|| Request::new(kept.0))
    }

    /// False once the deadline that the request carries has passed.
    #[inline]
    pub fn is_open(&self, request: RequestId) -> bool {
        self.issued(request).is_some()
    }

    /// When the request was issued, which it and its reply carry; `None` once its time is up.
    #[inline]
    pub fn issued(&self, request: RequestId) -> Option<Time> {
        self.all.manet.tickets.issued(request.number(), self.all.manet.now()).map(Time)
    }

    /// Fetches an item that no user has asked for. It goes through the hooks like a request, and counts
    /// only as traffic.
    pub fn prefetch(&mut self, item: ItemId) {
        self.all.manet.prefetch(self.id, item.number());
    }
}
