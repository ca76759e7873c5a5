//! What goes over one link in one transmission.

use crate::world::{NodeId, Time};

/// The next hop of a broadcast.
pub const EVERYONE: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Packet {
    pub next_hop: NodeId,
    /// Without the IP and MAC headers.
    pub bytes: u32,
    pub body: Body,
}

#[derive(Clone, Copy, Debug)]
pub enum Body {
    Data(Fragment),
    RouteRequest(RouteRequest),
    RouteReply(RouteReply),
    /// AODV's broken routes, by the number of their list of [`Advert`]s.
    RouteError(u32),
    /// DSDV's routes, likewise.
    Update(u32),
    /// ARP: who has this address?
    AddressQuery(NodeId),
    AddressAnswer,
}

/// A piece of one of the engine's parcels.
#[derive(Clone, Copy, Debug)]
pub struct Fragment {
    pub parcel: u32,
    pub index: u32,
    pub origin: NodeId,
    /// `None` if it goes one hop, without a route.
    pub destination: Option<NodeId>,
    /// Since the origin.
    pub hops: u32,
    /// Whether it has so far retraced the way of its request.
    pub retracing: bool,
    pub carries_item: bool,
    pub report_overhearing: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct RouteRequest {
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

#[derive(Clone, Copy, Debug)]
pub struct RouteReply {
    pub asker: NodeId,
    pub route: Advert,
    pub asked_at: Time,
    pub lifetime_seconds: u8,
    pub hops_left: u8,
}

/// A route as one node tells another of it.
#[derive(Clone, Copy, Debug)]
pub struct Advert {
    pub to: NodeId,
    pub sequence: u32,
    pub hops: u8,
}

impl Packet {
    pub fn broadcast(bytes: u32, body: Body) -> Self {
        Self { next_hop: EVERYONE, bytes, body }
    }

    pub fn is_broadcast(&self) -> bool {
        self.next_hop == EVERYONE
    }

    pub fn is_routing(&self) -> bool {
        !matches!(self.body, Body::Data(_) | Body::AddressQuery(_) | Body::AddressAnswer)
    }

    /// The fragment and its destination, if this is data that follows a route.
    pub fn routed(&self) -> Option<(Fragment, NodeId)> {
        let Body::Data(fragment) = self.body else { return None };
        Some((fragment, fragment.destination?))
    }

    /// Whether both are fragments of one message.
    pub fn is_of_one_message_with(&self, other: &Packet) -> bool {
        matches!((self.body, other.body), (Body::Data(a), Body::Data(b)) if a.parcel == b.parcel)
    }

    /// Whether it matters who besides the next hop decodes it.
    pub fn concerns_all(&self) -> bool {
        self.is_broadcast() || matches!(self.body, Body::Data(part) if part.report_overhearing)
    }
}
