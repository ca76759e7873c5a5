//! What a scheme declares about itself, so that no other file needs to know it by name.

use super::time::Time;
use crate::sim::{BeaconPlan, ListingPlan, Needs};

pub use crate::sim::ReplyRoute;

/// What a scheme's nodes do beyond the plain. Each ability costs time, so each is off until asked for.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Abilities {
    pub(crate) needs: Needs,
    pub(crate) chooses_victims: bool,
    pub(crate) stores_nothing: bool,
    pub(crate) only_requesters_store: bool,
    pub(crate) stations_store: bool,
    pub(crate) flood_period: Option<Time>,
}

impl Default for Abilities {
    fn default() -> Self {
        Self::new()
    }
}

impl Abilities {
    /// None of them.
    pub fn new() -> Self {
        let needs = Needs { shortcuts: true, recovers_redirects: true, ..Needs::default() };
        Self {
            needs,
            chooses_victims: false,
            stores_nothing: false,
            only_requesters_store: false,
            stations_store: false,
            flood_period: None,
        }
    }

    /// Nodes listen to what is meant for others, and pay `energy.overhear` for it.
    pub fn overhears(mut self) -> Self {
        self.needs.overhearing = true;
        self
    }

    /// Nodes are told when their cache gains or loses an item.
    pub fn watches_cache(mut self) -> Self {
        self.needs.watches_cache = true;
        self
    }

    /// Nodes can read their [`resources`](super::Node::resources).
    pub fn reads_resources(mut self) -> Self {
        self.needs.batteries = true;
        self
    }

    /// Nodes can read their [`position`](super::Node::position) and speed.
    pub fn reads_position(mut self) -> Self {
        self.needs.positions = true;
        self
    }

    /// Each node broadcasts a beacon once per `interval`, and so has [`neighbours`](super::Node::neighbours).
    /// It drops one that has `missed` so many beacons, from 1 to 12.
    pub fn beacons(mut self, interval: Time, missed: u32) -> Self {
        self.needs.beacons =
            Some(BeaconPlan { interval: interval.0.max(1), missed: missed.clamp(1, 12) });
        self
    }

    /// Beacons also list the node's cache, at `entry_bytes` an item, while the node is willing to serve.
    pub fn lists_cache(mut self, entry_bytes: u32) -> Self {
        self.needs.listing =
            Some(ListingPlan { entry_bytes: entry_bytes.max(1), with_expiry: false });
        self
    }

    /// The same with each copy's expiry in its entry, so that an expired copy no longer counts as listed.
    pub fn lists_cache_with_expiry(mut self, entry_bytes: u32) -> Self {
        self.needs.listing =
            Some(ListingPlan { entry_bytes: entry_bytes.max(1), with_expiry: true });
        self
    }

    /// Greedy nodes can be [`restrained`](super::Node::restrain), and so issue fewer requests than under
    /// other schemes.
    pub fn restrains_greedy_nodes(mut self) -> Self {
        self.needs.restrains_greedy = true;
        self
    }

    /// Which way replies take.
    pub fn replies(mut self, route: ReplyRoute) -> Self {
        self.needs.reply_route = route;
        self.needs.shortcuts = route == ReplyRoute::Usual;
        self
    }

    /// Where a redirected request has come back through a relay, a reply that retraces it takes that loop
    /// too, and so passes the node that it was redirected to. A reply always ends at the requester.
    pub fn replies_keep_loops(mut self) -> Self {
        self.needs.keeps_loops = true;
        self
    }

    /// Caches evict by the policy of this name, and not by `cache.policy`.
    pub fn evicts_by(mut self, policy: &'static str) -> Self {
        self.needs.policy = Some(policy);
        self
    }

    /// Nodes make room themselves before they store, so `cache.policy` has no effect.
    pub fn chooses_victims(mut self) -> Self {
        self.chooses_victims = true;
        self
    }

    /// Caches have no room, so no `cache.*` key has an effect.
    pub fn stores_nothing(mut self) -> Self {
        self.stores_nothing = true;
        self.chooses_victims()
    }

    /// Says that a node which asks nothing stores nothing, so that a user who gives such nodes a cache is warned.
    pub fn only_requesters_store(mut self) -> Self {
        self.only_requesters_store = true;
        self
    }

    /// The same, except for the [stations](super::Setup::stations).
    pub fn only_requesters_and_stations_store(mut self) -> Self {
        self.stations_store = true;
        self.only_requesters_store()
    }

    /// [Floods](super::Node::flood) also take the wires of a backhaul, each as one hop.
    pub fn floods_over_wires(mut self) -> Self {
        self.needs.floods_over_wires = true;
        self
    }

    /// Every node floods the whole network so often. This only lets hopsweep estimate a run's work.
    pub fn floods_every(mut self, period: Time) -> Self {
        self.flood_period = Some(period);
        self
    }

    /// Copies are checked with their owner so often, where the scenario has no consistency mode of its own.
    pub fn verifies_copies(mut self, every: Time) -> Self {
        self.needs.polling = Some(every.seconds());
        self
    }
}

/// What a run of a scheme takes, roughly. It balances shards, and refuses runs that would not fit in memory.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Cost {
    pub(crate) time: f64,
    pub(crate) entries_per_request: f64,
}

impl Cost {
    /// That of a scheme that sends little but requests and replies.
    pub const PLAIN: Self = Self { time: 1.0, entries_per_request: 0.0 };

    /// A run takes `factor` times as long as a plain one.
    pub const fn times(factor: f64) -> Self {
        Self { time: factor, ..Self::PLAIN }
    }

    /// One request can fill so many entries of item tables, through the notices that it sets off.
    pub const fn entries_per_request(mut self, entries: f64) -> Self {
        self.entries_per_request = entries;
        self
    }
}
