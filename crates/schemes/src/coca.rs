//! Chow, Leong and Chan: "Peer-to-Peer Cooperative Caching in Mobile Environments".

use hopsweep::parts::zone_search::{self, Search, ZoneSearch};
use hopsweep::scheme::*;

pub(crate) struct Coca {
    peers: ZoneSearch,
}

impl Scheme for Coca {
    const NAME: &str = "coca";
    const TITLE: &str = "CoCa";
    const ABOUT: &str = "CoCa: the requester asks its peers and waits, then asks the owner";
    const OPTIONS: &[Key] = &[zone_search::WAIT, zone_search::radius("1")];
    const LOOK: Option<Look> = Some(Look::hollow(Colour::ORANGE, Marker::Circle, Dash::LongDash));
    type Message = Search;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().only_requesters_store()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { peers: ZoneSearch::new(setup, setup.count("radius")) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.peers.at_requester_only(node, request);
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.peers.give_up(node, request);
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Search) {
        self.peers.hear(node, from, message);
    }
}
