use super::parts::popular_relay::{self, PopularRelay};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct CacheData {
    relays: PopularRelay,
}

impl Scheme for CacheData {
    const NAME: &str = "cache-data";
    const ABOUT: &str =
        "CacheData: a relay stores an item when it has room, or when the item is popular there";
    const OPTIONS: &[Key] = &[popular_relay::REQUESTS, popular_relay::WINDOW];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        Self { relays: PopularRelay::new(setup) }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            self.relays.count(net, &request);
            net.forward(request);
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester() || self.relays.should_store(net, &reply) {
            net.store(reply.node, reply.copy);
        }
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.relays.clear(node);
    }
}
