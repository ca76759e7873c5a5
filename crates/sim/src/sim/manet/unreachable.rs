//! Redirects under AODV, where a node learns only by trying whether it can reach another.

use super::Manet;
use crate::sim::envelope::Body;
use crate::sim::request::Request;
use crate::world::{NodeId, Time};

const SECOND: Time = 1_000_000_000;
/// A flood over the whole network and its reply take a few tenths of this. AODV itself gives up only
/// after 19 s, when the request is long over.
const DISCOVERY: Time = SECOND;
const AVOIDED_FOR: Time = 30 * SECOND;

impl Manet {
    /// Whether there is a route, or the routing would look for one with some hope.
    #[inline]
    pub(crate) fn may_reach(&mut self, node: NodeId, to: NodeId) -> bool {
        let is_worth_a_search = self.avoided.as_ref().is_some_and(|avoided| {
            !avoided[node as usize].iter().any(|&(other, until)| other == to && until > self.now)
        });
        is_worth_a_search || self.hops(node, to).is_some()
    }

    #[inline]
    pub(super) fn watch_redirect(&mut self, request: Request, target: NodeId) {
        if self.avoided.is_some()
            && self.needs.recovers_redirects
            && target != self.owner(request.item)
            && self.hops(request.node, target).is_none()
            && self.may_reach(request.node, target)
        {
            let patience = DISCOVERY.min(self.timeout / 4);
            self.schedule(request.node, patience, Body::Redirected { request, target });
        }
    }

    /// Whether the search for a route to the target has come to nothing, so that the node avoids it now.
    pub(in crate::sim) fn gives_up_on(&mut self, node: NodeId, target: NodeId) -> bool {
        if self.hops(node, target).is_some() {
            return false;
        }
        if let Some(avoided) = &mut self.avoided {
            avoided[node as usize].retain(|&(other, until)| other != target && until > self.now);
            avoided[node as usize].push((target, self.now + AVOIDED_FOR));
        }
        true
    }

    pub(in crate::sim) fn forget_avoided(&mut self, node: NodeId) {
        if let Some(avoided) = &mut self.avoided {
            avoided[node as usize].clear();
        }
    }
}
