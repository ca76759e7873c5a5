//! Chow, Leong and Chan: GroCoca, group-based peer-to-peer cooperative caching.

use hopsweep::parts::beacons;
use hopsweep::parts::signature::{Interests, Signature};
use hopsweep::parts::zone_search::{self, Search, ZoneSearch};
use hopsweep::scheme::*;
use std::rc::Rc;

const MEMBERS: OwnMetric = OwnMetric::mean("members", "Members of a node's group");
const SPARED: OwnMetric = OwnMetric::per_request("spared", "Searches spared")
    .about("Requests that skipped the search since no member's signature had the item, of all requests")
    .in_percent();

/// The weight of a new distance in its running mean.
const NEW_DISTANCE: f64 = 0.5;
/// The oldest copy is spared so often for being the group's only one, and then goes all the same.
const REPRIEVES: u8 = 2;

#[derive(Clone, Default)]
pub(crate) struct Beacon {
    position: (f64, f64),
    interests: Rc<Interests>,
    signature: Rc<Signature>,
}

impl Payload for Beacon {
    fn bytes(&self) -> u32 {
        BEACON_BYTES + self.interests.bytes() + self.signature.bytes()
    }
}

#[derive(Clone, Default)]
struct Peers {
    interests: Rc<Interests>,
    /// `None` once the cache has changed.
    signature: Option<Rc<Signature>>,
    /// The running mean for each neighbour, in metres.
    distances: Vec<(NodeId, f64)>,
    /// The same a beacon earlier. The two swap, so that neither allocates.
    earlier: Vec<(NodeId, f64)>,
    members: Vec<NodeId>,
}

pub(crate) struct GroCoca {
    search: ZoneSearch,
    greatest_distance: f64,
    least_similarity: f64,
    signature_bits: usize,
    candidates: usize,
    peers: NodeState<Peers>,
    reprieves: ItemTable<u8>,
}

impl GroCoca {
    /// A member is a neighbour that stays near and likes similar items.
    fn form_group(&self, node: &Node<Self>, peers: &mut Peers) {
        let (x, y) = node.position();
        std::mem::swap(&mut peers.distances, &mut peers.earlier);
        peers.distances.clear();
        peers.members.clear();
        for near in node.neighbours() {
            let dx = near.said().position.0 - x;
            let dy = near.said().position.1 - y;
            let mut distance = (dx * dx + dy * dy).sqrt();
            if let Some(&(_, mean)) = peers.earlier.iter().find(|(id, _)| *id == near.id()) {
                distance = NEW_DISTANCE * distance + (1.0 - NEW_DISTANCE) * mean;
            }
            peers.distances.push((near.id(), distance));
            if distance <= self.greatest_distance
                && peers.interests.similarity(&near.said().interests) >= self.least_similarity
            {
                peers.members.push(near.id());
            }
        }
    }

    /// A node that will not serve shows an empty cache.
    fn signature(&self, node: &Node<Self>) -> Signature {
        let mut items = Vec::new();
        if node.is_willing() {
            items.extend(node.cached().map(|copy| copy.item()));
        }
        Signature::of(&items, self.signature_bits)
    }

    fn group_may_have(&self, node: &Node<Self>, item: ItemId) -> bool {
        let peers = self.peers.of(node);
        for near in node.neighbours() {
            if peers.members.contains(&near.id())
                && (near.id() == node.owner(item) || near.said().signature.may_have(item))
            {
                return true;
            }
        }
        false
    }

    /// Of the least recently used copies, one that a member has too.
    fn choose_victim(&self, node: &Node<Self>) -> Option<ItemId> {
        let mut candidates = node.cached().map(|copy| copy.item()).take(self.candidates);
        let oldest = candidates.next()?;
        let reprieves = self.reprieves.get(node, oldest);
        if reprieves < REPRIEVES
            && !self.group_may_have(node, oldest)
            && let Some(replica) = candidates.find(|&item| self.group_may_have(node, item))
        {
            self.reprieves.set(node, oldest, reprieves + 1);
            return Some(replica);
        }
        Some(oldest)
    }
}

