//! The network as a scheme sees it and acts on it.

mod consistency;
mod messages;
mod radio;
mod requests;
mod storage;

use super::floods::Floods;
use super::hellos::{Heard, Hellos};
use super::meter::Meter;
use super::scheme::{Needs, Scheme};
use super::tally::Tally;
use super::tickets::Tickets;
use super::transport::Stance;
use crate::cache::Caches;
use crate::scenario::{Routing, Scenario};
use crate::world::{
    Behaviour, Item, ItemId, NodeId, Purpose, Resources, Stream, Time, Topology, World,
};
use crate::world::{nanos, seconds};
use consistency::Versions;
use radio::Radio;

/// What a [`Scheme`] can see and do. Every message sent through it takes time and is counted.
pub struct Net<S: Scheme> {
    pub(super) now: Time,
    pub(super) topology: Topology,
    pub(super) radio: Radio<S::Message>,
    pub(super) meter: Meter,
    pub(super) caches: Caches,
    pub(super) tickets: Tickets,
    pub(super) tally: Tally,
    pub(super) hellos: Hellos,
    pub(super) floods: Floods,
    pub(super) stances: Vec<Stance>,
    /// How many copies were stored or renewed so far.
    pub(super) stores: u32,
    versions: Versions,
    catalogue: Vec<Item>,
    behaviours: Vec<Behaviour>,
    resources: Vec<Resources>,
    full_battery: f64,
    random: Stream,
    timeout: Time,
    finds_routes_on_demand: bool,
}

impl<S: Scheme> Net<S> {
    pub(super) fn new(scenario: &Scenario, world: &World, needs: Needs) -> Self {
        let nodes = scenario.setting.nodes;
        let radio = Radio::new(scenario, world.seed(), needs);
        let behaviours = world.behaviours();
        let mut meter = Meter::new(scenario.energy, nodes, needs.overhearing);
        if needs.batteries {
            meter.drained = vec![0.0; nodes as usize];
        }
        let mut caches =
            Caches::new(scenario, needs.policy.unwrap_or(scenario.policy), world.seed());
        caches.changes = needs.cache_changes.then(Vec::new);
        let timeout = nanos(scenario.timeout);
        Self {
            now: 0,
            topology: if radio.packets.is_some() {
                world.topology()
            } else {
                world.topology_without_positions()
            },
            radio,
            meter,
            caches,
            tickets: Tickets::new(timeout.saturating_mul(u64::from(scenario.retries) + 1)),
            tally: Tally::new(scenario, &behaviours),
            hellos: Hellos::new(nodes, needs.beacons.map_or(0, |(_, missed)| missed)),
            floods: Floods::new(nodes),
            stances: behaviours.iter().map(|&behaviour| own_stance(behaviour)).collect(),
            stores: 0,
            versions: Versions::new(scenario, world, needs.polling),
            catalogue: world.catalogue(),
            behaviours,
            resources: world.resources(),
            full_battery: scenario.setting.battery,
            random: Stream::new(world.seed(), Purpose::Scheme, 0),
            timeout,
            finds_routes_on_demand: scenario.radio.routing == Routing::Aodv,
        }
    }

    /// The simulated time, in seconds.
    #[inline]
    pub fn now(&self) -> f64 {
        seconds(self.now)
    }

    /// The number of nodes.
    #[inline]
    pub fn nodes(&self) -> u32 {
        self.topology.nodes()
    }

    /// False while churn has taken the node away.
    #[inline]
    pub fn is_present(&self, node: NodeId) -> bool {
        self.topology.is_present(node)
    }

    /// The node that has the item's original. All nodes know it.
    #[inline]
    pub fn owner(&self, item: ItemId) -> NodeId {
        self.catalogue[item as usize].owner
    }

    /// The distance to `to` in the node's routing table, if it has a route.
    #[inline]
    pub fn hops(&mut self, node: NodeId, to: NodeId) -> Option<u32> {
        match &self.radio.packets {
            Some(packets) if node != to => {
                packets.known_hops(self.now, &mut self.topology, node, to)
            }
            _ => self.topology.hops(node, to),
        }
    }

    /// Whether sending to `to` is worth trying: there is a route, or the routing would look for one.
    #[inline]
    pub(crate) fn may_reach(&mut self, node: NodeId, to: NodeId) -> bool {
        self.finds_routes_on_demand || self.hops(node, to).is_some()
    }

    #[inline]
    pub(crate) fn size(&self, item: ItemId) -> u32 {
        self.catalogue[item as usize].size
    }

    /// Whether the node is willing to answer others; selfish and lazy nodes are not.
    #[inline]
    pub fn serves(&self, node: NodeId) -> bool {
        self.stances[node as usize] == Stance::Helps
    }

    /// Uniform on [0, 1), from the run's seed. Drawing does not change the world.
    #[inline]
    pub fn random(&mut self) -> f64 {
        self.random.unit()
    }

    /// The simulated time, exactly.
    #[inline]
    pub(crate) fn clock(&self) -> Time {
        self.now
    }

    /// The neighbours whose beacons the node has heard lately.
    #[inline]
    pub(crate) fn heard(&self, node: NodeId) -> impl ExactSizeIterator<Item = Heard> + Clone {
        self.hellos.table(node)
    }

    pub(crate) fn behaviour(&self, node: NodeId) -> Behaviour {
        self.behaviours[node as usize]
    }

    #[inline]
    pub(crate) fn relays(&self, node: NodeId) -> bool {
        self.stances[node as usize] != Stance::Refuses
    }

    /// Makes a selfish or lazy node help others, or go back to its nature.
    pub(crate) fn persuade(&mut self, node: NodeId, helps: bool) {
        self.stances[node as usize] =
            if helps { Stance::Helps } else { own_stance(self.behaviour(node)) };
    }

    /// Needs `Needs::batteries`.
    pub(crate) fn resources(&self, node: NodeId) -> Resources {
        let initial = self.resources[node as usize];
        let used = self.meter.drained[node as usize] / self.full_battery;
        Resources { battery: (initial.battery - used).max(0.0), ..initial }
    }

    /// The true distance, which no real node knows. Only a bound may use it.
    pub(crate) fn true_hops(&mut self, from: NodeId, to: NodeId) -> Option<u32> {
        self.topology.hops(from, to)
    }
}

fn own_stance(behaviour: Behaviour) -> Stance {
    match behaviour {
        Behaviour::Selfish => Stance::Refuses,
        Behaviour::Lazy => Stance::OnlyRelays,
        Behaviour::Ordinary | Behaviour::Greedy => Stance::Helps,
    }
}
