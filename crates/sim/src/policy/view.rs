//! The trait of a policy, and what it sees of a cache.

use crate::cache::{Copies, Newcomer, Slot, Stored};
use crate::scenario::{FullKey, Key, Scenario, Value};
use crate::scheme::{ItemId, Time};

/// A replacement policy. Each node has a value of its own, which starts anew when the node has left.
pub trait Policy: Clone + Send + Sync + 'static {
    /// The value of `cache.policy`: lower-case letters, digits and hyphens.
    const NAME: &'static str;
    /// What it evicts, for `hopsweep list policies`.
    const ABOUT: &'static str;
    /// Each becomes the key `cache.<NAME>.<option>`.
    const OPTIONS: &'static [Key] = &[];
    /// In which order the cache keeps its copies.
    const ORDER: Order = Order::LastUse;
    /// Whether [`Policy::on_use`] is called.
    const WATCHES_USES: bool = false;
    /// Whether [`Policy::on_miss`] is called.
    const WATCHES_MISSES: bool = false;
    /// Whether [`Policy::admits`] is asked.
    const MAY_REFUSE: bool = false;

    /// A node's policy at the start.
    fn new(options: &Options) -> Self;

    /// The copy to evict. The cache has at least one.
    fn victim(&mut self, cache: &mut Cache) -> Cached;

    /// A copy was just stored, which is its first use, or has answered a request.
    #[allow(unused_variables)]
    fn on_use(&mut self, cache: &mut Cache, copy: Cached) {}

    /// The node has looked for an item to answer a request, and has no copy.
    #[allow(unused_variables)]
    fn on_miss(&mut self, item: ItemId, now: Time) {}

    /// Whether to store an item that the cache does not hold. If not, nothing is evicted for it.
    /// A scheme may ask before it stores, so one copy can be offered several times. A preload is not offered.
    #[allow(unused_variables)]
    fn admits(&self, offer: &Offer) -> bool {
        true
    }
}

/// What makes a copy newer than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// A later use.
    LastUse,
    /// A later insertion.
    Insertion,
}

/// The values of a policy's options. Each method panics if there is no such option of its kind.
pub struct Options<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) policy: &'static str,
    pub(super) declared: &'static [Key],
}

impl Options<'_> {
    fn value(&self, option: &str) -> Option<Value> {
        let key = self.declared.iter().find(|key| key.name == option)?;
        let given = self.scenario.policy_options.get(&format!("cache.{}.{option}", self.policy));
        given.cloned().or_else(|| FullKey::of(*key).default_value().ok())
    }

    fn undeclared(&self, option: &str, kind: &str) -> ! {
        let policy = self.policy;
        panic!(
            "the policy `{policy}` reads `{option}`, which its OPTIONS do not declare as a {kind}"
        )
    }

    /// A numeric option, in its base unit.
    pub fn number(&self, option: &str) -> f64 {
        match self.value(option) {
            Some(Value::Number(number)) => number,
            _ => self.undeclared(option, "number with a default"),
        }
    }

    /// An option made by [`Key::switch`].
    pub fn switch(&self, option: &str) -> bool {
        match self.value(option) {
            Some(Value::Switch(on)) => on,
            _ => self.undeclared(option, "switch"),
        }
    }

    /// An option made by [`Key::choice`].
    pub fn word(&self, option: &str) -> String {
        match self.value(option) {
            Some(Value::Text(word)) => word,
            _ => self.undeclared(option, "choice"),
        }
    }
}

/// What a cache knows of one of its copies.
#[derive(Clone, Copy, Debug)]
pub struct Cached {
    /// Which item it is.
    pub item: ItemId,
    /// In bytes.
    pub size: u32,
    /// Since it was stored, which is the first.
    pub uses: u32,
    /// When it was stored.
    pub stored: Time,
    /// When it was last used or renewed.
    pub last_used: Time,
    /// When it expires; [`Time::NEVER`] where copies have no time to live.
    pub expiry: Time,
    /// How many hops it has come from its owner.
    pub hops_from_owner: u32,
    /// Free for the policy, see [`Cache::set_mark`]; 0 at first.
    pub mark: f32,
    pub(super) slot: Slot,
}