impl Scheme for GroCoca {
    const NAME: &str = "gro-coca";
    const TITLE: &str = "GroCoca";
    const ABOUT: &str = "GroCoca: CoCa in groups of near nodes with similar interests, whose cache signatures spare searches and duplicates";
    const OPTIONS: &[Key] = &[
        Key::length("distance", "100 m", "A neighbour counts as a member of a node's group only if their mean distance is at most this")
            .label("Greatest distance"),
        Key::share(
            "similarity",
            "10 %",
            "A neighbour counts as a member of a node's group only if the cosine similarity of their request counts is at least this",
        )
        .label("Least similarity"),
        Key::count("signature_bits", "10", "Size of a cache signature (a Bloom filter), in bits for each cached item")
            .within(1.0, 64.0)
            .label("Signature bits"),
        Key::count(
            "candidates",
            "5",
            "Eviction looks at this many of the least recently used copies, and prefers one that a group member has too",
        )
        .positive()
        .label("Candidates"),
        zone_search::WAIT,
        beacons::INTERVAL,
        beacons::MISSED_HELLOS,
    ];
    const METRICS: &[OwnMetric] = &[MEMBERS, SPARED];
    const COST: Cost = Cost::times(8.0);
    const LOOK: Option<Look> = Some(Look::filled(Colour::ORANGE, Marker::Cross, Dash::Dashed));
    type Message = Search;
    type Beacon = Beacon;

    fn abilities(setup: &Setup) -> Abilities {
        beacons::abilities(setup)
            .reads_position()
            .watches_cache()
            .evicts_by("lru")
            .only_requesters_store()
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            search: ZoneSearch::new(setup, 1),
            greatest_distance: setup.number("distance"),
            least_similarity: setup.number("similarity"),
            signature_bits: setup.count("signature_bits") as usize,
            candidates: setup.count("candidates") as usize,
            peers: setup.state(Peers::default()),
            reprieves: setup.table(),
        }
    }

    fn beacon(&self, node: &mut Node<Self>) -> Beacon {
        let mut peers = self.peers.of(node);
        self.form_group(node, &mut peers);
        node.record(MEMBERS, peers.members.len() as f64);
        let signature = peers.signature.get_or_insert_with(|| Rc::new(self.signature(node)));
        Beacon {
            position: node.position(),
            signature: signature.clone(),
            interests: peers.interests.clone(),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let item = request.item();
        if request.is_new() {
            Rc::make_mut(&mut self.peers.of(node).interests).add(item);
            self.reprieves.set(node, item, 0);
        }
        if node.try_answer(request) {
            return;
        }
        if !request.at_requester() || request.is_redirected() {
            return node.forward(request);
        }
        // A node without a group has no signatures to go by, and searches as under CoCa.
        let is_alone = self.peers.of(node).members.is_empty();
        if is_alone || self.group_may_have(node, item) {
            self.search.begin(node, request);
        } else {
            node.record(SPARED, request.is_new().into());
            node.forward(request);
        }
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.search.give_up(node, request);
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Search) {
        self.search.hear(node, from, message);
    }

    /// A full cache does not take what a member has just supplied.
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let copy = reply.copy();
        let is_from_member = self.peers.of(node).members.contains(&reply.answered_by());
        if !reply.at_requester() || (is_from_member && node.room() < copy.size()) {
            return;
        }
        while node.could_store(copy)
            && node.room() < copy.size()
            && let Some(victim) = self.choose_victim(node)
        {
            node.remove(victim);
        }
        node.store(copy);
    }

    fn on_stored(&self, node: &mut Node<Self>, _: ItemId) {
        self.peers.of(node).signature = None;
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.peers.of(node).signature = None;
        self.reprieves.set(node, item, 0);
    }
}
