//! The trait that every caching scheme implements, and what it is given to set itself up.

use super::{Net, Reply, Request};
use crate::cache::{ItemCopy, Table};
use crate::scenario::{Key, Policy, Scenario, Value};
use crate::world::{ItemId, NodeId, Purpose, Stream};

/// A caching scheme: what nodes do when something reaches them.
///
/// One value holds the state of all nodes for one run. Each hook happens at one node, and must use
/// only that node's state and what messages have told it. By default any cache on a request's way
/// answers, and the requester stores.
#[allow(unused_variables)]
pub trait Scheme: Sized + 'static {
    /// The value of `scheme.name`: lower-case letters, digits and hyphens.
    const NAME: &'static str;
    /// One line for `hopsweep list schemes`.
    const ABOUT: &'static str;
    /// Each becomes the key `scheme.<NAME>.<option>`.
    const OPTIONS: &'static [Key] = &[];

    #[doc(hidden)]
    const USES_POLICY: bool = true;

    /// What its nodes tell each other, and themselves by timers; `()` for nothing.
    type Message: Copy + 'static;

    /// Refuses a scenario that the scheme cannot work in, before anything runs.
    ///
    /// # Errors
    /// The reason and the fix, for the user.
    fn check(setup: &Setup) -> Result<(), String> {
        Ok(())
    }

    /// The state at the start of a run.
    fn new(setup: &mut Setup) -> Self;

    /// A request was issued at `request.node`, or has arrived there.
    #[inline(always)]
    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            net.forward(request);
        }
    }

    /// A reply has reached a relay, which has sent it on already, or the requester.
    #[inline(always)]
    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester() {
            net.store(reply.node, reply.copy);
        }
    }

    /// A neighbour has sent a request here by [`Net::ask`].
    fn on_asked(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            net.decline(request);
        }
    }

    /// The neighbour asked by [`Net::ask`] has declined, or was out of range.
    fn on_miss(&mut self, net: &mut Net<Self>, request: Request) {
        net.forward(request);
    }

    /// The wait of [`Net::hold`] is over, and nothing has released the request.
    fn on_waited(&mut self, net: &mut Net<Self>, request: Request) {
        net.forward(request);
    }

    /// A selfish or lazy node has turned a request down, instead of `on_request` or `on_asked`.
    fn on_refused(&mut self, net: &mut Net<Self>, request: Request) {}

    /// `node` has overheard `request.node` forward a request. Needs [`Setup::overhear`].
    fn on_overheard_request(&mut self, net: &mut Net<Self>, node: NodeId, request: Request) {}

    /// `reply.node` has overheard a reply. Needs [`Setup::overhear`].
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {}

    /// A copy sent by [`Net::push`] has arrived.
    fn on_pushed(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, copy: ItemCopy) {
        net.store(node, copy);
    }

    /// A message has arrived; `from` is the node that first sent it.
    fn on_message(
        &mut self,
        net: &mut Net<Self>,
        node: NodeId,
        from: NodeId,
        message: Self::Message,
    ) {
    }

    /// A message of [`Net::flood`] has come `hops` hops. Returns whether this node passes it on.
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

    /// A timer of [`Net::set_timer`] is due.
    fn on_timer(&mut self, net: &mut Net<Self>, node: NodeId, message: Self::Message) {}

    /// A tick has begun, up to the end of `time.duration`.
    fn on_tick(&mut self, net: &mut Net<Self>) {}

    /// The node's cache has gained an item. Needs [`Setup::watch_caches`].
    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {}

    /// The node's cache has lost an item, for whatever reason. Needs [`Setup::watch_caches`].
    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {}

    /// The node will leave at the next tick, and can still send.
    fn on_leaving(&mut self, net: &mut Net<Self>, node: NodeId) {}

    /// The node has left. Its cache is empty and its timers are gone; clear its tables here.
    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {}

    /// The node sends its beacon of this round; returns the beacon's size.
    #[doc(hidden)]
    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        0
    }
}

/// What a scheme asks of the engine. Each costs time, so each is off until asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub overhearing: bool,
    pub cache_changes: bool,
    pub batteries: bool,
    /// Replies retrace their requests even where a routing protocol would route them.
    pub retracing: bool,
    /// Seconds between two beacons, and how many may be missed.
    pub beacons: Option<(f64, u32)>,
    /// In place of `cache.policy`.
    pub policy: Option<Policy>,
    /// Seconds between the checks of `poll`, where the scenario has no consistency of its own.
    pub polling: Option<f64>,
}

/// A run's size and the scheme's options, for [`Scheme::new`].
#[non_exhaustive]
pub struct Setup<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) needs: Needs,
    seed: u64,
}

impl<'a> Setup<'a> {
    pub(crate) fn new(scenario: &'a Scenario, seed: u64) -> Self {
        Self { scenario, needs: Needs::default(), seed }
    }

    /// Independent of [`Net::random`].
    pub(crate) fn stream(&self) -> Stream {
        Stream::new(self.seed, Purpose::Scheme, 1)
    }

    /// Nodes are numbered from 0 to one less than this.
    pub fn nodes(&self) -> u32 {
        self.scenario.setting.nodes
    }

    /// Items are numbered from 0 to one less than this. Each frame is an item.
    pub fn items(&self) -> u32 {
        self.scenario.setting.data.items()
    }

    /// Whether node 0 owns all items.
    pub fn has_server(&self) -> bool {
        self.scenario.setting.data.server
    }

    /// An empty table with a value for each node and item.
    pub fn table<T: Copy + Default + PartialEq>(&self) -> Table<T> {
        Table::new(self.nodes(), self.items())
    }

    /// A numeric option, in its base unit.
    ///
    /// # Panics
    /// If [`Scheme::OPTIONS`] has no such option of this kind. The same holds for `switch` and `word`.
    pub fn number(&self, option: &str) -> f64 {
        match self.scenario.options.get(option) {
            Some(Value::Number(number)) => *number,
            _ => self.undeclared(option, "number with a default"),
        }
    }

    /// An option made by [`Key::switch`].
    pub fn switch(&self, option: &str) -> bool {
        match self.scenario.options.get(option) {
            Some(Value::Switch(on)) => *on,
            _ => self.undeclared(option, "switch"),
        }
    }

    /// An option made by [`Key::choice`].
    pub fn word(&self, option: &str) -> &str {
        match self.scenario.options.get(option) {
            Some(Value::Text(word)) => word,
            _ => self.undeclared(option, "choice"),
        }
    }

    fn undeclared(&self, option: &str, kind: &str) -> ! {
        panic!(
            "the scheme `{}` reads `{option}`, which its OPTIONS do not declare as a {kind}",
            self.scenario.scheme
        )
    }

    /// Turns on [`Scheme::on_overheard_request`] and [`Scheme::on_overheard_reply`].
    pub fn overhear(&mut self) {
        self.needs.overhearing = true;
    }

    /// Turns on [`Scheme::on_stored`] and [`Scheme::on_dropped`].
    pub fn watch_caches(&mut self) {
        self.needs.cache_changes = true;
    }
}
