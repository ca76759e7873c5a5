//! One search from many destinations at once, a bit for each, in a large network.
//! Without it, a run of 1000 nodes takes up to twice as long.

use super::ways::{Stop, Way};
use super::{Graph, NodeId};
use crate::vectors::Vectors;
use std::ops::Range;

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

/// A node's number within the search, where near nodes have near numbers.
type Place = u16;
/// A table of this length needs no bounds checks.
const PLACES: usize = 1 << Place::BITS;

#[derive(Default)]
pub(super) struct ManyWays {
    vectors: Vectors,
    place_of: Vec<Place>,
    /// Each place's neighbours in the order of their nodes, filled up with itself; and where they are.
    neighbours: Vec<[Place; 4]>,
    fours: Vec<Range<usize>>,
    /// For each place, the searches that have reached it, before and after a level.
    reached: Vec<Marks>,
    next: Vec<Marks>,
    /// The same by distance modulo 3, which is enough to tell which neighbours are nearer.
    by_distance: [Vec<Marks>; 3],
    /// Each way whose start has not been reached: its number, that start, and its bit.
    pending: Vec<(u32, usize, usize)>,
}

impl ManyWays {
    /// This search passes over all nodes once a level, and a plain one over half of them once. A network
    /// is about as many levels across as the square root of its nodes.
    pub(super) fn pays(destinations: usize, nodes: usize) -> bool {
        destinations * destinations > nodes && nodes <= PLACES
    }

    /// `open` has the destination and the number of each way, sorted. All of them have a path.
    pub(super) fn find(
        &mut self,
        graph: &Graph,
        present: &[NodeId],
        open: &[(NodeId, u32)],
        ends: &[(NodeId, NodeId)],
        ways: &mut [Way],
        stops: &mut Vec<Stop>,
    ) {
        self.number(graph, present);
        let mut destinations = open.chunk_by(|a, b| a.0 == b.0).peekable();
        while destinations.peek().is_some() {
            self.begin(destinations.by_ref().take(AT_ONCE), ends);
            for depth in 1..present.len() {
                self.spread(depth);
                let has_arrived =
                    |&mut (_, start, bit): &mut (_, usize, _)| self.reached[start].has(bit);
                for (way, mut place, bit) in self.pending.extract_if(.., has_arrived) {
                    let (node, to) = ends[way as usize];
                    ways[way as usize] = Way { start: stops.len() as u32, hops: depth as u32 };
                    stops.push(Stop { node, to });
                    for nearer in (0..depth).rev().map(|depth| &self.by_distance[depth % 3]) {
                        let others = self.neighbours[self.fours[place].clone()].as_flattened();
                        let next = others.iter().find(|&&other| nearer[other as usize].has(bit));
                        place = *next.expect("the neighbour that the search came from") as usize;
                        stops.push(Stop { node: present[place], to });
                    }
                }
                if self.pending.is_empty() {
                    break;
                }
            }
        }
    }

    fn number(&mut self, graph: &Graph, present: &[NodeId]) {
        self.place_of.resize(graph.nodes(), 0);
        for (place, &node) in present.iter().enumerate() {
            self.place_of[node as usize] = place as Place;
        }
        self.neighbours.clear();
        self.fours.clear();
        for &node in present {
            let start = self.neighbours.len();
            let count = graph.degree(node).div_ceil(4) as usize;
            let fours = &graph.padded_list(node).as_chunks::<4>().0[..count];
            let places = |four: &[NodeId; 4]| four.map(|other| self.place_of[other as usize]);
            self.neighbours.extend(fours.iter().map(places));
            self.fours.push(start..start + count);
        }
    }

    fn begin<'a>(
        &mut self,
        destinations: impl Iterator<Item = &'a [(NodeId, u32)]>,
        ends: &[(NodeId, NodeId)],
    ) {
        for marks in [&mut self.reached, &mut self.next].into_iter().chain(&mut self.by_distance) {
            marks.resize(marks.len().max(self.fours.len()), Marks::default());
            marks[..self.fours.len()].fill(Marks::default());
        }
        self.reached.resize(PLACES, Marks::default());
        self.next.resize(PLACES, Marks::default());
        let place_of = |node: NodeId| self.place_of[node as usize] as usize;
        for (bit, wanted) in destinations.enumerate() {
            let to = place_of(wanted[0].0);
            self.reached[to].0[bit / 64] = 1 << (bit % 64);
            self.by_distance[0][to] = self.reached[to];
            let starts = wanted.iter().map(|&(_, way)| (way, place_of(ends[way as usize].0), bit));
            self.pending.extend(starts);
        }
    }

    fn spread(&mut self, depth: usize) {
        let reached = &self.reached[..];
        let next = &mut self.next[..];
        let at_depth = &mut self.by_distance[depth % 3][..];
        self.vectors.run(
            #[inline(always)]
            || spread(&self.neighbours, &self.fours, reached, next, at_depth),
        );
        std::mem::swap(&mut self.reached, &mut self.next);
    }
}

#[inline(always)]
fn spread(
    neighbours: &[[Place; 4]],
    fours: &[Range<usize>],
    reached: &[Marks],
    next: &mut [Marks],
    at_depth: &mut [Marks],
) {
    let reached = &reached[..PLACES];
    for (((fours, &before), next), at_depth) in fours.iter().zip(reached).zip(next).zip(at_depth) {
        let mut after = before;
        for four in &neighbours[fours.clone()] {
            let [a, b, c, d] = four.map(|other| reached[other as usize]);
            after = after.with(a.with(b).with(c.with(d)));
        }
        *next = after;
        *at_depth = at_depth.with(after.without(before));
    }
}
