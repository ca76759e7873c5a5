//! Finds the links of a small network by measuring every pair.

use super::bits::{Bits, Word};
use super::kernel::{Points, link_all};
use super::{Graph, Layout, LinkChange};
use crate::vectors::Vectors;

pub(in crate::world) struct Matrix {
    pub(super) vectors: Vectors,
    points: Points,
    /// The rows of the graph's matrix, byte by byte.
    bytes: Vec<u8>,
}

impl Matrix {
    pub(crate) fn new(nodes: usize) -> Self {
        let bytes = vec![0; nodes * nodes.div_ceil(128) * size_of::<Word>()];
        Self { vectors: Vectors::default(), points: Points::new(nodes), bytes }
    }

    /// Appends, in order, how the layout's links differ from the graph's.
    pub(crate) fn find(&mut self, layout: &Layout, graph: &Graph, changes: &mut Vec<LinkChange>) {
        self.points.place(layout);
        link_all(self.vectors, &self.points, &mut self.bytes);
        let halves = self.bytes.as_chunks::<8>().0;
        for (node, row) in (0..).zip(halves.chunks_exact(2 * graph.words())) {
            let before = graph.row(node).unwrap_or_default();
            for (place, (now, before)) in row.as_chunks::<2>().0.iter().zip(before).enumerate() {
                let differences = [0, 1].map(|half| u64::from_le_bytes(now[half]) ^ before[half]);
                for other in Bits::of_word(differences, place) {
                    changes.push(LinkChange { node, other, is_linked: !graph.linked(node, other) });
                }
            }
        }
    }
}
