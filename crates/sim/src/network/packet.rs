//! What goes over one link in one transmission.

use crate::observer::MessageKind;
use crate::scenario::Buffering;
use crate::world::{NodeId, Time};

/// The next hop of a broadcast.
pub(super) const EVERYONE: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Packet {
    pub next_hop: NodeId,
    /// Without the IP and MAC headers.
    pub bytes: u32,
    pub body: Content,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    Data(Fragment),
    Rreq(Rreq),
    Rrep(Rrep),
    /// AODV's broken routes, by the number of their list of [`Advert`]s.
    Rerr(u32),
    /// DSDV's routes, likewise.
    Update(u32),
    /// ARP: who has this address?
    AddressQuery(NodeId),
    AddressAnswer,
}

/// A piece of one of the engine's datagrams.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fragment {
    pub datagram: u32,
    pub index: u32,
    pub origin: NodeId,
    /// `None` if it goes one hop, without a route.
    pub destination: Option<NodeId>,
    /// Since the origin.
    pub hops: u32,
    /// Whether it has so far retraced the way of its request.
    pub retracing: bool,
    pub kind: MessageKind,
    pub report_overhearing: bool,
}

/// AODV's route request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rreq {
    pub origin: NodeId,
    pub origin_sequence: u32,
    /// Counts the origin's requests, from 1.
    pub flood: u32,
    pub target: NodeId,
    pub target_sequence: u32,
    pub asked_at: Time,
    pub hops: u8,
    pub hops_left: u8,
}

/// AODV's route reply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rrep {
    pub asker: NodeId,
    pub route: Advert,
    pub asked_at: Time,
    pub lifetime_seconds: u8,
    pub hops_left: u8,
}

/// A route as one node tells another of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Advert {
    pub to: NodeId,
    pub sequence: u32,
    pub hops: u8,
}

impl Packet {
    pub(crate) fn broadcast(bytes: u32, body: Content) -> Self {
        Self { next_hop: EVERYONE, bytes, body }
    }

    pub(crate) fn is_broadcast(&self) -> bool {
        self.next_hop == EVERYONE
    }

    pub(crate) fn kind(&self) -> MessageKind {
        match self.body {
            Content::Data(fragment) => fragment.kind,
            Content::AddressQuery(_) | Content::AddressAnswer => MessageKind::Arp,
            Content::Rreq(_) | Content::Rrep(_) | Content::Rerr(_) | Content::Update(_) => {
                MessageKind::Routing
            }
        }
    }

    /// The fragment and its destination, if this is data that follows a route.
    pub(crate) fn routed(&self) -> Option<(Fragment, NodeId)> {
        let Content::Data(fragment) = self.body else { return None };
        Some((fragment, fragment.destination?))
    }

    /// Whether a buffer counts both as one: as fragments of one message, or as the very same packet.
    pub(crate) fn counts_as_one_with(&self, other: &Packet, buffering: Buffering) -> bool {
        let Content::Data(a) = self.body else { return false };
        let Content::Data(b) = other.body else { return false };
        a.datagram == b.datagram && (buffering == Buffering::Message || a.index == b.index)
    }

    /// Whether it matters who besides the next hop decodes it.
    pub(crate) fn concerns_all(&self) -> bool {
        self.is_broadcast() || matches!(self.body, Content::Data(part) if part.report_overhearing)
    }
}
