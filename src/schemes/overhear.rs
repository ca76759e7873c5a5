//! The overhearing-aided algorithm that Padmapriya and Sivaraj describe in sections 5.1 to 5.5 of
//! "Distributed Cache Model with Stability and Storage Management for MANET".

use super::benefit::{self, Benefit, table_keeping_hooks};
use super::parts::demand;
use super::parts::nearest_tables::{NearestTables, Notice};
use super::parts::overhearing::{self, Pending};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

pub const fn store_overheard(default: &'static str) -> Key {
    Key::switch("store_overheard", default, "An overheard reply may be stored like one that passes")
        .label("Overheard replies stored")
}

/// Its generic methods are what `overhear-managed` builds on.
pub struct Overhear {
    pub benefit: Benefit,
    pub pending: Pending,
    is_listening: bool,
    stores_overheard: bool,
}

impl Overhear {
    pub fn listening(setup: &mut Setup) -> Self {
        let stores_overheard = setup.switch("store_overheard");
        Self {
            benefit: Benefit::new(setup),
            pending: Pending::new(setup),
            is_listening: true,
            stores_overheard,
        }
    }

    #[inline]
    pub fn take_request<S: Scheme>(&mut self, net: &mut Net<S>, request: Request) {
        self.benefit.demand.see(request.node, &request);
        if !(net.try_answer(request)
            || (self.is_listening && net.serves(request.node) && self.pending.pend(net, request)))
        {
            self.benefit.tables.forward(net, request);
        }
    }

    pub fn stop_waiting<S: Scheme>(&mut self, net: &mut Net<S>, request: Request) {
        self.pending.give_up(request);
        if !net.try_answer(request) {
            self.benefit.tables.forward(net, request);
        }
    }

    #[inline]
    pub fn overhear_request<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, request: &Request) {
        self.benefit.demand.see(node, request);
        self.pending.overhear_request(net, node, request);
    }

    #[inline]
    pub fn take_reply<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) {
        self.pending.hear_reply(net, reply);
        self.pending.count_reply(reply);
        self.benefit.learn(net, reply);
    }

    /// Returns whether the item is a candidate for this node's cache.
    #[inline]
    pub fn overhear_reply<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) -> bool {
        self.pending.hear_reply(net, reply);
        if self.stores_overheard && self.benefit.tables.distance(reply.node, reply.copy.item) == 0 {
            self.benefit.learn(net, reply);
        }
        self.stores_overheard
    }

    fn consider(&mut self, net: &mut Net<Self>, reply: &Reply) {
        self.benefit.consider(net, reply, |item, distance| {
            self.pending.expected_hops(reply.node, item, distance)
        });
    }

    pub fn clear<S: Scheme>(&mut self, net: &Net<S>, node: NodeId) {
        self.benefit.clear(net, node);
        self.pending.clear(node);
    }
}

impl Scheme for Overhear {
    const NAME: &str = "overhear";
    const ABOUT: &str = "Benefit-based caching in which relays count overheard requests and answer from replies that they expect";
    const OPTIONS: &[Key] = &[
        Key::switch("overhearing", "true", "Switched off, the scheme is `benefit`")
            .label("Overhearing"),
        store_overheard("false"),
        overhearing::PENDING_FOR,
        benefit::THRESHOLD,
        demand::MEMORY,
    ];
    const USES_POLICY: bool = false;
    type Message = Notice;

    fn new(setup: &mut Setup) -> Self {
        let scheme = Self { is_listening: setup.switch("overhearing"), ..Self::listening(setup) };
        setup.needs.overhearing = scheme.is_listening;
        scheme
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.take_request(net, request);
    }

    fn on_waited(&mut self, net: &mut Net<Self>, request: Request) {
        self.stop_waiting(net, request);
    }

    #[inline]
    fn on_overheard_request(&mut self, net: &mut Net<Self>, node: NodeId, request: Request) {
        self.overhear_request(net, node, &request);
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        self.take_reply(net, &reply);
        self.consider(net, &reply);
    }

    #[inline]
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if self.overhear_reply(net, &reply) {
            self.consider(net, &reply);
        }
    }

    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {
        self.clear(net, node);
    }

    table_keeping_hooks!(benefit);
}
