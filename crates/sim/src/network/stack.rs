//! Joins a link and a router: cuts datagrams into packets, and passes packets between the layers.

use super::arp::{Arp, Resolution};
use super::link::{Link, Report, Reports};
use super::outbox::{Order, Outbox};
use super::packet::{Content, EVERYONE, Fragment, Packet};
use super::reassembly::Reassembly;
use super::router::{Router, Turn};
use crate::network::airtime::Burst;
use crate::network::transport::{Address, Arrival, Datagram, Surroundings, Willingness};
use crate::world::{ChurnEvent, NodeId, Time, Topology};
use std::ops::Range;

pub(crate) struct Stack<L, R> {
    link: L,
    router: R,
    arp: Option<Arp>,
    /// The most payload in one packet.
    packet_bytes: u32,
    out: Outbox,
    reassembly: Reassembly,
    reports: Reports,
}

impl<L: Link, R: Router> Stack<L, R> {
    pub(crate) fn new(
        link: L,
        router: R,
        arp: Option<Arp>,
        packet_bytes: u32,
        out: Outbox,
    ) -> Self {
        let (reassembly, reports) = Default::default();
        Self { link, router, arp, packet_bytes, out, reassembly, reports }
    }

    pub(crate) fn send(
        &mut self,
        now: Time,
        datagram: Datagram,
        way: &[NodeId],
        around: &mut Surroundings,
    ) {
        let count = datagram.bytes.div_ceil(self.packet_bytes).max(1);
        self.reassembly.open(datagram, way, count, around.topology.nodes());
        let (next_hop, destination) = match datagram.address {
            Address::Broadcast => (EVERYONE, None),
            Address::Neighbour(neighbour) => (neighbour, None),
            Address::Toward(to) | Address::Stream(to) => (to, Some(to)),
        };
        for index in 0..count {
            let fragment = Fragment {
                datagram: datagram.id,
                index,
                origin: datagram.origin,
                destination,
                hops: datagram.hops,
                carries_item: datagram.carries_item,
                retracing: R::RETRACES || datagram.retraces,
                report_overhearing: datagram.report_overhearing,
            };
            let bytes = self.packet_bytes.min(datagram.bytes - index * self.packet_bytes);
            let packet = Packet { next_hop, bytes, body: Content::Data(fragment) };
            if !around.topology.is_present(datagram.from) {
                self.reassembly.close(&fragment);
            } else if next_hop == datagram.from {
                self.reassembly.note(&fragment, next_hop, next_hop, Arrival::Received);
                self.reassembly.close(&fragment);
            } else if destination.is_some() {
                self.route(now, datagram.from, packet, fragment, around.topology);
            } else {
                self.out.send(datagram.from, packet);
            }
        }
        self.carry_out(now, around.topology);
    }

    #[inline]
    pub(crate) fn next_time(&self) -> Time {
        self.link.next_time().min(self.out.next_time()).min(self.router.next_time())
    }

    pub(crate) fn run_before(&mut self, limit: Time, around: &mut Surroundings) -> Option<Time> {
        let mut last = None;
        while self.reassembly.arrivals.is_empty() && self.next_time() < limit {
            last = Some(self.step(around));
        }
        last
    }

    /// Does what is due at `next_time`, and gives that.
    #[inline(always)]
    fn step(&mut self, around: &mut Surroundings) -> Time {
        let now = self.next_time();
        if now == self.link.next_time() {
            self.link.step(around.topology, &mut self.reports);
            for place in 0..self.reports.list.len() {
                self.take(now, self.reports.list[place].clone(), around);
            }
            self.reports.list.clear();
            self.reports.hearers.clear();
        } else if now == self.out.next_time() {
            match self.out.take_first() {
                Some((from, packet)) if around.topology.wire(from, packet.next_hop).is_some() => {
                    self.leave_wire(now, from, packet, around)
                }
                Some((from, packet)) => self.out.send(from, packet),
                None => {}
            }
        } else {
            self.router.step(&mut self.out);
        }
        if !self.out.orders.is_empty() {
            self.carry_out(now, around.topology);
        }
        now
    }

