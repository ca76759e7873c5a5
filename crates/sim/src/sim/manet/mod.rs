//! The network in one run. It joins the parts, and has what needs several of them: keeping copies, and the
//! ways of requests and replies.

mod copies;
mod replies;
mod requests;

use super::avoided::AvoidedTargets;
use super::beacons::Beacons;
use super::consistency::ConsistencyProtocol;
use super::envelope::EnvelopeId;
use super::needs::Needs;
use super::sensors::Sensors;
use super::tickets::Tickets;
use super::transport::Transport;
use super::waiting::Waiting;
use crate::cache::{Caches, Evictor};
use crate::observer::Metrics;
use crate::preload;
use crate::scenario::Scenario;
use crate::world::{Item, ItemId, NodeId, Time, World};

pub(crate) struct Manet {
    pub catalogue: Vec<Item>,
    pub transport: Transport,
    pub caches: Caches,
    pub consistency: ConsistencyProtocol,
    pub beacons: Beacons,
    pub tickets: Tickets,
    pub avoided: AvoidedTargets,
    pub sensors: Sensors,
    pub(super) waiting: Option<Waiting>,
    /// By node; empty in a run without any.
    preloads: Vec<Vec<ItemId>>,
    /// How many copies were stored or renewed so far.
    pub(super) stores: u32,
    /// During `on_reply`, the envelope in which the reply goes on.
    pub(super) passing: Option<EnvelopeId>,
}

pub struct Finished {
    pub metrics: Metrics,
    pub caches: Caches,
    /// What each node spent in the measured time. Only a run whose events are observed is sure to have it.
    pub joules_by_node: Vec<f64>,
}

impl Manet {
    pub(crate) fn new(
        scenario: &Scenario,
        world: &World,
        needs: Needs,
        evictor: Box<dyn Evictor>,
    ) -> Self {
        let transport = Transport::new(scenario, world, needs.under(scenario.radio.replies));
        let mut caches = Caches::new(scenario, evictor, world.seed());
        for (members, &bytes) in world.members().iter().zip(&scenario.class_cache_bytes) {
            for &node in members {
                caches.resize(node, scenario.capacity(bytes));
            }
        }
        if needs.watches_cache || needs.listing.is_some() {
            caches.changes = Some(Vec::new());
        }
        let beacon_interval = needs.beacons.map(|plan| plan.interval);
        let nodes = scenario.setting.nodes;
        Self {
            catalogue: world.catalogue(),
            caches,
            consistency: ConsistencyProtocol::new(scenario, world, needs.polling),
            beacons: Beacons::new(scenario, world.seed(), needs),
            tickets: Tickets::new(scenario),
            avoided: AvoidedTargets::new(scenario, needs.recovers_redirects),
            sensors: Sensors::new(scenario, world, needs, &transport.topology),
            waiting: scenario.waits_for_links.then(|| Waiting::new(nodes, beacon_interval)),
            transport,
            preloads: preload::by_node(scenario, world),
            stores: 0,
            passing: None,
        }
    }

    pub(super) fn keep_events(&mut self) {
        self.transport.monitor.keep_events();
        self.caches.changes = Some(Vec::new());
    }

    pub(crate) fn finish(self) -> Finished {
        let tally = &self.transport.monitor.tally;
        Finished {
            metrics: tally.metrics(),
            caches: self.caches,
            joules_by_node: tally.meter.measured_joules_by_node(),
        }
    }

    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.transport.now
    }

    #[inline]
    pub(crate) fn owner(&self, item: ItemId) -> NodeId {
        self.catalogue[item as usize].owner
    }

    #[inline]
    pub(crate) fn size(&self, item: ItemId) -> u32 {
        self.catalogue[item as usize].size
    }
}
