//! How messages travel: airtime, and the packet-level network that serves
//! every link and routing but `ideal` with `shortest`.
//!
//! A [`stack::Stack`] joins a link (`ideal`, `csma`) to a router (`shortest`, `aodv`, `dsdv`).
//! Routers leave commands in an outbox and links leave reports, so neither calls the other.

pub(crate) mod airtime;
mod aodv;
mod arp;
mod buffer;
mod csma;
pub(crate) mod datagram;
mod dsdv;
mod ideal;
mod link;
mod node_map;
mod outbox;
mod packet;
mod pool;
mod queue;
mod reassembly;
mod router;
mod selection;
mod stack;
mod timers;

pub use airtime::FRAGMENT_BYTES;

use crate::observer::Monitor;
use crate::scenario::{Link, Routing, Scenario};
use crate::world::{NodeId, Purpose, Stream, Time, Topology};
use aodv::Aodv;
use arp::Arp;
use csma::{Clock, Csma};
use datagram::{Arrival, Datagram, Surroundings};
use dsdv::Dsdv;
use ideal::Ideal;
use outbox::Outbox;
use router::Shortest;
use stack::Stack;

/// What a node's interface queue holds on `csma`. An item of more fragments than ns-2's 50 could never be
/// sent, and gets room besides.
pub(crate) fn queue_packets(scenario: &Scenario) -> u32 {
    const USUAL: u32 = 50;
    let data = &scenario.setting.data;
    // Room for more than can be sent before a request times out would only take memory.
    let in_time = (scenario.radio.bandwidth / 8.0 * scenario.timeout) as u32;
    let fragments = data.size_max.div_ceil(data.frames).min(in_time).div_ceil(FRAGMENT_BYTES);
    USUAL + if fragments > USUAL { fragments } else { 0 }
}

/// A variant for each pairing, so that no call within a run is dynamic.
pub(crate) enum Packets {
    IdealAodv(Stack<Ideal, Aodv>),
    IdealDsdv(Stack<Ideal, Dsdv>),
    CsmaShortest(Stack<Csma<i32>, Shortest>),
    CsmaAodv(Stack<Csma<i32>, Aodv>),
    CsmaDsdv(Stack<Csma<i32>, Dsdv>),
    // `csma` where an exchange can take a second or more.
    SlowShortest(Stack<Csma<i64>, Shortest>),
    SlowAodv(Stack<Csma<i64>, Aodv>),
    SlowDsdv(Stack<Csma<i64>, Dsdv>),
}

/// What makes a [`Packets`] of a stack on `csma`, for each routing.
type Variants<C> = (
    fn(Stack<Csma<C>, Shortest>) -> Packets,
    fn(Stack<Csma<C>, Aodv>) -> Packets,
    fn(Stack<Csma<C>, Dsdv>) -> Packets,
);

macro_rules! with_stack {
    ($packets:expr, $stack:ident => $act:expr) => {
        match $packets {
            Packets::IdealAodv($stack) => $act,
            Packets::IdealDsdv($stack) => $act,
            Packets::CsmaShortest($stack) => $act,
            Packets::CsmaAodv($stack) => $act,
            Packets::CsmaDsdv($stack) => $act,
            Packets::SlowShortest($stack) => $act,
            Packets::SlowAodv($stack) => $act,
            Packets::SlowDsdv($stack) => $act,
        }
    };
}

impl Packets {
    pub(crate) fn new(scenario: &Scenario, seed: u64) -> Self {
        let nodes = scenario.setting.nodes;
        let out = Outbox::new(Stream::new(seed, Purpose::Channel, 0));
        let Link::Csma { sense_range } = scenario.radio.link else {
            return Self::on_ideal(scenario, out);
        };
        let random = Stream::new(seed, Purpose::Channel, 1);
        if csma::suffices::<i32>(scenario, FRAGMENT_BYTES.max(aodv::largest_packet(nodes))) {
            let variants: Variants<i32> = (Self::CsmaShortest, Self::CsmaAodv, Self::CsmaDsdv);
            Self::on_csma(variants, scenario, sense_range, random, out)
        } else {
            let variants: Variants<i64> = (Self::SlowShortest, Self::SlowAodv, Self::SlowDsdv);
            Self::on_csma(variants, scenario, sense_range, random, out)
        }
    }

