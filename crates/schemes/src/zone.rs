//! Chand, Joshi and Misra: "Efficient Cooperative Caching in Ad Hoc Networks".

use hopsweep::parts::zone_search::{self, Search, ZoneSearch};
use hopsweep::scheme::*;

pub(crate) struct Zone {
    search: ZoneSearch,
    relays_store: bool,
    skip_zone_copies: bool,
}

impl Scheme for Zone {
    const NAME: &str = "zone";
    const TITLE: &str = "ZoneCooperative";
    const ABOUT: &str =
        "ZoneCooperative: the requester and each relay ask their neighbours before they forward";
    const OPTIONS: &[Key] = &[
        zone_search::WAIT,
        Key::switch("relays_store", "false", "Whether relays store the items that they forward, as the requester does").label("Relays store"),
        Key::switch("skip_zone_copies", "false", "Whether a node leaves an item out of its cache when a neighbour, which is in its zone, supplied it")
            .label("Zone copies skipped"),
    ];
    const LOOK: Option<Look> = Some(Look::hollow(Colour::RED, Marker::Square, Dash::Dashed));
    type Message = Search;
    type Beacon = ();

    fn abilities(setup: &Setup) -> Abilities {
        let abilities = Abilities::new();
        if setup.switch("relays_store") { abilities } else { abilities.only_requesters_store() }
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            search: ZoneSearch::new(setup, 1),
            relays_store: setup.switch("relays_store"),
            skip_zone_copies: setup.switch("skip_zone_copies"),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            self.search.begin(node, request);
        }
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.search.give_up(node, request);
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Search) {
        self.search.hear(node, from, message);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let is_skipped = self.skip_zone_copies && reply.hops() == 1;
        if (reply.at_requester() || self.relays_store) && !is_skipped {
            node.store(reply.copy());
        }
    }
}
