//! Links and routes of up to 128 nodes, as bit sets.

use super::kernel::{CAPACITY, Kernel, Points};
use super::{Layout, LinkCounts, NodeId};

#[inline]
pub(super) fn take_lowest(bits: &mut u128) -> Option<NodeId> {
    (*bits != 0).then(|| {
        let lowest = bits.trailing_zeros();
        *bits &= *bits - 1;
        lowest
    })
}

/// Indexing with this needs no bounds check.
#[inline]
fn slot(node: NodeId) -> usize {
    node as usize % CAPACITY
}

/// A breadth-first search from one destination, taken only as far as it has been asked to go.
#[derive(Clone, Copy)]
struct Search {
    /// The nodes whose step is known.
    done: u128,
    last_level: u128,
    next_level: u128,
    depth: u8,
    /// Hops and next hop.
    steps: [(u8, u8); CAPACITY],
}

pub(in crate::world) struct Dense {
    pub(super) kernel: Kernel,
    nodes: usize,
    points: Points,
    rows: [u128; CAPACITY],
    degrees: [u8; CAPACITY],
    components: [u8; CAPACITY],
    searches: Box<[Search; CAPACITY]>,
    searched: u128,
}

impl Dense {
    pub(crate) fn new(nodes: usize) -> Option<Box<Self>> {
        let search =
            Search { done: 0, last_level: 0, next_level: 0, depth: 0, steps: [(0, 0); CAPACITY] };
        (nodes <= CAPACITY).then(|| {
            Box::new(Self {
                kernel: Kernel::available()[0],
                nodes,
                points: Points {
                    x: [f64::NAN; CAPACITY],
                    y: [0.0; CAPACITY],
                    reach: [0.0; CAPACITY],
                },
                rows: [0; CAPACITY],
                degrees: [0; CAPACITY],
                components: [0; CAPACITY],
                searches: Box::new([search; CAPACITY]),
                searched: 0,
            })
        })
    }

    pub(crate) fn rebuild(&mut self, layout: &Layout) -> LinkCounts {
        for ((point, &x), &present) in self.points.x.iter_mut().zip(layout.x).zip(layout.present) {
            *point = if present { x } else { f64::NAN };
        }
        self.points.y[..self.nodes].copy_from_slice(layout.y);
        self.points
            .reach
            .iter_mut()
            .zip(layout.ranges)
            .for_each(|(reach, range)| *reach = range * range);
        self.kernel.link(&self.points, &mut self.rows[..self.nodes], &mut self.degrees);
        self.searched = 0;
        LinkCounts {
            present: layout.present.iter().filter(|&&present| present).count() as u64,
            degrees: self.degrees.iter().map(|&degree| u32::from(degree)).sum::<u32>().into(),
            connected_pairs: self.label_components(),
        }
    }

    fn label_components(&mut self) -> u64 {
        let mut unseen = u128::MAX >> (CAPACITY - self.nodes);
        let mut pairs = 0;
        while let Some(first) = take_lowest(&mut unseen) {
            let (mut open, mut size) = (1 << first, 0);
            while let Some(node) = take_lowest(&mut open) {
                self.components[slot(node)] = first as u8;
                open |= self.rows[slot(node)] & unseen;
                unseen &= !self.rows[slot(node)];
                size += 1;
            }
            pairs += size * (size - 1);
        }
        pairs
    }

    #[inline]
    pub(crate) fn row(&self, node: NodeId) -> u128 {
        self.rows[slot(node)]
    }

    #[inline]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        self.row(a) >> slot(b) & 1 != 0
    }

    #[inline]
    pub(crate) fn degree(&self, node: NodeId) -> u32 {
        self.degrees[slot(node)].into()
    }

    /// Hops and next hop.
    #[inline(always)]
    pub(crate) fn route(&mut self, from: NodeId, to: NodeId) -> Option<(u32, NodeId)> {
        if self.components[slot(from)] != self.components[slot(to)] {
            return None;
        }
        if (self.searched >> slot(to)) & (self.searches[slot(to)].done >> slot(from)) & 1 == 0 {
            self.search(to, 1 << from);
        }
        let (hops, next) = self.searches[slot(to)].steps[slot(from)];
        Some((hops.into(), next.into()))
    }

    /// Goes on until it has reached one of `goal`, or all that it can.
    #[inline(never)]
    fn search(&mut self, to: NodeId, goal: u128) {
        let search = &mut self.searches[slot(to)];
        if self.searched >> to & 1 == 0 {
            self.searched |= 1 << to;
            (search.done, search.last_level, search.next_level) =
                (1 << to, 1 << to, self.rows[slot(to)]);
            search.depth = 0;
            search.steps[slot(to)] = (0, to as u8);
        }
        let Search { mut done, mut last_level, mut next_level, mut depth, .. } = *search;
        while done & goal == 0 && next_level != 0 {
            depth += 1;
            let (mut open, mut beyond) = (next_level, 0);
            while let Some(node) = take_lowest(&mut open) {
                let row = self.rows[slot(node)];
                search.steps[slot(node)] = (depth, (row & last_level).trailing_zeros() as u8);
                beyond |= row;
            }
            done |= next_level;
            (last_level, next_level) = (next_level, beyond & !done);
        }
        (search.done, search.last_level, search.next_level, search.depth) =
            (done, last_level, next_level, depth);
    }
}

/// The links of many ticks, each with the searches that had been made in it.
#[derive(Default)]
pub(in crate::world) struct Snapshots {
    rows: Vec<u128>,
    labels: Vec<([u8; CAPACITY], [u8; CAPACITY])>,
    /// Per tick: the destinations, and where their searches start.
    searched: Vec<(u128, usize)>,
    searches: Vec<Search>,
}

impl Snapshots {
    pub(crate) fn push(&mut self, links: &Dense) {
        self.rows.extend(&links.rows[..links.nodes]);
        self.labels.push((links.degrees, links.components));
        self.searched.push((links.searched, self.searches.len()));
        let mut destinations = links.searched;
        while let Some(to) = take_lowest(&mut destinations) {
            self.searches.push(links.searches[slot(to)]);
        }
    }

    pub(crate) fn restore(&self, tick: usize, links: &mut Dense) {
        links.rows[..links.nodes].copy_from_slice(&self.rows[tick * links.nodes..][..links.nodes]);
        (links.degrees, links.components) = self.labels[tick];
        let (mut destinations, first) = self.searched[tick];
        links.searched = destinations;
        for search in &self.searches[first..] {
            let Some(to) = take_lowest(&mut destinations) else { break };
            links.searches[slot(to)] = *search;
        }
    }

    /// Bytes that one tick takes.
    pub(crate) fn size(nodes: usize, searches: f64) -> f64 {
        (16 * nodes + 2 * CAPACITY + 32) as f64
            + searches.min(nodes as f64) * size_of::<Search>() as f64
    }
}
