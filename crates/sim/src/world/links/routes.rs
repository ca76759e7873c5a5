//! Shortest routes and components. A search starts at the destination, and is kept until a link changes.

use super::Known;
use super::NodeId;
use super::bits::with_rows;
use super::graph::Graph;
use super::searches::{ListSearch, UNSEEN, search_rows};

const NO_PATH: u32 = UNSEEN - 1;
/// The kept searches hold about this many distances.
const KEPT_DISTANCES: usize = 1 << 22;

pub(in crate::world) struct Routes {
    /// For each destination, where its distances start. The first row stays `UNSEEN`, for those with no search.
    starts: Vec<u32>,
    distances: Vec<u32>,
    /// The destination of each further row, and in a large graph how far its search has come.
    searches: Vec<(NodeId, ListSearch)>,
    searches_made: usize,
    /// Of the nodes that are present, if `has_components`.
    components: Vec<u32>,
    has_components: bool,
    /// With the components of a large graph: the nodes that are present, near ones together.
    pub(super) in_order: Vec<NodeId>,
    row: Vec<NodeId>,
    labelling: ListSearch,
}

impl Routes {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            starts: vec![0; nodes],
            distances: vec![UNSEEN; nodes],
            searches: Vec::new(),
            searches_made: 0,
            components: vec![UNSEEN; nodes],
            has_components: false,
            in_order: Vec::new(),
            row: Vec::new(),
            labelling: ListSearch::default(),
        }
    }

    /// The links have changed.
    pub(crate) fn forget(&mut self) {
        for (to, _) in self.searches.iter().take(self.searches_made) {
            self.starts[*to as usize] = 0;
        }
        self.searches_made = 0;
        self.has_components = false;
    }

    /// Returns how many ordered pairs have a path.
    pub(crate) fn find_components(&mut self, graph: &Graph, present: &[NodeId]) -> u64 {
        for &node in present {
            self.components[node as usize] = UNSEEN;
        }
        self.in_order.clear();
        let mut pairs = 0;
        for &first in present {
            if self.components[first as usize] == UNSEEN {
                let size = self.label(graph, first);
                pairs += size * (size - 1);
            }
        }
        self.has_components = true;
        pairs
    }

    pub(crate) fn has_components(&self) -> bool {
        self.has_components
    }

    /// Labels the component of this node, and returns its size.
    fn label(&mut self, graph: &Graph, first: NodeId) -> u64 {
        if graph.is_small() {
            let mut size = 0;
            let visit = |node: usize, _| {
                self.components[node] = first;
                size += 1;
            };
            with_rows!(graph, search_rows(first, visit));
            return size;
        }
        self.components[first as usize] = first;
        self.labelling.begin(first);
        while !self.labelling.is_over() {
            self.labelling.expand(graph, &mut self.row, &mut self.components, first);
        }
        self.in_order.extend(&self.labelling.seen);
        self.labelling.seen.len() as u64
    }

    /// Whether two different nodes are known to have no path, without a search.
    #[inline]
    pub(super) fn are_apart(&self, graph: &Graph, a: NodeId, b: NodeId) -> bool {
        let are_labelled_apart = self.components[a as usize] != self.components[b as usize];
        (graph.degree(a) == 0) | (graph.degree(b) == 0) | (self.has_components & are_labelled_apart)
    }

    /// The result of `hops`, if a kept search has it.
    #[inline]
    pub(crate) fn known_hops(&self, from: NodeId, to: NodeId) -> Known<u32> {
        match self.distances[(self.starts[to as usize] + from) as usize] {
            UNSEEN => Known::Nothing,
            NO_PATH => Known::NoPath,
            hops => Known::Is(hops),
        }
    }

    #[inline]
    pub(crate) fn hops(&mut self, graph: &Graph, from: NodeId, to: NodeId) -> Option<u32> {
        match self.known_hops(from, to) {
            Known::Is(hops) => Some(hops),
            Known::NoPath => None,
            Known::Nothing => self.search(graph, from, to),
        }
    }

    /// The lowest-numbered neighbour that is one hop nearer; `to` itself when already there.
    #[inline(never)]
    pub(crate) fn next_hop(&mut self, graph: &Graph, from: NodeId, to: NodeId) -> Option<NodeId> {
        let own = self.hops(graph, from, to)?;
        if own <= 1 {
            return Some(to);
        }
        let distances = &self.distances[self.starts[to as usize] as usize..];
        graph.neighbours(from).find(|&other| distances[other as usize] < own)
    }

    #[cold]
    fn search(&mut self, graph: &Graph, from: NodeId, to: NodeId) -> Option<u32> {
        if from == to {
            return Some(0);
        }
        if !graph.is_small() && self.are_apart(graph, from, to) {
            return None;
        }
        if self.starts[to as usize] == 0 {
            self.begin_search(graph, to);
        }
        let nodes = graph.nodes();
        let start = self.starts[to as usize] as usize;
        let distances = &mut self.distances[start..][..nodes];
        if !graph.is_small() {
            let search = &mut self.searches[start / nodes - 1].1;
            while distances[from as usize] == UNSEEN && !search.is_over() {
                search.expand(graph, &mut self.row, distances, search.depth + 1);
            }
        }
        let hops = distances[from as usize];
        (hops < NO_PATH).then_some(hops)
    }

    /// A small graph is searched to the end at once.
    fn begin_search(&mut self, graph: &Graph, to: NodeId) {
        let nodes = graph.nodes();
        let place = self.searches_made % (KEPT_DISTANCES / nodes).max(1);
        if place == self.searches.len() {
            self.searches.push((to, ListSearch::default()));
            self.distances.resize((place + 2) * nodes, UNSEEN);
        }
        let (destination, search) = &mut self.searches[place];
        if place < self.searches_made {
            self.starts[*destination as usize] = 0;
        }
        self.searches_made += 1;
        *destination = to;
        self.starts[to as usize] = ((place + 1) * nodes) as u32;
        let distances = &mut self.distances[(place + 1) * nodes..][..nodes];
        if graph.is_small() {
            distances.fill(NO_PATH);
            return with_rows!(graph, search_rows(to, |node, hops| distances[node] = hops));
        }
        // Most nodes of a long trace are away, and must cost no time.
        for &node in &search.seen {
            distances[node as usize] = UNSEEN;
        }
        search.begin(to);
        distances[to as usize] = 0;
    }
}
