//! Du, Gupta and Varsamopoulos: "Improving on-Demand Data Access Efficiency in MANETs with Cooperative Caching".

use hopsweep::parts::zone_search::{self, Search, ZoneSearch};
use hopsweep::scheme::*;

pub(crate) struct Coop {
    zone: ZoneSearch,
    /// For a secondary copy, the hops to the primary one that it came from.
    to_primary: ItemTable<u8>,
}

impl Coop {
    /// A reply from this node then says in its tag how far the primary copy is from here.
    fn telling_of_primary<'hook>(
        &self,
        node: &Node<Self>,
        request: Request<'hook>,
    ) -> Request<'hook> {
        let hops = match node.rank(request.item()) {
            Some(Rank::Secondary) => self.to_primary.get(node, request.item()),
            _ => 0,
        };
        request.with_tag(hops.into())
    }
}

impl Scheme for Coop {
    const NAME: &str = "coop";
    const TITLE: &str = "COOP";
    const ABOUT: &str =
        "COOP: flood the zone, then go hop by hop; copies that the zone has already go first";
    const OPTIONS: &[Key] = &[zone_search::WAIT, zone_search::radius("2")];
    const COST: Cost = Cost::times(4.0);
    const LOOK: Option<Look> = Some(Look::filled(Colour::PINK, Marker::Cross, Dash::LongDash));
    type Message = Search;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().only_requesters_store()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { zone: ZoneSearch::new(setup, setup.count("radius")), to_primary: setup.table() }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.zone.at_requester_only(node, self.telling_of_primary(node, request));
    }

    fn on_asked(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(self.telling_of_primary(node, request)) {
            node.decline(request);
        }
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.zone.give_up(node, request);
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Search) {
        self.zone.hear(node, from, message);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if !reply.at_requester() {
            return;
        }
        let to_primary = reply.hops() + reply.tag();
        if to_primary > self.zone.radius() {
            node.store(reply.copy());
        } else if node.store_as(reply.copy(), Rank::Secondary) {
            self.to_primary.set(node, reply.item(), to_primary as u8);
        }
    }
}
