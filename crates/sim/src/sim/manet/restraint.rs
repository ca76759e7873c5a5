//! Greedy nodes that a scheme has brought to ask no more than ordinary ones.

use super::Manet;
use crate::world::{Behaviour, NodeId};

impl Manet {
    pub(crate) fn restrain(&mut self, node: NodeId, is_restrained: bool) {
        if let Some(restraint) = &mut self.restraint {
            let is_greedy = self.behaviours[node as usize] == Behaviour::Greedy;
            restraint.is_restrained[node as usize] = is_restrained && is_greedy;
        } else {
            assert!(!is_restrained, "`restrain` needs `Abilities::restrains_greedy_nodes`");
        }
    }

    /// Whether the node does without its next request. The draw knows nothing of the item, so a scheme
    /// cannot shed its misses this way.
    #[inline]
    pub(in crate::sim) fn forgoes_request(&mut self, node: NodeId) -> bool {
        self.restraint.as_mut().is_some_and(|restraint| {
            restraint.is_restrained[node as usize] && restraint.random.unit() >= restraint.needed
        })
    }
}
