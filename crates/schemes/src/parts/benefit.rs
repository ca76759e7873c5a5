//! Placement by benefit: an item's request count times the hops that a copy here would save.

use hopsweep::parts::admission::{Admission, Candidate};
use hopsweep::parts::demand::Demand;
use hopsweep::parts::nearest_table::{NearestTable, Notice};
use hopsweep::scheme::{
    Abilities, Cost, ItemId, Key, Node, NodeId, Rank, Reply, ReplyRoute, Scheme, Setup,
};

/// The option `threshold`.
pub const THRESHOLD: Key = Key::number(
    "threshold",
    "0",
    "An item is stored only if its benefit, which is its request count times the hops saved, is above this",
)
.label("Benefit threshold");

/// Each request sets off some 50 notices.
pub const COST: Cost = Cost::times(12.0).entries_per_request(50.0);

/// What a scheme needs to place by benefit. Replies retrace their requests, whose relays learn from them.
pub fn abilities() -> Abilities {
    Abilities::new()
        .watches_cache()
        .chooses_victims()
        .floods_over_wires()
        .replies(ReplyRoute::PreferRetrace)
}

/// The tables behind a benefit, and the admission that compares benefits.
#[non_exhaustive]
pub struct Benefits {
    /// Where the nearest other copies are.
    pub nearest: NearestTable,
    /// How often items were requested.
    pub demand: Demand,
    /// What gets into the cache.
    pub admission: Admission,
    /// The least benefit that is worth a copy.
    pub threshold: f32,
}

impl Benefits {
    /// Needs [`THRESHOLD`], [`nearest_table::REFRESH`](hopsweep::parts::nearest_table::REFRESH) and
    /// [`demand::MEMORY`](hopsweep::parts::demand::MEMORY).
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            nearest: NearestTable::new(setup),
            demand: Demand::new(setup),
            admission: Admission::new(setup),
            threshold: setup.number("threshold") as f32,
        }
    }

    /// Stores a passing item if its benefit beats the threshold and that of what it displaces.
    /// `hops_saved` turns the distance to an item's nearest other copy into what a copy here saves.
    #[inline]
    pub fn consider<S: Scheme>(
        &self,
        node: &mut Node<S>,
        reply: Reply,
        hops_saved: impl Fn(&Node<S>, ItemId, u32) -> f32,
    ) {
        let benefit = |node: &Node<S>, item, _| {
            self.demand.of(node, item) * hops_saved(node, item, self.nearest.distance(node, item))
        };
        let rank = Rank::Primary;
        let period = self.demand.period(node);
        let worth = benefit(node, reply.item(), rank);
        if worth > self.threshold {
            let candidate = Candidate { copy: reply.copy(), rank, worth, period };
            self.admit(node, reply, candidate, benefit);
        }
    }

    /// Offers a reply's item to the cache. A relay that takes it says so in the reply, or else the nodes
    /// after it would all take it too, each for the sake of a copy that is no longer far away.
    #[inline]
    pub fn admit<S: Scheme>(
        &self,
        node: &mut Node<S>,
        reply: Reply,
        candidate: Candidate,
        worth_of: impl Fn(&Node<S>, ItemId, Rank) -> f32,
    ) {
        if self.admission.offer(node, candidate, worth_of) {
            node.sign_reply(reply);
        }
    }

    /// Learns from a reply where the item's nearest copy is.
    #[inline]
    pub fn learn<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        self.nearest.learn(node, reply);
        self.admission.doubt(node, reply.item());
    }

    /// For `on_flood`: returns whether to pass the notice on.
    #[inline]
    pub fn hear_flood<S: Scheme<Message = Notice>>(
        &self,
        node: &mut Node<S>,
        from: NodeId,
        hops: u32,
        notice: &Notice,
    ) -> bool {
        let changed = |node: &Node<S>, item| self.admission.doubt(node, item);
        self.nearest.hear_flood(node, from, hops, notice, changed)
    }
}
