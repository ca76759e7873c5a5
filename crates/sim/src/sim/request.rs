//! Requests and replies as schemes see them.

use crate::cache::ItemCopy;
use crate::observer::{Label, MessageKind, Outcome};
use crate::world::{ItemId, NodeId};

/// The size of a request, and of every other message that names one item.
pub(crate) const CONTROL_BYTES: u32 = 32;

/// A request that has reached a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Where it is now.
    pub node: NodeId,
    /// The neighbour that it came from; at first the requester itself.
    pub previous: NodeId,
    /// Who wants the item.
    pub requester: NodeId,
    /// What is wanted.
    pub item: ItemId,
    /// Where it is headed: the owner, unless [`Net::redirect`](crate::legacy::Net::redirect) chose another node.
    pub target: NodeId,
    /// Free for the scheme: it starts as 0 and travels with the request.
    pub tag: u32,
    pub(crate) ticket: u32,
    /// This node's place in the ticket's trail.
    pub(crate) step: u32,
    /// Where it set out for `target`, and the hops since: routing protocols tell a source from a relay.
    pub(crate) origin: NodeId,
    pub(crate) hops: u32,
    /// Where the topology has its way to the owner, as long as the links last.
    pub(crate) way: u32,
    pub(crate) flags: Flags,
}

/// Five bits, and above them the hops of a detour. They are one word, because a CPU stalls when it copies
/// as one what it has just written in pieces. That gains about 1 %.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags(u32);

impl Flags {
    pub(super) const NONE: Self = Self(0);
    pub(crate) const REDIRECTED: Self = Self(1);
    /// After a failed validation only the owner may answer.
    pub(super) const FOR_OWNER: Self = Self(2);
    pub(crate) const PREFETCH: Self = Self(4);
    pub(crate) const RETRY: Self = Self(8);
    /// Then `hops` are those that its sender has left to go, or 0 if it does not know.
    pub(crate) const OVERHEARD: Self = Self(16);
    const DETOUR_SHIFT: u32 = 5;
}

impl Request {
    #[inline]
    pub(crate) fn is(&self, flag: Flags) -> bool {
        self.flags.0 & flag.0 != 0
    }

    #[inline]
    pub(super) fn with(self, flag: Flags) -> Self {
        Self { flags: Flags(self.flags.0 | flag.0), ..self }
    }

    /// Hops since the node that asked a neighbour; 0 on the request's own way.
    #[inline]
    pub(crate) fn detour(&self) -> u32 {
        self.flags.0 >> Flags::DETOUR_SHIFT
    }

    #[inline]
    pub(super) fn with_detour(self, hops: u32) -> Self {
        let bits = self.flags.0 % (1 << Flags::DETOUR_SHIFT);
        Self { flags: Flags(hops << Flags::DETOUR_SHIFT | bits), ..self }
    }

    /// Whether this node is the one that wants the item.
    #[inline]
    pub fn at_requester(&self) -> bool {
        self.node == self.requester
    }

    #[inline]
    pub(super) fn label(&self) -> Label {
        Label {
            kind: MessageKind::Request,
            request: Some(self.ticket),
            item: Some(self.item),
            bytes: CONTROL_BYTES,
        }
    }

    #[inline]
    pub(super) fn headed_for(self, target: NodeId) -> Self {
        Self { target, origin: self.node, hops: 0, ..self }.with_detour(0).with(Flags::REDIRECTED)
    }
}

/// An item on its way to the requester, as one node has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The node that has received or overheard it.
    pub node: NodeId,
    /// Who wants the item.
    pub requester: NodeId,
    /// The owner or the cache that it comes from.
    pub answered_by: NodeId,
    /// Hops from there to this node.
    pub hops: u32,
    /// The item.
    pub copy: ItemCopy,
    pub(crate) ticket: u32,
    /// This node's place in the trail, or `OFF_TRAIL`.
    pub(crate) step: u32,
    pub(crate) outcome: Outcome,
    pub(crate) stale: bool,
    /// Whether a relay made it from another reply that it heard.
    pub(crate) second_hand: bool,
    /// The last relay that has said that it stored the item, else `answered_by`, and `hops` as it was there.
    pub(crate) last_copy: (NodeId, u32),
    pub(crate) tag: u32,
}

pub(super) const OFF_TRAIL: u32 = u32::MAX;

impl Reply {
    /// The reply as it is at `node`, some hops on.
    #[inline]
    pub(super) fn moved_to(mut self, node: NodeId, hops: u32) -> Self {
        self.copy.hops += hops;
        Self { node, hops: self.hops + hops, ..self }
    }

    #[inline]
    pub(super) fn label(&self) -> Label {
        Label {
            kind: MessageKind::Reply,
            request: Some(self.ticket),
            item: Some(self.copy.item),
            bytes: self.copy.size,
        }
    }

    /// Whether this node is the one that wants the item.
    #[inline]
    pub fn at_requester(&self) -> bool {
        self.node == self.requester
    }
}