    #[inline]
    pub(crate) fn arrival(&mut self) -> Option<Arrival> {
        self.reassembly.arrivals.pop_front()
    }

    pub(crate) fn tick(&mut self, now: Time, around: &mut Surroundings) {
        self.link.tick();
        for &change in around.topology.churn_events() {
            if let ChurnEvent::Returns(node) = change
                && around.topology.is_present(node)
            {
                self.router.restart(&mut Turn { now, node, out: &mut self.out });
            }
        }
    }

    pub(crate) fn reset_node(&mut self, now: Time, node: NodeId) {
        let out = &mut self.out;
        self.link.reset(node, |packet| out.discard(packet));
        self.router.reset(&mut Turn { now, node, out });
        if let Some(arp) = &mut self.arp {
            arp.reset(node, out);
        }
        out.forget_delayed(node);
        while let Some(Order::Discard(packet)) = self.out.orders.pop_front() {
            self.release(&packet);
        }
    }

    pub(crate) fn backlog(&self, now: Time, node: NodeId) -> Time {
        self.link.backlog(now, node)
    }

    pub(crate) fn known_hops(
        &self,
        now: Time,
        topology: &mut Topology,
        node: NodeId,
        to: NodeId,
    ) -> Option<u32> {
        self.router.hops(now, topology, node, to)
    }

    #[cfg(test)]
    pub(crate) fn lists_in_use(&self) -> usize {
        self.out.lists.in_use()
    }

    /// Sends `packet` on from `node`, with `fragment` as its body.
    fn route(
        &mut self,
        now: Time,
        node: NodeId,
        mut packet: Packet,
        mut fragment: Fragment,
        topology: &mut Topology,
    ) {
        let way = if fragment.retracing { self.reassembly.way(&fragment) } else { &[] };
        let back = way.get(fragment.hops as usize).filter(|&&next| topology.joined(node, next));
        fragment.retracing = back.is_some();
        packet.body = Content::Data(fragment);
        match back {
            Some(&next_hop) => self.out.send(node, Packet { next_hop, ..packet }),
            None => {
                self.router.route(packet, topology, &mut Turn { now, node, out: &mut self.out })
            }
        }
    }

    fn take(&mut self, now: Time, report: Report, around: &mut Surroundings) {
        match report {
            Report::Aired { from, packet, is_repeat, hearers } => {
                Self::meter(from, &packet, is_repeat, around);
                if !hearers.is_empty() {
                    self.hear(now, from, &packet, Some(hearers));
                }
                if packet.is_broadcast() {
                    self.release(&packet);
                }
            }
            Report::Delivered { from, packet } => match packet.body {
                Content::Data(fragment) => self.receive(now, from, packet, fragment, around),
                _ => self.hear(now, from, &packet, None),
            },
            Report::Failed { from, packet, arrived } => {
                let turn = &mut Turn { now, node: from, out: &mut self.out };
                self.router.link_failed(packet, !arrived, around.topology, turn);
            }
        }
    }

    fn meter(from: NodeId, packet: &Packet, is_repeat: bool, around: &mut Surroundings) {
        let (is_first, carries_item) = match &packet.body {
            Content::Data(fragment) => (fragment.index == 0, fragment.carries_item),
            _ => (true, false),
        };
        if is_first && !is_repeat {
            around.meter.count_message();
        }
        around.meter.count_bytes(from, packet.bytes, carries_item);
        let to = (!packet.is_broadcast()).then_some(packet.next_hop);
        around.meter.count_energy(around.topology, from, to, Burst::carrying(packet.bytes));
    }

