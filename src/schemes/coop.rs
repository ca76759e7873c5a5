use super::parts::zone_search::{self, Search, ZoneSearch};
use crate::cache::Rank;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct Coop {
    zone: ZoneSearch,
}

impl Scheme for Coop {
    const NAME: &str = "coop";
    const ABOUT: &str =
        "COOP: flood the zone, then go hop by hop; copies that the zone has already go first";
    const OPTIONS: &[Key] = &[zone_search::WAIT, zone_search::radius("2")];
    type Message = Search;

    fn new(setup: &mut Setup) -> Self {
        Self { zone: ZoneSearch::new(setup, setup.number("radius") as u32) }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.zone.at_requester_only(net, request);
    }

    fn on_message(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, message: Search) {
        self.zone.hear(net, node, from, message);
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester() {
            let rank = if reply.hops <= self.zone.radius { Rank::Secondary } else { Rank::Primary };
            net.store_as(reply.node, reply.copy, rank);
        }
    }
}
