//! One search from many destinations at once, a bit for each, in a large network.

use super::ways::{Stop, Way};
use super::{Graph, NodeId};
use crate::vectors::Vectors;

const LANES: usize = 4;
const AT_ONCE: usize = 64 * LANES;

/// A bit for each destination, in one vector register.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Marks([u64; LANES]);

impl Marks {
    #[inline(always)]
    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64 % LANES] >> (bit % 64) & 1 != 0
    }

    #[inline(always)]
    fn with(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] | other.0[lane]))
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] & !other.0[lane]))
    }
}

#[derive(Default)]
pub(super) struct ManyWays {
    vectors: Vectors,
    /// For each node, the searches that have reached it, before and after a level.
    reached: Vec<Marks>,
    next: Vec<Marks>,
    /// The same by distance modulo 3, which is enough to tell which neighbours are nearer.
    by_distance: [Vec<Marks>; 3],
    /// The place and the bit of each way whose start has not been reached.
    pending: Vec<(u32, usize)>,
}

impl ManyWays {
    /// This search passes over all nodes once a level, and a plain one over half of them once. A network
    /// is about as many levels across as the square root of its nodes.
    pub(super) fn pays(destinations: usize, nodes: usize) -> bool {
        destinations * destinations > nodes
    }

    /// `open` has the destination and the place of each way, sorted. All of them have a path.
    pub(super) fn find(
        &mut self,
        graph: &Graph,
        present: &[NodeId],
        open: &[(NodeId, u32)],
        ends: &[(NodeId, NodeId)],
        ways: &mut [Way],
        stops: &mut Vec<Stop>,
    ) {
        let mut destinations = open.chunk_by(|a, b| a.0 == b.0).peekable();
        while destinations.peek().is_some() {
            for marks in
                [&mut self.reached, &mut self.next].into_iter().chain(&mut self.by_distance)
            {
                marks.resize(graph.nodes(), Marks::default());
                present.iter().for_each(|&node| marks[node as usize] = Marks::default());
            }
            for (bit, wanted) in destinations.by_ref().take(AT_ONCE).enumerate() {
                let to = wanted[0].0 as usize;
                self.reached[to].0[bit / 64] = 1 << (bit % 64);
                self.by_distance[0][to] = self.reached[to];
                self.pending.extend(wanted.iter().map(|&(_, place)| (place, bit)));
            }
            for depth in 1..present.len() {
                self.spread(graph, present, depth);
                let has_arrived = |&mut (place, bit): &mut (u32, usize)| {
                    self.reached[ends[place as usize].0 as usize].has(bit)
                };
                for (place, bit) in self.pending.extract_if(.., has_arrived) {
                    let (mut node, to) = ends[place as usize];
                    ways[place as usize] = Way { start: stops.len() as u32, hops: depth as u32 };
                    stops.push(Stop { node, to });
                    for nearer in (0..depth).rev().map(|depth| &self.by_distance[depth % 3]) {
                        let mut neighbours = graph.padded_list(node).iter().copied();
                        let next =
                            neighbours.find(|&other| nearer[other as usize].has(bit));
                        node = next.expect("the neighbour that the search came from");
                        stops.push(Stop { node, to });
                    }
                }
                if self.pending.is_empty() {
                    break;
                }
            }
        }
    }

    fn spread(&mut self, graph: &Graph, present: &[NodeId], depth: usize) {
        let (reached, next) = (&self.reached[..], &mut self.next[..]);
        let at_depth = &mut self.by_distance[depth % 3][..];
        self.vectors.run(#[inline(always)] || spread(graph, present, reached, next, at_depth));
        std::mem::swap(&mut self.reached, &mut self.next);
    }
}

#[inline(always)]
fn spread(graph: &Graph, present: &[NodeId], reached: &[Marks], next: &mut [Marks], at_depth: &mut [Marks]) {
    for &node in present {
        let before = reached[node as usize];
        let mut after = before;
        let fours = graph.padded_list(node).as_chunks::<4>().0;
        for four in &fours[..graph.degree(node).div_ceil(4) as usize] {
            after = four.iter().fold(after, |all, &other| all.with(reached[other as usize]));
        }
        next[node as usize] = after;
        at_depth[node as usize] = at_depth[node as usize].with(after.without(before));
    }
}
