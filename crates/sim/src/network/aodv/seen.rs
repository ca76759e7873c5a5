//! Which route requests have come by each node. It is kept by origin, so that the hearers of one
//! request find theirs side by side.

use crate::network::node_map::NodeMap;
use crate::network::packet::Rreq;
use crate::network::selection::Selection;
use crate::world::NodeId;

/// An origin's newest request that came by, and a bit for it and each of the 31 before.
#[derive(Clone, Default)]
struct Seen {
    newest: u32,
    bits: u32,
}

impl Seen {
    /// Notes a request, and says whether it is the first copy to come by.
    #[inline]
    fn is_new(&mut self, flood: u32) -> bool {
        let newest = self.newest.max(flood);
        let bits = self.bits.unbounded_shl(newest - self.newest);
        let bit = 1u32.unbounded_shl(newest - flood);
        *self = Self { newest, bits: bits | bit };
        bit & !bits != 0
    }
}

pub(super) struct SeenRequests {
    by_origin: Vec<NodeMap<Seen>>,
    reached: Selection,
}

impl SeenRequests {
    pub(super) fn new(nodes: u32) -> Self {
        Self { by_origin: vec![NodeMap::new(nodes); nodes as usize], reached: Selection::default() }
    }

    /// Gives those of the hearers to which the request is new.
    #[inline]
    pub(super) fn reach(&mut self, request: &Rreq, hearers: &[NodeId]) -> &[NodeId] {
        let Rreq { origin, flood, .. } = *request;
        let seen = &mut self.by_origin[origin as usize];
        let is_new = |&node: &NodeId| (node, seen.entry(node).is_new(flood) & (node != origin));
        self.reached.clear();
        self.reached.add(hearers.len(), hearers.iter().map(is_new));
        self.reached.kept()
    }

    pub(super) fn forget(&mut self, node: NodeId, origin: NodeId) {
        if let Some(seen) = self.by_origin[origin as usize].get_mut(node) {
            *seen = Seen::default();
        }
    }
}
