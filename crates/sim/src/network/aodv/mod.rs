//! AODV with ns-2.35's constants: routes are found by flooding when data needs them, last while
//! they are used, and are withdrawn when the link layer reports a break. There are no hellos.

mod route;
mod seen;

use super::buffer::Buffer;
use super::node_map::NodeMap;
use super::outbox::{Context, Outbox};
use super::packet::{Advert, Content, Packet, Rrep, Rreq};
use super::router::Router;
use crate::observer::DropReason;
use crate::scenario::Breaks;
use crate::world::{NEVER, NodeId, Time, Topology};
use route::{DIAMETER, Discovery, ROUND, Route, SECOND, Search, State};
use seen::SeenRequests;

const ROUTE_SECONDS: u8 = 10;
const ACTIVE_LIFETIME: Time = ROUTE_SECONDS as Time * SECOND;
const REVERSE_LIFETIME: Time = 6 * SECOND;
const BUFFERED_PACKETS: usize = 64;
/// Packets that waited for a route leave this far apart, so that ARP can keep up.
const RELEASE_GAP: Time = SECOND / 100;
const REQUEST_BYTES: u32 = 28;
const REPLY_BYTES: u32 = 24;
const ERROR_BYTES: u32 = 4;
const BYTES_PER_BROKEN_ROUTE: u32 = 8;

#[derive(Clone)]
struct Agent {
    routes: NodeMap<Route>,
    searches: NodeMap<Search>,
    buffer: Buffer,
    sequence: u32,
    floods: u32,
}

pub(crate) struct Aodv {
    agents: Vec<Agent>,
    seen: SeenRequests,
    breaks: Breaks,
    buffer_room: usize,
    /// `NEVER` while no node has packets waiting.
    next_round: Time,
    broken: Vec<Advert>,
    wanted: Vec<NodeId>,
}

/// Sends a packet along a route, which stays alive for that.
fn forward(route: &mut Route, mut packet: Packet, delay: Time, context: &mut Context) {
    route.expires = context.now + ACTIVE_LIFETIME;
    packet.next_hop = route.next_hop;
    if delay == 0 {
        context.send(packet);
    } else {
        context.send_after(delay, packet);
    }
}

impl Agent {
    fn new(nodes: u32) -> Self {
        Self {
            routes: NodeMap::new(nodes),
            searches: NodeMap::new(nodes),
            buffer: Buffer::default(),
            sequence: 2,
            floods: 0,
        }
    }

    fn search(&mut self, target: NodeId, context: &mut Context) {
        let route = self.routes.entry(target);
        match route.search(context.now, self.searches.entry(target)) {
            Discovery::Wait => {}
            Discovery::GiveUp => {
                route.take_down();
                for packet in self.buffer.take(target) {
                    context.discard(packet, DropReason::NoRoute);
                }
            }
            Discovery::Within(radius) => {
                self.sequence += 2;
                self.floods += 1;
                let request = Rreq {
                    origin: context.node,
                    origin_sequence: self.sequence,
                    flood: self.floods,
                    target,
                    target_sequence: route.sequence,
                    asked_at: context.now,
                    hops: 1,
                    hops_left: radius,
                };
                context.send(request_packet(request));
            }
        }
    }

    /// The first copy of another node's request has come.
    fn hear_request(&mut self, from: NodeId, mut request: Rreq, context: &mut Context) {
        let Rreq { origin, target, .. } = request;
        let back = self.routes.entry(origin).at(context.now);
        back.expires = back.expires.max(context.now + REVERSE_LIFETIME);
        let offer = Advert { to: origin, sequence: request.origin_sequence, hops: request.hops };
        if back.adopt(offer, from) {
            if back.is_searched_for {
                back.end_search();
                back.expires = context.now + ACTIVE_LIFETIME;
            }
            for packet in self.buffer.take(origin) {
                forward(back, packet, 0, context);
            }
        }
        let next_hop = if back.state == State::Up { back.next_hop } else { from };
        let known = self.routes.get_mut(target).map(|route| route.at(context.now));
        let (sequence, hops, lifetime_seconds) = match known {
            _ if target == context.node => {
                self.sequence =
                    (self.sequence.max(request.target_sequence) + 1).next_multiple_of(2);
                (self.sequence, 1, ROUTE_SECONDS)
            }
            Some(route)
                if route.state == State::Up && route.sequence >= request.target_sequence =>
            {
                route.has_precursors = true;
                let left = (route.expires.saturating_sub(context.now) / SECOND) as u8;
                let answer = (route.sequence, route.hops.saturating_add(1), left);
                self.routes.entry(origin).has_precursors = true;
                answer
            }
            _ => {
                let sequence = known.map_or(0, |route| route.sequence);
                request.target_sequence = request.target_sequence.max(sequence);
                request.hops += 1;
                request.hops_left -= 1;
                if request.hops_left > 0 {
                    context.send_jittered(request_packet(request));
                }
                return;
            }
        };
        let body = Content::Rrep(Rrep {
            asker: origin,
            route: Advert { to: target, sequence, hops },
            asked_at: request.asked_at,
            lifetime_seconds,
            hops_left: DIAMETER,
        });
        context.send(Packet { next_hop, bytes: REPLY_BYTES, body });
    }

