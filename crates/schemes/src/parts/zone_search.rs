//! Asking the nodes around for an item: a query, offers from its holders, and a fetch from the first.
//!
//! The scheme's `Message` is [`Search`], and it leaves a request's tag to this part while it waits.

use hopsweep::scheme::{CONTROL_BYTES, ItemId, Key, Node, NodeId, Payload, Request, RequestId};
use hopsweep::scheme::{Scheme, Setup, Time};

/// The option `wait`.
pub const WAIT: Key =
    Key::duration("wait", "20 ms", "How long a node waits for a holder to answer its query before it forwards the request, per hop of the zone's radius")
        .label("Wait");

/// The option `radius`.
pub const fn radius(default: &'static str) -> Key {
    Key::count(
        "radius",
        default,
        "Radius of the zone: how many hops a query for an item is flooded",
    )
    .within(1.0, 16.0)
    .label("Zone radius")
}

/// The tag of a request that has gone on without a route, and is still kept for late offers.
const LATE: u32 = u32::MAX;
/// Longer than a holder is usually busy.
const LATE_OFFERS: Time = Time::from_nanos(1_000_000_000);

/// The messages of a search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Search {
    /// Who has this item?
    Query(RequestId, ItemId),
    /// The sender has it.
    Offer(RequestId),
    /// From an owner to itself: time to send this node its offer.
    OwnersTurn(RequestId, NodeId),
}

impl Payload for Search {
    #[inline]
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

/// How far and how long nodes search.
pub struct ZoneSearch {
    radius: u32,
    wait: Time,
}

impl ZoneSearch {
    /// Needs [`WAIT`].
    pub fn new(setup: &Setup, radius: u32) -> Self {
        Self { radius, wait: setup.time("wait") * radius }
    }

    /// In hops.
    pub fn radius(&self) -> u32 {
        self.radius
    }

    /// Sends the query. With no offer in time, the request comes to [`Self::give_up`].
    #[inline]
    pub fn begin<S: Scheme<Message = Search>>(&self, node: &mut Node<S>, request: Request) {
        let query = Search::Query(request.id(), request.item());
        if self.radius == 1 {
            node.broadcast(query)
        } else {
            node.flood(self.radius, query)
        }
        node.hold(request, self.wait);
    }

    /// For `on_waited`. Without a route to the owner, a busy holder's offer is worth having however late.
    #[inline]
    pub fn give_up<S: Scheme>(&self, node: &mut Node<S>, request: Request) {
        if request.tag() == LATE {
            return;
        }
        if node.hops(request.target()).is_none() {
            node.hold(request.with_tag(LATE), LATE_OFFERS);
        }
        node.forward(request);
    }

    /// For `on_request`: the requester searches its zone, and relays only look into their own caches.
    #[inline]
    pub fn at_requester_only<S: Scheme<Message = Search>>(
        &self,
        node: &mut Node<S>,
        request: Request,
    ) {
        if node.try_answer(request) {
            return;
        }
        if request.at_requester() && !request.is_redirected() {
            self.begin(node, request)
        } else {
            node.forward(request)
        }
    }

    /// For `on_message`.
    #[inline]
    pub fn hear<S: Scheme<Message = Search>>(
        &self,
        node: &mut Node<S>,
        from: NodeId,
        message: &Search,
    ) {
        match *message {
            Search::Query(_, item) if !node.can_serve(item) => {}
            // Offers that tie on the ideal link would go by the nodes' numbers, and a server's is the lowest.
            Search::Query(id, item) if node.owner(item) == node.id() => {
                node.send_routed(node.id(), Search::OwnersTurn(id, from))
            }
            Search::Query(id, _) => self.offer(node, id, from),
            Search::OwnersTurn(id, to) => self.offer(node, id, to),
            Search::Offer(id) => match node.release(id).map(|request| request.with_tag(0)) {
                Some(request) if self.radius == 1 => node.ask(request, from),
                Some(request) => node.redirect(request, from),
                None => {}
            },
        }
    }

    #[inline]
    fn offer<S: Scheme<Message = Search>>(&self, node: &mut Node<S>, id: RequestId, to: NodeId) {
        if self.radius == 1 {
            node.send(to, Search::Offer(id))
        } else {
            node.send_routed(to, Search::Offer(id))
        }
    }
}
