//! DSDV with ns-2.35's constants: every node keeps a route to every other, from periodic and
//! triggered updates. As in ns-2 it takes no word from the link layer, so a broken route is used
//! until a fresher one comes or its next hop has been silent for three periods.

mod table;

use super::buffer::Buffer;
use super::outbox::Outbox;
use super::packet::{Advert, Content, Packet};
use super::router::{Router, Turn};
use super::sieve::Sieve;
use super::timers::Timers;
use crate::network::airtime::FRAGMENT_BYTES;
use crate::scenario::Buffering;
use crate::world::{NEVER, NodeId, Time, Topology};
use table::{Offer, SECOND, Table, UNREACHABLE};

const PERIOD: Time = 15 * SECOND;
const SILENCE: Time = 3 * PERIOD;
const START_JITTER: Time = 2 * SECOND;
const LEAST_UPDATE_GAP: Time = SECOND;
const MOST_HOPS: u32 = 32;
const BUFFERED_PER_DESTINATION: usize = 5;
const BYTES_PER_ROUTE: u32 = 12;

struct Agent {
    routes: Table,
    buffer: Buffer,
    sequence: u32,
    periodic_at: Time,
    may_trigger_at: Time,
}

impl Agent {
    /// Broadcasts the whole table, or only what is news if that is little.
    fn update(&mut self, mut whole: bool, adverts: &mut Vec<Advert>, turn: &mut Turn) {
        let now = turn.now;
        let news = if whole { 0 } else { self.routes.news(now) };
        whole |= news > 3 && 3 * news > self.routes.len() + 1;
        adverts.clear();
        if whole {
            self.sequence += 2;
            adverts.push(Advert { to: turn.node, sequence: self.sequence, hops: 0 });
            let early = turn.out.random.unit() * (PERIOD / 4) as f64;
            self.periodic_at = now + PERIOD - early as Time;
        }
        self.routes.advertise(now, whole, adverts);
        for part in adverts.chunks((FRAGMENT_BYTES / BYTES_PER_ROUTE) as usize) {
            let packet = turn.out.listing(part, BYTES_PER_ROUTE, Content::Update);
            turn.out.send_jittered(now, turn.node, packet);
            self.may_trigger_at = now + LEAST_UPDATE_GAP;
        }
    }

    /// Acts on the triggers that are due, and gives the time of the next.
    fn pull_triggers(&mut self, adverts: &mut Vec<Advert>, turn: &mut Turn) -> Time {
        loop {
            let (next, allowed_at) = (self.routes.next_trigger(), self.may_trigger_at);
            let due = if next <= turn.now { self.routes.due_trigger(turn.now) } else { None };
            let Some(trigger_at) = due else { return next };
            if allowed_at <= turn.now {
                *trigger_at = NEVER;
                self.update(false, adverts, turn);
            } else {
                // The update that is put off serves all triggers up to its time.
                *trigger_at = allowed_at;
                self.routes.cancel_triggers_before(allowed_at);
                return allowed_at;
            }
        }
    }

    /// Weighs the offers of an update, and gives the time of the first duty that they bring.
    fn take(
        &mut self,
        from: NodeId,
        offers: impl Iterator<Item = Advert>,
        turn: &mut Turn,
    ) -> Time {
        let mut duty_at = NEVER;
        for offer in offers {
            if offer.to == turn.node {
                // Only a new sequence number from this node can mend a route to it.
                if offer.hops == UNREACHABLE {
                    (self.periodic_at, duty_at) = (turn.now, turn.now);
                }
                continue;
            }
            let (trigger_at, came_up) = self.routes.consider(turn.now, from, offer);
            duty_at = duty_at.min(trigger_at);
            if came_up {
                for packet in self.buffer.take(offer.to) {
                    turn.out.send(turn.node, Packet { next_hop: from, ..packet });
                }
            }
        }
        self.routes.note_neighbour(from, turn.now + SILENCE);
        duty_at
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
    offers: Vec<Offer>,
    heeded: Sieve,
}

impl Dsdv {
    pub(crate) fn new(nodes: u32, end: Time, buffering: Buffering, out: &mut Outbox) -> Self {
        let agent = |_| Agent {
            routes: Table::new(nodes),
            buffer: Buffer::default(),
            sequence: 0,
            periodic_at: NEVER,
            may_trigger_at: 0,
        };
        let agents = (0..nodes).map(agent).collect();
        let mut dsdv = Self {
            buffering,
            agents,
            timers: Timers::new(nodes),
            end,
            adverts: Vec::new(),
            offers: Vec::new(),
            heeded: Sieve::default(),
        };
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
        routes.add(to);
        if let Some(route) = routes.get(to).filter(|route| route.is_up()) {
            return turn.out.send(turn.node, Packet { next_hop: route.next_hop, ..packet });
        }
        buffer.make_room(to, &packet, BUFFERED_PER_DESTINATION, self.buffering, turn.out);
        buffer.push(turn.now, to, packet);
    }

    fn hear(
        &mut self,
        now: Time,
        from: NodeId,
        body: &Content,
        hearers: &[NodeId],
        out: &mut Outbox,
    ) {
        let &Content::Update(list) = body else { return };
        let Self { agents, timers, offers, heeded, .. } = self;
        offers.clear();
        offers.extend(out.lists[list].iter().map(Offer::from));
        for &node in hearers {
            let agent = &mut agents[node as usize];
            agent.routes.sift(offers, heeded);
            let heeded = heeded.kept().iter().map(|&place| offers[place as usize].route);
            let duty_at = agent.take(from, heeded, &mut Turn { now, node, out });
            if duty_at < timers.get(node) {
                timers.set(node, duty_at);
            }
        }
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
        agent.routes.lose_silent_neighbours(now);
        if agent.periodic_at <= now {
            agent.update(true, &mut self.adverts, turn);
        }
        let next_trigger = agent.pull_triggers(&mut self.adverts, turn);
        self.timers.set(node, next_trigger.min(agent.periodic_at).min(agent.routes.next_silence()));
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
