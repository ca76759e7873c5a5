//! The network in one run: all nodes' caches, radios and open requests.

mod backhaul;
mod consistency;
mod messages;
mod requests;
mod restraint;
mod storage;
mod transmit;
mod unreachable;
mod waiting;

use super::air::Air;
use super::beacons::{Heard, HeardLately, NeighbourTables};
use super::envelope::EnvelopeId;
use super::floods::Floods;
use super::listings::{HISTORY, Listings};
use super::metrics::Metrics;
use super::needs::{ListingPlan, Needs};
use super::restraint::Restraint;
use super::tally::Tally;
use super::tickets::Tickets;
use super::versions::Versions;
use super::waiting::Waiting;
use crate::cache::{Caches, Evictor};
use crate::network::meter::Meter;
use crate::network::transport::Willingness;
use crate::scenario::{Routing, Scenario};
use crate::world::{Behaviour, Item, ItemId, NodeId, Resources, Time, Topology, World, nanos};

/// For each node, the targets that it could not reach lately, and until when it avoids them.
type Avoided = Vec<Vec<(NodeId, Time)>>;

pub(crate) struct Manet {
    pub(super) now: Time,
    pub(super) needs: Needs,
    pub(super) topology: Topology,
    pub(super) air: Air,
    pub(super) meter: Meter,
    pub caches: Caches,
    pub(super) tickets: Tickets,
    pub(super) tally: Tally,
    pub(super) neighbours: NeighbourTables,
    pub(super) listings: Option<Listings>,
    pub(super) floods: Floods,
    pub(super) willingness: Vec<Willingness>,
    /// How many copies were stored or renewed so far.
    pub(super) stores: u32,
    /// During `on_reply`, the envelope in which the reply goes on.
    pub(super) passing: Option<EnvelopeId>,
    pub(super) waiting: Option<Box<Waiting>>,
    restraint: Option<Restraint>,
    versions: Versions,
    catalogue: Vec<Item>,
    behaviours: Vec<Behaviour>,
    resources: Vec<Resources>,
    /// Empty unless the scheme reads positions.
    fixes: Vec<Motion>,
    full_battery: f64,
    tick_seconds: f64,
    timeout: Time,
    /// `None` unless routes are found on demand.
    avoided: Option<Avoided>,
}

/// What a node's receiver of satellite positions would tell it.
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub position: (f64, f64),
    pub velocity: (f64, f64),
}

pub struct Finished {
    pub metrics: Metrics,
    pub caches: Caches,
}

impl Manet {
    pub(crate) fn new(
        scenario: &Scenario,
        world: &World,
        needs: Needs,
        evictor: Box<dyn Evictor>,
    ) -> Self {
        let (nodes, needs) = (scenario.setting.nodes, needs.under(scenario.radio.replies));
        let air = Air::new(scenario, world.seed());
        let behaviours = world.behaviours();
        let mut meter = Meter::new(scenario.energy, nodes, needs.overhearing);
        if needs.batteries {
            meter.drained = vec![0.0; nodes as usize];
        }
        let mut caches = Caches::new(scenario, evictor, world.seed());
        for (members, &bytes) in world.members().iter().zip(&scenario.class_cache_bytes) {
            for &node in members {
                caches.resize(node, scenario.capacity(bytes));
            }
        }
        caches.changes = needs.cache_changes.then(Vec::new);
        let topology = if air.packets.is_some() || needs.positions {
            world.topology()
        } else {
            world.topology_without_positions()
        };
        let at_rest = |node| Motion { position: topology.position(node), velocity: (0.0, 0.0) };
        let listings = needs.beacons.zip(needs.listing).map(|(beacons, plan)| {
            let with_expiry = plan.with_expiry && scenario.consistency.expires_copies();
            let items = scenario.setting.data.items();
            Listings::new(nodes, items, beacons, ListingPlan { with_expiry, ..plan })
        });
        let in_bulk = air.packets.is_none();
        let timeout = nanos(scenario.timeout);
        Self {
            now: 0,
            needs,
            fixes: if needs.positions { (0..nodes).map(at_rest).collect() } else { Vec::new() },
            topology,
            air,
            meter,
            caches,
            tickets: Tickets::new(timeout.saturating_mul(u64::from(scenario.retries) + 1)),
            tally: Tally::new(scenario, &behaviours),
            neighbours: NeighbourTables::new(nodes, needs.beacons, in_bulk),
            listings,
            floods: Floods::new(nodes),
            willingness: behaviours.iter().copied().map(natural_willingness).collect(),
            stores: 0,
            passing: None,
            waiting: scenario.waits_for_links.then(|| Waiting::new(nodes)),
            restraint: needs.restrains_greedy.then(|| Restraint::new(scenario, world)),
            versions: Versions::new(scenario, world, needs.polling),
            catalogue: world.catalogue(),
            behaviours,
            resources: world.resources(),
            full_battery: scenario.setting.battery,
            tick_seconds: scenario.setting.tick,
            timeout,
            avoided: (scenario.radio.routing == Routing::Aodv)
                .then(|| vec![Vec::new(); nodes as usize]),
        }
    }