    fn hear_reply(&mut self, from: NodeId, mut reply: Rrep, context: &mut Context) {
        let route = self.routes.entry(reply.route.to).at(context.now);
        if !route.adopt(reply.route, from) {
            return;
        }
        route.expires = context.now + Time::from(reply.lifetime_seconds) * SECOND;
        route.end_search();
        for (place, packet) in (0..).zip(self.buffer.take(reply.route.to)) {
            forward(route, packet, place * RELEASE_GAP, context);
        }
        if reply.asker == context.node {
            let search = self.searches.entry(reply.route.to);
            search.note_time(context.now - reply.asked_at, route.hops);
            return;
        }
        reply.route.hops = reply.route.hops.saturating_add(1);
        reply.hops_left -= 1;
        if let Some(back) = self.routes.get_mut(reply.asker)
            && back.at(context.now).state == State::Up
            && reply.hops_left > 0
        {
            forward(back, Packet::broadcast(REPLY_BYTES, Content::Rrep(reply)), 0, context);
            self.routes.entry(reply.route.to).has_precursors = true;
        }
    }
}

/// The bytes of an error that lists every node.
pub(super) fn largest_packet(nodes: u32) -> u32 {
    ERROR_BYTES + BYTES_PER_BROKEN_ROUTE * nodes
}

fn request_packet(request: Rreq) -> Packet {
    Packet::broadcast(REQUEST_BYTES, Content::Rreq(request))
}

fn error_packet(broken: &[Advert], out: &mut Outbox) -> Packet {
    let packet = out.packet_of_routes(broken, BYTES_PER_BROKEN_ROUTE, Content::Rerr);
    Packet { bytes: packet.bytes + ERROR_BYTES, ..packet }
}

impl Aodv {
    /// The buffer holds at least `least_room` packets.
    pub(crate) fn new(nodes: u32, breaks: Breaks, least_room: usize) -> Self {
        Self {
            agents: vec![Agent::new(nodes); nodes as usize],
            seen: SeenRequests::new(nodes),
            breaks,
            buffer_room: BUFFERED_PACKETS.max(least_room),
            next_round: NEVER,
            broken: Vec::new(),
            wanted: Vec::new(),
        }
    }

    fn hold(&mut self, to: NodeId, packet: Packet, context: &mut Context) {
        let agent = &mut self.agents[context.node as usize];
        if agent.buffer.len() == self.buffer_room {
            agent.buffer.discard_oldest(context);
        }
        agent.buffer.push(context.now, to, packet);
        agent.search(to, context);
        self.next_round = self.next_round.min((context.now + 1).next_multiple_of(ROUND));
    }

    fn hear_error(&mut self, from: NodeId, list: u32, context: &mut Context) {
        let routes = &mut self.agents[context.node as usize].routes;
        self.broken.clear();
        let mut is_affected = false;
        for lost in &context.out.lists[list] {
            let Some(route) = routes.get_mut(lost.to) else { continue };
            if route.at(context.now).leads_through(from) && route.sequence <= lost.sequence {
                route.sequence = lost.sequence;
                route.take_down();
                is_affected = true;
                if std::mem::take(&mut route.has_precursors) {
                    self.broken.push(*lost);
                }
            }
        }
        if is_affected {
            context.purge(from);
        }
        if !self.broken.is_empty() {
            let packet = error_packet(&self.broken, context.out);
            context.send_jittered(packet);
        }
    }

