//! Versions of the items, and the ways of keeping copies fresh. They work under every scheme.

use super::envelope::Body;
use super::request::{CONTROL_BYTES, Request};
use super::transport::Transport;
use crate::cache::{Caches, ItemCopy};
use crate::network::datagram::Address;
use crate::scenario::{Consistency, Scenario};
use crate::world::{Item, ItemId, NEVER, NodeId, Time, World, nanos, seconds};
use std::ops::Range;

pub(crate) struct ConsistencyProtocol {
    mode: Consistency,
    frames: u32,
    /// By item.
    versions: Vec<u32>,
    /// When each version was made, in seconds, by content and version; empty where items never change.
    made: Vec<Vec<f64>>,
    /// Each item's own time to live; empty where all have the same.
    lifetimes: Vec<f64>,
    /// Contents, by their first frame, that changed while their owner was away.
    unannounced: Vec<ItemId>,
    /// Scratch space.
    due: Vec<(NodeId, ItemCopy)>,
}

impl ConsistencyProtocol {
    pub(super) fn new(scenario: &Scenario, world: &World, polling: Option<f64>) -> Self {
        let mode = match (scenario.consistency, polling) {
            (Consistency::None, Some(interval)) => Consistency::Poll { interval },
            (mode, _) => mode,
        };
        let data = scenario.setting.data;
        let mut made = Vec::new();
        if data.update_interval.is_some() {
            for age in world.initial_ages().into_iter().step_by(data.frames as usize) {
                made.push(vec![-age]);
            }
        }
        let mut lifetimes = Vec::new();
        if let Consistency::Ttl { ttl } | Consistency::AdaptiveTtl { longest: ttl, .. } = mode
            && let Some(ttl_max) = scenario.ttl_max
        {
            lifetimes = world.lifetimes(ttl, ttl_max);
        }
        Self {
            mode,
            frames: data.frames,
            versions: vec![0; data.items() as usize],
            made,
            lifetimes,
            unannounced: Vec::new(),
            due: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn copies_expire(&self) -> bool {
        self.mode.expires_copies()
    }

    #[inline]
    pub(super) fn has_expired(&self, copy: &ItemCopy, now: Time) -> bool {
        self.copies_expire() && copy.due <= now
    }

    #[inline]
    pub(super) fn is_stale(&self, copy: &ItemCopy) -> bool {
        copy.version < self.versions[copy.item as usize]
    }

    /// Seconds since the version was made; `None` where items never change.
    #[inline]
    pub(super) fn age(&self, item: ItemId, version: u32, now: Time) -> Option<f64> {
        if self.made.is_empty() {
            return None;
        }
        Some(seconds(now) - self.made[(item / self.frames) as usize][version as usize])
    }

    #[inline]
    pub(super) fn must_validate(&self) -> bool {
        matches!(self.mode, Consistency::Validate)
    }

    /// What the owner sends out now. Copies of it inherit its due time.
    #[inline]
    pub(super) fn original(&self, item: ItemId, size: u32, now: Time) -> ItemCopy {
        let due = match self.mode {
            Consistency::Ttl { ttl: usual } | Consistency::Poll { interval: usual } => {
                now + nanos(self.lifetime(item, usual))
            }
            Consistency::AdaptiveTtl { factor, longest } => {
                let version = self.versions[item as usize];
                let age = self.age(item, version, now).unwrap_or(f64::INFINITY);
                now + nanos(self.lifetime(item, longest).min(factor * age))
            }
            _ => NEVER,
        };
        ItemCopy { item, size, version: self.versions[item as usize], hops: 0, due }
    }

    fn lifetime(&self, item: ItemId, usual: f64) -> f64 {
        self.lifetimes.get(item as usize).copied().unwrap_or(usual)
    }

    /// The owner changes all frames of one content.
    pub(super) fn update(
        &mut self,
        frames: Range<ItemId>,
        catalogue: &[Item],
        transport: &mut Transport,
    ) {
        let first_frame = frames.start;
        for item in frames {
            self.versions[item as usize] += 1;
        }
        if let Some(times) = self.made.get_mut((first_frame / self.frames) as usize) {
            times.push(seconds(transport.now));
        }
        if self.mode == Consistency::Invalidate
            && !self.announce(first_frame, catalogue, transport)
            && !self.unannounced.contains(&first_frame)
        {
            self.unannounced.push(first_frame);
        }
    }

    /// Floods an invalidation. Returns false if the owner is away.
    fn announce(&self, item: ItemId, catalogue: &[Item], transport: &mut Transport) -> bool {
        let owner = catalogue[item as usize].owner;
        if !transport.topology.is_present(owner) {
            return false;
        }
        transport.flood_invalidation(owner, item, self.versions[item as usize]);
        true
    }

    /// Has returned owners announce their updates, drops the copies that have expired, or has those
    /// checked that are due.
    pub(super) fn tick(
        &mut self,
        catalogue: &[Item],
        caches: &mut Caches,
        transport: &mut Transport,
    ) {
        let mut unannounced = std::mem::take(&mut self.unannounced);
        unannounced.retain(|&item| !self.announce(item, catalogue, transport));
        self.unannounced = unannounced;

        let copies_expire = self.copies_expire();
        let again = match self.mode {
            Consistency::Poll { interval } => transport.now + nanos(interval),
            _ if copies_expire => NEVER,
            _ => return,
        };
        let is_present = |node| transport.topology.is_present(node);
        caches.take_due(transport.now, again, is_present, &mut self.due);
        for (node, ItemCopy { item, version, .. }) in self.due.drain(..) {
            if copies_expire {
                caches.remove(node, item);
            } else {
                let to_owner = Address::Toward(catalogue[item as usize].owner);
                transport.send(node, to_owner, CONTROL_BYTES, Body::Poll { item, version });
            }
        }
    }

    pub(super) fn invalidate(
        &self,
        node: NodeId,
        first_frame: ItemId,
        version: u32,
        caches: &mut Caches,
    ) {
        for item in first_frame..first_frame + self.frames {
            drop_if_older(node, item, version, caches);
        }
    }

    pub(super) fn answer_poll(
        &self,
        owner: NodeId,
        holder: NodeId,
        item: ItemId,
        transport: &mut Transport,
    ) {
        let answer = Body::Poll { item, version: self.versions[item as usize] };
        transport.send(owner, Address::Toward(holder), CONTROL_BYTES, answer);
    }

    /// Tells the request's node whether its copy of this version is current.
    pub(super) fn validate(
        &self,
        owner: NodeId,
        request: Request,
        version: u32,
        transport: &mut Transport,
    ) {
        let is_current = version == self.versions[request.item as usize];
        let verdict = Body::Verdict { request, version, is_current };
        transport.send(owner, Address::Toward(request.node), CONTROL_BYTES, verdict);
    }
}

pub(super) fn drop_if_older(node: NodeId, item: ItemId, version: u32, caches: &mut Caches) {
    if caches.peek(node, item).is_some_and(|copy| copy.version < version) {
        caches.remove(node, item);
    }
}

#[cfg(test)]
mod tests {
    use crate::builder::ScenarioBuilder;
    use crate::cache::Rank;
    use crate::sim::Manet;

    /// The first branch of the Group Caching paper's third listing: a reply has overtaken the flood.
    #[test]
    fn an_invalidation_spares_a_copy_that_is_not_older() {
        let (scenario, world) = ScenarioBuilder::drawn("0 1").prepare_plain();
        let evictor = (crate::policy::built_in()[0].evictor)(&scenario);
        let mut net = Manet::new(&scenario, &world, Default::default(), evictor);
        net.consistency.update(7..8, &net.catalogue, &mut net.transport);
        net.consistency.update(7..8, &net.catalogue, &mut net.transport);
        net.store(1, net.consistency.original(7, net.size(7), 0), Rank::Primary);
        for (version, is_kept) in [(1, true), (2, true), (3, false)] {
            net.consistency.invalidate(1, 7, version, &mut net.caches);
            assert_eq!(net.holds(1, 7), is_kept);
        }
    }
}
