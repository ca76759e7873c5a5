//! Which copy a full cache evicts. Ties go to the oldest in the list.

use super::store::{Entry, Slot, oldest_first};
use crate::scenario::{Policy, Scenario};
use crate::world::{NodeId, Purpose, Stream, Time, seconds};

pub(super) struct Evictor {
    policy: Policy,
    value_weights: [f64; 3],
    copies_expire: bool,
    random: Stream,
    /// Where each node's `sieve` hand stands; empty under other policies.
    hands: Vec<Slot>,
    by_rate: Vec<(f64, usize, Slot)>,
}

impl Evictor {
    pub(super) fn new(scenario: &Scenario, policy: Policy, seed: u64) -> Self {
        Self {
            policy,
            value_weights: scenario.value_weights,
            copies_expire: scenario.consistency.expires_copies(),
            random: Stream::new(seed, Purpose::Replacement, 0),
            hands: if policy == Policy::Sieve {
                (0..scenario.setting.nodes).collect()
            } else {
                Vec::new()
            },
            by_rate: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn removed(&mut self, node: NodeId, slot: Slot, newer: Slot) {
        if let Some(hand) = self.hands.get_mut(node as usize)
            && *hand == slot
        {
            *hand = newer;
        }
    }

    /// The node holds `count` copies, at least one.
    #[inline]
    pub(super) fn choose(
        &mut self,
        entries: &mut [Entry],
        node: NodeId,
        count: u32,
        now: Time,
    ) -> Slot {
        match self.policy {
            Policy::Lru | Policy::Fifo => entries[node as usize].newer,
            _ => self.search(entries, node, count, now),
        }
    }

    #[inline(never)]
    fn search(&mut self, entries: &mut [Entry], node: NodeId, count: u32, now: Time) -> Slot {
        match self.policy {
            Policy::Sieve => self.sieve(entries, node),
            Policy::Random => {
                oldest_first(entries, node).nth(self.random.below(count) as usize).expect("a copy")
            }
            Policy::Value => self.least_value(entries, node, now),
            Policy::Sxo => self.largest_size_times_rank(entries, node, now),
            Policy::Luv => lowest(entries, node, |entry| {
                let life = if self.copies_expire {
                    seconds(entry.copy.due.saturating_sub(now))
                } else {
                    1.0
                };
                access_rate(entry, now) * f64::from(entry.copy.hops) * life
                    / f64::from(entry.copy.size)
            }),
            Policy::Lfu | Policy::Lru | Policy::Fifo => {
                let used_once =
                    oldest_first(entries, node).find(|&slot| entries[slot as usize].uses == 1);
                used_once.unwrap_or_else(|| lowest(entries, node, |entry| entry.uses.into()))
            }
        }
    }

    fn sieve(&mut self, entries: &mut [Entry], node: NodeId) -> Slot {
        let hand = &mut self.hands[node as usize];
        while *hand == node || std::mem::take(&mut entries[*hand as usize].visited) {
            *hand = entries[*hand as usize].newer;
        }
        *hand
    }

    /// w₁ × frequency + w₂ / size + w₃ × recency. The three have no common unit, so each is scaled
    /// to at most 1 within the cache.
    fn least_value(&self, entries: &[Entry], node: NodeId, now: Time) -> Slot {
        let (mut most_uses, mut smallest, mut longest_unused) = (1, u32::MAX, 1);
        for entry in oldest_first(entries, node).map(|slot| &entries[slot as usize]) {
            most_uses = most_uses.max(entry.uses);
            smallest = smallest.min(entry.copy.size);
            longest_unused = longest_unused.max(now - entry.last_used);
        }
        let [frequency, size, recency] = self.value_weights;
        let (per_use, per_age) =
            (frequency / f64::from(most_uses), recency / longest_unused as f64);
        lowest(entries, node, |entry| {
            per_use * f64::from(entry.uses)
                + size * f64::from(smallest) / f64::from(entry.copy.size)
                - per_age * (now - entry.last_used) as f64
        })
    }

    /// The copy with the highest access rate has rank 1.
    fn largest_size_times_rank(&mut self, entries: &[Entry], node: NodeId, now: Time) -> Slot {
        self.by_rate.clear();
        let rated = |(place, slot)| (access_rate(&entries[slot as usize], now), place, slot);
        self.by_rate.extend(oldest_first(entries, node).enumerate().map(rated));
        self.by_rate.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        let ranked = self.by_rate.iter().map(|&(_, _, slot)| slot).zip(1u64..);
        ranked
            .max_by_key(|&(slot, rank)| rank * u64::from(entries[slot as usize].copy.size))
            .expect("a copy")
            .0
    }
}

/// Uses per second in the cache. The added second keeps a new copy's rate finite.
fn access_rate(entry: &Entry, now: Time) -> f64 {
    f64::from(entry.uses) / (seconds(now - entry.inserted) + 1.0)
}

fn lowest(entries: &[Entry], node: NodeId, score: impl Fn(&Entry) -> f64) -> Slot {
    let scored = oldest_first(entries, node).map(|slot| (score(&entries[slot as usize]), slot));
    scored.reduce(|best, next| if next.0 < best.0 { next } else { best }).expect("a copy").1
}
