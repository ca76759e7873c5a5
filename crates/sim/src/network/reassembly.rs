//! The datagrams that are under way: which fragments live, and which nodes have had all of them.

use super::node_map::NodeMap;
use super::packet::{Content, Fragment, Packet};
use crate::network::datagram::{Address, Arrival, Datagram, Reception};
use crate::observer::Label;
use crate::world::NodeId;
use std::collections::VecDeque;

/// How far one node is with a datagram.
struct Progress {
    overheard: bool,
    missing: u32,
}

struct InFlight {
    datagram: Datagram,
    way: Vec<NodeId>,
    fragments: u32,
    under_way: u32,
    carried: u64,
    sender_knows_of_loss: bool,
    progress: Vec<Progress>,
    /// Each node's latest place in `progress`: a relay's own, if it overheard before.
    latest: NodeMap<Option<u32>>,
    /// For each place in `progress`, a bit per fragment.
    had: Vec<u64>,
}

impl InFlight {
    /// Notes that a node has a fragment, and says whether it was the last one missing.
    fn completes(&mut self, node: NodeId, overheard: bool, index: u32) -> bool {
        let words = self.fragments.div_ceil(64) as usize;
        let latest = self.latest.entry(node);
        let place = match *latest {
            Some(place) if self.progress[place as usize].overheard == overheard => place as usize,
            Some(_) if overheard => return false,
            _ => {
                *latest = Some(self.progress.len() as u32);
                self.progress.push(Progress { overheard, missing: self.fragments });
                self.had.resize(self.progress.len() * words, 0);
                self.progress.len() - 1
            }
        };
        let word = &mut self.had[place * words + index as usize / 64];
        let bit = 1 << (index % 64);
        let is_new = *word & bit == 0;
        *word |= bit;
        self.progress[place].missing -= u32::from(is_new);
        is_new && self.progress[place].missing == 0
    }
}

#[derive(Default)]
pub(super) struct Reassembly {
    records: Vec<InFlight>,
    pub arrivals: VecDeque<Arrival>,
}

impl Reassembly {
    pub(super) fn open(&mut self, datagram: Datagram, way: &[NodeId], fragments: u32, nodes: u32) {
        while self.records.len() <= datagram.id as usize {
            self.records.push(InFlight {
                datagram,
                way: Vec::new(),
                fragments: 0,
                under_way: 0,
                carried: 0,
                sender_knows_of_loss: false,
                progress: Vec::new(),
                latest: NodeMap::new(nodes),
                had: Vec::new(),
            });
        }
        let record = &mut self.records[datagram.id as usize];
        record.datagram = datagram;
        record.sender_knows_of_loss = false;
        record.fragments = fragments;
        record.under_way = fragments;
        record.carried = 0;
        way.clone_into(&mut record.way);
        record.progress.clear();
        record.latest.clear();
        record.had.clear();
    }

    pub(super) fn of(&self, fragment: &Fragment) -> &Datagram {
        &self.records[fragment.datagram as usize].datagram
    }

    #[inline]
    pub(super) fn label(&self, packet: &Packet) -> Label {
        match &packet.body {
            Content::Data(fragment) => Label { bytes: packet.bytes, ..self.of(fragment).label },
            _ => Label::plain(packet.kind(), packet.bytes),
        }
    }

    pub(super) fn way(&self, fragment: &Fragment) -> &[NodeId] {
        &self.records[fragment.datagram as usize].way
    }

    /// `node` has a fragment, whose hops include this one. With its last, the engine is `told`.
    #[inline]
    pub(super) fn note(
        &mut self,
        fragment: &Fragment,
        from: NodeId,
        node: NodeId,
        told: fn(Reception) -> Arrival,
    ) {
        let record = &mut self.records[fragment.datagram as usize];
        let hops = fragment.hops - record.datagram.hops;
        let arrival =
            told(Reception { id: fragment.datagram, node, from, hops, carried: record.carried });
        let overheard = matches!(arrival, Arrival::Overheard(_));
        let comes_only_once = matches!(arrival, Arrival::Received(_)) && record.fragments == 1;
        if comes_only_once || record.completes(node, overheard, fragment.index) {
            self.arrivals.push_back(arrival);
        }
    }

    /// A fragment of `bytes` has reached the end of its address. Each may have come another way.
    pub(super) fn count_hops(&mut self, fragment: &Fragment, bytes: u32) {
        let record = &mut self.records[fragment.datagram as usize];
        record.carried += u64::from(bytes) * u64::from(fragment.hops - record.datagram.hops);
    }

    /// The sender could not get a fragment across.
    pub(super) fn note_loss(&mut self, fragment: &Fragment) {
        let record = &mut self.records[fragment.datagram as usize];
        if matches!(record.datagram.address, Address::Neighbour(_))
            && !std::mem::replace(&mut record.sender_knows_of_loss, true)
        {
            self.arrivals.push_back(Arrival::Undelivered(fragment.datagram));
        }
    }

    /// A fragment has reached its end, or is lost.
    pub(super) fn close(&mut self, fragment: &Fragment) {
        let record = &mut self.records[fragment.datagram as usize];
        record.under_way -= 1;
        if record.under_way == 0 {
            self.arrivals.push_back(Arrival::Finished(fragment.datagram));
        }
    }
}
