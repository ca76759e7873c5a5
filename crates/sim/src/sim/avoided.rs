//! Redirects under AODV, where a node learns only by trying whether it can reach another.

use super::envelope::Body;
use super::request::Request;
use super::transport::Transport;
use crate::scenario::{Routing, Scenario};
use crate::world::{NodeId, Time, nanos};

const SECOND: Time = 1_000_000_000;
/// A flood over the whole network and its reply take a few tenths of this. AODV itself gives up only
/// after 19 s, when the request is long over.
const DISCOVERY: Time = SECOND;
const AVOIDED_FOR: Time = 30 * SECOND;

pub(crate) struct AvoidedTargets {
    /// By node, the targets that it could not reach lately, and until when it avoids them.
    /// Empty unless routes are found on demand.
    lists: Vec<Vec<(NodeId, Time)>>,
    /// How long a node waits for a route before it takes a redirected request up again, if it ever does.
    patience: Option<Time>,
}

impl AvoidedTargets {
    pub(super) fn new(scenario: &Scenario, recovers_redirects: bool) -> Self {
        if scenario.radio.routing != Routing::Aodv {
            return Self { lists: Vec::new(), patience: None };
        }
        Self {
            lists: vec![Vec::new(); scenario.setting.nodes as usize],
            patience: recovers_redirects.then_some(DISCOVERY.min(nanos(scenario.timeout) / 4)),
        }
    }

    /// Whether there is a route, or the routing would look for one with some hope.
    #[inline]
    pub(crate) fn may_reach(&self, node: NodeId, to: NodeId, transport: &mut Transport) -> bool {
        if let Some(list) = self.lists.get(node as usize)
            && !list.iter().any(|&(target, until)| target == to && until > transport.now)
        {
            return true;
        }
        transport.hops(node, to).is_some()
    }

    /// Has the request's node check later whether it has found a route to the target.
    #[inline]
    pub(super) fn watch(&self, request: Request, target: NodeId, transport: &mut Transport) {
        if let Some(patience) = self.patience
            && transport.hops(request.node, target).is_none()
            && self.may_reach(request.node, target, transport)
        {
            transport.schedule(request.node, patience, Body::Redirected { request, target });
        }
    }

    pub(super) fn avoid(&mut self, node: NodeId, target: NodeId, now: Time) {
        let list = &mut self.lists[node as usize];
        list.retain(|&(other, until)| other != target && until > now);
        list.push((target, now + AVOIDED_FOR));
    }

    pub(super) fn reset(&mut self, node: NodeId) {
        if let Some(list) = self.lists.get_mut(node as usize) {
            list.clear();
        }
    }
}
