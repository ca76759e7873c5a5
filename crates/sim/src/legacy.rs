//! The legacy scheme API, in which one value holds all nodes' state. Programs written against it keep
//! working: each call goes straight to the engine. [`crate::scheme`] says what the hooks and calls mean.

use crate::cache::{Evictor, ItemCopy, Rank, Table};
use crate::observer::MaybeObserver;
use crate::problem::Problem;
use crate::scenario::{Key, Scenario};
use crate::scheme::{self, Abilities};
use crate::sim::{self, Finished, Hooks, Mail, Manet, Reply, Request};
use crate::world::{ItemId, NodeId, Purpose, Stream, World, nanos, seconds};
use crate::{Entry, SchemeCode};
use std::marker::PhantomData;

#[allow(unused_variables)]
pub trait Scheme: Sized + 'static {
    const NAME: &'static str;
    const ABOUT: &'static str;
    const OPTIONS: &'static [Key] = &[];

    type Message: Copy + 'static;
    fn check(setup: &Setup) -> Result<(), String> {
        Ok(())
    }
    fn new(setup: &mut Setup) -> Self;
    #[inline]
    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            net.forward(request);
        }
    }
    #[inline]
    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester() {
            net.store(reply.node, reply.copy);
        }
    }
    fn on_asked(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            net.decline(request);
        }
    }
    fn on_miss(&mut self, net: &mut Net<Self>, request: Request) {
        net.forward(request);
    }
    fn on_waited(&mut self, net: &mut Net<Self>, request: Request) {
        net.forward(request);
    }
    fn on_refused(&mut self, net: &mut Net<Self>, request: Request) {}
    fn on_overheard_request(&mut self, net: &mut Net<Self>, node: NodeId, request: Request) {}
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {}
    fn on_pushed(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, copy: ItemCopy) {
        net.store(node, copy);
    }
    fn on_message(
        &mut self,
        net: &mut Net<Self>,
        node: NodeId,
        from: NodeId,
        message: Self::Message,
    ) {
    }
    #[inline]
    fn on_flood(
        &mut self,
        net: &mut Net<Self>,
        node: NodeId,
        from: NodeId,
        hops: u32,
        message: Self::Message,
    ) -> bool {
        self.on_message(net, node, from, message);
        true
    }
    fn on_timer(&mut self, net: &mut Net<Self>, node: NodeId, message: Self::Message) {}
    fn on_tick(&mut self, net: &mut Net<Self>) {}
    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {}
    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {}
    fn on_leaving(&mut self, net: &mut Net<Self>, node: NodeId) {}
    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {}
    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        0
    }
}

#[non_exhaustive]
pub struct Setup<'a> {
    scenario: &'a Scenario,
    abilities: Abilities,
}

impl<'a> Setup<'a> {
    fn new(scenario: &'a Scenario) -> Self {
        let mut abilities = Abilities::new();
        // The legacy API has neither, and programs' results rest on that.
        abilities.needs.recovers_redirects = false;
        abilities.needs.shortcuts = false;
        Self { scenario, abilities }
    }

    pub fn nodes(&self) -> u32 {
        self.scenario.setting.nodes
    }

    pub fn items(&self) -> u32 {
        self.scenario.setting.data.items()
    }

    pub fn has_server(&self) -> bool {
        self.scenario.setting.server() == Some(0)
    }

    pub fn table<T: Copy + Default + PartialEq>(&self) -> Table<T> {
        Table::new(self.nodes(), self.items())
    }

    pub fn number(&self, option: &str) -> f64 {
        scheme::Setup::new(self.scenario).number(option)
    }

    pub fn switch(&self, option: &str) -> bool {
        scheme::Setup::new(self.scenario).switch(option)
    }

    pub fn word(&self, option: &str) -> &str {
        scheme::Setup::new(self.scenario).word(option)
    }

    pub fn overhear(&mut self) {
        self.abilities = self.abilities.overhears();
    }

    pub fn watch_caches(&mut self) {
        self.abilities = self.abilities.watches_cache();
    }
}

