//! Address resolution: it delays the first message to a new neighbour, and never forgets an address.
//! It holds one message meanwhile, or as in ns-2 one packet, which loses the other fragments.

use super::node_map::NodeMap;
use super::outbox::Outbox;
use super::packet::{Content, Packet};
use crate::observer::DropReason;
use crate::scenario::Buffering;
use crate::world::NodeId;

const QUERIES: u8 = 3;
/// ARP's 28 bytes, less the IP header that every other packet has on top.
const BYTES: u32 = 8;

#[derive(Clone, Default)]
struct ArpEntry {
    known: bool,
    queries: u8,
}

pub(crate) enum Resolution {
    Known,
    /// The packet is held, and a query is on its way.
    Asked,
    /// No query was answered; the link counts as failed.
    Silent,
}

pub(crate) struct Arp {
    buffering: Buffering,
    tables: Vec<NodeMap<ArpEntry>>,
    held: Vec<Vec<Packet>>,
}

impl Arp {
    pub(crate) fn new(nodes: u32, buffering: Buffering) -> Self {
        let count = nodes as usize;
        Self { buffering, tables: vec![NodeMap::new(nodes); count], held: vec![Vec::new(); count] }
    }

    #[inline]
    pub(crate) fn resolve(
        &mut self,
        node: NodeId,
        packet: &Packet,
        out: &mut Outbox,
    ) -> Resolution {
        let neighbour = self.tables[node as usize].entry(packet.next_hop);
        if neighbour.known {
            return Resolution::Known;
        }
        let held = &mut self.held[node as usize];
        let is_sibling = |other: &Packet| {
            other.next_hop == packet.next_hop && other.counts_as_one_with(packet, self.buffering)
        };
        if held.iter().any(is_sibling) {
            held.push(*packet);
            return Resolution::Asked;
        }
        for older in take_for(held, packet.next_hop) {
            out.discard(node, older, DropReason::NoAddress);
        }
        if neighbour.queries == QUERIES {
            neighbour.queries = 0;
            return Resolution::Silent;
        }
        neighbour.queries += 1;
        held.push(*packet);
        out.send(node, Packet::broadcast(BYTES, Content::AddressQuery(packet.next_hop)));
        Resolution::Asked
    }

    /// Any query or answer tells its sender's address.
    pub(crate) fn hear(&mut self, node: NodeId, from: NodeId, body: Content, out: &mut Outbox) {
        self.learn(node, from, out);
        if matches!(body, Content::AddressQuery(wanted) if wanted == node) {
            out.send(node, Packet { next_hop: from, bytes: BYTES, body: Content::AddressAnswer });
        }
    }

    /// The node now has the neighbour's address, and sends what it held for it.
    pub(crate) fn learn(&mut self, node: NodeId, neighbour: NodeId, out: &mut Outbox) {
        self.tables[node as usize].entry(neighbour).known = true;
        for packet in take_for(&mut self.held[node as usize], neighbour) {
            out.send(node, packet);
        }
    }

    pub(crate) fn reset(&mut self, node: NodeId, out: &mut Outbox) {
        self.tables[node as usize].clear();
        for packet in self.held[node as usize].drain(..) {
            out.discard(node, packet, DropReason::NodeLeft);
        }
    }
}

fn take_for(held: &mut Vec<Packet>, neighbour: NodeId) -> impl Iterator<Item = Packet> {
    held.extract_if(.., move |packet| packet.next_hop == neighbour)
}
