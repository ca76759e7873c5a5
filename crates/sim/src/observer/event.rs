//! What an observer is told.

use super::ending::{Outcome, RequestKind};
use crate::world::{ItemId, NodeId, Time};

/// One thing that happened at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub time: Time,
    pub kind: EventKind,
    pub node: NodeId,
    /// The addressee of a unicast, the sender of what is received, or the node that answered.
    pub peer: Option<NodeId>,
    /// Requests count from 0 in order of issue, whatever their [`RequestKind`].
    pub request: Option<u32>,
    pub item: Option<ItemId>,
    /// The payload of a message or packet; else 0.
    pub bytes: u32,
}

/// The packet-level network sends, receives and drops packet by packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Request(RequestKind),
    /// Over one hop: as it joins the sender's queue on the whole-message link, and as it has gone over
    /// in the packet-level network.
    Send(MessageKind, Sending),
    Receive(MessageKind),
    /// At a node that listens to what is meant for another.
    Overhear(MessageKind),
    Drop(MessageKind, DropReason),
    Store,
    /// The cache has lost the item, for whatever reason.
    Evict,
    /// The first answer has reached the requester.
    Answer(Outcome),
    /// The request's time is up, and it has had no answer.
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sending {
    /// A message, or its first fragment. The metric `messages` counts these.
    First,
    LaterFragment,
    /// The MAC sends a packet again.
    Repeat,
    ByWire,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    Request,
    /// A request that goes back to the node that asked.
    Decline,
    Reply,
    Push,
    Validation,
    Poll,
    Invalidation,
    Beacon,
    /// A message or flood of the scheme's own.
    Scheme,
    /// Of AODV or DSDV.
    Routing,
    Arp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DropReason {
    NoRoute,
    /// The next hop was out of range when the message had been sent.
    OutOfRange,
    QueueFull,
    /// A selfish or lazy node.
    Refused,
    /// The request's time was up.
    Expired,
    NodeLeft,
    /// The MAC has used up its attempts.
    RetryLimit,
    /// It has come too many hops, or back to its origin.
    HopLimit,
    /// It was queued for a neighbour through which a route has broken.
    RouteBroke,
    /// It was waiting for a route, and had to make room.
    BufferFull,
    /// It has waited too long for a route.
    BufferTimeout,
    /// ARP had no answer from the next hop in time.
    NoAddress,
}

/// What an observer sees of a message or packet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub kind: MessageKind,
    pub request: Option<u32>,
    pub item: Option<ItemId>,
    pub bytes: u32,
}

impl Label {
    /// Of what concerns no request and no item.
    #[inline]
    pub(crate) fn plain(kind: MessageKind, bytes: u32) -> Self {
        Self { kind, request: None, item: None, bytes }
    }

    #[inline]
    pub(crate) fn carries_item(self) -> bool {
        matches!(self.kind, MessageKind::Reply | MessageKind::Push)
    }
}
