//! Hara's three ways to allocate replicas among connected nodes: SAF, DAFN and DCG.

use hopsweep::scheme::{CONTROL_BYTES, ItemId, NodeId, Payload};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// What one node says of itself.
#[derive(Clone, Debug)]
pub struct Report {
    /// Who says it.
    pub node: NodeId,
    /// The size of its cache, in bytes.
    pub capacity: u64,
    /// The nodes that it hears.
    pub neighbours: Vec<NodeId>,
    /// Its request counts, the highest first.
    pub counts: Vec<(ItemId, u32)>,
}

impl Payload for Report {
    fn bytes(&self) -> u32 {
        CONTROL_BYTES + self.neighbours.bytes() + self.counts.bytes()
    }
}

/// The reports of some nodes, in ascending order of node, and what all know of an item: its owner and size.
pub struct Allocator<'a> {
    reports: &'a [&'a Report],
    catalogue: &'a dyn Fn(ItemId) -> (NodeId, u64),
    counts: Vec<BTreeMap<ItemId, u32>>,
    room: Vec<u64>,
    replicas: Vec<BTreeSet<ItemId>>,
}

impl<'a> Allocator<'a> {
    /// With nothing allocated.
    pub fn new(reports: &'a [&'a Report], catalogue: &'a dyn Fn(ItemId) -> (NodeId, u64)) -> Self {
        Self {
            reports,
            catalogue,
            counts: reports.iter().map(|report| report.counts.iter().copied().collect()).collect(),
            room: reports.iter().map(|report| report.capacity).collect(),
            replicas: vec![BTreeSet::new(); reports.len()],
        }
    }

    /// Static access frequency: each node gets what it asks for most. All three return each node's items.
    pub fn saf(mut self) -> Vec<BTreeSet<ItemId>> {
        self.fill_with_favourites();
        self.replicas
    }

    /// Dynamic access frequency and neighbourhood: as SAF, but of two neighbours with the same item, the one
    /// that asks for it less takes another that neither has.
    pub fn dafn(mut self) -> Vec<BTreeSet<ItemId>> {
        self.fill_with_favourites();
        for (a, b) in breadth_first_links(&self.links()) {
            let held = self.replicas[a].union(&self.replicas[b]).copied();
            let twice: Vec<ItemId> =
                held.filter(|&item| self.has(a, item) && self.has(b, item)).collect();
            for item in twice {
                let a_gives_way = self.owns(b, item)
                    || (!self.owns(a, item) && self.count(a, item) < self.count(b, item));
                if a_gives_way { self.exchange(a, b, item) } else { self.exchange(b, a, item) }
            }
        }
        self.replicas
    }

    /// Dynamic connectivity based grouping: each biconnected component keeps one replica of the items that
    /// it asks for most, at the member that asks most and has room.
    pub fn dcg(mut self) -> Vec<BTreeSet<ItemId>> {
        for group in biconnected_groups(&self.links()) {
            let mut sums: BTreeMap<ItemId, (u64, usize)> = BTreeMap::new();
            for &member in &group {
                for (place, &(item, count)) in self.reports[member].counts.iter().enumerate() {
                    sums.entry(item).or_insert((0, place)).0 += u64::from(count);
                }
            }
            // Ties go by the place in a member's list, since an item's number is its popularity.
            let mut wanted: Vec<_> = sums.into_iter().collect();
            wanted.sort_by_key(|&(_, (sum, place))| (std::cmp::Reverse(sum), place));
            for (item, _) in wanted {
                if group.iter().any(|&member| self.owns(member, item)) {
                    continue;
                }
                let with_room = group.iter().copied().filter(|&member| self.fits(member, item));
                if let Some(member) = with_room.max_by_key(|&member| self.count(member, item)) {
                    self.give(member, item);
                }
            }
        }
        self.fill_with_favourites();
        self.replicas
    }

    fn owns(&self, node: usize, item: ItemId) -> bool {
        (self.catalogue)(item).0 == self.reports[node].node
    }

    fn has(&self, node: usize, item: ItemId) -> bool {
        self.owns(node, item) || self.replicas[node].contains(&item)
    }

    fn count(&self, node: usize, item: ItemId) -> u32 {
        self.counts[node].get(&item).copied().unwrap_or(0)
    }

    fn fits(&self, node: usize, item: ItemId) -> bool {
        (self.catalogue)(item).1 <= self.room[node]
    }

    fn give(&mut self, node: usize, item: ItemId) {
        self.room[node] -= (self.catalogue)(item).1;
        self.replicas[node].insert(item);
    }

    fn fill_with_favourites(&mut self) {
        for node in 0..self.reports.len() {
            for &(item, _) in &self.reports[node].counts {
                if !self.has(node, item) && self.fits(node, item) {
                    self.give(node, item);
                }
            }
        }
    }

    /// The node keeps the item if it wants nothing else that fits.
    fn exchange(&mut self, node: usize, neighbour: usize, item: ItemId) {
        self.room[node] += (self.catalogue)(item).1;
        let mut wanted = self.reports[node].counts.iter().map(|&(other, _)| other);
        let other = wanted.find(|&other| {
            !self.has(node, other) && !self.has(neighbour, other) && self.fits(node, other)
        });
        self.replicas[node].remove(&item);
        self.give(node, other.unwrap_or(item));
    }

    /// By place in the reports. A link counts if either end has reported it.
    fn links(&self) -> Vec<BTreeSet<usize>> {
        let mut links = vec![BTreeSet::new(); self.reports.len()];
        for (a, report) in self.reports.iter().enumerate() {
            for neighbour in &report.neighbours {
                if let Ok(b) = self.reports.binary_search_by_key(neighbour, |other| other.node) {
                    links[a].insert(b);
                    links[b].insert(a);
                }
            }
        }
        links
    }
}

