//! One search from many destinations at once, a bit for each, in a large network.

use super::ways::{Stop, Way};
use super::{Graph, NodeId};

const LANES: usize = 3;
const AT_ONCE: usize = 64 * LANES;

/// A bit for each destination.
type Marks = [u64; LANES];

#[inline(always)]
fn is_marked(marks: &Marks, bit: usize) -> bool {
    marks[bit / 64 % LANES] >> (bit % 64) & 1 != 0
}

#[derive(Default)]
pub(super) struct ManyWays {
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
                marks.resize(graph.nodes(), [0; LANES]);
                present.iter().for_each(|&node| marks[node as usize] = [0; LANES]);
            }
            for (bit, wanted) in destinations.by_ref().take(AT_ONCE).enumerate() {
                let to = wanted[0].0 as usize;
                self.reached[to][bit / 64] = 1 << (bit % 64);
                self.by_distance[0][to] = self.reached[to];
                self.pending.extend(wanted.iter().map(|&(_, place)| (place, bit)));
            }
            for depth in 1..present.len() {
                self.spread(graph, present, depth);
                let has_arrived = |&mut (place, bit): &mut (u32, usize)| {
                    is_marked(&self.reached[ends[place as usize].0 as usize], bit)
                };
                for (place, bit) in self.pending.extract_if(.., has_arrived) {
                    let (mut node, to) = ends[place as usize];
                    ways[place as usize] = Way { start: stops.len() as u32, hops: depth as u32 };
                    stops.push(Stop { node, to });
                    for nearer in (0..depth).rev().map(|depth| &self.by_distance[depth % 3]) {
                        let mut neighbours = graph.padded_list(node).iter().copied();
                        let next =
                            neighbours.find(|&other| is_marked(&nearer[other as usize], bit));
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
        let (reached, at_depth) = (&self.reached, &mut self.by_distance[depth % 3]);
        for &node in present {
            let before = reached[node as usize];
            let mut after = before;
            let fours = graph.padded_list(node).as_chunks::<4>().0;
            for &other in fours[..graph.degree(node).div_ceil(4) as usize].as_flattened() {
                let marks = reached[other as usize];
                after = std::array::from_fn(|lane| after[lane] | marks[lane]);
            }
            self.next[node as usize] = after;
            let marks = &mut at_depth[node as usize];
            *marks = std::array::from_fn(|lane| marks[lane] | after[lane] & !before[lane]);
        }
        std::mem::swap(&mut self.reached, &mut self.next);
    }
}
