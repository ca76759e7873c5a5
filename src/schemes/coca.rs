use super::parts::zone_search::{self, Search, ZoneSearch};
use crate::scenario::Key;
use crate::sim::{Net, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct Coca {
    peers: ZoneSearch,
}

impl Scheme for Coca {
    const NAME: &str = "coca";
    const ABOUT: &str = "CoCa: the requester asks its peers and waits, then asks the owner";
    const OPTIONS: &[Key] = &[zone_search::WAIT, zone_search::radius("1")];
    type Message = Search;

    fn new(setup: &mut Setup) -> Self {
        Self { peers: ZoneSearch::new(setup, setup.number("radius") as u32) }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.peers.at_requester_only(net, request);
    }

    fn on_message(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, message: Search) {
        self.peers.hear(net, node, from, message);
    }
}
