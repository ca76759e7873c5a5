//! The seam between the engine, which knows what messages mean, and the packet-level network,
//! which knows how they travel.

use crate::observer::{Label, Monitor};
use crate::world::{NodeId, Topology};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// One hop, to whoever hears it.
    Broadcast,
    /// One hop, whether or not the link is still there.
    Neighbour(NodeId),
    /// One hop along the route to this node. The engine there may send it on.
    Toward(NodeId),
    /// All the way to this node, each fragment relayed as it arrives.
    Stream(NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Datagram {
    /// A small number, used again after [`Arrival::Finished`].
    pub id: u32,
    pub from: NodeId,
    pub address: Address,
    /// Where a `Toward` message began its way to this destination, and the hops since; else `from` and 0.
    pub origin: NodeId,
    pub hops: u32,
    pub label: Label,
    /// Whether the engine wants [`Arrival::Overheard`] for it.
    pub report_overhearing: bool,
    /// Whether a stream follows its way under any routing, while the links of that hold.
    pub retraces: bool,
}

/// `node` has had the whole datagram, its last fragment from `from`, `hops` hops from the datagram's sender.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reception {
    pub id: u32,
    pub node: NodeId,
    pub from: NodeId,
    pub hops: u32,
    /// Bytes times hops, over the fragments that have reached the end of the address so far.
    pub carried: u64,
}

/// What became of a datagram. A node is told of it at most once in each way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// At the end of its address; for a broadcast, at each node that heard it.
    Received(Reception),
    /// At a relay of a stream.
    Passed(Reception),
    /// At a node that it was not sent to.
    Overheard(Reception),
    /// The link to a `Neighbour` failed, and the sender knows.
    Undelivered(u32),
    /// The last word on every datagram, delivered or not.
    Finished(u32),
}

impl Arrival {
    #[inline]
    pub(crate) fn id(self) -> u32 {
        match self {
            Self::Received(at) | Self::Passed(at) | Self::Overheard(at) => at.id,
            Self::Undelivered(id) | Self::Finished(id) => id,
        }
    }
}

/// What a node does for others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Willingness {
    Helps,
    OnlyRelays,
    /// It takes part in routing like any node, but drops what it should relay.
    Refuses,
}

pub(crate) struct Surroundings<'a> {
    pub topology: &'a mut Topology,
    pub monitor: &'a mut Monitor,
    pub willingness: &'a [Willingness],
}
