//! Yin and Cao: "Supporting Cooperative Caching in Ad Hoc Networks".

use hopsweep::parts::popular_relay::{self, PopularRelay};
use hopsweep::scheme::*;

pub(crate) struct CacheData {
    relays: PopularRelay,
}

impl Scheme for CacheData {
    const NAME: &str = "cache-data";
    const TITLE: &str = "CacheData";
    const ABOUT: &str =
        "CacheData: a relay stores an item when it has room, or when the item is popular there";
    const OPTIONS: &[Key] = &[popular_relay::REQUESTS, popular_relay::WINDOW];
    const LOOK: Option<Look> = Some(Look::hollow(Colour::GREEN, Marker::Up, Dash::DashDot));
    type Message = ();
    type Beacon = ();

    fn new(setup: &mut Setup) -> Self {
        Self { relays: PopularRelay::new(setup) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            self.relays.count(node, &request);
            node.forward(request);
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() || self.relays.should_store(node, reply) {
            node.store(reply.copy());
        }
    }
}