    /// A `part` of the reported hearers has decoded a broadcast or overheard data; or else the next
    /// hop has a packet of the protocols.
    fn hear(&mut self, now: Time, from: NodeId, packet: &Packet, part: Option<Range<usize>>) {
        let next_hop = [packet.next_hop];
        let hearers = part.map_or(&next_hop[..], |part| &self.reports.hearers.kept()[part]);
        let out = &mut self.out;
        match packet.body {
            Content::Data(mut fragment) => {
                fragment.hops += 1;
                let sender = self.reassembly.of(&fragment).from;
                for &node in hearers.iter().filter(|&&node| node != sender) {
                    if packet.is_broadcast() {
                        self.reassembly.note(&fragment, from, node, Arrival::Received);
                    } else {
                        self.reassembly.note(&fragment, from, node, Arrival::Overheard);
                    }
                }
            }
            Content::AddressQuery(_) | Content::AddressAnswer => {
                let Some(arp) = &mut self.arp else { return };
                hearers.iter().for_each(|&node| arp.hear(node, from, packet.body, out));
            }
            _ => self.router.hear(now, from, &packet.body, hearers, out),
        }
    }

    fn receive(
        &mut self,
        now: Time,
        from: NodeId,
        packet: Packet,
        mut fragment: Fragment,
        around: &mut Surroundings,
    ) {
        let node = packet.next_hop;
        fragment.hops += 1;
        // The sender was spared the query, which would have told this node its address.
        if fragment.destination.is_none()
            && let Some(arp) = &mut self.arp
        {
            arp.learn(node, from, &mut self.out);
        }
        if !matches!(self.reassembly.of(&fragment).address, Address::Stream(to) if to != node) {
            self.reassembly.count_hops(&fragment, packet.bytes);
            self.reassembly.note(&fragment, from, node, Arrival::Received);
            self.reassembly.close(&fragment);
        } else if around.willingness[node as usize] == Willingness::Refuses
            && !self.reassembly.way(&fragment).contains(&node)
        {
            self.reassembly.close(&fragment);
        } else {
            self.reassembly.note(&fragment, from, node, Arrival::Passed);
            self.route(now, node, packet, fragment, around.topology);
        }
    }

    fn carry_out(&mut self, now: Time, topology: &mut Topology) {
        while let Some(order) = self.out.orders.pop_front() {
            match order {
                Order::Send(node, packet) => self.hand_to_link(now, node, packet, topology),
                Order::Discard(packet) => self.lose(&packet),
                Order::Purge { node, neighbour } => {
                    self.link.purge(node, neighbour, |packet| self.out.discard(packet));
                }
            }
        }
    }

    fn hand_to_link(&mut self, now: Time, node: NodeId, packet: Packet, topology: &mut Topology) {
        if let Some(delay) = topology.wire(node, packet.next_hop) {
            return self.out.send_at(now + delay, node, packet);
        }
        // A scheme knows a neighbour from having heard it, and so knows its address.
        let is_routed = packet.routed().is_some() || matches!(packet.body, Content::Rrep(_));
        let arp = self.arp.as_mut().filter(|_| is_routed);
        match arp.map_or(Resolution::Known, |arp| arp.resolve(node, &packet, &mut self.out)) {
            Resolution::Known => {
                if let Some(overflow) = self.link.send(now, node, packet) {
                    self.lose(&overflow);
                }
            }
            Resolution::Asked => {}
            Resolution::Silent => {
                let turn = &mut Turn { now, node, out: &mut self.out };
                self.router.link_failed(packet, true, topology, turn);
            }
        }
    }

    #[inline(never)]
    fn leave_wire(&mut self, now: Time, from: NodeId, packet: Packet, around: &mut Surroundings) {
        around.meter.count_wire(packet.bytes);
        match packet.body {
            Content::Data(fragment) if around.topology.is_present(packet.next_hop) => {
                self.receive(now, from, packet, fragment, around)
            }
            _ => self.lose(&packet),
        }
    }

    fn lose(&mut self, packet: &Packet) {
        if let Content::Data(fragment) = &packet.body {
            self.reassembly.note_loss(fragment);
        }
        self.release(packet);
    }

    fn release(&mut self, packet: &Packet) {
        match &packet.body {
            Content::Data(fragment) => self.reassembly.close(fragment),
            Content::Rerr(list) | Content::Update(list) => self.out.lists.give_back(*list),
            _ => {}
        }
    }
}
