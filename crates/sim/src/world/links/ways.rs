//! The ways from requesters to owners, found for many requests at once.
//!
//! They are the same in every run of a world, so a recording keeps them.

use super::Known;
use super::bits::{NodeSet, Word, with_rows};
use super::many_ways::ManyWays;
use super::{Graph, NodeId, Routes};

/// One node of a way. The stop after it is its next hop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::world) struct Stop {
    pub(in crate::world) node: NodeId,
    pub(super) to: NodeId,
}

/// The next stop of a node that has no path.
const NOWHERE: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Way {
    /// The place of its first stop.
    pub start: u32,
    pub(super) hops: u32,
}

impl Way {
    pub(crate) const UNKNOWN: Self = Self { start: 0, hops: NOWHERE };

    /// `None` if there is no path.
    #[inline]
    pub(crate) fn hops(self) -> Option<u32> {
        (self.hops != NOWHERE).then_some(self.hops)
    }
}

/// What the stop at `place` says of the next hop, if it is a stop of this node towards another one, `to`.
#[inline]
pub(in crate::world) fn next_stop(
    stops: &[Stop],
    place: u32,
    node: NodeId,
    to: NodeId,
) -> Known<NodeId> {
    debug_assert_ne!(node, to);
    match stops.get(place as usize..) {
        Some([here, next, ..]) if *here == (Stop { node, to }) => {
            if next.node == NOWHERE {
                Known::NoPath
            } else {
                Known::Is(next.node)
            }
        }
        _ => Known::Nothing,
    }
}

/// The result of a search for the distance, if `from` is a stop of the way at `place`, and that leads to `to`.
pub(in crate::world) fn hops_by_stops(
    stops: &[Stop],
    place: u32,
    from: NodeId,
    to: NodeId,
) -> Known<u32> {
    let mut start = None;
    for (place, stop) in (0..).zip(stops.get(place as usize..).unwrap_or_default()) {
        if stop.to != to {
            break;
        }
        if stop.node == from {
            start = Some(place);
        }
        if stop.node == to || stop.node == NOWHERE {
            let Some(start) = start else { break };
            return if stop.node == to { Known::Is(place - start) } else { Known::NoPath };
        }
    }
    Known::Nothing
}

#[derive(Default)]
pub(in crate::world) struct WayFinder {
    /// The ends of each way that is wanted: from, to.
    pub ends: Vec<(NodeId, NodeId)>,
    /// In the same order.
    pub ways: Vec<Way>,
    /// The destination and the place of each way that needs a search, sorted.
    open: Vec<(NodeId, u32)>,
    levels: Vec<u128>,
    many: ManyWays,
}

impl WayFinder {
    /// Finds the `ways` of the `ends`, and replaces the stops by theirs. `routes` must have the components.
    /// Where the links of a large graph last, it keeps its searches, and that beats any other method.
    pub(crate) fn find(
        &mut self,
        graph: &Graph,
        routes: &mut Routes,
        links_last: bool,
        stops: &mut Vec<Stop>,
    ) {
        stops.clear();
        self.ways.clear();
        self.open.clear();
        for (place, &(from, to)) in (0..).zip(&self.ends) {
            let mut way = Way { start: stops.len() as u32, hops: NOWHERE };
            if from == to {
                way.hops = 0;
            } else if routes.are_apart(graph, from, to) {
                stops.extend([Stop { node: from, to }, Stop { node: NOWHERE, to }]);
            } else if graph.is_small() {
                with_rows!(graph, walk_rows(from, to, &mut self.levels, stops));
                way.hops = stops.len() as u32 - way.start - 1;
            } else {
                self.open.push((to, place));
            }
            self.ways.push(way);
        }
        self.open.sort_unstable();
        let destinations = self.open.chunk_by(|a, b| a.0 == b.0).count();
        let present = &routes.in_order;
        if !links_last && ManyWays::pays(destinations, present.len()) {
            return self.many.find(graph, present, &self.open, &self.ends, &mut self.ways, stops);
        }
        for &(to, place) in &self.open {
            let start = stops.len() as u32;
            let (mut node, _) = self.ends[place as usize];
            stops.push(Stop { node, to });
            while node != to {
                node = routes.next_hop(graph, node, to).expect("a path within a component");
                stops.push(Stop { node, to });
            }
            self.ways[place as usize] = Way { start, hops: stops.len() as u32 - start - 1 };
        }
    }
}

/// Appends the stops between two nodes that have a path. It keeps only the levels of its search, which
/// gains 30 % on writing distances.
#[inline]
fn walk_rows<const WORDS: usize>(
    rows: &[[Word; WORDS]],
    from: NodeId,
    to: NodeId,
    levels: &mut Vec<u128>,
    stops: &mut Vec<Stop>,
) {
    let goal = NodeSet::of(&rows[from as usize]);
    let mut level = NodeSet::only(to);
    let mut seen = NodeSet::EMPTY;
    levels.clear();
    level.store(levels);
    while level.within(goal).is_empty() {
        assert!(!level.is_empty(), "the ends of a way are in one component");
        seen = seen.with(level);
        level = level.neighbours(rows, |_| {}).without(seen);
        level.store(levels);
    }
    let mut node = from;
    stops.push(Stop { node, to });
    for level in NodeSet::stored(levels).rev() {
        node = NodeSet::of(&rows[node as usize]).within(level).lowest();
        stops.push(Stop { node, to });
    }
}
