//! What the two links have in common: they take packets, and report what became of them.

use super::packet::Packet;
use super::selection::Selection;
use crate::observer::DropReason;
use crate::world::{NodeId, Time, Topology};
use std::ops::Range;

/// Whether a packet has been on the air before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeat {
    No,
    AfterLoss,
    /// It is only noise: its datagram may be finished, and its number in use again.
    AfterArrival,
}

#[derive(Clone, Debug)]
pub(crate) enum Report {
    /// A packet was on the air until now. If it concerns all, `hearers` is the part of
    /// [`Reports::hearers`] that decoded it, apart from its next hop.
    Aired { from: NodeId, packet: Packet, repeat: Repeat, hearers: Range<usize> },
    /// The next hop has a unicast, and with it the duty to hand it on or discard it.
    Delivered { from: NodeId, packet: Packet },
    /// The sender gave up. Without a `loss`, only the acknowledgements went missing.
    Failed { from: NodeId, packet: Packet, loss: Option<DropReason> },
}

#[derive(Default)]
pub(crate) struct Reports {
    pub list: Vec<Report>,
    pub hearers: Selection,
}

impl Reports {
    /// `decodes` says which of the sender's neighbours had the packet.
    #[inline]
    pub(crate) fn aired(
        &mut self,
        from: NodeId,
        packet: Packet,
        repeat: Repeat,
        topology: &Topology,
        decodes: impl Fn(NodeId) -> bool,
    ) {
        let start = self.hearers.kept().len();
        if packet.concerns_all() {
            let hears = |node| (node, (node != packet.next_hop) & decodes(node));
            let degree = topology.degree(from) as usize;
            self.hearers.add(degree, topology.neighbours(from).map(hears));
        }
        let hearers = start..self.hearers.kept().len();
        self.list.push(Report::Aired { from, packet, repeat, hearers });
    }
}

pub(crate) trait LinkLayer {
    /// Queues a packet, and gives back one that there is no room for.
    fn send(&mut self, now: Time, node: NodeId, packet: Packet) -> Option<Packet>;

    fn next_time(&self) -> Time;

    /// Does all that is due at `next_time`.
    fn step(&mut self, topology: &Topology, reports: &mut Reports);

    /// Positions and links may have changed.
    fn tick(&mut self) {}

    /// Takes out the packets that wait for this neighbour.
    fn purge(&mut self, node: NodeId, neighbour: NodeId, removed: impl FnMut(Packet));

    /// Switches the node off, and takes out all its packets.
    fn reset(&mut self, node: NodeId, removed: impl FnMut(Packet));

    /// The time that the node's packets need on a free channel.
    fn backlog(&self, now: Time, node: NodeId) -> Time;
}