/// Each link once, in the order of a breadth-first search from the lowest node.
fn breadth_first_links(links: &[BTreeSet<usize>]) -> Vec<(usize, usize)> {
    let mut order = Vec::new();
    let mut queue = VecDeque::new();
    let mut is_seen = vec![false; links.len()];
    let mut is_done = vec![false; links.len()];
    for root in 0..links.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            queue.push_back(root);
        }
        while let Some(node) = queue.pop_front() {
            is_done[node] = true;
            for &next in links[node].iter().filter(|&&next| !is_done[next]) {
                order.push((node, next));
                if !std::mem::replace(&mut is_seen[next], true) {
                    queue.push_back(next);
                }
            }
        }
    }
    order
}

/// Hopcroft and Tarjan's search. A node that is in several components stays in the first that is found.
fn biconnected_groups(links: &[BTreeSet<usize>]) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    let mut is_grouped = vec![false; links.len()];
    let mut close = |mut members: Vec<usize>| {
        members.retain(|&member| !std::mem::replace(&mut is_grouped[member], true));
        if !members.is_empty() {
            groups.push(members);
        }
    };
    let mut depth = vec![usize::MAX; links.len()];
    let mut lowest = vec![0; links.len()];
    for root in 0..links.len() {
        if depth[root] != usize::MAX {
            continue;
        }
        depth[root] = 0;
        // Each node of the path, its untried links, and where it stands among the open nodes.
        let mut path = vec![(root, links[root].iter(), 0)];
        let mut open = vec![root];
        while let Some((node, untried, start)) = path.last_mut() {
            let node = *node;
            let start = *start;
            match untried.next() {
                Some(&next) if depth[next] == usize::MAX => {
                    depth[next] = path.len();
                    lowest[next] = path.len();
                    path.push((next, links[next].iter(), open.len()));
                    open.push(next);
                }
                Some(&next) => lowest[node] = lowest[node].min(depth[next]),
                None => {
                    path.pop();
                    let Some(&(parent, ..)) = path.last() else { break };
                    lowest[parent] = lowest[parent].min(lowest[node]);
                    if lowest[node] >= depth[parent] {
                        close(open.drain(start..).chain([parent]).collect());
                    }
                }
            }
        }
        close(vec![root]);
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use hopsweep_sim::builder::{item_id, node_id};

    /// A triangle of nodes 1, 2 and 3, with node 4 hanging on node 3. Each has room for one item of node 0.
    fn allocated(method: fn(Allocator) -> Vec<BTreeSet<ItemId>>) -> Vec<u32> {
        let report = |node, neighbours: &[u32], counts: &[(u32, u32)]| Report {
            node: node_id(node),
            capacity: 1,
            neighbours: neighbours.iter().copied().map(node_id).collect(),
            counts: counts.iter().map(|&(item, count)| (item_id(item), count)).collect(),
        };
        let reports = [
            &report(1, &[2, 3], &[(7, 9), (8, 5), (9, 1)]),
            &report(2, &[1, 3], &[(7, 8), (8, 7), (9, 1)]),
            &report(3, &[1, 2, 4], &[(7, 6), (8, 5), (9, 4)]),
            &report(4, &[3], &[(7, 5), (9, 2)]),
        ];
        let replicas = method(Allocator::new(&reports, &|_| (node_id(0), 1)));
        replicas.iter().flatten().map(|item| item.number()).collect()
    }

    #[test]
    fn the_three_methods_give_what_was_worked_out_by_hand() {
        assert_eq!(allocated(|allocator| allocator.saf()), [7, 7, 7, 7]);
        // Node 3 gives way to node 1 for item 8, and then to node 2 for item 7 again, as the method allows.
        assert_eq!(allocated(|allocator| allocator.dafn()), [7, 8, 7, 9]);
        // The bridge to node 4 is found first, so the groups are nodes 3 and 4, and nodes 1 and 2.
        assert_eq!(allocated(|allocator| allocator.dcg()), [7, 8, 7, 9]);
    }

    #[test]
    fn two_triangles_that_share_a_node_are_two_groups() {
        let links = [vec![1, 2], vec![0, 2], vec![0, 1, 3, 4], vec![2, 4], vec![2, 3], vec![]];
        let groups = biconnected_groups(&links.map(BTreeSet::from_iter));
        assert_eq!(groups, [vec![3, 4, 2], vec![1, 0], vec![5]]);
    }
}
