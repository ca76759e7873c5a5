//! The network as it stands in the current tick.

use super::churn::{Attendance, ChurnProcess};
use super::linker::Linker;
use super::links::{Dense, Layout, LinkCounts, Listed, Neighbours, Sparse};
use super::movement::Movement;
use super::recording::Recording;
use super::{ChurnEvent, NodeId, Time, World, nanos, seconds};
use std::sync::Arc;

pub(super) enum Links {
    Dense(Box<Dense>),
    Sparse(Box<Sparse>),
    Listed(Box<Listed>, Box<Linker>),
}

pub(crate) struct Topology {
    tick: usize,
    tick_length: Time,
    movement: Movement,
    churn: ChurnProcess,
    ranges: Vec<f64>,
    attendance: Attendance,
    /// The delay of each node's wire; empty where no node has one.
    wires: Vec<Option<Time>>,
    churn_events: Vec<ChurnEvent>,
    next_churn_events: Vec<ChurnEvent>,
    pub(super) links: Links,
    counts: LinkCounts,
    recording: Option<Arc<Recording>>,
}

impl World {
    /// At tick 0.
    pub(crate) fn topology(&self) -> Topology {
        Topology::new(self, None)
    }

    /// Faster in a recorded world, for a run that needs no positions.
    pub(crate) fn topology_without_positions(&self) -> Topology {
        Topology::new(self, self.recording.clone())
    }
}

fn wired(wires: &[Option<Time>]) -> impl Iterator<Item = NodeId> {
    (0..).zip(wires).filter(|(_, wire)| wire.is_some()).map(|(node, _)| node)
}

impl Topology {
    /// With a `recording`, positions are not kept up to date.
    fn new(world: &World, recording: Option<Arc<Recording>>) -> Self {
        let nodes = world.setting.nodes as usize;
        let mut wires = Vec::new();
        let classes = &world.setting.classes;
        if classes.iter().any(|class| class.backhaul.is_some()) {
            wires = world.by_node(classes.iter().map(|class| class.backhaul.map(nanos)));
        }
        let links = match Linker::new(world) {
            Some(linker) => Links::Listed(Listed::new(nodes, wired(&wires).collect()), linker),
            None => Dense::new(nodes).map_or_else(|| Links::Sparse(Box::default()), Links::Dense),
        };
        let mut topology = Self {
            tick: 0,
            tick_length: nanos(world.setting.tick),
            movement: Movement::new(world),
            churn: ChurnProcess::new(world),
            ranges: world.ranges(),
            attendance: Attendance::of_all(world.setting.nodes),
            wires,
            churn_events: Vec::new(),
            next_churn_events: Vec::new(),
            links,
            counts: LinkCounts::default(),
            recording,
        };
        // Nodes that enter later leave at time 0.
        topology.churn.until(0, &mut topology.next_churn_events);
        topology.enter_tick();
        topology
    }

    pub(crate) fn advance(&mut self) {
        self.tick += 1;
        self.enter_tick();
    }

    fn enter_tick(&mut self) {
        std::mem::swap(&mut self.churn_events, &mut self.next_churn_events);
        self.next_churn_events.clear();
        self.churn.until(self.next_tick(), &mut self.next_churn_events);
        self.attendance.apply(&self.churn_events);
        if let (Some(recording), Links::Dense(links)) = (&self.recording, &mut self.links)
            && let Some(counts) = recording.restore(self.tick, links)
        {
            self.counts = counts;
            return;
        }
        let (time, attendance) = (self.time(), &self.attendance);
        let has_changed = match &mut self.links {
            Links::Listed(_, linker) => linker.advance(time, &mut self.movement, &attendance.nodes),
            _ => self.movement.advance(seconds(time)),
        };
        if has_changed || !self.churn_events.is_empty() {
            let layout = Layout {
                x: &self.movement.x,
                y: &self.movement.y,
                ranges: &self.ranges,
                present: &attendance.is_present,
            };
            self.counts = match &mut self.links {
                Links::Dense(links) => links.rebuild(&layout),
                Links::Sparse(links) => links.rebuild(&layout),
                Links::Listed(links, linker) => links.rebuild(
                    &attendance.nodes,
                    linker.pairs(&self.movement, &self.ranges, attendance),
                ),
            };
        }
    }

    /// Moves on to the tick in which this time lies.
    pub(crate) fn advance_to(&mut self, time: Time) {
        while self.next_tick() <= time {
            self.advance();
        }
    }

    /// When this tick began.
    pub(crate) fn time(&self) -> Time {
        self.tick as Time * self.tick_length
    }

    pub(crate) fn next_tick(&self) -> Time {
        self.time() + self.tick_length
    }

    #[inline]
    pub(crate) fn nodes(&self) -> u32 {
        self.attendance.is_present.len() as u32
    }

    #[inline]
    pub(crate) fn is_present(&self, node: NodeId) -> bool {
        self.attendance.is_present[node as usize]
    }

    /// In ascending order.
    #[inline]
    pub(crate) fn present_nodes(&self) -> &[NodeId] {
        &self.attendance.nodes
    }

    #[inline]
    pub(crate) fn position(&self, node: NodeId) -> (f64, f64) {
        (self.movement.x[node as usize], self.movement.y[node as usize])
    }

    /// Who left and returned at the start of this tick, in order.
    pub(crate) fn churn_events(&self) -> &[ChurnEvent] {
        &self.churn_events
    }

    pub(crate) fn next_churn_events(&self) -> &[ChurnEvent] {
        &self.next_churn_events
    }

    pub(crate) fn link_counts(&self) -> LinkCounts {
        self.counts
    }

