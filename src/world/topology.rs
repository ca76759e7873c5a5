//! The network as it stands in the current tick.

use super::churn::ChurnProcess;
use super::links::{Dense, Layout, LinkCounts, Neighbours, Sparse};
use super::movement::Movement;
use super::recording::Recording;
use super::{ChurnEvent, NodeId, Time, World, nanos, seconds};
use std::sync::Arc;

pub(super) enum Links {
    Dense(Box<Dense>),
    Sparse(Box<Sparse>),
}

pub(crate) struct Topology {
    tick: usize,
    tick_length: Time,
    movement: Movement,
    churn: ChurnProcess,
    ranges: Vec<f64>,
    present: Vec<bool>,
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

impl Topology {
    /// With a `recording`, positions are not kept up to date.
    fn new(world: &World, recording: Option<Arc<Recording>>) -> Self {
        let nodes = world.setting.nodes as usize;
        let mut topology = Self {
            tick: 0,
            tick_length: nanos(world.setting.tick),
            movement: Movement::new(world),
            churn: ChurnProcess::new(world),
            ranges: world.ranges(),
            present: vec![true; nodes],
            churn_events: Vec::new(),
            next_churn_events: Vec::new(),
            links: Dense::new(nodes).map_or_else(|| Links::Sparse(Box::default()), Links::Dense),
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
        for &change in &self.churn_events {
            let (ChurnEvent::Leaves(node) | ChurnEvent::Returns(node)) = change;
            self.present[node as usize] = change == ChurnEvent::Returns(node);
        }
        if let (Some(recording), Links::Dense(links)) = (&self.recording, &mut self.links)
            && let Some(counts) = recording.restore(self.tick, links)
        {
            self.counts = counts;
        } else if self.movement.advance(seconds(self.time())) || !self.churn_events.is_empty() {
            let layout = Layout {
                x: &self.movement.x,
                y: &self.movement.y,
                ranges: &self.ranges,
                present: &self.present,
            };
            self.counts = match &mut self.links {
                Links::Dense(links) => links.rebuild(&layout),
                Links::Sparse(links) => links.rebuild(&layout),
            };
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
        self.present.len() as u32
    }

    #[inline]
    pub(crate) fn is_present(&self, node: NodeId) -> bool {
        self.present[node as usize]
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

    #[inline(always)]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        match &self.links {
            Links::Dense(links) => links.linked(a, b),
            Links::Sparse(links) => links.linked(a, b),
        }
    }

    #[inline]
    pub(crate) fn degree(&self, node: NodeId) -> u32 {
        match &self.links {
            Links::Dense(links) => links.degree(node),
            Links::Sparse(links) => links.list(node).len() as u32,
        }
    }

    #[inline]
    pub(crate) fn neighbours(&self, node: NodeId) -> Neighbours<'_> {
        match &self.links {
            Links::Dense(links) => Neighbours::Bits(links.row(node)),
            Links::Sparse(links) => Neighbours::List(links.list(node).iter()),
        }
    }

    #[inline(always)]
    fn route(&mut self, from: NodeId, to: NodeId) -> Option<(u32, NodeId)> {
        match &mut self.links {
            Links::Dense(links) => links.route(from, to),
            Links::Sparse(links) => links.route(from, to),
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
                self.rows.resize(topology.present.len(), 0);
                for (node, before) in (0..).zip(&mut self.rows) {
                    let row = links.row(node);
                    Neighbours::Bits(row ^ *before)
                        .for_each(|other| changed(node, other, links.linked(node, other)));
                    *before = row;
                }
            }
            Links::Sparse(links) => {
                self.lists.resize(topology.present.len(), Vec::new());
                for (node, before) in (0..).zip(&mut self.lists) {
                    let list = links.list(node);
                    if list != before.as_slice() {
                        let gone = before.iter().filter(|other| list.binary_search(other).is_err());
                        gone.for_each(|&other| changed(node, other, false));
                        let new = list.iter().filter(|other| before.binary_search(other).is_err());
                        new.for_each(|&other| changed(node, other, true));
                        list.clone_into(before);
                    }
                }
            }
        }
    }
}
