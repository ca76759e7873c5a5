//! Du, Gupta and Varsamopoulos: "Improving on-Demand Data Access Efficiency in MANETs with Cooperative Caching".

use hopsweep::parts::zone_search::{self, Search, ZoneSearch};
use hopsweep::scheme::*;

pub struct Coop {
    zone: ZoneSearch,
}

impl Scheme for Coop {
    const NAME: &str = "coop";
    const TITLE: &str = "COOP";
    const ABOUT: &str =
        "COOP: flood the zone, then go hop by hop; copies that the zone has already go first";
    const OPTIONS: &[Key] = &[zone_search::WAIT, zone_search::radius("2")];
    const LOOK: Option<Look> = Some(Look::filled(Colour::PINK, Marker::Cross, Dash::LongDash));
    type Message = Search;
    type Beacon = ();

    fn new(setup: &mut Setup) -> Self {
        Self { zone: ZoneSearch::new(setup, setup.count("radius")) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.zone.at_requester_only(node, request);
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Search) {
        self.zone.hear(node, from, message);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() {
            let is_in_zone = reply.hops() <= self.zone.radius();
            node.store_as(reply.copy(), if is_in_zone { Rank::Secondary } else { Rank::Primary });
        }
    }
}
