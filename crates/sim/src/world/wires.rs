//! The wires between nodes that have a backhaul.

use super::links::{Graph, LinkChange};
use super::{NodeId, Time, World, nanos};

pub(super) struct Wires {
    /// Of each node's wire.
    pub delays: Vec<Option<Time>>,
    pub wired: Vec<NodeId>,
    /// Radio links and wires together, for routes.
    pub graph: Graph,
}

impl Wires {
    pub(super) fn new(world: &World) -> Option<Box<Self>> {
        if !world.setting.has_backhaul() {
            return None;
        }
        let classes = &world.setting.classes;
        let delays = world.by_node(classes.iter().map(|class| class.backhaul.map(nanos)));
        let wired = (0..world.setting.nodes).filter(|&node| delays[node as usize].is_some());
        Some(Box::new(Self { wired: wired.collect(), graph: Graph::new(delays.len()), delays }))
    }

    /// The delay of the wire between two nodes, if both have one: the longer of theirs.
    #[inline]
    pub(super) fn between(&self, a: NodeId, b: NodeId) -> Option<Time> {
        // `b` may be the address of a broadcast.
        let delay = self.delays[a as usize]?.max((*self.delays.get(b as usize)?)?);
        (a != b).then_some(delay)
    }

    pub(super) fn follow_radio(&mut self, changes: &[LinkChange]) {
        for &change in changes {
            if self.between(change.node, change.other).is_none() {
                self.graph.apply(change);
            }
        }
    }

    /// Joins the wired nodes that are present, and no others.
    pub(super) fn follow_churn(&mut self, is_present: &[bool]) {
        for &node in &self.wired {
            for &other in self.wired.iter().filter(|&&other| other != node) {
                let is_linked = is_present[node as usize] && is_present[other as usize];
                if self.graph.linked(node, other) != is_linked {
                    self.graph.apply(LinkChange { node, other, is_linked });
                }
            }
        }
    }
}
