//! Pending flags and lists: a relay that will hear a reply anyway keeps later requests until it does.
//!
//! The scheme needs [`Abilities::overhears`](hopsweep::scheme::Abilities::overhears).

use hopsweep::scheme::{ItemId, ItemTable, Key, Node, NodeState, Reply, Request, RequestHeader};
use hopsweep::scheme::{RequestId, Scheme, Setup, Time};

/// The option `pending_for`.
pub const PENDING_FOR: Key =
    Key::duration("pending_for", "1 s", "How long a relay expects the reply to a request that it has seen, and keeps later requests for that item waiting")
        .positive()
        .label("Life of a pending flag");

/// The weight of a node's earlier replies, each time that it hears a new one.
const KEPT: f32 = 0.9;

#[derive(Clone, Copy, Default, PartialEq)]
struct Flag {
    until: Time,
    /// The request whose reply is expected.
    request: Option<RequestId>,
}

/// Of the relays that requests for an item passed, how many answered from a pending reply.
#[derive(Clone, Copy, Default, PartialEq)]
struct Odds {
    relays: f32,
    answered: f32,
}

impl Odds {
    #[inline]
    fn after_reply(self, hops: u32, is_second_hand: bool) -> Self {
        let second_hand = f32::from(is_second_hand);
        Self {
            relays: KEPT * self.relays + (hops - 1) as f32 + second_hand,
            answered: KEPT * self.answered + second_hand,
        }
    }

    #[inline]
    fn expected_hops(self, distance: u32) -> f32 {
        if self.answered == 0.0 {
            return distance as f32;
        }
        let goes_on = 1.0 - self.answered / self.relays;
        let mut hops = 0.0;
        for _ in 0..distance {
            hops = 1.0 + goes_on * hops;
        }
        hops
    }
}

/// Each node's flags, and the requests that wait at it.
pub struct Pending {
    flags: ItemTable<Flag>,
    waiting: NodeState<Vec<RequestHeader>>,
    odds: ItemTable<Odds>,
    life: Time,
}

impl Pending {
    /// Needs [`PENDING_FOR`].
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            flags: setup.expiring_table(|flag: &Flag, now| flag.until <= now),
            waiting: setup.state(Vec::new()),
            odds: setup.table(),
            life: setup.time("pending_for"),
        }
    }

    /// Keeps the request if a reply is expected here, and returns whether it did. Otherwise the caller
    /// forwards it. A request waits only for an older one, so no two can wait for each other.
    #[inline]
    pub fn pend<S: Scheme>(&self, node: &mut Node<S>, request: Request) -> bool {
        let flag = self.flags.get(node, request.item());
        if flag.until > node.now() && Some(request.id()) > flag.request && !request.at_requester() {
            node.hold_until(request, flag.until);
            self.waiting.of(node).push(request.header());
            return true;
        }
        self.raise(node, &request);
        false
    }

    /// A relay will send the reply on, within earshot. A requester will not.
    #[inline]
    pub fn overhear_request<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        if !request.at_requester() && self.flags.get(node, request.item()).until <= node.now() {
            self.raise(node, request);
        }
    }

    #[inline]
    fn raise<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        let flag = Flag { until: node.now() + self.life, request: Some(request.id()) };
        self.flags.set(node, request.item(), flag);
    }

    /// For `on_waited`: the reply did not come in time.
    pub fn give_up<S: Scheme>(&self, node: &Node<S>, request: Request) {
        self.waiting.of(node).retain(|kept| *kept != request.header());
    }

    /// Lowers the flag and answers the requests that were waiting.
    #[inline]
    pub fn hear_reply<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        self.flags.set(node, reply.item(), Flag::default());
        if !self.waiting.of(node).is_empty() {
            self.answer_waiting(node, reply);
        }
    }

    #[inline(never)]
    fn answer_waiting<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        self.waiting.of(node).retain(|kept| {
            if kept.item() != reply.item() {
                return node.is_open(kept.id());
            }
            if let Some(request) = node.release(kept.id()) {
                node.answer_from(request, reply);
            }
            false
        });
    }

    /// Learns from the flag in a reply that has come the request's way back.
    #[inline]
    pub fn count_reply<S: Scheme>(&self, node: &Node<S>, reply: Reply) {
        let odds = self.odds.get(node, reply.item());
        self.odds.set(node, reply.item(), odds.after_reply(reply.hops(), reply.is_second_hand()));
    }

    /// The sum, over the hops to the nearest copy, of the chance that no relay so far has answered.
    #[inline]
    pub fn expected_hops<S: Scheme>(&self, node: &Node<S>, item: ItemId, distance: u32) -> f32 {
        self.odds.get(node, item).expected_hops(distance)
    }
}

#[cfg(test)]
mod tests {
    use super::Odds;

    #[test]
    fn expected_hops_fall_with_the_chance_that_a_relay_answers() {
        assert_eq!(Odds::default().expected_hops(3), 3.0);
        // The second relay answered and the first did not, so each does with a chance of one half.
        let odds = Odds::default().after_reply(2, true);
        assert_eq!(odds.expected_hops(3), 1.0 + 0.5 + 0.25);
        assert!((1.76..3.0).contains(&odds.after_reply(3, false).expected_hops(3)));
    }
}
