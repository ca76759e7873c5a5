//! Pending flags and lists: a relay that will hear a reply anyway keeps later requests until it does.

use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId, Time, nanos};

pub const PENDING_FOR: Key =
    Key::duration("pending_for", "1 s", "How long a pending flag lasts without its reply")
        .positive()
        .label("Life of a pending flag");

/// The weight of a node's earlier replies, each time that it hears a new one.
const KEPT: f32 = 0.9;

#[derive(Clone, Copy, Default, PartialEq)]
struct Flag {
    until: Time,
    /// The request whose reply is expected.
    ticket: u32,
}

/// Of the relays that requests for an item passed, how many answered from a pending reply.
#[derive(Clone, Copy, Default, PartialEq)]
struct Odds {
    relays: f32,
    answered: f32,
}

pub struct Pending {
    flags: Table<Flag>,
    lists: Vec<Vec<Request>>,
    odds: Table<Odds>,
    life: Time,
}

impl Pending {
    pub fn new(setup: &mut Setup) -> Self {
        setup.overhear();
        let lists = vec![Vec::new(); setup.nodes() as usize];
        Self {
            flags: setup.table(),
            lists,
            odds: setup.table(),
            life: nanos(setup.number(PENDING_FOR.name)),
        }
    }

    /// Keeps the request if a reply is expected here, and returns whether it did. Otherwise the caller
    /// forwards it. A request waits only for an older one, so no two can wait for each other.
    #[inline]
    pub fn pend<S: Scheme>(&mut self, net: &mut Net<S>, request: Request) -> bool {
        let flag = self.flags.get(request.node, request.item);
        let waits = flag.until > net.clock() && request.is_after(flag.ticket);
        if waits && !request.at_requester() {
            net.hold_for(request, flag.until - net.clock());
            self.lists[request.node as usize].push(request);
            return true;
        }
        self.raise(net, request.node, &request);
        false
    }

    /// A relay will send the reply on, within earshot. A requester will not.
    #[inline]
    pub fn overhear_request<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, request: &Request) {
        if !request.at_requester() && self.flags.get(node, request.item).until <= net.clock() {
            self.raise(net, node, request);
        }
    }

    #[inline]
    fn raise<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, request: &Request) {
        self.flags.set(
            node,
            request.item,
            Flag { until: net.clock() + self.life, ticket: request.ticket },
        );
    }

    /// The reply did not come in time.
    pub fn give_up(&mut self, request: Request) {
        self.lists[request.node as usize].retain(|kept| *kept != request);
    }

    /// Lowers the flag and answers the requests that were waiting.
    #[inline]
    pub fn hear_reply<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) {
        let (node, item) = (reply.node, reply.copy.item);
        self.flags.set(node, item, Flag::default());
        self.lists[node as usize].retain(|&request| {
            if request.item == item
                && let Some(request) = net.release(node, request)
            {
                net.answer_from(request, reply);
            }
            request.item != item && net.is_open(&request)
        });
    }

    /// Learns from the flag in a reply that has come the request's way back.
    #[inline]
    pub fn count_reply(&mut self, reply: &Reply) {
        let Odds { relays, answered } = self.odds.get(reply.node, reply.copy.item);
        let second_hand = f32::from(reply.second_hand);
        let odds = Odds {
            relays: KEPT * relays + (reply.hops - 1) as f32 + second_hand,
            answered: KEPT * answered + second_hand,
        };
        self.odds.set(reply.node, reply.copy.item, odds);
    }

    /// The sum, over the hops to the nearest copy, of the chance that no relay so far has answered.
    #[inline]
    pub fn expected_hops(&self, node: NodeId, item: ItemId, distance: u32) -> f32 {
        let Odds { relays, answered } = self.odds.get(node, item);
        if answered == 0.0 {
            return distance as f32;
        }
        let goes_on = 1.0 - answered / relays;
        (0..distance).fold(0.0, |further, _| 1.0 + goes_on * further)
    }

    pub fn clear(&mut self, node: NodeId) {
        self.flags.clear(node);
        self.odds.clear(node);
        self.lists[node as usize].clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schemes::Registry;
    use crate::sim::Outcome;
    use crate::testing::Network;

    #[test]
    fn expected_hops_fall_with_the_chance_that_a_relay_answers() {
        let scenario = Network::generated().prepare(Registry::builtin().get("overhear").unwrap()).0;
        let mut pending = Pending::new(&mut Setup::new(&scenario, 1));
        let reply = |hops, second_hand| Reply {
            node: 1,
            requester: 1,
            answered_by: 2,
            hops,
            copy: Default::default(),
            ticket: 0,
            step: 0,
            outcome: Outcome::Path,
            stale: false,
            second_hand,
        };
        assert_eq!(pending.expected_hops(1, 0, 3), 3.0);
        // The second relay answered and the first did not, so each does with a chance of one half.
        pending.count_reply(&reply(2, true));
        assert_eq!(pending.expected_hops(1, 0, 3), 1.0 + 0.5 + 0.25);
        pending.count_reply(&reply(3, false));
        assert!((1.76..3.0).contains(&pending.expected_hops(1, 0, 3)));
    }
}
