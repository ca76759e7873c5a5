//! DSDV with ns-2.35's constants: every node keeps a route to every other, from periodic and
//! triggered updates. As in ns-2 it takes no word from the link layer, so a broken route is used
//! until a fresher one comes or its next hop has been silent for three periods.

use super::buffer::Buffer;
use super::node_map::NodeMap;
use super::outbox::Outbox;
use super::packet::{Advert, Content, Packet};
use super::router::{Router, Turn};
use super::timers::Timers;
use crate::network::airtime::FRAGMENT_BYTES;
use crate::scenario::Buffering;
use crate::world::{NEVER, NodeId, Time, Topology};

const SECOND: Time = 1_000_000_000;
const PERIOD: Time = 15 * SECOND;
const SILENCE: Time = 3 * PERIOD;
const START_JITTER: Time = 2 * SECOND;
const LEAST_UPDATE_GAP: Time = SECOND;
const FIRST_SETTLING_TIME: Time = 6 * SECOND;
const UNREACHABLE: u8 = 250;
const MOST_HOPS: u32 = 32;
const BUFFERED_PER_DESTINATION: usize = 5;
const BYTES_PER_ROUTE: u32 = 12;

#[derive(Clone)]
struct Route {
    next_hop: NodeId,
    sequence: u32,
    hops: u8,
    advertised_hops: u8,
    sequence_is_news: bool,
    hops_are_news: bool,
    /// It is kept back until then, since a shorter route of the same freshness may still come.
    settled_at: Time,
    /// A running mean of the time from the first route of a sequence number to the best.
    settling_time: Time,
    sequence_at: Time,
    changed_at: Time,
    trigger_at: Time,
    /// For a neighbour: when its silence breaks the routes through it.
    silent_at: Time,
}

impl Default for Route {
    fn default() -> Self {
        Self {
            next_hop: NodeId::MAX,
            sequence: 0,
            hops: UNREACHABLE,
            advertised_hops: 0,
            sequence_is_news: false,
            hops_are_news: false,
            settled_at: NEVER,
            settling_time: FIRST_SETTLING_TIME,
            sequence_at: 0,
            changed_at: 0,
            trigger_at: NEVER,
            silent_at: NEVER,
        }
    }
}

impl Route {
    fn is_up(&self) -> bool {
        self.hops < UNREACHABLE
    }

    fn is_news(&self, now: Time) -> bool {
        (self.sequence_is_news || self.hops_are_news) && self.settled_at <= now
    }

    fn announce(&mut self, now: Time) {
        (self.hops_are_news, self.settled_at, self.trigger_at) = (true, now, now);
    }

    /// Weighs a neighbour's offer, whose hops include the one to that neighbour.
    #[inline]
    fn consider(&mut self, now: Time, from: NodeId, offer: Advert, is_first: bool) {
        let is_up = offer.hops < UNREACHABLE;
        let is_fresher = offer.sequence > self.sequence;
        if !(is_first || is_fresher || (offer.sequence == self.sequence && offer.hops < self.hops))
        {
            // The neighbour believes in a break that this node knows to be mended.
            if offer.sequence < self.sequence && !is_up && self.is_up() {
                self.announce(now);
            }
            return;
        }
        if is_fresher && !is_first {
            self.settling_time = (7 * self.settling_time + self.changed_at - self.sequence_at) / 8;
            self.sequence_is_news = true;
        }
        if is_fresher || is_first {
            self.sequence_at = now;
        }
        let settles = is_up && (is_first || self.is_up());
        self.settled_at = now + if settles { 2 * self.settling_time } else { 0 };
        self.hops_are_news = if is_first { is_up } else { offer.hops != self.advertised_hops };
        // A new sequence number alone waits for the next update.
        if self.hops_are_news && (is_first || !is_fresher) {
            self.trigger_at = self.settled_at;
        }
        (self.next_hop, self.sequence, self.hops) = (from, offer.sequence, offer.hops);
        self.changed_at = now;
    }
}

