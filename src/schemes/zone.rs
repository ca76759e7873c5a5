use super::parts::zone_search::{self, Search, ZoneSearch};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct Zone {
    search: ZoneSearch,
    relays_store: bool,
    skip_zone_copies: bool,
}

impl Scheme for Zone {
    const NAME: &str = "zone";
    const ABOUT: &str =
        "ZoneCooperative: the requester and each relay ask their neighbours before they forward";
    const OPTIONS: &[Key] = &[
        zone_search::WAIT,
        Key::switch("relays_store", "false", "Relays store what passes, too").label("Relays store"),
        Key::switch("skip_zone_copies", "false", "A reply from a neighbour is not stored")
            .label("Zone copies skipped"),
    ];
    type Message = Search;

    fn new(setup: &mut Setup) -> Self {
        Self {
            search: ZoneSearch::new(setup, 1),
            relays_store: setup.switch("relays_store"),
            skip_zone_copies: setup.switch("skip_zone_copies"),
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            self.search.begin(net, request);
        }
    }

    fn on_message(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, message: Search) {
        self.search.hear(net, node, from, message);
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if (reply.at_requester() || self.relays_store)
            && !(self.skip_zone_copies && reply.hops == 1)
        {
            net.store(reply.node, reply.copy);
        }
    }
}
