//! Everything that can be in the air or on a timer.

use super::request::{Reply, Request};
use crate::cache::ItemCopy;
use crate::network::transport::Address;
use crate::world::{ItemId, NodeId};

/// The size of a request, and of every other message that names one item.
pub(crate) const CONTROL_BYTES: u32 = 32;

/// A place in the pool of envelopes, used again once the message is over.
pub(super) type EnvelopeId = u32;

#[derive(Clone, Copy)]
pub(super) enum Body {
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
    /// Under `validate`: the copy that would answer the request, on its way to the owner and back.
    Validation {
        request: Request,
        version: u32,
        is_current: Option<bool>,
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
    Note,
    Flood {
        flood: u32,
        radius: u32,
    },
    // What a node leaves for itself.
    Timer,
    Waited(Request),
    Retry(Request),
    /// The requester has a new link.
    Again(Request),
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
    Cancelled,
}

#[derive(Clone, Copy)]
pub(super) struct Envelope {
    pub body: Body,
    pub from: NodeId,
    /// `None` on a timer.
    pub address: Option<Address>,
    /// The neighbour that the whole-message link sent it to.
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

    #[inline(always)]
    pub(super) fn reply(&mut self) -> &mut Reply {
        let Body::Reply(reply) = &mut self.body else { unreachable!("the envelope of a reply") };
        reply
    }

    #[inline]
    pub(super) fn carries_item(&self) -> bool {
        matches!(self.body, Body::Reply(_) | Body::Push { .. })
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
