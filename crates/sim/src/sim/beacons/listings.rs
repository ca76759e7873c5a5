//! Which items each recent beacon listed.
//!
//! Copying every cache into every beacon would take most of a run. So only the changes are noted, and a
//! listener reads from their history the round that it heard.

use super::by_round::ByRound;
use super::histories::{Histories, ROUNDS};
use super::neighbours::Heard;
use crate::cache::{Caches, Table};
use crate::scenario::Scenario;
use crate::sim::needs::{BeaconPlan, ListingPlan};
use crate::world::{ItemId, NodeId, Time};

/// Of the copy that is listed since the last change, and of the one before.
#[derive(Clone, Copy, Default, PartialEq)]
struct Expiries {
    latest: Time,
    earlier: Time,
}

pub(crate) struct Listings {
    histories: Histories,
    expiries: Option<Table<Expiries>>,
    /// 0 for a beacon that listed nothing.
    bytes: ByRound<u32>,
    last_round: Vec<u32>,
    entry_bytes: u32,
}

impl Listings {
    pub(super) fn new(scenario: &Scenario, beacons: BeaconPlan, plan: ListingPlan) -> Self {
        let nodes = scenario.setting.nodes;
        let items = scenario.setting.data.items();
        let with_expiry = plan.with_expiry && scenario.consistency.expires_copies();
        Self {
            histories: Histories::new(nodes, items),
            expiries: with_expiry.then(|| Table::new(nodes, items)),
            bytes: ByRound::new(nodes, Some(beacons)),
            last_round: vec![0; nodes as usize],
            entry_bytes: plan.entry_bytes,
        }
    }

    /// The node's next beacon will list the item, or no longer.
    #[inline]
    pub(crate) fn note(&mut self, node: NodeId, item: ItemId, stored: bool, caches: &Caches) {
        let round = self.last_round[node as usize] + 1;
        let before = self.histories.set(node, item, round, stored);
        if let Some(expiries) = &mut self.expiries {
            let known = expiries.get(node, item);
            let earlier = if before.round == round { known.earlier } else { known.latest };
            let latest = caches.peek(node, item).map_or(0, |copy| copy.due);
            expiries.set(node, item, Expiries { latest, earlier });
        }
    }

    /// The node sends a beacon with so many entries. Returns their size.
    #[inline]
    pub(super) fn send(&mut self, node: NodeId, round: u32, entries: u32) -> u32 {
        let bytes = self.entry_bytes.saturating_mul(entries);
        self.last_round[node as usize] = round;
        self.bytes.set(node, round, bytes);
        bytes
    }

    pub(super) fn prune(&mut self, round: u32, now: Time) {
        if !round.is_multiple_of(ROUNDS) {
            return;
        }
        self.histories.prune(round);
        if let Some(expiries) = &mut self.expiries {
            expiries.prune(|expiries| expiries.latest.max(expiries.earlier) > now);
        }
    }

    #[inline]
    pub(crate) fn bytes(&self, heard: Heard) -> u32 {
        *self.bytes.of(heard)
    }

    /// Whether a neighbour's last beacon listed the item.
    #[inline(always)]
    pub(crate) fn lists(&self, heard: Heard, item: ItemId, now: Time) -> bool {
        self.has_entry(heard, item, now) && self.bytes(heard) > 0
    }

    /// Whether the node had a copy in that round that, as far as its entry says, is still valid.
    #[inline(always)]
    pub(super) fn has_entry(&self, heard: Heard, item: ItemId, now: Time) -> bool {
        if !self.histories.had(heard.node, item, heard.round) {
            return false;
        }
        let Some(expiries) = &self.expiries else { return true };
        let Expiries { latest, earlier } = expiries.get(heard.node, item);
        let last_change = self.histories.get(heard.node, item).round;
        now < if heard.round >= last_change { latest } else { earlier }
    }
}
