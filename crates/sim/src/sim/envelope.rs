//! Everything that can be on the air or on a timer.

use super::request::{Reply, Request};
use crate::cache::ItemCopy;
use crate::network::datagram::Address;
use crate::observer::{Label, MessageKind};
use crate::world::{ItemId, NodeId};

/// A place in the pool of envelopes, used again once the message is over.
pub(crate) type EnvelopeId = u32;

#[derive(Clone, Copy)]
pub(crate) enum Body {
    /// As it was at the sender.
    Request(Request),
    Reply(Reply),
    Asked {
        request: Request,
        member: NodeId,
    },
    Declined(Request),
    Push {
        copy: ItemCopy,
        to: NodeId,
    },
    /// Under `validate`: asks the owner about the copy that would answer the request.
    Validation {
        request: Request,
        version: u32,
    },
    /// The owner's answer to that.
    Verdict {
        request: Request,
        version: u32,
        is_current: bool,
    },
    /// Under `poll`: to the owner with a copy's version, and back with the owner's.
    Poll {
        item: ItemId,
        version: u32,
    },
    Invalidation {
        flood: u32,
        item: ItemId,
        version: u32,
    },
    Beacon {
        round: u32,
    },
    /// A scheme's message. `Mail` has its content, as for `Flood` and `Timer`.
    Message,
    Flood {
        flood: u32,
        radius: u32,
    },
    // What a node leaves for itself.
    Timer,
    Waited(Request),
    Retry(Request),
    NewLink(Request),
    /// The request as it was before its node redirected it to a target that it had no route to.
    Redirected {
        request: Request,
        target: NodeId,
    },
    Prefetch(Request),
    BeaconDue {
        round: u32,
    },
    /// The timer of a node that has left.
    Cancelled {
        /// A flood that was on its way there by wire.
        lost: Option<Label>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Envelope {
    pub body: Body,
    pub from: NodeId,
    /// `None` on a timer.
    pub address: Option<Address>,
    /// The neighbour that the whole-message link sent it to. Of a flood by wire, its sender.
    pub next: NodeId,
    pub bytes: u32,
    /// Where a message that takes several hops began, and the hops since.
    pub origin: NodeId,
    pub hops: u32,
}

impl Envelope {
    #[inline]
    pub(super) fn new(from: NodeId, address: Address, bytes: u32, body: Body) -> Self {
        Self { body, from, address: Some(address), next: from, bytes, origin: from, hops: 0 }
    }

    #[inline]
    pub(super) fn timer(node: NodeId, body: Body) -> Self {
        Self { body, from: node, address: None, next: node, bytes: 0, origin: node, hops: 0 }
    }

    pub(super) fn cancel(&mut self) {
        if !matches!(self.body, Body::Cancelled { .. }) {
            self.body = Body::Cancelled { lost: self.flood().map(|_| self.label()) };
        }
    }

    #[inline]
    pub(super) fn reply(&mut self) -> &mut Reply {
        let Body::Reply(reply) = &mut self.body else { unreachable!("the envelope of a reply") };
        reply
    }

    #[inline(always)]
    pub(super) fn label(&self) -> Label {
        let of_item = |kind, item| Label { item: Some(item), ..Label::plain(kind, self.bytes) };
        match self.body {
            Body::Request(request) | Body::Asked { request, .. } => request.label(),
            Body::Declined(request) => Label { kind: MessageKind::Decline, ..request.label() },
            Body::Validation { request, .. } | Body::Verdict { request, .. } => {
                Label { kind: MessageKind::Validation, ..request.label() }
            }
            Body::Reply(reply) => reply.label(),
            Body::Push { copy, .. } => of_item(MessageKind::Push, copy.item),
            Body::Poll { item, .. } => of_item(MessageKind::Poll, item),
            Body::Invalidation { item, .. } => of_item(MessageKind::Invalidation, item),
            Body::Beacon { .. } => Label::plain(MessageKind::Beacon, self.bytes),
            _ => Label::plain(MessageKind::Scheme, self.bytes),
        }
    }

    pub(super) fn is_broadcast(&self) -> bool {
        self.address == Some(Address::Broadcast)
    }

    #[inline]
    pub(super) fn can_be_overheard(&self) -> bool {
        matches!(self.body, Body::Request(_) | Body::Reply(_))
    }

    #[inline]
    pub(super) fn flood(&self) -> Option<u32> {
        if let Body::Flood { flood, .. } | Body::Invalidation { flood, .. } = self.body {
            Some(flood)
        } else {
            None
        }
    }
}
