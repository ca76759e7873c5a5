//! Runs one node's program on all nodes: it turns each of the engine's hooks into a call with a handle.

use super::own_metric::Recorded;
use super::state::NodeTables;
use super::{BEACON_BYTES, ItemCopy, ItemId, Node, NodeId, Payload, Reply, Request};
use super::{RequestHeader, Scheme, Setup, Time};
use crate::cache::{self, Evictor};
use crate::observer::MaybeObserver;
use crate::scenario::Scenario;
use crate::sim::{self, ByRound, Finished, Hooks, Mail, Manet, Metric};
use crate::world::{self, Issue, Purpose, Stream, Way, World, nanos};
use std::cell::RefCell;
use std::rc::Rc;

/// Ticks between two prunings of the tables.
const PRUNING_TICKS: u64 = 64;

/// What is behind every [`Node`].
pub(super) struct AllNodes<S: Scheme> {
    pub(super) manet: Manet,
    pub(super) mail: Mail<S::Message>,
    pub(super) beacons: ByRound<S::Beacon>,
    pub(super) random: RefCell<Stream>,
    pub(super) recorded: Vec<Recorded>,
    pub(super) warmup: world::Time,
    /// By node, a place in `class_names`.
    classes: Vec<Option<usize>>,
    class_names: Vec<String>,
}

impl<S: Scheme> AllNodes<S> {
    #[inline]
    fn at(&mut self, id: u32) -> Node<'_, S> {
        Node { all: self, id }
    }

    #[inline]
    pub(super) fn class_of(&self, node: u32) -> Option<&str> {
        Some(&self.class_names[self.classes[node as usize]?])
    }
}

struct Host<S: Scheme> {
    scheme: S,
    all: AllNodes<S>,
    tables: Vec<Rc<dyn NodeTables>>,
    ticks: u64,
}

pub(crate) fn simulate<S: Scheme>(
    scenario: &Scenario,
    world: &World,
    evictor: Box<dyn Evictor>,
    observer: MaybeObserver,
) -> Finished {
    let mut setup = Setup::new(scenario);
    setup.sees_whole_network = S::FREE_KNOWLEDGE.is_some();
    let needs = S::abilities(&setup).needs;
    setup.links_change = world.links_change();
    let classes = &scenario.setting.classes;
    setup.classes = world.by_node((0..classes.len()).map(Some));
    let mut host = Host {
        scheme: S::new(&mut setup),
        all: AllNodes {
            manet: Manet::new(scenario, world, needs, evictor),
            mail: Mail::default(),
            beacons: ByRound::new(scenario.setting.nodes, needs.beacons),
            random: RefCell::new(Stream::new(world.seed(), Purpose::Scheme, 1)),
            recorded: vec![Recorded::default(); S::METRICS.len()],
            warmup: nanos(scenario.warmup),
            classes: setup.classes,
            class_names: classes.iter().map(|class| class.name.clone()).collect(),
        },
        tables: setup.tables,
        ticks: 0,
    };
    host = sim::run(host, scenario, world, observer);
    let mut finished = host.all.manet.finish();
    let requests = finished.metrics.values[Metric::Requests as usize];
    for (metric, recorded) in S::METRICS.iter().zip(host.all.recorded) {
        finished.metrics.own.push(metric.value(recorded, requests));
    }
    finished
}

impl<S: Scheme> Hooks for Host<S> {
    type Message = S::Message;

    #[inline]
    fn manet(&mut self) -> &mut Manet {
        &mut self.all.manet
    }

    #[inline]
    fn mail(&mut self) -> &mut Mail<S::Message> {
        &mut self.all.mail
    }

    fn load_ahead(&self, requests: &[(Issue, Way)]) {
        for table in &self.tables {
            table.load_ahead(requests, &self.all.manet.transport.topology);
        }
    }

    #[inline(always)]
    fn on_request(&mut self, request: sim::Request) {
        self.scheme.on_request(&mut self.all.at(request.node), Request::new(request));
    }

    #[inline(always)]
    fn on_reply(&mut self, reply: sim::Reply) {
        self.scheme.on_reply(&mut self.all.at(reply.node), Reply::new(reply));
    }

    #[inline]
    fn on_asked(&mut self, request: sim::Request) {
        self.scheme.on_asked(&mut self.all.at(request.node), Request::new(request));
    }

    fn on_miss(&mut self, request: sim::Request) {
        self.scheme.on_miss(&mut self.all.at(request.node), Request::new(request));
    }

    fn on_waited(&mut self, request: sim::Request) {
        self.scheme.on_waited(&mut self.all.at(request.node), Request::new(request));
    }

    fn on_refused(&mut self, request: sim::Request) {
        self.scheme.on_refused(&mut self.all.at(request.node), RequestHeader(request));
    }

    #[inline]
    fn on_overheard_request(&mut self, node: u32, request: sim::Request) {
        self.scheme.on_overheard_request(&mut self.all.at(node), RequestHeader(request));
    }

    #[inline]
    fn on_overheard_reply(&mut self, reply: sim::Reply) {
        self.scheme.on_overheard_reply(&mut self.all.at(reply.node), Reply::new(reply));
    }

    fn on_pushed(&mut self, node: u32, from: u32, copy: cache::ItemCopy) {
        self.scheme.on_pushed(&mut self.all.at(node), NodeId::new(from), ItemCopy::new(copy));
    }

    #[inline]
    fn on_message(&mut self, node: u32, from: u32, message: &S::Message) {
        self.scheme.on_message(&mut self.all.at(node), NodeId::new(from), message);
    }

    #[inline]
    fn on_flood(&mut self, node: u32, from: u32, hops: u32, message: &S::Message) -> bool {
        self.scheme.on_flood(&mut self.all.at(node), NodeId::new(from), hops, message)
    }

    fn on_timer(&mut self, node: u32, message: &S::Message) {
        self.scheme.on_timer(&mut self.all.at(node), message);
    }

    #[inline]
    fn on_beacon(&mut self, node: u32, round: u32) -> u32 {
        let beacon = self.scheme.beacon(&mut self.all.at(node));
        let bytes = beacon.bytes().max(BEACON_BYTES);
        self.all.beacons.set(node, round, beacon);
        bytes
    }

    fn on_tick(&mut self) {
        for place in 0..self.all.manet.transport.topology.present_nodes().len() {
            let node = self.all.manet.transport.topology.present_nodes()[place];
            self.scheme.on_tick(&mut self.all.at(node));
        }
        self.ticks += 1;
        if self.ticks.is_multiple_of(PRUNING_TICKS) {
            for table in &self.tables {
                table.prune(Time(self.all.manet.now()));
            }
        }
    }

    #[inline]
    fn on_stored(&mut self, node: u32, item: u32) {
        self.scheme.on_stored(&mut self.all.at(node), ItemId::new(item));
    }

    #[inline]
    fn on_dropped(&mut self, node: u32, item: u32) {
        self.scheme.on_dropped(&mut self.all.at(node), ItemId::new(item));
    }

    fn on_leaving(&mut self, node: u32) {
        self.scheme.on_leaving(&mut self.all.at(node));
    }

    fn on_left(&mut self, node: u32) {
        for table in &self.tables {
            table.forget(node);
        }
    }
}