pub struct Net<S: Scheme> {
    manet: Manet,
    mail: Mail<S::Message>,
    random: Stream,
}

impl<S: Scheme> Net<S> {
    pub fn now(&self) -> f64 {
        seconds(self.manet.now())
    }

    pub fn nodes(&self) -> u32 {
        self.manet.transport.topology.nodes()
    }

    pub fn is_present(&self, node: NodeId) -> bool {
        self.manet.transport.topology.is_present(node)
    }

    pub fn owner(&self, item: ItemId) -> NodeId {
        self.manet.owner(item)
    }

    pub fn hops(&mut self, node: NodeId, to: NodeId) -> Option<u32> {
        self.manet.transport.hops(node, to)
    }

    pub fn serves(&self, node: NodeId) -> bool {
        self.manet.transport.behaviours.serves(node)
    }

    pub fn random(&mut self) -> f64 {
        self.random.unit()
    }

    pub fn try_answer(&mut self, request: Request) -> bool {
        self.manet.try_answer(request)
    }

    pub fn can_serve(&self, node: NodeId, item: ItemId) -> bool {
        self.manet.can_serve(node, item)
    }

    pub fn forward(&mut self, request: Request) {
        self.manet.forward(request);
    }

    pub fn redirect(&mut self, request: Request, target: NodeId) {
        self.manet.redirect(request, target);
    }

    pub fn ask(&mut self, request: Request, neighbour: NodeId) {
        self.manet.ask(request, neighbour, neighbour);
    }

    pub fn decline(&mut self, request: Request) {
        self.manet.decline(request);
    }

    pub fn hold(&mut self, request: Request, wait: f64) {
        self.manet
            .hold(request, self.manet.transport.backlog(request.node).saturating_add(nanos(wait)));
    }

    pub fn release(&mut self, node: NodeId, request: Request) -> Option<Request> {
        self.manet.release(node, request.ticket)
    }

    pub fn prefetch(&mut self, node: NodeId, item: ItemId) {
        self.manet.prefetch(node, item);
    }

    pub fn holds(&self, node: NodeId, item: ItemId) -> bool {
        self.manet.holds(node, item)
    }

    pub fn cached(&self, node: NodeId) -> impl Iterator<Item = ItemCopy> {
        self.manet.caches.copies(node).map(|(copy, _)| copy)
    }

    pub fn room(&self, node: NodeId) -> u64 {
        self.manet.caches.free(node)
    }

    pub fn store(&mut self, node: NodeId, copy: ItemCopy) -> bool {
        self.manet.store(node, copy, Rank::Primary)
    }

    pub fn remove(&mut self, node: NodeId, item: ItemId) {
        self.manet.caches.remove(node, item);
    }

    pub fn push(&mut self, from: NodeId, to: NodeId, copy: ItemCopy) {
        self.manet.transport.push(from, to, to, copy);
    }

    pub fn send(&mut self, from: NodeId, to: NodeId, bytes: u32, message: S::Message) {
        self.mail.put(self.manet.transport.unicast(from, to, bytes), message);
    }

    pub fn send_routed(&mut self, from: NodeId, to: NodeId, bytes: u32, message: S::Message) {
        self.mail.put(self.manet.transport.route(from, to, bytes), message);
    }

    pub fn broadcast(&mut self, from: NodeId, bytes: u32, message: S::Message) {
        self.mail.put(self.manet.transport.broadcast(from, bytes), message);
    }

    pub fn flood(&mut self, from: NodeId, radius: u32, bytes: u32, message: S::Message) {
        self.mail.put_flood(self.manet.transport.flood(from, radius, bytes), message);
    }

    pub fn set_timer(&mut self, node: NodeId, delay: f64, message: S::Message) {
        self.mail.put(Some(self.manet.transport.set_timer(node, nanos(delay))), message);
    }
}

pub fn entry<S: Scheme>() -> Entry {
    Entry {
        options: S::OPTIONS.to_vec(),
        ..Entry::new(S::NAME, S::ABOUT, Compiled::<S>(PhantomData))
    }
}

