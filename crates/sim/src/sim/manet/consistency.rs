//! Versions of the items, and the ways of keeping copies fresh. They work under every scheme.

use super::Manet;
use crate::cache::ItemCopy;
use crate::network::transport::Address;
use crate::scenario::Consistency;
use crate::sim::envelope::{Body, CONTROL_BYTES};
use crate::sim::request::{Flags, Request};
use crate::world::{ItemId, NEVER, NodeId, nanos, seconds};
use std::ops::Range;

impl Manet {
    /// What the owner sends out now. Copies of it inherit its due time.
    #[inline]
    pub(super) fn original(&self, item: ItemId) -> ItemCopy {
        let own = |usual: f64| self.versions.lifetimes.get(item as usize).copied().unwrap_or(usual);
        let due =
            match self.versions.mode {
                Consistency::Ttl { ttl: life } | Consistency::Poll { interval: life } => {
                    self.now + nanos(own(life))
                }
                Consistency::AdaptiveTtl { factor, longest } => {
                    self.now
                        + nanos(own(longest).min(
                            factor * (seconds(self.now) - self.versions.created[item as usize]),
                        ))
                }
                _ => NEVER,
            };
        let version = self.versions.current[item as usize];
        ItemCopy { item, size: self.catalogue[item as usize].size, version, hops: 0, due }
    }

    #[inline]
    pub(super) fn has_expired(&self, copy: &ItemCopy) -> bool {
        self.versions.copies_expire && copy.due <= self.now
    }

    #[inline]
    pub(crate) fn copies_expire(&self) -> bool {
        self.versions.copies_expire
    }

    #[inline]
    pub(super) fn is_stale(&self, copy: &ItemCopy) -> bool {
        copy.version < self.versions.current[copy.item as usize]
    }

    #[inline]
    pub(super) fn must_validate(&self) -> bool {
        matches!(self.versions.mode, Consistency::Validate)
    }

    /// The owner changes all frames of one content.
    pub(in crate::sim) fn update(&mut self, items: Range<ItemId>) {
        let (item, now) = (items.start, seconds(self.now));
        let places = items.start as usize..items.end as usize;
        self.versions.current[places.clone()].iter_mut().for_each(|version| *version += 1);
        if let Some(created) = self.versions.created.get_mut(places) {
            created.fill(now);
        }
        if self.versions.mode == Consistency::Invalidate
            && !self.announce(item)
            && !self.versions.unannounced.contains(&item)
        {
            self.versions.unannounced.push(item);
        }
    }

    /// Floods an invalidation, unless the owner is away.
    fn announce(&mut self, item: ItemId) -> bool {
        let (owner, version) = (self.owner(item), self.versions.current[item as usize]);
        if self.is_present(owner) {
            self.begin_flood(owner, CONTROL_BYTES, |flood| Body::Invalidation {
                flood,
                item,
                version,
            });
        }
        self.is_present(owner)
    }

    pub(in crate::sim) fn invalidate(&mut self, node: NodeId, first_frame: ItemId, version: u32) {
        (first_frame..first_frame + self.versions.frames)
            .for_each(|item| self.drop_if_older(node, item, version));
    }

    fn drop_if_older(&mut self, node: NodeId, item: ItemId, version: u32) {
        if self.caches.peek(node, item).is_some_and(|copy| copy.version < version) {
            self.caches.remove(node, item);
        }
    }

    /// Has returned owners announce their updates, drops the copies that have expired, or has those
    /// checked that are due.
    pub(in crate::sim) fn review_copies(&mut self) {
        let mut unannounced = std::mem::take(&mut self.versions.unannounced);
        unannounced.retain(|&item| !self.announce(item));
        self.versions.unannounced = unannounced;
        let again = match self.versions.mode {
            Consistency::Poll { interval } => self.now + nanos(interval),
            _ if self.versions.copies_expire => NEVER,
            _ => return,
        };
        let mut due = std::mem::take(&mut self.versions.due);
        self.caches.take_due(self.now, again, |node| self.topology.is_present(node), &mut due);
        for (node, ItemCopy { item, version, .. }) in due.drain(..) {
            if self.versions.copies_expire {
                self.caches.remove(node, item);
            } else {
                let to_owner = Address::Toward(self.owner(item));
                self.transmit(node, to_owner, CONTROL_BYTES, Body::Poll { item, version });
            }
        }
        self.versions.due = due;
    }

    pub(in crate::sim) fn on_poll(
        &mut self,
        node: NodeId,
        from: NodeId,
        item: ItemId,
        version: u32,
    ) {
        if node == self.owner(item) {
            let version = self.versions.current[item as usize];
            self.transmit(node, Address::Toward(from), CONTROL_BYTES, Body::Poll { item, version });
        } else {
            self.drop_if_older(node, item, version);
        }
    }

    pub(super) fn ask_owner_first(&mut self, request: Request, copy: ItemCopy) {
        let question = Body::Validation { request, version: copy.version, is_current: None };
        self.transmit(
            request.node,
            Address::Toward(self.owner(request.item)),
            CONTROL_BYTES,
            question,
        );
    }

    pub(in crate::sim) fn on_validation(
        &mut self,
        node: NodeId,
        request: Request,
        version: u32,
        is_current: Option<bool>,
    ) {
        let item = request.item;
        if is_current.is_none() {
            let is_current = Some(version == self.versions.current[item as usize]);
            let verdict = Body::Validation { request, version, is_current };
            self.transmit(node, Address::Toward(request.node), CONTROL_BYTES, verdict);
            return;
        }
        self.drop_if_older(node, item, version + u32::from(is_current == Some(false)));
        match self.caches.peek(node, item) {
            Some(&copy) if is_current == Some(true) => self.answer(request, copy, false),
            // The other copies on the way are likely as old, and each would cost another round trip.
            _ => self.forward(request.headed_for(self.owner(item)).with(Flags::FOR_OWNER)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builder::ScenarioBuilder;
    use crate::cache::Rank;

    /// The first branch of the Group Caching paper's third listing: a reply has overtaken the flood.
    #[test]
    fn an_invalidation_spares_a_copy_that_is_not_older() {
        let (scenario, world) = ScenarioBuilder::drawn("0 1").prepare_plain();
        let evictor = (crate::policy::BUILT_IN[0].evictor)(&scenario);
        let mut net = Manet::new(&scenario, &world, Default::default(), evictor);
        net.update(7..8);
        net.update(7..8);
        net.store(1, net.original(7), Rank::Primary);
        for (version, is_kept) in [(1, true), (2, true), (3, false)] {
            net.invalidate(1, 7, version);
            assert_eq!(net.holds(1, 7), is_kept);
        }
    }
}
