//! The built-in policies. Ties go against the oldest copy.

use super::entry::PolicyEntry;
use super::view::{Cache, Cached, Offer, Options, Order, Policy};
use crate::Fingerprint;
use crate::scheme::{ItemId, Key, Time};
use rustc_hash::FxHashMap;

/// The name of the policy under which a cache keeps its preload.
pub const FIXED: &str = "fixed";

/// The first is the default.
pub(crate) fn built_in() -> Vec<PolicyEntry> {
    let mut policies = vec![
        PolicyEntry::of::<Lru>(),
        PolicyEntry::of::<Lfu>(),
        PolicyEntry::of::<Fifo>(),
        PolicyEntry::of::<Sieve>(),
        PolicyEntry::of::<Random>(),
        PolicyEntry::of::<LeastValue>(),
        PolicyEntry::of::<SizeTimesOrder>(),
        PolicyEntry::of::<LeastUtility>(),
        PolicyEntry::of::<PerfectLfu>(),
        PolicyEntry::of::<Fixed>(),
    ];
    for policy in &mut policies {
        policy.fingerprint = Fingerprint::Text(String::new());
    }
    policies
}

/// Uses per second in the cache. The added second keeps a new copy's rate finite.
fn access_rate(copy: Cached, now: Time) -> f64 {
    f64::from(copy.uses) / ((now - copy.stored).seconds() + 1.0)
}

#[derive(Clone)]
struct Lru;

impl Policy for Lru {
    const NAME: &str = "lru";
    const ABOUT: &str = "The least recently used";

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        cache.oldest()
    }
}

#[derive(Clone)]
struct Lfu;

impl Policy for Lfu {
    const NAME: &str = "lfu";
    const ABOUT: &str = "The fewest uses since it was stored; of those, the least recently used";

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        // No copy has fewer uses than one, so the search can stop at the first such. Gains 29 %.
        if let Some(used_once) = cache.copies().find(|copy| copy.uses == 1) {
            return used_once;
        }
        cache.lowest(|copy| copy.uses.into())
    }
}

#[derive(Clone)]
struct Fifo;

impl Policy for Fifo {
    const NAME: &str = "fifo";
    const ABOUT: &str = "The one that was stored first";
    const ORDER: Order = Order::Insertion;

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        cache.oldest()
    }
}

#[derive(Clone)]
struct Sieve;

impl Policy for Sieve {
    const NAME: &str = "sieve";
    const ABOUT: &str =
        "The first that was not used since a hand, moving from old to new, last passed it";
    const ORDER: Order = Order::Insertion;
    const WATCHES_USES: bool = true;

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        loop {
            let copy = cache.hand();
            if copy.mark == 0.0 {
                return copy;
            }
            cache.set_mark(copy, 0.0);
            cache.advance_hand();
        }
    }

    fn on_use(&mut self, cache: &mut Cache, copy: Cached) {
        cache.set_mark(copy, f32::from(copy.uses > 1));
    }
}

#[derive(Clone)]
struct Random;

impl Policy for Random {
    const NAME: &str = "random";
    const ABOUT: &str = "Any, each as likely";

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        cache.random()
    }
}

/// Equation 8 of the TCCA paper. Its three terms have no common unit, so each is scaled to at most 1
/// within the cache.
#[derive(Clone)]
struct LeastValue {
    frequency: f64,
    size: f64,
    recency: f64,
}

impl Policy for LeastValue {
    const NAME: &str = "value";
    const ABOUT: &str = "The lowest weighted sum of uses, inverse size and recency, as in TCCA";
    const OPTIONS: &[Key] = &[
        Key::number("frequency", "1", "Weight of the access count under `value`")
            .label("Weight of frequency"),
        Key::number("size", "1", "Weight of the inverse size under `value`")
            .label("Weight of size"),
        Key::number("recency", "1", "Weight of the recency under `value`")
            .label("Weight of recency"),
    ];

