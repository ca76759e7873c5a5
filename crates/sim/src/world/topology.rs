//! The network as it stands in the current tick.

use super::churn::{ChurnProcess, Presence};
use super::finder::LinkFinder;
use super::links::Known;
use super::links::{
    Graph, LinkChange, LinkCounts, Neighbours, NodeBits, Routes, Stop, Way, WayFinder,
};
use super::recording::Recording;
use super::wires::Wires;
use super::{ChurnEvent, NodeId, Time, World, links, nanos};
use std::sync::Arc;

pub struct Topology {
    tick: usize,
    tick_length: Time,
    radio: Graph,
    wires: Option<Box<Wires>>,
    routes: Routes,
    /// Of the ways of the latest batch of requests, while the links last.
    pub(super) stops: Vec<Stop>,
    /// For each destination, where among the stops a way to it may begin.
    latest_ways: Vec<u32>,
    link_changes: Vec<LinkChange>,
    counts: LinkCounts,
    presence: Presence,
    churn: ChurnProcess,
    churn_events: Vec<ChurnEvent>,
    next_churn_events: Vec<ChurnEvent>,
    finder: Box<LinkFinder>,
    /// Whether the nodes are moved in the ticks whose links are recorded.
    always_moves: bool,
    recording: Option<Arc<Recording>>,
}

impl World {
    /// At tick 0.
    pub fn topology(&self) -> Topology {
        Topology::new(self, true)
    }

    /// Faster in a recorded world, for a run that needs no positions.
    pub(crate) fn topology_without_positions(&self) -> Topology {
        // A short contact lasts one tick, so contacts cannot skip any.
        Topology::new(self, self.inputs.contacts.is_some())
    }
}

/// The links that routes take.
#[inline]
fn routed<'a>(radio: &'a Graph, wires: &'a Option<Box<Wires>>) -> &'a Graph {
    match wires {
        Some(wires) => &wires.graph,
        None => radio,
    }
}

impl Topology {
    fn new(world: &World, always_moves: bool) -> Self {
        let nodes = world.setting.nodes as usize;
        let radio = Graph::new(nodes);
        let mut topology = Self {
            tick: 0,
            tick_length: nanos(world.setting.tick),
            finder: Box::new(LinkFinder::new(world, &radio)),
            radio,
            wires: Wires::new(world),
            routes: Routes::new(nodes),
            stops: Vec::new(),
            latest_ways: vec![0; nodes],
            link_changes: Vec::new(),
            counts: LinkCounts::default(),
            presence: Presence::of_all(world.setting.nodes),
            churn: ChurnProcess::new(world),
            churn_events: Vec::new(),
            next_churn_events: Vec::new(),
            always_moves,
            recording: world.recording.clone(),
        };
        // Nodes that enter later leave at time 0.
        topology.churn.until(0, &mut topology.next_churn_events);
        topology.enter_tick();
        topology
    }

    pub fn advance(&mut self) {
        self.tick += 1;
        self.enter_tick();
    }

    fn enter_tick(&mut self) {
        std::mem::swap(&mut self.churn_events, &mut self.next_churn_events);
        self.next_churn_events.clear();
        self.churn.until(self.next_tick(), &mut self.next_churn_events);
        self.presence.apply(&self.churn_events);
        self.link_changes.clear();
        let time = self.time();
        if let Some(recording) = &self.recording
            && let Some(changes) = recording.link_changes.read(self.tick)
        {
            if self.always_moves || self.tick == 0 {
                self.finder.advance(time, &self.presence);
            }
            self.link_changes.extend_from_slice(changes);
            self.counts = recording.link_counts[self.tick];
            return self.change_links();
        }
        let takes_over = self.recording.take().is_some();
        if self.finder.advance(time, &self.presence) || takes_over || self.has_new_presence() {
            let changes = &mut self.link_changes;
            self.finder.find(&self.presence, &self.churn_events, &self.radio, changes);
            self.change_links();
            self.count_links();
        }
    }

    fn has_new_presence(&self) -> bool {
        self.tick == 0 || !self.churn_events.is_empty()
    }

    fn links_last(&self) -> bool {
        self.link_changes.is_empty() && !self.has_new_presence()
    }

    fn change_links(&mut self) {
        if self.links_last() {
            return;
        }
        self.routes.forget();
        self.stops.clear();
        for &change in &self.link_changes {
            self.radio.apply(change);
        }
        let has_new_presence = self.has_new_presence();
        if let Some(wires) = &mut self.wires {
            wires.follow_radio(&self.link_changes);
            if has_new_presence {
                wires.follow_churn(&self.presence.is_present);
            }
        }
    }

    fn count_links(&mut self) {
        let present = &self.presence.nodes;
        let graph = routed(&self.radio, &self.wires);
        self.counts = LinkCounts {
            present: present.len() as u64,
            degrees: present.iter().map(|&node| u64::from(self.radio.degree(node))).sum(),
            connected_pairs: self.routes.find_components(graph, present),
        };
    }

    pub(super) fn find_ways(&mut self, finder: &mut WayFinder) {
        let graph = routed(&self.radio, &self.wires);
        let links_last = self.links_last();
        let present = &self.presence.nodes;
        if !self.routes.has_components() {
            self.routes.find_components(graph, present);
        }
        finder.find(graph, &mut self.routes, links_last, &mut self.stops);
    }

