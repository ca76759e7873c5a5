//! Joins a link and a router: cuts datagrams into packets, and passes packets between the layers.

use super::airtime::burst_of;
use super::arp::{Arp, Resolution};
use super::datagram::{Address, Arrival, Datagram, Surroundings, Willingness};
use super::link::{LinkLayer, Repeat, Report, Reports};
use super::outbox::{Command, Context, Outbox};
use super::packet::{Content, EVERYONE, Fragment, Packet};
use super::reassembly::Reassembly;
use super::router::Router;
use crate::observer::{DropReason, Label, Monitor, Sending, Transmission};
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

impl<L: LinkLayer, R: Router> Stack<L, R> {
    pub(crate) fn new(
        link: L,
        router: R,
        arp: Option<Arp>,
        packet_bytes: u32,
        out: Outbox,
    ) -> Self {
        let reassembly = Reassembly::default();
        let reports = Reports::default();
        Self { link, router, arp, packet_bytes, out, reassembly, reports }
    }

    pub(crate) fn send(
        &mut self,
        now: Time,
        datagram: Datagram,
        way: &[NodeId],
        around: &mut Surroundings,
    ) {
        let count = datagram.label.bytes.div_ceil(self.packet_bytes).max(1);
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
                kind: datagram.label.kind,
                retracing: R::RETRACES || datagram.retraces,
                report_overhearing: datagram.report_overhearing,
            };
            let bytes = self.packet_bytes.min(datagram.label.bytes - index * self.packet_bytes);
            let packet = Packet { next_hop, bytes, body: Content::Data(fragment) };
            if !around.topology.is_present(datagram.from) {
                self.discard(now, datagram.from, &packet, DropReason::NodeLeft, around.monitor);
            } else if next_hop == datagram.from {
                self.reassembly.note(&fragment, next_hop, next_hop, Arrival::Received);
                self.reassembly.close(&fragment);
            } else if destination.is_some() {
                self.route(now, datagram.from, packet, fragment, around.topology);
            } else {
                self.out.send(datagram.from, packet);
            }
        }
        self.carry_out(now, around);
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
    #[inline]
    fn step(&mut self, around: &mut Surroundings) -> Time {
        let now = self.next_time();
        if now == self.link.next_time() {
            self.link.step(around.topology, &mut self.reports);
            for place in 0..self.reports.list.len() {
                self.take_report(now, self.reports.list[place].clone(), around);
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
        if !self.out.commands.is_empty() {
            self.carry_out(now, around);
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
                self.router.restart(&mut Context { now, node, out: &mut self.out });
            }
        }
    }

    pub(crate) fn reset_node(&mut self, now: Time, node: NodeId, monitor: &mut Monitor) {
        let out = &mut self.out;
        self.link.reset(node, |packet| out.discard(node, packet, DropReason::NodeLeft));
        self.router.reset(&mut Context { now, node, out });
        if let Some(arp) = &mut self.arp {
            arp.reset(node, out);
        }
        out.forget_delayed(node);
        while let Some(Command::Discard(_, packet, reason)) = self.out.commands.pop_front() {
            self.discard(now, node, &packet, reason, monitor);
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
        let back = way.get(fragment.hops as usize).copied();
        let back = back.filter(|&next| topology.joined(node, next));
        fragment.retracing = back.is_some();
        packet.body = Content::Data(fragment);
        let context = &mut Context { now, node, out: &mut self.out };
        match back {
            Some(next_hop) => context.send(Packet { next_hop, ..packet }),
            None => self.router.route(packet, topology, context),
        }
    }

    fn take_report(&mut self, now: Time, report: Report, around: &mut Surroundings) {
        match report {
            Report::Aired { from, packet, repeat, hearers } => {
                let sent = self.transmission(from, &packet, repeat, around.topology);
                around.monitor.sent(now, around.topology, sent);
                if !hearers.is_empty() {
                    self.hear(now, from, &packet, Some(hearers), around.monitor);
                }
                if packet.is_broadcast() {
                    self.release(&packet);
                }
            }
            Report::Delivered { from, packet } => match packet.body {
                Content::Data(fragment) => self.receive(now, from, packet, fragment, around),
                _ => self.hear(now, from, &packet, None, around.monitor),
            },
            Report::Failed { from, packet, loss } => {
                let context = &mut Context { now, node: from, out: &mut self.out };
                self.router.link_failed(packet, loss, around.topology, context);
            }
        }
    }

    fn transmission(
        &self,
        from: NodeId,
        packet: &Packet,
        repeat: Repeat,
        topology: &Topology,
    ) -> Transmission {
        let sending = match packet.body {
            _ if repeat != Repeat::No => Sending::Repeat,
            Content::Data(Fragment { index: 1.., .. }) => Sending::LaterFragment,
            _ => Sending::First,
        };
        let label = match repeat {
            Repeat::AfterArrival => Label::plain(packet.kind(), packet.bytes),
            _ => self.reassembly.label(packet),
        };
        let to = (!packet.is_broadcast()).then_some(packet.next_hop);
        let is_missed = to.is_some_and(|to| !topology.linked(from, to));
        Transmission { from, to, is_missed, label, sending, burst: burst_of(packet.bytes) }
    }

    /// A `part` of the reported hearers has decoded a broadcast or overheard data; or else the next
    /// hop has a packet of the protocols.
    fn hear(
        &mut self,
        now: Time,
        from: NodeId,
        packet: &Packet,
        part: Option<Range<usize>>,
        monitor: &mut Monitor,
    ) {
        let is_overheard = part.is_some() && !packet.is_broadcast();
        let hearers = match part {
            Some(part) => &self.reports.hearers.kept()[part],
            None => &[packet.next_hop],
        };
        if monitor.keeps_events() {
            let report = if is_overheard { Monitor::overheard } else { Monitor::received };
            for &node in hearers {
                report(monitor, now, node, from, self.reassembly.label(packet));
            }
        }
        match packet.body {
            Content::Data(mut fragment) => {
                fragment.hops += 1;
                let sender = self.reassembly.of(&fragment).from;
                for &node in hearers.iter().filter(|&&node| node != sender) {
                    if is_overheard {
                        self.reassembly.note(&fragment, from, node, Arrival::Overheard);
                    } else {
                        self.reassembly.note(&fragment, from, node, Arrival::Received);
                    }
                }
            }
            Content::AddressQuery(_) | Content::AddressAnswer => {
                let Some(arp) = &mut self.arp else { return };
                for &node in hearers {
                    arp.hear(node, from, packet.body, &mut self.out);
                }
            }
            _ => self.router.hear(now, from, &packet.body, hearers, &mut self.out),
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
        around.monitor.received(now, node, from, self.reassembly.label(&packet));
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
            self.discard(now, node, &packet, DropReason::Refused, around.monitor);
        } else {
            self.reassembly.note(&fragment, from, node, Arrival::Passed);
            self.route(now, node, packet, fragment, around.topology);
        }
    }

    fn carry_out(&mut self, now: Time, around: &mut Surroundings) {
        while let Some(command) = self.out.commands.pop_front() {
            match command {
                Command::Send(node, packet) => self.hand_to_link(now, node, packet, around),
                Command::Discard(node, packet, reason) => {
                    self.lose(now, node, &packet, reason, around.monitor);
                }
                Command::Purge { node, neighbour } => {
                    let discard = |packet| self.out.discard(node, packet, DropReason::RouteBroke);
                    self.link.purge(node, neighbour, discard);
                }
            }
        }
    }

    fn hand_to_link(&mut self, now: Time, node: NodeId, packet: Packet, around: &mut Surroundings) {
        if let Some(delay) = around.topology.wire(node, packet.next_hop) {
            return self.out.send_at(now + delay, node, packet);
        }
        // A scheme knows a neighbour from having heard it, and so knows its address.
        let is_routed = packet.routed().is_some() || matches!(packet.body, Content::Rrep(_));
        let resolution = match &mut self.arp {
            Some(arp) if is_routed => arp.resolve(node, &packet, &mut self.out),
            _ => Resolution::Known,
        };
        match resolution {
            Resolution::Known => {
                if let Some(overflow) = self.link.send(now, node, packet) {
                    self.lose(now, node, &overflow, DropReason::QueueFull, around.monitor);
                }
            }
            Resolution::Asked => {}
            Resolution::Silent => {
                let context = &mut Context { now, node, out: &mut self.out };
                self.router.link_failed(
                    packet,
                    Some(DropReason::NoAddress),
                    around.topology,
                    context,
                );
            }
        }
    }

    #[cold]
    fn leave_wire(&mut self, now: Time, from: NodeId, packet: Packet, around: &mut Surroundings) {
        around.monitor.sent_by_wire(now, from, packet.next_hop, self.reassembly.label(&packet));
        match packet.body {
            Content::Data(fragment) if around.topology.is_present(packet.next_hop) => {
                self.receive(now, from, packet, fragment, around)
            }
            _ => self.lose(now, from, &packet, DropReason::OutOfRange, around.monitor),
        }
    }

    /// Discards a packet in a way that its sender notices.
    fn lose(
        &mut self,
        now: Time,
        node: NodeId,
        packet: &Packet,
        reason: DropReason,
        monitor: &mut Monitor,
    ) {
        if let Content::Data(fragment) = &packet.body {
            self.reassembly.note_loss(fragment);
        }
        self.discard(now, node, packet, reason, monitor);
    }

    fn discard(
        &mut self,
        now: Time,
        node: NodeId,
        packet: &Packet,
        reason: DropReason,
        monitor: &mut Monitor,
    ) {
        monitor.dropped(now, node, self.reassembly.label(packet), reason);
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