struct Agent {
    routes: NodeMap<Route>,
    buffer: Buffer,
    sequence: u32,
    periodic_at: Time,
    may_trigger_at: Time,
}

impl Agent {
    /// Broadcasts the whole table, or only what is news if that is little.
    fn update(&mut self, mut whole: bool, adverts: &mut Vec<Advert>, turn: &mut Turn) {
        let now = turn.now;
        let news = self.routes.iter_mut().filter(|(_, route)| route.is_news(now)).count();
        whole |= news > 3 && 3 * news > self.routes.len() + 1;
        adverts.clear();
        if whole {
            self.sequence += 2;
            adverts.push(Advert { to: turn.node, sequence: self.sequence, hops: 0 });
            let early = turn.out.random.unit() * (PERIOD / 4) as f64;
            self.periodic_at = now + PERIOD - early as Time;
        }
        for (to, route) in self.routes.iter_mut() {
            if route.is_news(now) || (whole && route.settled_at <= now) {
                adverts.push(Advert { to, sequence: route.sequence, hops: route.hops });
                (route.advertised_hops, route.sequence_is_news) = (route.hops, false);
                route.hops_are_news &= !whole;
            }
        }
        for part in adverts.chunks((FRAGMENT_BYTES / BYTES_PER_ROUTE) as usize) {
            let packet = turn.out.listing(part, BYTES_PER_ROUTE, Content::Update);
            turn.out.send_jittered(now, turn.node, packet);
            self.may_trigger_at = now + LEAST_UPDATE_GAP;
        }
    }

    /// Forgets a neighbour that has been silent for too long, and says whether there was one.
    fn lose_silent_neighbour(&mut self, now: Time) -> bool {
        let silent = self.routes.iter_mut().find(|(_, route)| route.silent_at <= now);
        let Some((neighbour, route)) = silent else { return false };
        route.silent_at = NEVER;
        for (_, route) in self.routes.iter_mut() {
            if route.next_hop == neighbour && route.is_up() {
                (route.hops, route.sequence) = (UNREACHABLE, route.sequence + 1);
                route.announce(now);
            }
        }
        true
    }

    /// Acts on one trigger that is due, and says whether there was one.
    fn pull_trigger(&mut self, adverts: &mut Vec<Advert>, turn: &mut Turn) -> bool {
        let due = self.routes.iter_mut().find(|(_, route)| route.trigger_at <= turn.now);
        let Some((_, route)) = due else { return false };
        let allowed_at = self.may_trigger_at;
        if allowed_at <= turn.now {
            route.trigger_at = NEVER;
            self.update(false, adverts, turn);
        } else {
            // The update that is put off serves all triggers up to its time.
            route.trigger_at = allowed_at;
            let served = self.routes.iter_mut().filter(|(_, route)| route.trigger_at < allowed_at);
            served.for_each(|(_, route)| route.trigger_at = NEVER);
        }
        true
    }
}

pub(crate) struct Dsdv {
    buffering: Buffering,
    agents: Vec<Agent>,
    /// No later than an agent's next duty.
    timers: Timers,
    /// No update starts while the run waits for its last requests, since it would count as their cost.
    end: Time,
    adverts: Vec<Advert>,
}

impl Dsdv {
    pub(crate) fn new(nodes: u32, end: Time, buffering: Buffering, out: &mut Outbox) -> Self {
        let agent = |_| Agent {
            routes: NodeMap::new(nodes),
            buffer: Buffer::default(),
            sequence: 0,
            periodic_at: NEVER,
            may_trigger_at: 0,
        };
        let agents = (0..nodes).map(agent).collect();
        let mut dsdv =
            Self { buffering, agents, timers: Timers::new(nodes), end, adverts: Vec::new() };
        (0..nodes).for_each(|node| dsdv.restart(&mut Turn { now: 0, node, out }));
        dsdv
    }
}