    /// Moves on to the tick in which this time lies.
    pub fn advance_to(&mut self, time: Time) {
        while self.next_tick() <= time {
            self.advance();
        }
    }

    /// When this tick began.
    pub fn time(&self) -> Time {
        self.tick as Time * self.tick_length
    }

    pub(crate) fn next_tick(&self) -> Time {
        self.time() + self.tick_length
    }

    #[inline]
    pub fn nodes(&self) -> u32 {
        self.presence.is_present.len() as u32
    }

    #[inline]
    pub(crate) fn is_present(&self, node: NodeId) -> bool {
        self.presence.is_present[node as usize]
    }

    /// In ascending order.
    #[inline]
    pub fn present_nodes(&self) -> &[NodeId] {
        &self.presence.nodes
    }

    #[inline]
    pub fn position(&self, node: NodeId) -> (f64, f64) {
        (self.finder.movement.x[node as usize], self.finder.movement.y[node as usize])
    }

    /// Who left and returned at the start of this tick, in order.
    pub(crate) fn churn_events(&self) -> &[ChurnEvent] {
        &self.churn_events
    }

    pub(crate) fn next_churn_events(&self) -> &[ChurnEvent] {
        &self.next_churn_events
    }

    pub fn link_counts(&self) -> LinkCounts {
        self.counts
    }

    /// Both ends of each radio link that came or went at the start of this tick, sorted.
    pub(crate) fn link_changes(&self) -> &[LinkChange] {
        &self.link_changes
    }

    /// The delay of the wire between two nodes, if there is one.
    #[inline]
    pub(crate) fn wire(&self, a: NodeId, b: NodeId) -> Option<Time> {
        self.wires.as_ref()?.between(a, b)
    }

    /// The other nodes that this one has a wire to, with its delay.
    pub fn wires_of(&self, node: NodeId) -> Vec<(NodeId, Time)> {
        let Some(wires) = &self.wires else { return Vec::new() };
        let mut peers = Vec::new();
        for &other in &wires.wired {
            if self.is_present(other)
                && let Some(delay) = wires.between(node, other)
            {
                peers.push((other, delay));
            }
        }
        peers
    }

    #[inline]
    pub(crate) fn has_wire(&self, node: NodeId) -> bool {
        self.wires.as_ref().is_some_and(|wires| wires.delays[node as usize].is_some())
    }

    /// Whether a message can go from one to the other in one hop, by radio or by wire.
    #[inline(always)]
    pub(crate) fn joined(&self, a: NodeId, b: NodeId) -> bool {
        self.linked(a, b) || self.wire(a, b).is_some() && self.is_present(a) && self.is_present(b)
    }

    /// By radio, as are `degree` and `neighbours`. Routes take wires too.
    #[inline]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        self.radio.linked(a, b)
    }

    #[inline]
    pub fn degree(&self, node: NodeId) -> u32 {
        self.radio.degree(node)
    }

    #[inline(always)]
    pub fn neighbours(&self, node: NodeId) -> Neighbours<'_> {
        self.radio.neighbours(node)
    }

    /// The neighbours some at a time, without a borrow. `None` after the last.
    #[inline(always)]
    pub(crate) fn neighbour_bits(&self, node: NodeId, count: usize) -> Option<NodeBits> {
        self.radio.neighbour_bits(node, count)
    }

    /// The nodes on this way, and then those on the later ways of its batch.
    #[inline]
    pub(crate) fn stops_from(&self, way: Way) -> impl Iterator<Item = NodeId> {
        self.stops.iter().skip(way.start as usize).map(|stop| stop.node)
    }

    /// The nodes on this way may ask for their distances to its end, which then need no search.
    /// Gains 7 % under `cache-path`.
    #[inline]
    pub(crate) fn expect_questions(&mut self, way: Way, to: NodeId) {
        self.latest_ways[to as usize] = way.start;
    }

    /// Searches are kept per destination, so ask many times for the same `to`.
    #[inline]
    pub fn hops(&mut self, from: NodeId, to: NodeId) -> Option<u32> {
        match self.routes.known_hops(from, to) {
            Known::Is(hops) => Some(hops),
            Known::NoPath => None,
            Known::Nothing => self.find_hops(from, to),
        }
    }

    #[cold]
    fn find_hops(&mut self, from: NodeId, to: NodeId) -> Option<u32> {
        // A search is worth more where it is kept for long.
        if !self.links_last() {
            match links::hops_by_stops(&self.stops, self.latest_ways[to as usize], from, to) {
                Known::Is(hops) => return Some(hops),
                Known::NoPath => return None,
                Known::Nothing => {}
            }
        }
        self.routes.hops(routed(&self.radio, &self.wires), from, to)
    }

    /// The lowest-numbered neighbour that is one hop nearer; `to` itself when already there.
    #[inline]
    pub(crate) fn next_hop(&mut self, from: NodeId, to: NodeId) -> Option<NodeId> {
        self.routes.next_hop(routed(&self.radio, &self.wires), from, to)
    }

    /// The same between two different nodes. It needs no search if `from` is at this place in the ways of
    /// the latest requests, so a wrong guess costs only time.
    #[inline]
    pub(crate) fn next_hop_at(&mut self, place: u32, from: NodeId, to: NodeId) -> Option<NodeId> {
        match links::next_stop(&self.stops, place, from, to) {
            Known::Is(next) => Some(next),
            Known::NoPath => None,
            Known::Nothing => self.next_hop(from, to),
        }
    }
}
