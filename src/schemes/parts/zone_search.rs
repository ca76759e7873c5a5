//! Asking the nodes around for an item: a query, offers from its holders, and a fetch from the first.

use crate::scenario::Key;
use crate::sim::{CONTROL_BYTES, Net, Request, Scheme, Setup};
use crate::world::NodeId;

pub const WAIT: Key =
    Key::duration("wait", "20 ms", "How long a node waits for an offer, per hop of the zone")
        .label("Wait");

pub const fn radius(default: &'static str) -> Key {
    Key::count("radius", default, "Hops that a query travels")
        .within(1.0, 16.0)
        .label("Zone radius")
}

#[derive(Clone, Copy)]
pub enum Search {
    Query(Request),
    Offer(Request),
}

pub struct ZoneSearch {
    pub radius: u32,
    wait: f64,
}

impl ZoneSearch {
    pub fn new(setup: &Setup, radius: u32) -> Self {
        Self { radius, wait: setup.number(WAIT.name) * f64::from(radius) }
    }

    /// With no offer in time, the request goes on.
    #[inline]
    pub fn begin<S: Scheme<Message = Search>>(&self, net: &mut Net<S>, request: Request) {
        if self.radius == 1 {
            net.broadcast(request.node, CONTROL_BYTES, Search::Query(request));
        } else {
            net.flood(request.node, self.radius, CONTROL_BYTES, Search::Query(request));
        }
        net.hold(request, self.wait);
    }

    /// The requester searches its zone; relays only look into their own caches.
    #[inline]
    pub fn at_requester_only<S: Scheme<Message = Search>>(
        &self,
        net: &mut Net<S>,
        request: Request,
    ) {
        if net.try_answer(request) {
            return;
        }
        if request.at_requester() && !request.redirected {
            self.begin(net, request)
        } else {
            net.forward(request)
        }
    }

    #[inline]
    pub fn hear<S: Scheme<Message = Search>>(
        &self,
        net: &mut Net<S>,
        node: NodeId,
        from: NodeId,
        message: Search,
    ) {
        match message {
            Search::Query(request) if !net.can_serve(node, request.item) => {}
            Search::Query(request) if self.radius == 1 => {
                net.send(node, from, CONTROL_BYTES, Search::Offer(request))
            }
            Search::Query(request) => {
                net.send_routed(node, from, CONTROL_BYTES, Search::Offer(request))
            }
            Search::Offer(request) => match net.release(node, request) {
                Some(request) if self.radius == 1 => net.ask(request, from),
                Some(request) => net.redirect(request, from),
                None => {}
            },
        }
    }
}