    fn new(options: &Options) -> Self {
        Self {
            frequency: options.number("frequency"),
            size: options.number("size"),
            recency: options.number("recency"),
        }
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        let unused_for = |copy: Cached| (cache.now() - copy.last_used).nanos();
        let mut most_uses = 1;
        let mut smallest = u32::MAX;
        let mut longest_unused = 1;
        for copy in cache.copies() {
            most_uses = most_uses.max(copy.uses);
            smallest = smallest.min(copy.size);
            longest_unused = longest_unused.max(unused_for(copy));
        }
        let per_use = self.frequency / f64::from(most_uses);
        let per_age = self.recency / longest_unused as f64;
        cache.lowest(|copy| {
            per_use * f64::from(copy.uses) + self.size * f64::from(smallest) / f64::from(copy.size)
                - per_age * unused_for(copy) as f64
        })
    }
}

#[derive(Clone)]
struct SizeTimesOrder {
    /// Scratch space: each copy's access rate, place and size.
    by_rate: Vec<(f64, usize, u32)>,
}

impl Policy for SizeTimesOrder {
    const NAME: &str = "sxo";
    const ABOUT: &str = "The largest size times rank, where the highest access rate has rank 1";

    fn new(_: &Options) -> Self {
        Self { by_rate: Vec::new() }
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        self.by_rate.clear();
        for (place, copy) in cache.copies().enumerate() {
            self.by_rate.push((access_rate(copy, cache.now()), place, copy.size));
        }
        self.by_rate.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        let mut largest = 0;
        let mut victim = 0;
        for (rank, &(_, place, size)) in (1..).zip(&self.by_rate) {
            if rank * u64::from(size) >= largest {
                largest = rank * u64::from(size);
                victim = place;
            }
        }
        cache.copies().nth(victim).expect("a copy")
    }
}

#[derive(Clone)]
struct LeastUtility;

impl Policy for LeastUtility {
    const NAME: &str = "luv";
    const ABOUT: &str =
        "The lowest access rate times hops from the owner times time left to live, over size";

    fn new(_: &Options) -> Self {
        Self
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        let now = cache.now();
        cache.lowest(|copy| {
            let life = if copy.expiry == Time::NEVER { 1.0 } else { (copy.expiry - now).seconds() };
            access_rate(copy, now) * f64::from(copy.hops_from_owner) * life / f64::from(copy.size)
        })
    }
}

/// A copy's mark is its item's count, so that a scan of the cache needs no look-ups.
#[derive(Clone)]
struct PerfectLfu {
    requests: FxHashMap<ItemId, u32>,
}

impl PerfectLfu {
    fn count(&mut self, item: ItemId) {
        let requests = self.requests.entry(item).or_default();
        *requests = requests.saturating_add(1);
    }

    fn frequency(&self, item: ItemId) -> f32 {
        self.requests.get(&item).map_or(0.0, |&requests| requests as f32)
    }
}

impl Policy for PerfectLfu {
    const NAME: &str = "perfect-lfu";
    const ABOUT: &str = "The fewest requests, counted also while the item was not held; \
                         a less frequent newcomer is turned away";
    const WATCHES_USES: bool = true;
    const WATCHES_MISSES: bool = true;
    const MAY_REFUSE: bool = true;

    fn new(_: &Options) -> Self {
        Self { requests: FxHashMap::default() }
    }

    fn victim(&mut self, cache: &mut Cache) -> Cached {
        cache.lowest(|copy| copy.mark.into())
    }

    fn on_use(&mut self, cache: &mut Cache, copy: Cached) {
        // The first use is the storing, whose request has counted as a miss.
        if copy.uses > 1 {
            self.count(copy.item);
        }
        cache.set_mark(copy, self.frequency(copy.item));
    }

    fn on_miss(&mut self, item: ItemId, _: Time) {
        self.count(item);
    }

    fn admits(&self, offer: &Offer) -> bool {
        let frequency = self.frequency(offer.item());
        let mut missing = offer.missing_room();
        for copy in offer.copies() {
            if missing == 0 {
                break;
            }
            if copy.mark <= frequency {
                missing = missing.saturating_sub(copy.size.into());
            }
        }
        missing == 0
    }
}

#[derive(Clone)]
struct Fixed;

impl Policy for Fixed {
    const NAME: &str = FIXED;
    const ABOUT: &str = "Nothing: the cache keeps its preload, and stores no other item";
    const MAY_REFUSE: bool = true;

    fn new(_: &Options) -> Self {
        Self
    }

    /// Only a scheme that calls `Node::evict` of its own accord gets here.
    fn victim(&mut self, cache: &mut Cache) -> Cached {
        cache.oldest()
    }

    fn admits(&self, _: &Offer) -> bool {
        false
    }
}
