//! Links and routes of large networks: a cell grid, sorted lists, and a bounded pool of searches.

use super::{Layout, LinkCounts, NodeId};

const UNSEEN: u32 = u32::MAX;
/// The pool of searches holds about this many distances.
const POOLED_DISTANCES: usize = 1 << 22;

/// Lists of nodes, one after another.
#[derive(Clone, Default)]
pub(super) struct Lists {
    starts: Vec<u32>,
    nodes: Vec<NodeId>,
}

impl Lists {
    #[inline]
    pub(super) fn get(&self, list: u32) -> &[NodeId] {
        &self.nodes[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }

    /// Makes them the sorted neighbours of so many nodes, which these pairs link.
    pub(super) fn fill(&mut self, count: usize, pairs: &[(NodeId, NodeId)]) {
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        for &(a, b) in pairs {
            self.starts[a as usize] += 1;
            self.starts[b as usize] += 1;
        }
        for list in 0..count {
            self.starts[list + 1] += self.starts[list];
        }
        self.nodes.resize(2 * pairs.len(), 0);
        for &(a, b) in pairs {
            for (node, other) in [(a, b), (b, a)] {
                self.starts[node as usize] -= 1;
                self.nodes[self.starts[node as usize] as usize] = other;
            }
        }
        for ends in self.starts.windows(2) {
            self.nodes[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
    }

    /// Puts `names[n]` for each n in the lists.
    pub(super) fn rename(&mut self, names: &[NodeId]) {
        for node in &mut self.nodes {
            *node = names[*node as usize];
        }
    }
}

/// A breadth-first search from one destination, taken only as far as it has been asked to go.
struct Search {
    to: NodeId,
    hops: Vec<u32>,
    /// The last level found, and its distance.
    frontier: Vec<NodeId>,
    depth: u32,
}

/// Neighbours are copied so many at a time, whatever the degree.
const BLOCK: usize = 16;

/// Replaces the frontier by its unseen neighbours, and marks those. A loop over each node's
/// neighbours would be mispredicted at its end, so all are first copied into one row.
#[inline]
fn expand(
    links: &Lists,
    frontier: &mut Vec<NodeId>,
    row: &mut [NodeId],
    marks: &mut [u32],
    mark: u32,
) {
    let mut count = 0;
    for &node in frontier.iter() {
        let (start, end) =
            (links.starts[node as usize] as usize, links.starts[node as usize + 1] as usize);
        row[count..count + BLOCK].copy_from_slice(&links.nodes[start..start + BLOCK]);
        if end - start > BLOCK {
            row[count..count + end - start].copy_from_slice(&links.nodes[start..end]);
        }
        count += end - start;
    }
    let (row, mut found) = (&mut row[..count], 0);
    for place in 0..count {
        let other = row[place];
        let known = marks[other as usize];
        row[found] = other;
        found += usize::from(known == UNSEEN);
        marks[other as usize] = known.min(mark);
    }
    frontier.clear();
    frontier.extend_from_slice(&row[..found]);
}

#[derive(Default)]
pub(in crate::world) struct Sparse {
    links: Lists,
    components: Vec<u32>,
    searches: Vec<Search>,
    searches_made: usize,
    search_of: Vec<u32>,
    /// Scratch space of `expand`.
    row: Vec<NodeId>,
    // Scratch space of `rebuild`.
    cells: Lists,
    cell_of: Vec<u32>,
    by_cell: Vec<(f64, f64, f64)>,
    unsorted: Lists,
    filled: Vec<u32>,
}

impl Sparse {
    pub(crate) fn rebuild(&mut self, layout: &Layout) -> LinkCounts {
        let nodes = layout.x.len();
        let columns = self.sort_into_cells(layout);
        self.find_pairs(layout, columns);
        // Links are symmetric, so the transpose holds the same lists, in ascending order.
        self.links.starts.clone_from(&self.unsorted.starts);
        let degrees = self.unsorted.starts[nodes] as usize;
        self.make_room(degrees);
        self.filled.clone_from(&self.unsorted.starts);
        for node in 0..nodes as NodeId {
            for &other in self.unsorted.get(node) {
                self.links.nodes[self.filled[other as usize] as usize] = node;
                self.filled[other as usize] += 1;
            }
        }
        self.forget_searches(nodes);
        LinkCounts {
            present: self.cells.nodes.len() as u64,
            degrees: degrees as u64,
            connected_pairs: self.label_components(nodes),
        }
    }

    /// Takes these pairs as the links. Returns how many ordered pairs have a path.
    pub(super) fn join(&mut self, nodes: usize, pairs: &[(NodeId, NodeId)]) -> u64 {
        self.links.fill(nodes, pairs);
        self.make_room(2 * pairs.len());
        self.forget_searches(nodes);
        self.label_components(nodes)
    }

    fn make_room(&mut self, degrees: usize) {
        self.links.nodes.resize(degrees + BLOCK, 0);
        self.row.resize(degrees + BLOCK, 0);
    }

    fn forget_searches(&mut self, nodes: usize) {
        self.searches_made = 0;
        self.search_of.clear();
        self.search_of.resize(nodes, UNSEEN);
    }

    /// Cells are at least one range wide, with an empty border all round. Returns the number of columns.
    fn sort_into_cells(&mut self, layout: &Layout) -> u32 {
        let bounds = |values: &[f64]| {
            let widen = |(low, high): (f64, f64), &value: &f64| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            };
            values.iter().fold((f64::MAX, f64::MIN), widen)
        };
        let ((left, right), (bottom, top)) = (bounds(layout.x), bounds(layout.y));
        let most_across = 2.0 * (layout.x.len() as f64).sqrt();
        let side = (bounds(layout.ranges).1 * 1.000_001)
            .max((right - left).max(top - bottom) / most_across);
        let index = |offset: f64| (offset / side) as u32 + 1;
        let (columns, rows) = (index(right - left) + 2, index(top - bottom) + 2);

        self.cell_of.clear();
        self.cell_of.extend(
            layout
                .x
                .iter()
                .zip(layout.y)
                .map(|(x, y)| index(y - bottom) * columns + index(x - left)),
        );
        let present = || (0..layout.x.len()).filter(|&node| layout.present[node]);
        self.cells.starts.clear();
        self.cells.starts.resize((columns * rows) as usize + 1, 0);
        present().for_each(|node| self.cells.starts[self.cell_of[node] as usize] += 1);
        let mut total = 0;
        for end in &mut self.cells.starts {
            total += *end;
            *end = total;
        }
        self.cells.nodes.resize(total as usize, 0);
        self.by_cell.resize(total as usize, (0.0, 0.0, 0.0));
        for node in present() {
            let place = &mut self.cells.starts[self.cell_of[node] as usize];
            *place -= 1;
            self.cells.nodes[*place as usize] = node as NodeId;
            self.by_cell[*place as usize] =
                (layout.x[node], layout.y[node], layout.ranges[node] * layout.ranges[node]);
        }
        columns
    }

    fn find_pairs(&mut self, layout: &Layout, columns: u32) {
        let Lists { starts, nodes: found } = &mut self.unsorted;
        starts.clear();
        let mut count = 0;
        for (node, &cell) in self.cell_of.iter().enumerate() {
            starts.push(count as u32);
            if !layout.present[node] {
                continue;
            }
            let (x, y, reach) =
                (layout.x[node], layout.y[node], layout.ranges[node] * layout.ranges[node]);
            for middle in [cell - columns, cell, cell + columns].map(|cell| cell as usize) {
                let span =
                    self.cells.starts[middle - 1] as usize..self.cells.starts[middle + 2] as usize;
                if found.len() < count + span.len() {
                    found.resize(2 * (count + span.len()), 0);
                }
                for (&other, point) in
                    self.cells.nodes[span.clone()].iter().zip(&self.by_cell[span])
                {
                    let (across, up) = (point.0 - x, point.1 - y);
                    let squared = across * across + up * up;
                    found[count] = other;
                    count += usize::from(
                        (squared <= reach) & (squared <= point.2) & (other as usize != node),
                    );
                }
            }
        }
        starts.push(count as u32);
    }

    fn label_components(&mut self, nodes: usize) -> u64 {
        self.components.clear();
        self.components.resize(nodes, UNSEEN);
        let frontier = &mut self.filled;
        frontier.clear();
        let mut pairs = 0;
        for first in 0..nodes as NodeId {
            if self.components[first as usize] != UNSEEN {
                continue;
            }
            self.components[first as usize] = first;
            frontier.push(first);
            let mut size = 0;
            while !frontier.is_empty() {
                size += frontier.len() as u64;
                expand(&self.links, frontier, &mut self.row, &mut self.components, first);
            }
            pairs += size * (size - 1);
        }
        pairs
    }

    #[inline]
    pub(crate) fn list(&self, node: NodeId) -> &[NodeId] {
        self.links.get(node)
    }

    #[inline(never)]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        self.list(a).contains(&b)
    }

    /// Hops and next hop.
    #[inline(never)]
    pub(crate) fn route(&mut self, from: NodeId, to: NodeId) -> Option<(u32, NodeId)> {
        if self.components[from as usize] != self.components[to as usize] {
            return None;
        }
        if self.search_of[to as usize] == UNSEEN {
            self.begin_search(to);
        }
        let Search { hops, frontier, depth, .. } =
            &mut self.searches[self.search_of[to as usize] as usize];
        while hops[from as usize] == UNSEEN {
            *depth += 1;
            expand(&self.links, frontier, &mut self.row, hops, *depth);
        }
        let own = hops[from as usize];
        let next = self.links.get(from).iter().find(|&&other| hops[other as usize] < own);
        Some((own, next.copied().unwrap_or(to)))
    }

    fn begin_search(&mut self, to: NodeId) {
        let nodes = self.components.len();
        let place = self.searches_made % (POOLED_DISTANCES / nodes).max(1);
        if place == self.searches.len() {
            self.searches.push(Search { to, hops: Vec::new(), frontier: Vec::new(), depth: 0 });
        }
        let search = &mut self.searches[place];
        if place < self.searches_made {
            self.search_of[search.to as usize] = UNSEEN;
        }
        self.searches_made += 1;
        self.search_of[to as usize] = place as u32;
        search.hops.clear();
        search.hops.resize(nodes, UNSEEN);
        (search.to, search.depth) = (to, 0);
        search.frontier.clear();
        search.frontier.push(to);
        search.hops[to as usize] = 0;
    }
}