    pub(crate) fn finish_run(self) -> Finished {
        Finished { metrics: self.tally.metrics(&self.meter), caches: self.caches }
    }

    #[inline(always)]
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    #[inline]
    pub(crate) fn nodes(&self) -> u32 {
        self.topology.nodes()
    }

    #[inline]
    pub(crate) fn items(&self) -> u32 {
        self.catalogue.len() as u32
    }

    #[inline]
    pub(crate) fn is_present(&self, node: NodeId) -> bool {
        self.topology.is_present(node)
    }

    /// In ascending order.
    #[inline]
    pub(crate) fn present_nodes(&self) -> &[NodeId] {
        self.topology.present_nodes()
    }

    #[inline]
    pub(crate) fn owner(&self, item: ItemId) -> NodeId {
        self.catalogue[item as usize].owner
    }

    #[inline]
    pub(crate) fn size(&self, item: ItemId) -> u32 {
        self.catalogue[item as usize].size
    }

    /// The distance to `to` in the node's routing table, if it has a route.
    #[inline]
    pub(crate) fn hops(&mut self, node: NodeId, to: NodeId) -> Option<u32> {
        match &self.air.packets {
            Some(packets) if node != to => {
                packets.known_hops(self.now, &mut self.topology, node, to)
            }
            _ => self.topology.hops(node, to),
        }
    }

    /// The true distance, which no real node knows.
    #[inline]
    pub(crate) fn true_hops(&mut self, from: NodeId, to: NodeId) -> Option<u32> {
        self.topology.hops(from, to)
    }

    #[inline]
    pub(crate) fn serves(&self, node: NodeId) -> bool {
        self.willingness[node as usize] == Willingness::Helps
    }

    #[inline]
    pub(crate) fn relays(&self, node: NodeId) -> bool {
        self.willingness[node as usize] != Willingness::Refuses
    }

    #[inline]
    pub(crate) fn persuade(&mut self, node: NodeId, helps: bool) {
        let nature = natural_willingness(self.behaviours[node as usize]);
        self.willingness[node as usize] = if helps { Willingness::Helps } else { nature };
    }

    #[inline(always)]
    pub(crate) fn heard(&self, node: NodeId) -> HeardLately<'_> {
        self.neighbours.table(node)
    }

    #[inline(always)]
    pub(crate) fn listings(&self) -> &Listings {
        self.listings.as_ref().expect("beacons list items only with `Abilities::lists_cache`")
    }

    #[inline]
    pub(crate) fn remembers_listing(&self, heard: Heard) -> bool {
        heard.round + HISTORY - 2 >= self.neighbours.round
    }

    #[inline]
    pub(crate) fn resources(&self, node: NodeId) -> Resources {
        assert!(self.needs.batteries, "resources are known only with `Abilities::reads_resources`");
        let initial = self.resources[node as usize];
        let used = self.meter.drained[node as usize] / self.full_battery;
        Resources { battery: (initial.battery - used).max(0.0), ..initial }
    }

    pub(crate) fn fix(&self, node: NodeId) -> Motion {
        assert!(self.needs.positions, "positions are known only with `Abilities::reads_position`");
        self.fixes[node as usize]
    }

    /// Moves the nodes on by one tick.
    pub(super) fn advance(&mut self) {
        self.topology.advance();
        for (node, fix) in (0..).zip(&mut self.fixes) {
            let ((x, y), (last_x, last_y)) = (self.topology.position(node), fix.position);
            let velocity = ((x - last_x) / self.tick_seconds, (y - last_y) / self.tick_seconds);
            *fix = Motion { position: (x, y), velocity };
        }
    }
}

fn natural_willingness(behaviour: Behaviour) -> Willingness {
    match behaviour {
        Behaviour::Selfish => Willingness::Refuses,
        Behaviour::Lazy => Willingness::OnlyRelays,
        Behaviour::Ordinary | Behaviour::Greedy => Willingness::Helps,
    }
}
