//! Benefit-based caching aided by overhearing: overheard requests count, and relays answer from replies
//! that they expect.

use hopsweep::parts::benefit::Benefits;
use hopsweep::parts::pending::Pending;
use hopsweep::scheme::{Key, Node, Reply, Request, RequestHeader, Scheme, Setup};

/// The option `store_overheard`.
pub const fn store_overheard(default: &'static str) -> Key {
    Key::switch("store_overheard", default, "An overheard reply may be stored like one that passes")
        .label("Overheard replies stored")
}

/// The option `overheard_weight`.
pub const OVERHEARD_WEIGHT: Key = Key::choice(
    "overheard_weight",
    &["saved-hops", "full"],
    "An overheard request counts by the hops that a copy would save its sender, or like one that passes",
)
.label("Weight of overheard requests");

/// Each method serves the hook of its name.
#[non_exhaustive]
pub struct Overhearing {
    /// The tables of benefit-based caching.
    pub benefits: Benefits,
    /// The replies that nodes expect.
    pub pending: Pending,
    stores_overheard: bool,
    counts_in_full: bool,
}

impl Overhearing {
    /// Needs [`store_overheard`], and the options of [`Benefits`] and [`Pending`].
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            benefits: Benefits::new(setup),
            pending: Pending::new(setup),
            stores_overheard: setup.switch("store_overheard"),
            counts_in_full: false,
        }
    }

    /// Follows the option [`OVERHEARD_WEIGHT`] in place of its default.
    #[must_use]
    pub fn weighted(self, setup: &Setup) -> Self {
        Self { counts_in_full: setup.word("overheard_weight") == "full", ..self }
    }

    /// Answers, or waits for an expected reply if `may_pend`, or forwards.
    #[inline]
    pub fn on_request<S: Scheme>(&self, node: &mut Node<S>, request: Request, may_pend: bool) {
        self.benefits.demand.see(node, &request);
        if node.try_answer(request) {
            return;
        }
        if !(may_pend && node.is_willing() && self.pending.pend(node, request)) {
            self.benefits.nearest.forward(node, request);
        }
    }

    /// The expected reply did not come.
    pub fn on_waited<S: Scheme>(&self, node: &mut Node<S>, request: Request) {
        self.pending.give_up(node, request);
        if !node.try_answer(request) {
            self.benefits.nearest.forward(node, request);
        }
    }

    /// Counts it, and expects its reply. A count stands for the hops from here to the nearest copy, so the
    /// request counts by the share of those that a copy here would save its sender.
    #[inline]
    pub fn on_overheard_request<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        let own = self.benefits.nearest.distance(node, request.item());
        let share = match request.hops_left() {
            Some(left) if !self.counts_in_full => {
                let from_here = if own == 0 { left } else { own.max(left - 1) };
                (left - 1) as f32 / from_here as f32
            }
            _ => 1.0,
        };
        if share > 0.0 {
            self.benefits.demand.see_in_part(node, request, share);
        }
        self.pending.overhear_request(node, request);
    }

    /// Answers the waiting requests, and learns. The caller decides whether to store.
    #[inline]
    pub fn on_reply<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        self.pending.hear_reply(node, reply);
        self.pending.count_reply(node, reply);
        self.benefits.learn(node, reply);
    }

    /// Answers the waiting requests. Returns whether the item is a candidate for this node's cache.
    #[inline]
    pub fn on_overheard_reply<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) -> bool {
        self.pending.hear_reply(node, reply);
        if !self.stores_overheard {
            return false;
        }
        // It was not this node's request, so the reply says nothing against a nearer copy that it knows.
        let known = self.benefits.nearest.distance(node, reply.item());
        if known == 0 || reply.last_copy().1 < known {
            self.benefits.learn(node, reply);
        }
        true
    }
}