    fn on_ideal(scenario: &Scenario, mut out: Outbox) -> Self {
        const UNFRAGMENTED: u32 = u32::MAX;
        let link = Ideal::new(scenario);
        if scenario.radio.routing == Routing::Dsdv {
            let dsdv = Dsdv::new(scenario, &mut out);
            Self::IdealDsdv(Stack::new(link, dsdv, None, UNFRAGMENTED, out))
        } else {
            let aodv = Aodv::new(scenario.setting.nodes, scenario.radio.breaks, 0);
            Self::IdealAodv(Stack::new(link, aodv, None, UNFRAGMENTED, out))
        }
    }

    fn on_csma<C: Clock>(
        (with_shortest, with_aodv, with_dsdv): Variants<C>,
        scenario: &Scenario,
        sense_range: f64,
        random: Stream,
        mut out: Outbox,
    ) -> Self {
        let nodes = scenario.setting.nodes;
        let radio = &scenario.radio;
        let room = queue_packets(scenario) as usize;
        let link = Csma::new(scenario, sense_range, room, random);
        let arp = || Some(Arp::new(nodes, radio.buffering));
        match radio.routing {
            Routing::Shortest => {
                with_shortest(Stack::new(link, Shortest, None, FRAGMENT_BYTES, out))
            }
            Routing::Aodv => {
                let aodv = Aodv::new(nodes, radio.breaks, room);
                with_aodv(Stack::new(link, aodv, arp(), FRAGMENT_BYTES, out))
            }
            Routing::Dsdv => {
                let dsdv = Dsdv::new(scenario, &mut out);
                with_dsdv(Stack::new(link, dsdv, arp(), FRAGMENT_BYTES, out))
            }
        }
    }

    /// `way` is given with a stream: the nodes that its request came by, from the next hop to the
    /// destination. They relay it whatever their willingness, and `shortest` follows them while the links hold.
    pub(crate) fn send(
        &mut self,
        now: Time,
        datagram: Datagram,
        way: &[NodeId],
        around: &mut Surroundings,
    ) {
        with_stack!(self, stack => stack.send(now, datagram, way, around))
    }

    /// When `run_before` has something to do, or `NEVER`. Arrivals that `send`, `tick` or `reset_node`
    /// left waiting are collected by the engine without a step.
    #[inline]
    pub(crate) fn next_time(&self) -> Time {
        with_stack!(self, stack => stack.next_time())
    }

    /// Does what is due before `limit`, but stops at an arrival. Gives the time of its last step.
    #[inline]
    pub(crate) fn run_before(&mut self, limit: Time, around: &mut Surroundings) -> Option<Time> {
        with_stack!(self, stack => stack.run_before(limit, around))
    }

    /// The oldest arrival that the engine has not had yet.
    #[inline]
    pub(crate) fn arrival(&mut self) -> Option<Arrival> {
        with_stack!(self, stack => stack.arrival())
    }

    /// A tick has begun, the first included: positions and links may have changed.
    pub(crate) fn tick(&mut self, now: Time, around: &mut Surroundings) {
        with_stack!(self, stack => stack.tick(now, around))
    }

    /// The node has left, and loses its queue and its routes.
    pub(crate) fn reset_node(&mut self, now: Time, node: NodeId, monitor: &mut Monitor) {
        with_stack!(self, stack => stack.reset_node(now, node, monitor))
    }

    /// About how long the node needs for what it has queued.
    pub(crate) fn backlog(&self, now: Time, node: NodeId) -> Time {
        with_stack!(self, stack => stack.backlog(now, node))
    }

    /// The distance in the node's routing table.
    pub(crate) fn known_hops(
        &self,
        now: Time,
        topology: &mut Topology,
        node: NodeId,
        to: NodeId,
    ) -> Option<u32> {
        with_stack!(self, stack => stack.known_hops(now, topology, node, to))
    }
}

#[cfg(test)]
mod tests;