impl Router for Dsdv {
    fn route(&mut self, packet: Packet, _: &mut Topology, turn: &mut Turn) {
        let Some((fragment, to)) = packet.routed() else { return turn.out.discard(packet) };
        if (fragment.origin == turn.node && fragment.hops > 0) || fragment.hops >= MOST_HOPS {
            return turn.out.discard(packet);
        }
        let Agent { routes, buffer, .. } = &mut self.agents[turn.node as usize];
        let route = routes.entry(to);
        if route.is_up() {
            return turn.out.send(turn.node, Packet { next_hop: route.next_hop, ..packet });
        }
        buffer.make_room(to, &packet, BUFFERED_PER_DESTINATION, self.buffering, turn.out);
        buffer.push(turn.now, to, packet);
    }

    fn hear(&mut self, from: NodeId, body: &Content, turn: &mut Turn) {
        let &Content::Update(list) = body else { return };
        let Turn { now, node, .. } = *turn;
        let Agent { routes, buffer, periodic_at, .. } = &mut self.agents[node as usize];
        let mut duty_at = self.timers.get(node);
        for place in 0..turn.out.lists[list].len() {
            let mut offer = turn.out.lists[list][place];
            offer.hops = UNREACHABLE.min(offer.hops + 1);
            if offer.to == node {
                // Only a new sequence number from this node can mend a route to it.
                if offer.hops == UNREACHABLE {
                    (*periodic_at, duty_at) = (now, now);
                }
                continue;
            }
            let known = routes.len();
            routes.entry(offer.to);
            let is_first = routes.len() > known;
            let route = routes.entry(offer.to);
            let was_up = route.is_up();
            route.consider(now, from, offer, is_first);
            duty_at = duty_at.min(route.trigger_at);
            if route.is_up() && !was_up {
                for packet in buffer.take(offer.to) {
                    turn.out.send(node, Packet { next_hop: from, ..packet });
                }
            }
        }
        let is_stranger = routes.get(from).is_none();
        let neighbour = routes.entry(from);
        if is_stranger {
            (neighbour.next_hop, neighbour.hops) = (from, 1);
        }
        neighbour.silent_at = now + SILENCE;
        self.timers.set(node, duty_at);
    }

    fn link_failed(&mut self, packet: Packet, is_lost: bool, _: &mut Topology, turn: &mut Turn) {
        if is_lost {
            turn.out.discard(packet);
        }
    }

    fn next_time(&self) -> Time {
        Some(self.timers.first().0).filter(|&time| time < self.end).unwrap_or(NEVER)
    }

    fn step(&mut self, out: &mut Outbox) {
        let (now, node) = self.timers.first();
        let agent = &mut self.agents[node as usize];
        agent.buffer.discard_old(now, out);
        let turn = &mut Turn { now, node, out };
        while agent.lose_silent_neighbour(now) {}
        if agent.periodic_at <= now {
            agent.update(true, &mut self.adverts, turn);
        }
        while agent.pull_trigger(&mut self.adverts, turn) {}
        let duties =
            agent.routes.iter_mut().map(|(_, route)| route.trigger_at.min(route.silent_at));
        self.timers.set(node, duties.fold(agent.periodic_at, Time::min));
    }

    /// The sequence number is kept, or others would take the node's new routes for stale ones.
    fn reset(&mut self, turn: &mut Turn) {
        let agent = &mut self.agents[turn.node as usize];
        agent.routes.clear();
        agent.buffer.discard_all(turn.out);
        self.timers.set(turn.node, NEVER);
    }

    fn restart(&mut self, turn: &mut Turn) {
        let start = turn.now + (turn.out.random.unit() * START_JITTER as f64) as Time;
        self.agents[turn.node as usize].periodic_at = start;
        self.timers.set(turn.node, start);
    }

    fn hops(&self, _: Time, _: &mut Topology, node: NodeId, to: NodeId) -> Option<u32> {
        let route = self.agents[node as usize].routes.get(to)?;
        route.is_up().then_some(route.hops.into())
    }
}
