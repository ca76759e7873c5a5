//! Which items each recent beacon listed.
//!
//! Copying every cache into every beacon would take most of a run. So only the changes are noted, as a
//! history of bits for each node and item, and a listener reads the bit of the round that it heard.

use super::beacons::{ByRound, Heard};
use super::needs::{BeaconPlan, ListingPlan};
use crate::cache::Table;
use crate::world::{ItemId, NodeId, Time};

/// How many rounds back a history reaches.
pub(super) const HISTORY: u32 = u32::BITS;

/// Bit k says whether the item was cached in round `round` − k. Later rounds are like `round`.
#[derive(Clone, Copy, Default, PartialEq)]
struct History {
    round: u32,
    bits: u32,
}

/// A summary is the latest bit of a history, and these if it has changed since the last pruning, or in the
/// span before that. Otherwise every round that a listener can still ask about has the latest bit.
const CHANGED_LATELY: u8 = 0b100;
const CHANGED_EARLIER: u8 = 0b010;

/// Of the copy that is listed from the history's round on, and of the one before.
#[derive(Clone, Copy, Default, PartialEq)]
struct Expiries {
    latest: Time,
    earlier: Time,
}

pub(crate) struct Listings {
    histories: Table<History>,
    /// An eighth as large as the histories, so that most looks stay in the CPU's cache.
    summaries: Table<u8>,
    expiries: Option<Table<Expiries>>,
    /// 0 for a beacon that listed nothing.
    bytes: ByRound<u32>,
    last_round: Vec<u32>,
    entry_bytes: u32,
}

impl Listings {
    pub(super) fn new(nodes: u32, items: u32, beacons: BeaconPlan, plan: ListingPlan) -> Self {
        Self {
            histories: Table::new(nodes, items),
            summaries: Table::new(nodes, items),
            expiries: plan.with_expiry.then(|| Table::new(nodes, items)),
            bytes: ByRound::new(nodes, Some(beacons)),
            last_round: vec![0; nodes as usize],
            entry_bytes: plan.entry_bytes,
        }
    }

    /// The node's next beacon will list the item, or no longer.
    #[inline]
    pub(super) fn note(&mut self, node: NodeId, item: ItemId, is_cached: bool, expiry: Time) {
        let round = self.last_round[node as usize] + 1;
        // The histories seldom fit in the CPU's cache, and mostly the summary says all that matters.
        let summary = u32::from(self.summaries.get(node, item));
        let before = match summary {
            0 | 1 => History { round: 0, bits: summary * u32::MAX },
            _ => self.histories.get(node, item),
        };
        if let Some(expiries) = &mut self.expiries {
            let known = if summary == 0 { Expiries::default() } else { expiries.get(node, item) };
            let earlier = if before.round == round { known.earlier } else { known.latest };
            expiries.set(node, item, Expiries { latest: expiry, earlier });
        }
        // The rounds since the last change all repeat its bit.
        let gap = (round - before.round).min(HISTORY);
        let unchanged = u64::from(before.bits & 1) * ((1 << gap) - 1);
        let bits = (u64::from(before.bits) << gap | unchanged) as u32;
        self.histories.set(node, item, History { round, bits: bits & !1 | u32::from(is_cached) });
        self.summaries.set(node, item, CHANGED_LATELY | u8::from(is_cached));
    }

    /// The node sends a beacon with so many entries. Returns their size.
    #[inline]
    pub(super) fn send(&mut self, node: NodeId, round: u32, entries: u32) -> u32 {
        let bytes = self.entry_bytes.saturating_mul(entries);
        self.last_round[node as usize] = round;
        self.bytes.set(node, round, bytes);
        bytes
    }

    /// Calls must be `HISTORY` rounds or more apart.
    pub(super) fn prune(&mut self, round: u32, now: Time) {
        self.summaries.change_all(|summary| summary >> 1 & CHANGED_EARLIER | summary & 1);
        self.histories.prune(|history| history.bits & 1 != 0 || history.round + HISTORY > round);
        if let Some(expiries) = &mut self.expiries {
            expiries.prune(|expiries| expiries.latest.max(expiries.earlier) > now);
        }
    }

    #[inline]
    pub(crate) fn bytes(&self, heard: Heard) -> u32 {
        *self.bytes.of(heard)
    }

    /// Whether the node had a copy in that round that, as far as its entry says, is still valid.
    #[inline(always)]
    pub(crate) fn has(&self, heard: Heard, item: ItemId, now: Time) -> bool {
        let (mut bits, mut age) = (u32::from(self.summaries.get(heard.node, item)), 0);
        if bits > 1 {
            let history = self.histories.get(heard.node, item);
            (bits, age) =
                (history.bits, history.round.saturating_sub(heard.round).min(HISTORY - 1));
        }
        bits >> age & 1 != 0
            && self.expiries.as_ref().is_none_or(|expiries| {
                let Expiries { latest, earlier } = expiries.get(heard.node, item);
                now < if age == 0 { latest } else { earlier }
            })
    }
}