struct Compiled<S>(PhantomData<fn() -> S>);

impl<S: Scheme> SchemeCode for Compiled<S> {
    /// Such a scheme says only as a run begins what it needs.
    fn abilities(&self, _: &Scenario) -> Option<Abilities> {
        None
    }

    fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        S::check(&Setup::new(scenario)).map_err(Problem::new)
    }

    fn caveat(&self, _: &Scenario) -> Option<String> {
        None
    }

    fn simulate(
        &self,
        scenario: &Scenario,
        world: &World,
        evictor: Box<dyn Evictor>,
        observer: MaybeObserver,
    ) -> Finished {
        simulate::<S>(scenario, world, evictor, observer)
    }
}

fn simulate<S: Scheme>(
    scenario: &Scenario,
    world: &World,
    evictor: Box<dyn Evictor>,
    observer: MaybeObserver,
) -> Finished {
    let mut setup = Setup::new(scenario);
    let scheme = S::new(&mut setup);
    let net = Net {
        manet: Manet::new(scenario, world, setup.abilities.needs, evictor),
        mail: Mail::default(),
        random: Stream::new(world.seed(), Purpose::Scheme, 0),
    };
    sim::run(Adapter { scheme, net }, scenario, world, observer).net.manet.finish()
}

struct Adapter<S: Scheme> {
    scheme: S,
    net: Net<S>,
}

impl<S: Scheme> Hooks for Adapter<S> {
    type Message = S::Message;

    fn manet(&mut self) -> &mut Manet {
        &mut self.net.manet
    }

    fn mail(&mut self) -> &mut Mail<S::Message> {
        &mut self.net.mail
    }

    fn on_request(&mut self, request: Request) {
        self.scheme.on_request(&mut self.net, request);
    }

    fn on_reply(&mut self, reply: Reply) {
        self.scheme.on_reply(&mut self.net, reply);
    }

    fn on_asked(&mut self, request: Request) {
        self.scheme.on_asked(&mut self.net, request);
    }

    fn on_miss(&mut self, request: Request) {
        self.scheme.on_miss(&mut self.net, request);
    }

    fn on_waited(&mut self, request: Request) {
        self.scheme.on_waited(&mut self.net, request);
    }

    fn on_refused(&mut self, request: Request) {
        self.scheme.on_refused(&mut self.net, request);
    }

    fn on_overheard_request(&mut self, node: NodeId, request: Request) {
        self.scheme.on_overheard_request(&mut self.net, node, request);
    }

    fn on_overheard_reply(&mut self, reply: Reply) {
        self.scheme.on_overheard_reply(&mut self.net, reply);
    }

    fn on_pushed(&mut self, node: NodeId, from: NodeId, copy: ItemCopy) {
        self.scheme.on_pushed(&mut self.net, node, from, copy);
    }

    fn on_message(&mut self, node: NodeId, from: NodeId, message: &S::Message) {
        self.scheme.on_message(&mut self.net, node, from, *message);
    }

    fn on_flood(&mut self, node: NodeId, from: NodeId, hops: u32, message: &S::Message) -> bool {
        self.scheme.on_flood(&mut self.net, node, from, hops, *message)
    }

    fn on_timer(&mut self, node: NodeId, message: &S::Message) {
        self.scheme.on_timer(&mut self.net, node, *message);
    }

    fn on_beacon(&mut self, node: NodeId, round: u32) -> u32 {
        self.scheme.on_beacon(&mut self.net, node, round)
    }

    fn on_tick(&mut self) {
        self.scheme.on_tick(&mut self.net);
    }

    fn on_stored(&mut self, node: NodeId, item: ItemId) {
        self.scheme.on_stored(&mut self.net, node, item);
    }

    fn on_dropped(&mut self, node: NodeId, item: ItemId) {
        self.scheme.on_dropped(&mut self.net, node, item);
    }

    fn on_leaving(&mut self, node: NodeId) {
        self.scheme.on_leaving(&mut self.net, node);
    }

    fn on_left(&mut self, node: NodeId) {
        self.scheme.on_left(&mut self.net, node);
    }
}
