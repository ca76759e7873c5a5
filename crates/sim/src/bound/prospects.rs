//! The best that one node can expect of a request in one tick.

use super::knapsack::{Knapsack, Shelf};
use crate::scenario::Scenario;
use crate::world::{ExpectedDemand, Item, NodeId, Taste, Topology, World};
use std::collections::BTreeMap;

/// The items and nodes of all shelves that are kept: about 100 MB.
const MOST_SHELVED: usize = 1 << 22;

/// Expected counts, of one request or of many.
#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    pub requests: f64,
    pub local_hits: f64,
    pub group_hits: f64,
    pub hits: f64,
    pub answers: f64,
    /// Of all answers together.
    pub hops: f64,
}

impl Prospect {
    pub(super) fn add(&mut self, other: Self, times: f64) {
        self.requests += times * other.requests;
        self.local_hits += times * other.local_hits;
        self.group_hits += times * other.group_hits;
        self.hits += times * other.hits;
        self.answers += times * other.answers;
        self.hops += times * other.hops;
    }
}

pub(super) struct Prospects {
    pub demand: ExpectedDemand,
    catalogue: Vec<Item>,
    shelves: BTreeMap<Taste, Shelf>,
    search: Search,
}

impl Prospects {
    pub(super) fn new(scenario: &Scenario, world: &World, demand: ExpectedDemand) -> Self {
        let catalogue = world.catalogue();
        let capacities = capacities(scenario, world, &catalogue);
        let search = Search {
            is_reached: vec![false; capacities.len()],
            capacities,
            reached: Vec::new(),
            knapsack: Knapsack::default(),
        };
        Self { demand, catalogue, shelves: BTreeMap::new(), search }
    }

    pub(super) fn of(&mut self, topology: &Topology, node: NodeId) -> Prospect {
        let taste = self.demand.taste(topology, node);
        if !self.shelves.contains_key(&taste) {
            let shelved = self.shelves.len() * (self.catalogue.len() + topology.nodes() as usize);
            let are_outdated =
                self.shelves.keys().next().is_some_and(|old| old.shifts < taste.shifts);
            if are_outdated || shelved > MOST_SHELVED {
                self.shelves.clear();
            }
            let chances = self.demand.chances(topology, node);
            self.shelves.insert(taste, Shelf::new(&self.catalogue, &chances, topology.nodes()));
        }
        self.search.prospect(topology, &self.shelves[&taste], node)
    }
}

/// By node, the bytes that copies can take. Items of one size fill only whole places, and an owner
/// stores none of its own, so a server's cache stays empty.
fn capacities(scenario: &Scenario, world: &World, catalogue: &[Item]) -> Vec<u64> {
    let data = scenario.setting.data;
    let place = if data.size == data.size_max { u64::from(data.size) } else { 1 };
    let all: u64 = catalogue.iter().map(|item| u64::from(item.size)).sum();
    let mut capacities = vec![all; scenario.setting.nodes as usize];
    for item in catalogue {
        capacities[item.owner as usize] -= u64::from(item.size);
    }
    let of_classes = world.by_node(scenario.class_cache_bytes.iter().copied());
    for (capacity, bytes) in capacities.iter_mut().zip(of_classes) {
        *capacity = (scenario.capacity(bytes) / place * place).min(*capacity);
    }
    capacities
}

/// A breadth-first search that adds up caches and owners, hop by hop.
struct Search {
    capacities: Vec<u64>,
    is_reached: Vec<bool>,
    reached: Vec<NodeId>,
    knapsack: Knapsack,
}

impl Search {
    fn prospect(&mut self, topology: &Topology, shelf: &Shelf, requester: NodeId) -> Prospect {
        let mut prospect = Prospect { requests: 1.0, ..Prospect::default() };
        let room_in_reach = self.find_answers(topology, shelf, requester, &mut prospect);
        let own_room = self.capacities[requester as usize];
        let mut group_room = own_room;
        for neighbour in topology.neighbours(requester) {
            group_room = group_room.saturating_add(self.capacities[neighbour as usize]);
        }
        prospect.local_hits = self.hits(shelf, requester, own_room);
        prospect.group_hits = self.hits(shelf, requester, group_room);
        prospect.hits = self.hits(shelf, requester, room_in_reach);
        prospect
    }

    /// The requester's own items are never hits. Any other is one only if a cache has it, however near its owner.
    fn hits(&mut self, shelf: &Shelf, requester: NodeId, room: u64) -> f64 {
        if room == 0 {
            return 0.0;
        }
        self.knapsack.clear();
        self.knapsack.add_room(room);
        self.knapsack.add_owner(shelf, requester);
        (self.knapsack.chance(shelf) - shelf.owned_chance(requester)).max(0.0)
    }

    /// Fills in the answers and their hops. Returns the room of the caches in reach, or enough for all items.
    fn find_answers(
        &mut self,
        topology: &Topology,
        shelf: &Shelf,
        requester: NodeId,
        prospect: &mut Prospect,
    ) -> u64 {
        self.knapsack.clear();
        self.reach(requester);
        let mut room = 0_u64;
        let mut has_taken_wires = false;
        let mut ring = 0..1;
        let mut hops = 0.0;
        while !ring.is_empty() && room < shelf.bytes() {
            for place in ring.clone() {
                let node = self.reached[place];
                room = room.saturating_add(self.capacities[node as usize]);
                self.knapsack.add_room(self.capacities[node as usize]);
                self.knapsack.add_owner(shelf, node);
                for neighbour in topology.neighbours(node) {
                    self.reach(neighbour);
                }
                // The first wired node has a wire to all the others.
                if !has_taken_wires && topology.has_wire(node) {
                    has_taken_wires = true;
                    for (peer, _) in topology.wires_of(node) {
                        self.reach(peer);
                    }
                }
            }
            let answers = self.knapsack.chance(shelf).max(prospect.answers);
            prospect.hops += hops * (answers - prospect.answers);
            prospect.answers = answers;
            ring = ring.end..self.reached.len();
            hops += 1.0;
        }
        for node in self.reached.drain(..) {
            self.is_reached[node as usize] = false;
        }
        room
    }

    fn reach(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.is_reached[node as usize], true) {
            self.reached.push(node);
        }
    }
}
