//! DSDV with ns-2.35's constants: every node keeps a route to every other, from periodic and
//! triggered updates. As in ns-2 it takes no word from the link layer, so a broken route is used
//! until a fresher one comes or its next hop has been silent for three periods.

mod table;

use super::buffer::Buffer;
use super::outbox::{Context, Outbox};
use super::packet::{Advert, Content, Packet};
use super::router::Router;
use super::selection::Selection;
use super::timers::Timers;
use crate::network::airtime::FRAGMENT_BYTES;
use crate::observer::DropReason;
use crate::scenario::{Buffering, Scenario};
use crate::world::{NEVER, NodeId, Time, Topology, nanos};
use table::{Offer, RoutingTable, SECOND, UNREACHABLE};

const PERIOD: Time = 15 * SECOND;
const SILENCE: Time = 3 * PERIOD;
const START_JITTER: Time = 2 * SECOND;
const LEAST_UPDATE_GAP: Time = SECOND;
const MOST_HOPS: u32 = 32;
const BUFFERED_PER_DESTINATION: usize = 5;
const BYTES_PER_ROUTE: u32 = 12;

#[derive(Clone)]
struct Agent {
    routes: RoutingTable,
    buffer: Buffer,
    sequence: u32,
    periodic_at: Time,
    may_trigger_at: Time,
}

impl Agent {
    /// Broadcasts the whole table, or only what is news if that is little.
    fn update(&mut self, mut whole: bool, adverts: &mut Vec<Advert>, context: &mut Context) {
        let now = context.now;
        let news = if whole { 0 } else { self.routes.news(now) };
        whole |= news > 3 && 3 * news > self.routes.len() + 1;
        adverts.clear();
        if whole {
            self.sequence += 2;
            adverts.push(Advert { to: context.node, sequence: self.sequence, hops: 0 });
            let early = context.out.random.unit() * (PERIOD / 4) as f64;
            self.periodic_at = now + PERIOD - early as Time;
        }
        self.routes.advertise(now, whole, adverts);
        for part in adverts.chunks((FRAGMENT_BYTES / BYTES_PER_ROUTE) as usize) {
            let packet = context.out.packet_of_routes(part, BYTES_PER_ROUTE, Content::Update);
            context.send_jittered(packet);
            self.may_trigger_at = now + LEAST_UPDATE_GAP;
        }
    }

    /// Acts on the triggers that are due, and gives the time of the next.
    fn pull_triggers(&mut self, adverts: &mut Vec<Advert>, context: &mut Context) -> Time {
        loop {
            let next = self.routes.next_trigger();
            let allowed_at = self.may_trigger_at;
            let due = if next <= context.now { self.routes.due_trigger(context.now) } else { None };
            let Some(trigger_at) = due else { return next };
            if allowed_at <= context.now {
                *trigger_at = NEVER;
                self.update(false, adverts, context);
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
        context: &mut Context,
    ) -> Time {
        let mut duty_at = NEVER;
        for offer in offers {
            if offer.to == context.node {
                // Only a new sequence number from this node can mend a route to it.
                if offer.hops == UNREACHABLE {
                    self.periodic_at = context.now;
                    duty_at = context.now;
                }
                continue;
            }
            let (trigger_at, came_up) = self.routes.consider(context.now, from, offer);
            duty_at = duty_at.min(trigger_at);
            if came_up {
                for packet in self.buffer.take(offer.to) {
                    context.send(Packet { next_hop: from, ..packet });
                }
            }
        }
        self.routes.note_neighbour(from, context.now + SILENCE);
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
    heeded: Selection,
}

impl Dsdv {
    pub(crate) fn new(scenario: &Scenario, out: &mut Outbox) -> Self {
        let nodes = scenario.setting.nodes;
        let agent = Agent {
            routes: RoutingTable::new(nodes),
            buffer: Buffer::default(),
            sequence: 0,
            periodic_at: NEVER,
            may_trigger_at: 0,
        };
        let mut dsdv = Self {
            buffering: scenario.radio.buffering,
            agents: vec![agent; nodes as usize],
            timers: Timers::new(nodes),
            end: nanos(scenario.setting.duration),
            adverts: Vec::new(),
            offers: Vec::new(),
            heeded: Selection::default(),
        };
        for node in 0..nodes {
            dsdv.restart(&mut Context { now: 0, node, out });
        }
        dsdv
    }
}

impl Router for Dsdv {
    fn route(&mut self, packet: Packet, _: &mut Topology, context: &mut Context) {
        let Some((fragment, to)) = packet.routed() else {
            return context.discard(packet, DropReason::NoRoute);
        };
        if (fragment.origin == context.node && fragment.hops > 0) || fragment.hops >= MOST_HOPS {
            return context.discard(packet, DropReason::HopLimit);
        }
        let Agent { routes, buffer, .. } = &mut self.agents[context.node as usize];
        routes.add(to);
        if let Some(route) = routes.get(to)
            && route.is_up()
        {
            return context.send(Packet { next_hop: route.next_hop, ..packet });
        }
        buffer.make_room(to, &packet, BUFFERED_PER_DESTINATION, self.buffering, context);
        buffer.push(context.now, to, packet);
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
            let duty_at = agent.take(from, heeded, &mut Context { now, node, out });
            if duty_at < timers.get(node) {
                timers.set(node, duty_at);
            }
        }
    }

    fn link_failed(
        &mut self,
        packet: Packet,
        loss: Option<DropReason>,
        _: &mut Topology,
        context: &mut Context,
    ) {
        if let Some(reason) = loss {
            context.discard(packet, reason);
        }
    }

    fn next_time(&self) -> Time {
        let (time, _) = self.timers.first();
        if time < self.end { time } else { NEVER }
    }

    fn step(&mut self, out: &mut Outbox) {
        let (now, node) = self.timers.first();
        let agent = &mut self.agents[node as usize];
        let context = &mut Context { now, node, out };
        agent.buffer.discard_old(context);
        agent.routes.lose_silent_neighbours(now);
        if agent.periodic_at <= now {
            agent.update(true, &mut self.adverts, context);
        }
        let next_trigger = agent.pull_triggers(&mut self.adverts, context);
        self.timers.set(node, next_trigger.min(agent.periodic_at).min(agent.routes.next_silence()));
    }

    /// The sequence number is kept, or others would take the node's new routes for stale ones.
    fn reset(&mut self, context: &mut Context) {
        let agent = &mut self.agents[context.node as usize];
        agent.routes.clear();
        agent.buffer.discard_all(context);
        self.timers.set(context.node, NEVER);
    }

    fn restart(&mut self, context: &mut Context) {
        let start = context.now + (context.out.random.unit() * START_JITTER as f64) as Time;
        self.agents[context.node as usize].periodic_at = start;
        self.timers.set(context.node, start);
    }

    fn hops(&self, _: Time, _: &mut Topology, node: NodeId, to: NodeId) -> Option<u32> {
        let route = self.agents[node as usize].routes.get(to)?;
        route.is_up().then_some(route.hops.into())
    }
}