impl Cached {
    #[inline]
    fn at(entries: &[Stored], slot: Slot, expire: bool) -> Self {
        let entry = &entries[slot as usize];
        Self {
            item: ItemId::new(entry.copy.item),
            size: entry.copy.size,
            uses: entry.uses,
            stored: Time(entry.inserted),
            last_used: Time(entry.last_used),
            expiry: if expire { Time(entry.copy.due) } else { Time::NEVER },
            hops_from_owner: entry.copy.hops,
            mark: entry.mark,
            slot,
        }
    }
}

/// A copy that a cache is about to store, and that cache as it is before.
pub struct Offer<'a>(pub(super) Newcomer<'a>);

impl Offer<'_> {
    /// Which item it is.
    pub fn item(&self) -> ItemId {
        ItemId::new(self.0.copy.item)
    }

    /// In bytes.
    pub fn size(&self) -> u32 {
        self.0.copy.size
    }

    /// Bytes that must be evicted for it; 0 if it fits.
    pub fn missing_room(&self) -> u64 {
        u64::from(self.size()).saturating_sub(self.0.free)
    }

    /// The simulated time.
    pub fn now(&self) -> Time {
        Time(self.0.now)
    }

    /// What the cache holds, as [`Cache::copies`] gives it. It may be empty.
    pub fn copies(&self) -> impl Iterator<Item = Cached> + Clone {
        let slots = self.0.order.oldest_first(self.0.node);
        slots.map(|slot| Cached::at(self.0.entries, slot, self.0.expire))
    }
}

/// One node's cache.
pub struct Cache<'a>(pub(super) Copies<'a>);

impl Cache<'_> {
    #[inline]
    pub(super) fn at(&self, slot: Slot) -> Cached {
        Cached::at(self.0.entries, slot, self.0.expire)
    }

    /// The slot of a copy that is still in this cache.
    #[inline]
    pub(super) fn slot_of(&self, copy: Cached) -> Slot {
        let entry = &self.0.entries[copy.slot as usize];
        assert!(entry.holder == self.0.node, "a policy named a copy that is not in its cache");
        copy.slot
    }

    /// The simulated time.
    #[inline]
    pub fn now(&self) -> Time {
        Time(self.0.now)
    }

    /// From the oldest to the newest, by [`Policy::ORDER`].
    #[inline]
    pub fn copies(&self) -> impl Iterator<Item = Cached> + Clone {
        self.0.order.oldest_first(self.0.node).map(|slot| self.at(slot))
    }

    /// The first of [`Cache::copies`].
    #[inline]
    pub fn oldest(&self) -> Cached {
        self.at(self.0.order.after(self.0.node))
    }

    /// The copy with the lowest score; of equals, the oldest.
    #[inline]
    pub fn lowest(&self, score: impl Fn(Cached) -> f64) -> Cached {
        let mut least = f64::INFINITY;
        let mut slot = self.oldest().slot;
        for copy in self.copies() {
            let score = score(copy);
            if score < least {
                least = score;
                slot = copy.slot;
            }
        }
        self.at(slot)
    }

    /// Any copy, each as likely, from the run's seed.
    pub fn random(&mut self) -> Cached {
        let place = self.0.random.below(self.0.count);
        self.copies().nth(place as usize).expect("a copy")
    }

    /// Keeps a number with a copy.
    #[inline]
    pub fn set_mark(&mut self, copy: Cached, mark: f32) {
        self.0.entries[self.slot_of(copy) as usize].mark = mark;
    }

    /// The copy under a hand that goes round from old to new, as in CLOCK. When that copy is evicted or
    /// dropped, the hand moves on.
    #[inline]
    pub fn hand(&mut self) -> Cached {
        if *self.0.hand == self.0.node {
            self.advance_hand();
        }
        self.at(*self.0.hand)
    }

    /// Moves the hand to the next newer copy.
    #[inline]
    pub fn advance_hand(&mut self) {
        *self.0.hand = self.0.order.after(*self.0.hand);
    }
}
