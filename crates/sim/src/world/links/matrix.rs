//! Finds the links of a small network by measuring every pair. With the grid, a run of 100 nodes takes
//! a third longer.

use super::bits::{NodeBits, Word, whole};
use super::kernel::{Points, link_all};
use super::{Graph, Layout, LinkChange, NodeId};
use crate::vectors::Vectors;

/// All its lists have the shape of the graph's matrix.
pub(in crate::world) struct Matrix {
    pub(super) vectors: Vectors,
    points: Points,
    /// Byte by byte. A pair is measured only in the row of its lower node.
    measured: Vec<u8>,
    /// In each row, the nodes that are higher than its own.
    higher: Vec<u128>,
    /// In each row, the changes that the rows of lower nodes have found.
    mirrored: Vec<u128>,
}

impl Matrix {
    pub(crate) fn new(nodes: usize) -> Self {
        let words = nodes.div_ceil(128);
        let mut higher = Vec::new();
        for node in 0..nodes {
            for word in 0..words {
                higher.push(u128::MAX.unbounded_shl((node + 1).saturating_sub(128 * word) as u32));
            }
        }
        Self {
            vectors: Vectors::default(),
            points: Points::new(nodes),
            measured: vec![0; nodes * words * size_of::<Word>()],
            higher,
            mirrored: vec![0; nodes * words],
        }
    }

    /// Appends, in order, how the layout's links differ from the graph's.
    pub(crate) fn find(&mut self, layout: &Layout, graph: &Graph, changes: &mut Vec<LinkChange>) {
        self.points.place(layout);
        link_all(self.vectors, &self.points, &mut self.measured);
        let words = graph.words();
        let before = graph.rows::<1>();
        let all = self.measured.as_chunks().0.iter().zip(before).zip(&self.higher);
        for (word, ((&now, &[before]), higher)) in all.enumerate() {
            let found = (u128::from_le_bytes(now) ^ whole(before)) & higher;
            let bits = found | std::mem::take(&mut self.mirrored[word]);
            if bits == 0 {
                continue;
            }
            let node = (word / words) as NodeId;
            for other in (NodeBits { bits, place: word % words }) {
                changes.push(LinkChange { node, other, is_linked: !graph.linked(node, other) });
                let there = &mut self.mirrored[other as usize * words + node as usize / 128];
                *there |= u128::from(other > node) << (node % 128);
            }
        }
    }
}