    /// The delay of the wire between two nodes, if both have one: the longer of theirs.
    #[inline(always)]
    pub(crate) fn wire(&self, a: NodeId, b: NodeId) -> Option<Time> {
        let first = (*self.wires.get(a as usize)?)?;
        let second = (*self.wires.get(b as usize)?)?;
        (a != b).then_some(first.max(second))
    }

    /// The other nodes that this one has a wire to, with its delay.
    pub(crate) fn wires_of(&self, node: NodeId) -> Vec<(NodeId, Time)> {
        let Links::Listed(links, _) = &self.links else { return Vec::new() };
        let present = links.wired.iter().filter(|&&other| self.is_present(other));
        present.filter_map(|&other| Some((other, self.wire(node, other)?))).collect()
    }

    #[inline(always)]
    pub(crate) fn has_wire(&self, node: NodeId) -> bool {
        self.wires.get(node as usize).is_some_and(Option::is_some)
    }

    /// Whether a message can go from one to the other in one hop, by radio or by wire.
    #[inline(always)]
    pub(crate) fn joined(&self, a: NodeId, b: NodeId) -> bool {
        self.linked(a, b) || self.wire(a, b).is_some() && self.is_present(a) && self.is_present(b)
    }

    /// By radio, as are `degree` and `neighbours`. Routes take wires too.
    #[inline(always)]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        match &self.links {
            Links::Dense(links) => links.linked(a, b),
            Links::Sparse(links) => links.linked(a, b),
            Links::Listed(links, _) => links.linked(a, b),
        }
    }

    #[inline]
    pub(crate) fn degree(&self, node: NodeId) -> u32 {
        match &self.links {
            Links::Dense(links) => links.degree(node),
            Links::Sparse(links) => links.list(node).len() as u32,
            Links::Listed(links, _) => links.list(node).len() as u32,
        }
    }

    #[inline]
    pub(crate) fn neighbours(&self, node: NodeId) -> Neighbours<'_> {
        match &self.links {
            Links::Dense(links) => Neighbours::Bits(links.row(node)),
            Links::Sparse(links) => Neighbours::List(links.list(node).iter()),
            Links::Listed(links, _) => Neighbours::List(links.list(node).iter()),
        }
    }

    #[inline(always)]
    fn route(&mut self, from: NodeId, to: NodeId) -> Option<(u32, NodeId)> {
        match &mut self.links {
            Links::Dense(links) => links.route(from, to),
            Links::Sparse(links) => links.route(from, to),
            Links::Listed(links, _) => links.route(from, to),
        }
    }

    /// Searches are kept per destination, so ask many times for the same `to`.
    #[inline(always)]
    pub(crate) fn hops(&mut self, from: NodeId, to: NodeId) -> Option<u32> {
        self.route(from, to).map(|(hops, _)| hops)
    }

    /// The lowest-numbered neighbour that is one hop nearer; `to` itself when already there.
    #[inline(always)]
    pub(crate) fn next_hop(&mut self, from: NodeId, to: NodeId) -> Option<NodeId> {
        self.route(from, to).map(|(_, next)| next)
    }
}

/// Reports the links that came and went between two looks at a topology.
#[derive(Default)]
pub(crate) struct LinkWatch {
    rows: Vec<u128>,
    lists: Vec<Vec<NodeId>>,
    /// Who was there at the last look. No other node has lost a link since.
    were_present: Vec<NodeId>,
}

impl LinkWatch {
    /// At the next look, all of the node's links are new to it.
    pub(crate) fn forget(&mut self, node: NodeId) {
        if let Some(row) = self.rows.get_mut(node as usize) {
            *row = 0;
        }
        if let Some(list) = self.lists.get_mut(node as usize) {
            list.clear();
        }
    }

    /// Calls `changed(node, neighbour, is_linked)` at both ends of each such link.
    pub(crate) fn look(
        &mut self,
        topology: &Topology,
        mut changed: impl FnMut(NodeId, NodeId, bool),
    ) {
        match &topology.links {
            Links::Dense(links) => {
                self.rows.resize(topology.nodes() as usize, 0);
                for (node, before) in (0..).zip(&mut self.rows) {
                    let row = links.row(node);
                    Neighbours::Bits(row ^ *before)
                        .for_each(|other| changed(node, other, links.linked(node, other)));
                    *before = row;
                }
            }
            Links::Sparse(links) => {
                self.lists.resize(topology.nodes() as usize, Vec::new());
                for (node, before) in (0..).zip(&mut self.lists) {
                    compare(node, before, links.list(node), &mut changed);
                }
            }
            Links::Listed(links, _) => {
                self.lists.resize(topology.nodes() as usize, Vec::new());
                self.were_present.extend(topology.present_nodes());
                self.were_present.sort();
                self.were_present.dedup();
                for &node in &self.were_present {
                    compare(node, &mut self.lists[node as usize], links.list(node), &mut changed);
                }
                topology.present_nodes().clone_into(&mut self.were_present);
            }
        }
    }
}

/// Reports how a node's neighbours differ from those `before`, which it brings up to date.
#[inline]
fn compare(
    node: NodeId,
    before: &mut Vec<NodeId>,
    list: &[NodeId],
    changed: &mut impl FnMut(NodeId, NodeId, bool),
) {
    if list != before.as_slice() {
        let gone = before.iter().filter(|other| list.binary_search(other).is_err());
        gone.for_each(|&other| changed(node, other, false));
        let new = list.iter().filter(|other| before.binary_search(other).is_err());
        new.for_each(|&other| changed(node, other, true));
        list.clone_into(before);
    }
}