    fn withdraw_routes_through(&mut self, neighbour: NodeId, context: &mut Context) {
        let agent = &mut self.agents[context.node as usize];
        agent.sequence += 2;
        self.broken.clear();
        for (to, route) in agent.routes.iter_mut() {
            if route.at(context.now).leads_through(neighbour) {
                route.sequence += 1;
                route.take_down();
                self.broken.push(Advert { to, sequence: route.sequence, hops: route.hops });
            }
        }
        context.purge(neighbour);
        if !self.broken.is_empty() {
            let packet = error_packet(&self.broken, context.out);
            context.send(packet);
        }
    }
}

impl Router for Aodv {
    fn route(&mut self, packet: Packet, _: &mut Topology, context: &mut Context) {
        let Some((fragment, to)) = packet.routed() else {
            return context.discard(packet, DropReason::NoRoute);
        };
        let is_own = fragment.origin == context.node;
        if (is_own && fragment.hops > 0) || fragment.hops >= DIAMETER.into() {
            return context.discard(packet, DropReason::HopLimit);
        }
        let route = self.agents[context.node as usize].routes.entry(to).at(context.now);
        match route.state {
            State::Up => forward(route, packet, 0, context),
            State::Down if !is_own => {
                let lost = Advert { to, sequence: route.sequence, hops: route.hops };
                let error = error_packet(&[lost], context.out);
                context.send(error);
                context.discard(packet, DropReason::NoRoute);
            }
            _ => self.hold(to, packet, context),
        }
    }

    #[inline]
    fn hear(
        &mut self,
        now: Time,
        from: NodeId,
        body: &Content,
        hearers: &[NodeId],
        out: &mut Outbox,
    ) {
        if let Content::Rreq(request) = body {
            for &node in self.seen.reach(request, hearers) {
                let context = &mut Context { now, node, out };
                self.agents[node as usize].hear_request(from, *request, context);
            }
            return;
        }
        for &node in hearers {
            let context = &mut Context { now, node, out };
            match *body {
                Content::Rrep(reply) => self.agents[node as usize].hear_reply(from, reply, context),
                Content::Rerr(list) => self.hear_error(from, list, context),
                _ => {}
            }
        }
    }

    fn link_failed(
        &mut self,
        packet: Packet,
        loss: Option<DropReason>,
        topology: &mut Topology,
        context: &mut Context,
    ) {
        let is_break = match self.breaks {
            Breaks::Gone => !topology.linked(context.node, packet.next_hop),
            Breaks::Any => true,
            Breaks::Ignored => false,
        };
        if is_break && let Some((fragment, to)) = packet.routed() {
            let route = self.agents[context.node as usize].routes.entry(to).at(context.now);
            // A relay that is nearer to the destination than to the origin looks for a way round.
            if self.breaks == Breaks::Any && loss.is_some() && fragment.hops > route.hops.into() {
                route.state = State::InRepair;
                return self.hold(to, packet, context);
            }
            self.withdraw_routes_through(packet.next_hop, context);
        }
        if let Some(reason) = loss {
            context.discard(packet, reason);
        }
    }

    fn next_time(&self) -> Time {
        self.next_round
    }

    fn step(&mut self, out: &mut Outbox) {
        let now = std::mem::replace(&mut self.next_round, NEVER);
        for (node, agent) in (0..).zip(&mut self.agents) {
            if agent.buffer.len() == 0 {
                continue;
            }
            let context = &mut Context { now, node, out };
            agent.buffer.discard_old(context);
            self.wanted.extend(agent.buffer.destinations());
            for target in self.wanted.drain(..) {
                agent.search(target, context);
            }
            self.next_round = now + ROUND;
        }
    }

    /// The sequence number is kept, or others would take the node's new routes for stale ones.
    fn reset(&mut self, context: &mut Context) {
        let agent = &mut self.agents[context.node as usize];
        // A node has an entry for every origin that it has heard.
        for (origin, _) in agent.routes.iter_mut() {
            self.seen.forget(context.node, origin);
        }
        agent.routes.clear();
        agent.searches.clear();
        agent.buffer.discard_all(context);
    }

    fn hops(&self, now: Time, _: &mut Topology, node: NodeId, to: NodeId) -> Option<u32> {
        let route = self.agents[node as usize].routes.get(to)?;
        route.is_up(now).then_some(route.hops.into())
    }
}
