//! Turns one tick's linked pairs into changes of the graph.

use super::{Graph, LinkChange, NodeId};

pub(in crate::world) struct Difference {
    /// How many of each node's links are still there; 0 between two calls.
    kept: Vec<u32>,
}

impl Difference {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { kept: vec![0; nodes] }
    }

    /// Puts into `changes`, in order, how the pairs differ from the graph's links. `is_pair` says whether
    /// two nodes are among them, and `nodes` has at least all that are linked in either.
    pub(crate) fn find(
        &mut self,
        pairs: &[(NodeId, NodeId)],
        is_pair: impl Fn(NodeId, NodeId) -> bool,
        nodes: impl Iterator<Item = NodeId>,
        graph: &Graph,
        changes: &mut Vec<LinkChange>,
    ) {
        for &(a, b) in pairs {
            if graph.linked(a, b) {
                self.kept[a as usize] += 1;
                self.kept[b as usize] += 1;
            } else {
                changes.extend(LinkChange::both_ends(a, b, true));
            }
        }
        for node in nodes {
            if std::mem::take(&mut self.kept[node as usize]) == graph.degree(node) {
                continue;
            }
            for other in graph.neighbours(node) {
                if !is_pair(node, other) {
                    changes.push(LinkChange { node, other, is_linked: false });
                }
            }
        }
        changes.sort_unstable();
        // A node may be named twice.
        changes.dedup();
    }
}
