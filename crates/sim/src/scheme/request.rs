//! Requests, replies and copies as one node has them.
//!
//! Their lifetime ties them to the hook that they came to, so none can be put into a table or a message.

use super::ids::{ItemId, NodeId, RequestId};
use super::payload::{CONTROL_BYTES, Payload};
use super::time::Time;
use crate::{cache, sim};
use std::marker::PhantomData;
use std::ops::Deref;

/// What a request's packet says. It can be kept, or sent in a message, but not acted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RequestHeader(pub(super) sim::Request);

impl RequestHeader {
    /// The same at every hop.
    #[inline]
    pub fn id(&self) -> RequestId {
        RequestId::new(self.0.ticket)
    }

    /// What is wanted.
    #[inline]
    pub fn item(&self) -> ItemId {
        ItemId::new(self.0.item)
    }

    /// Who wants it.
    #[inline]
    pub fn requester(&self) -> NodeId {
        NodeId::new(self.0.requester)
    }

    /// The node that has the request; of an overheard one, its sender.
    #[inline]
    pub fn node(&self) -> NodeId {
        NodeId::new(self.0.node)
    }

    /// The neighbour that it came from; at first the requester itself.
    #[inline]
    pub fn previous(&self) -> NodeId {
        NodeId::new(self.0.previous)
    }

    /// Where it is headed: the owner, unless [`Node::redirect`](super::Node::redirect) chose another node.
    #[inline]
    pub fn target(&self) -> NodeId {
        NodeId::new(self.0.target)
    }

    /// Whether [`node`](Self::node) is the one that wants the item.
    #[inline]
    pub fn at_requester(&self) -> bool {
        self.0.at_requester()
    }

    /// Whether it has ever left the straight way to the owner.
    #[inline]
    pub fn is_redirected(&self) -> bool {
        self.0.is(sim::Flags::REDIRECTED)
    }

    /// Whether it came by [`Node::ask`](super::Node::ask), so that the asker waits for an answer.
    #[inline]
    pub fn is_asked(&self) -> bool {
        self.0.detour() > 0
    }

    /// Whether it comes from [`Node::prefetch`](super::Node::prefetch), and not from a user.
    #[inline]
    pub fn is_prefetch(&self) -> bool {
        self.0.is(sim::Flags::PREFETCH)
    }

    /// Whether the node's user has issued it just now. This is true once for each request, however
    /// often it is tried.
    #[inline]
    pub fn is_new(&self) -> bool {
        self.0.step == 0
            && !self.is_retry()
            && !self.is_prefetch()
            && !self.0.is(sim::Flags::OVERHEARD)
    }

    /// Whether it is tried again: after a timeout, at a new link, or after a redirect that found no route.
    #[inline]
    pub fn is_retry(&self) -> bool {
        self.0.is(sim::Flags::RETRY)
    }

    /// Of an overheard request: the distance to its target in its sender's routing table, which the packet carries.
    #[inline]
    pub fn hops_left(&self) -> Option<u32> {
        (self.0.is(sim::Flags::OVERHEARD) && self.0.hops > 0).then_some(self.0.hops)
    }

    /// Four bytes that are free for the scheme. They start as 0 and travel with the request.
    #[inline]
    pub fn tag(&self) -> u32 {
        self.0.tag
    }
}

impl Payload for RequestHeader {
    #[inline]
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

/// A request that is at this node, to answer or pass on. It has all the methods of its [`RequestHeader`].
#[derive(Clone, Copy, Debug)]
pub struct Request<'hook>(RequestHeader, PhantomData<&'hook ()>);

impl Request<'_> {
    #[inline]
    pub(super) fn new(request: sim::Request) -> Self {
        Self(RequestHeader(request), PhantomData)
    }

    #[inline]
    pub(super) fn raw(self) -> sim::Request {
        self.0.0
    }

    /// To keep, or to send in a message.
    #[inline]
    pub fn header(self) -> RequestHeader {
        self.0
    }

    /// The same request with another [`tag`](RequestHeader::tag).
    #[inline]
    #[must_use]
    pub fn with_tag(self, tag: u32) -> Self {
        Self::new(sim::Request { tag, ..self.raw() })
    }
}

impl Deref for Request<'_> {
    type Target = RequestHeader;

    #[inline]
    fn deref(&self) -> &RequestHeader {
        &self.0
    }
}

/// An item on its way to the requester, which this node has received or overheard.
#[derive(Clone, Copy, Debug)]
pub struct Reply<'hook>(pub(super) sim::Reply, PhantomData<&'hook ()>);

impl<'hook> Reply<'hook> {
    #[inline]
    pub(super) fn new(reply: sim::Reply) -> Self {
        Self(reply, PhantomData)
    }

    /// The request that it answers.
    #[inline]
    pub fn id(&self) -> RequestId {
        RequestId::new(self.0.ticket)
    }

    /// Which item it carries.
    #[inline]
    pub fn item(&self) -> ItemId {
        ItemId::new(self.0.copy.item)
    }

    /// The item itself.
    #[inline]
    pub fn copy(&self) -> ItemCopy<'hook> {
        ItemCopy::new(self.0.copy)
    }

    /// Who wants it.
    #[inline]
    pub fn requester(&self) -> NodeId {
        NodeId::new(self.0.requester)
    }

    /// Whether this node is the one that wants it.
    #[inline]
    pub fn at_requester(&self) -> bool {
        self.0.at_requester()
    }

    /// The owner or the cache that it comes from.
    #[inline]
    pub fn answered_by(&self) -> NodeId {
        NodeId::new(self.0.answered_by)
    }

    /// Hops from there to this node.
    #[inline]
    pub fn hops(&self) -> u32 {
        self.0.hops
    }

    /// The last relay that has [signed](super::Node::sign_reply) it, or else the node that answered, and
    /// the hops from there to this node.
    #[inline]
    pub fn last_copy(&self) -> (NodeId, u32) {
        let (holder, hops_there) = self.0.last_copy;
        // On `csma` the fragment that completes it here may have come a shorter way.
        (NodeId::new(holder), self.0.hops.saturating_sub(hops_there).max(1))
    }

    /// Four bytes that are free for the scheme. They start as the request's tag at the node that answered.
    #[inline]
    pub fn tag(&self) -> u32 {
        self.0.tag
    }

    /// Whether a relay made it from another reply, by [`Node::answer_from`](super::Node::answer_from).
    #[inline]
    pub fn is_second_hand(&self) -> bool {
        self.0.second_hand
    }
}

/// A copy of an item. A node gets one only from a reply, a push or its own cache.
#[derive(Clone, Copy, Debug)]
pub struct ItemCopy<'hook>(pub(super) cache::ItemCopy, PhantomData<&'hook ()>);

impl ItemCopy<'_> {
    #[inline]
    pub(super) fn new(copy: cache::ItemCopy) -> Self {
        Self(copy, PhantomData)
    }

    /// Which item it is.
    #[inline]
    pub fn item(&self) -> ItemId {
        ItemId::new(self.0.item)
    }

    /// In bytes.
    #[inline]
    pub fn size(&self) -> u64 {
        self.0.size.into()
    }

    /// How many hops it has come from its owner, through all the caches that it has been in.
    #[inline]
    pub fn hops_from_owner(&self) -> u32 {
        self.0.hops
    }

    #[inline]
    pub(super) fn due(&self) -> Time {
        Time(self.0.due)
    }
}
