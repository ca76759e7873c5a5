//! Links that are given pair by pair, and wires beside them. Only the nodes that are present cost time.

use super::sparse::{Lists, Sparse};
use super::{LinkCounts, NodeId};

const AWAY: u32 = u32::MAX;

pub(in crate::world) struct Listed {
    /// In ascending order, so that places compare as the nodes do.
    present: Vec<NodeId>,
    /// Each node's place in `present`.
    places: Vec<u32>,
    pub wired: Vec<NodeId>,
    /// For each place, the nodes that its radio reaches.
    radio: Lists,
    /// Between places, over radio and wire.
    routes: Sparse,
    pairs: Vec<(u32, u32)>,
}

impl Listed {
    pub(crate) fn new(nodes: usize, wired: Vec<NodeId>) -> Box<Self> {
        let (present, radio, routes, pairs) = Default::default();
        Box::new(Self { present, places: vec![AWAY; nodes], wired, radio, routes, pairs })
    }

    /// Both nodes of each pair are present.
    pub(crate) fn rebuild(&mut self, present: &[NodeId], pairs: &[(NodeId, NodeId)]) -> LinkCounts {
        for &node in &self.present {
            self.places[node as usize] = AWAY;
        }
        present.clone_into(&mut self.present);
        for (place, &node) in (0..).zip(present) {
            self.places[node as usize] = place;
        }
        self.pairs.clear();
        self.pairs
            .extend(pairs.iter().map(|&(a, b)| (self.places[a as usize], self.places[b as usize])));
        self.radio.fill(present.len(), &self.pairs);
        self.radio.rename(present);
        let wired = self
            .wired
            .iter()
            .map(|&node| self.places[node as usize])
            .filter(|&place| place != AWAY);
        for (count, first) in wired.clone().enumerate() {
            self.pairs.extend(wired.clone().take(count).map(|second| (first, second)));
        }
        LinkCounts {
            present: present.len() as u64,
            degrees: 2 * pairs.len() as u64,
            connected_pairs: self.routes.join(present.len(), &self.pairs),
        }
    }

    #[inline(never)]
    pub(crate) fn list(&self, node: NodeId) -> &[NodeId] {
        match self.places[node as usize] {
            AWAY => &[],
            place => self.radio.get(place),
        }
    }

    #[inline(never)]
    pub(crate) fn linked(&self, a: NodeId, b: NodeId) -> bool {
        self.list(a).contains(&b)
    }

    /// Hops and next hop.
    #[inline(never)]
    pub(crate) fn route(&mut self, from: NodeId, to: NodeId) -> Option<(u32, NodeId)> {
        let (start, end) = (self.places[from as usize], self.places[to as usize]);
        if start == AWAY || end == AWAY {
            return (from == to).then_some((0, to));
        }
        let (hops, next) = self.routes.route(start, end)?;
        Some((hops, self.present[next as usize]))
    }
}
