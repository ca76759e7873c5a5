//! A policy by name, and one value of it for each node.

use super::view::{Cache, Offer, Options, Order, Policy};
use crate::cache::{Copies, Evictor, Newcomer, Slot};
use crate::scenario::{Key, Scenario};
use crate::world::{ItemId, NodeId, Time};
use crate::{Fingerprint, scheme};
use std::{fmt, sync::Arc};

type MakeEvictor = dyn Fn(&Scenario) -> Box<dyn Evictor> + Send + Sync;

#[allow(missing_docs)]
#[derive(Clone)]
pub struct PolicyEntry {
    pub name: String,
    pub about: String,
    pub options: Vec<Key>,
    pub fingerprint: Fingerprint,
    pub evictor: Arc<MakeEvictor>,
}

impl fmt::Debug for PolicyEntry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("PolicyEntry").field(&self.name).finish()
    }
}

impl PolicyEntry {
    /// Of a policy's type.
    pub fn of<P: Policy>() -> Self {
        Self {
            name: P::NAME.to_owned(),
            about: P::ABOUT.to_owned(),
            options: P::OPTIONS.to_vec(),
            fingerprint: Fingerprint::Executable,
            evictor: Arc::new(evictor::<P>),
        }
    }
}

struct EachNode<P> {
    initial: P,
    policies: Vec<P>,
}

fn evictor<P: Policy>(scenario: &Scenario) -> Box<dyn Evictor> {
    let initial = P::new(&Options { scenario, policy: P::NAME, declared: P::OPTIONS });
    Box::new(EachNode { policies: vec![initial.clone(); scenario.setting.nodes as usize], initial })
}

impl<P: Policy> Evictor for EachNode<P> {
    fn reorders(&self, _: NodeId) -> bool {
        P::ORDER == Order::LastUse
    }

    fn watches_uses(&self) -> bool {
        P::WATCHES_USES
    }

    fn watches_misses(&self) -> bool {
        P::WATCHES_MISSES
    }

    fn may_refuse(&self) -> bool {
        P::MAY_REFUSE
    }

    fn admits(&self, newcomer: Newcomer) -> bool {
        self.policies[newcomer.node as usize].admits(&Offer(newcomer))
    }

    fn missed(&mut self, node: NodeId, item: ItemId, now: Time) {
        self.policies[node as usize].on_miss(scheme::ItemId::new(item), scheme::Time(now));
    }

    fn victim(&mut self, copies: Copies) -> Slot {
        let policy = &mut self.policies[copies.node as usize];
        let mut cache = Cache(copies);
        let victim = policy.victim(&mut cache);
        cache.slot_of(victim)
    }

    fn used(&mut self, copies: Copies, slot: Slot) {
        let policy = &mut self.policies[copies.node as usize];
        let mut cache = Cache(copies);
        let copy = cache.at(slot);
        policy.on_use(&mut cache, copy);
    }

    fn reset(&mut self, node: NodeId) {
        self.policies[node as usize] = self.initial.clone();
    }
}
