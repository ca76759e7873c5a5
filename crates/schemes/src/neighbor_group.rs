//! Shanmugavadivu and Madheswaran: "Technique for Improving the Data Retrieval Performance in Mobile Environments".

use hopsweep::parts::beacons;
use hopsweep::parts::demand::{self, Demand};
use hopsweep::parts::group_table::{self, Status, Storage};
use hopsweep::parts::idleness::{self, Idleness};
use hopsweep::parts::turns::Turns;
use hopsweep::scheme::*;

/// An item's id and the time of its last use.
const ENTRY_BYTES: u32 = 8;
/// How many of its most requested items a node keeps in mind for prefetching.
const FAVOURITES: usize = 16;

#[derive(Default)]
pub(crate) struct Beacon {
    storage: Storage,
    /// The head of the sender's cluster.
    head: Option<NodeId>,
    /// The beacons of its neighbours that the sender repeats.
    repeated: Vec<(Listing, Status)>,
}

impl Payload for Beacon {
    fn bytes(&self) -> u32 {
        let mut bytes = BEACON_BYTES;
        for (listing, _) in &self.repeated {
            bytes = bytes.saturating_add(listing.bytes()).saturating_add(BEACON_BYTES);
        }
        bytes
    }
}

/// A node two hops away, and the neighbour that has told of it.
#[derive(Clone, Copy)]
struct FarMember {
    listing: Listing,
    status: Status,
    via: NodeId,
}

fn far_members<'a>(node: &'a Node<NeighborGroup>) -> impl Iterator<Item = FarMember> + Clone + 'a {
    let told_by = |near: Neighbour<'a, NeighborGroup>| {
        near.said().repeated.iter().map(move |&(listing, status)| FarMember {
            listing,
            status,
            via: near.id(),
        })
    };
    node.neighbours().flat_map(told_by)
}

/// What a node has heard itself is newer than what a neighbour repeats.
fn is_far(node: &Node<NeighborGroup>, member: &FarMember) -> bool {
    let id = member.listing.node();
    id != node.id() && node.neighbours().all(|near| near.id() != id)
}

fn far_members_have(node: &Node<NeighborGroup>, item: ItemId) -> bool {
    far_members(node).any(|far| node.is_listed(far.listing, item) && is_far(node, &far))
}

fn is_out_of_reach(node: &Node<NeighborGroup>, item: ItemId) -> bool {
    node.owner(item) != node.id()
        && !node.holds(item)
        && !group_table::group_has(node, item)
        && !far_members_have(node, item)
}

pub(crate) struct NeighborGroup {
    is_unique_first: bool,
    /// Whether every node repeats its neighbours' beacons, and not only the heads those of their clusters.
    all_repeat: bool,
    /// `None` if active nodes lend their room too.
    idleness: Option<Idleness>,
    prefetcher: Option<Prefetcher>,
}

impl NeighborGroup {
    /// Where a copy that has reached the node should go, if anywhere: the first hop, and the place.
    fn choose_place(&self, node: &Node<Self>, copy: ItemCopy) -> Option<(NodeId, NodeId)> {
        let item = copy.item();
        let here = node.id();
        let fits = copy.size() <= node.capacity();
        if fits && !node.could_store(copy) {
            return None;
        }
        let group_has_it = group_table::group_has(node, item);
        if self.is_unique_first && (group_has_it || far_members_have(node, item)) {
            return None;
        }
        if node.room() >= copy.size() {
            return Some((here, here));
        }
        let owner = node.owner(item);
        let near = node.neighbours().filter(|near| near.id() != owner);
        let near_with_room =
            near.clone().filter(|near| near.said().storage.status.room >= copy.size());
        if let Some(member) = node.pick(near_with_room) {
            return (!member.lists(item)).then_some((member.id(), member.id()));
        }
        if group_has_it {
            return None;
        }
        let far_with_room = far_members(node).filter(|far| {
            far.status.room >= copy.size() && far.listing.node() != owner && is_far(node, far)
        });
        if let Some(far) = node.pick(far_with_room) {
            return (!node.is_listed(far.listing, item)).then_some((far.via, far.listing.node()));
        }
        // The paper uses only the free room of the second hop, so replacement stays within the first.
        let mut place = here;
        let mut oldest_use = if fits { node.oldest_use() } else { Time::NEVER };
        for member in near {
            let Storage { status, capacity, .. } = member.said().storage;
            if capacity >= copy.size() && status.oldest_use < oldest_use {
                place = member.id();
                oldest_use = status.oldest_use;
            }
        }
        Some((place, place))
    }
}

impl Scheme for NeighborGroup {
    const NAME: &str = "neighbor-group";
    const TITLE: &str = "Neighbor Group";
    const ABOUT: &str = "Neighbor Group Caching: Group Caching that reaches two hops, through the heads of clusters";
    const OPTIONS: &[Key] = &[
        group_table::placement(&["room-first", "unique-first"]),
        Key::choice("lenders", &["idle", "all"], "Which nodes offer their cache to others")
            .label("Lenders"),
        idleness::IDLE_AFTER,
        Key::choice(
            "repeaters",
            &["heads", "all"],
            "Who repeats beacons, so that they reach a second hop: cluster heads those of their members, or all nodes those of all their neighbours",
        )
        .label("Repeaters"),
        Key::switch(
            "prefetch",
            "false",
            "Nodes fetch often-requested items that are out of their reach",
        )
        .label("Prefetching"),
        Key::duration("prefetch_every", "30 s", "Time between two prefetches of a node")
            .within(0.1, 1e8)
            .label("Time between prefetches"),
        Key::choice(
            "replacement",
            &["cache-policy", "frequency-recency"],
            "Evict by `cache.policy`, or by the `value` policy",
        )
        .label("Replacement"),
        demand::MEMORY,
        beacons::INTERVAL,
        beacons::MISSED_HELLOS,
    ];
    const LOOK: Option<Look> = Some(Look::filled(Colour::WINE, Marker::Diamond, Dash::LongDash));
    type Message = ();
    type Beacon = Beacon;

    fn abilities(setup: &Setup) -> Abilities {
        let abilities = beacons::abilities(setup).lists_cache(ENTRY_BYTES);
        if setup.word("replacement") == "frequency-recency" {
            abilities.evicts_by("value")
        } else {
            abilities
        }
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            is_unique_first: setup.word("placement") == "unique-first",
            all_repeat: setup.word("repeaters") == "all",
            idleness: (setup.word("lenders") == "idle").then(|| Idleness::new(setup)),
            prefetcher: setup.switch("prefetch").then(|| Prefetcher::new(setup)),
        }
    }

    /// A node joins the lowest-numbered head below it that it hears, or else is a head.
    fn beacon(&self, node: &mut Node<Self>) -> Beacon {
        let mut head = node.id();
        for near in node.neighbours() {
            if near.said().head == Some(near.id()) {
                head = head.min(near.id());
            }
        }
        let mut repeated = Vec::new();
        if node.relays() && (self.all_repeat || head == node.id()) {
            repeated.reserve_exact(node.neighbours().len());
            for near in node.neighbours() {
                if self.all_repeat || near.said().head == Some(head) {
                    repeated.push((near.listing(), near.said().storage.status));
                }
            }
        }
        let mut storage = Storage::of(node);
        if let Some(idleness) = &self.idleness
            && !idleness.is_idle(node)
        {
            storage.status = Status::CLOSED;
        }
        Beacon { storage, head: Some(head), repeated }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if let Some(idleness) = &self.idleness {
            idleness.see(node, &request);
        }
        if let Some(prefetcher) = &self.prefetcher {
            prefetcher.see(node, &request);
        }
        if node.try_answer(request) {
            return;
        }
        if let Some(member) = group_table::holder(node, &request) {
            return node.ask(request, member);
        }
        let mut holder: Option<FarMember> = None;
        for far in far_members(node) {
            if node.is_listed(far.listing, request.item())
                && is_far(node, &far)
                && !group_table::has_missed_at(&request, far.listing.node())
                && holder.is_none_or(|best| best.listing.round() < far.listing.round())
            {
                holder = Some(far);
            }
        }
        match holder {
            Some(far) => node.ask_via(request, far.via, far.listing.node()),
            None => node.forward(request),
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        match self.choose_place(node, reply.copy()) {
            Some((_, place)) if place == node.id() => {
                node.store(reply.copy());
            }
            Some((via, place)) => node.push_via(via, place, reply.copy()),
            None => {}
        }
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        if let Some(prefetcher) = &self.prefetcher {
            prefetcher.tick(node);
        }
    }
}

/// Fetches each node's most requested items when they are out of its reach.
struct Prefetcher {
    demand: Demand,
    favourites: NodeState<Vec<ItemId>>,
    turns: Turns,
}

impl Prefetcher {
    fn new(setup: &mut Setup) -> Self {
        Self {
            demand: Demand::new(setup),
            favourites: setup.state(Vec::new()),
            turns: Turns::new(setup, setup.time("prefetch_every")),
        }
    }

    fn see(&self, node: &Node<NeighborGroup>, request: &RequestHeader) {
        // Prefetches are not demand, or they would feed each other.
        if request.is_prefetch() {
            return;
        }
        self.demand.see(node, request);
        let mut favourites = self.favourites.of(node);
        let item = request.item();
        if self.demand.of(node, item) <= 1.0 || favourites.contains(&item) {
            return;
        }
        favourites.push(item);
        if favourites.len() > FAVOURITES {
            favourites
                .sort_by(|&a, &b| self.demand.of(node, b).total_cmp(&self.demand.of(node, a)));
            favourites.pop();
        }
    }

    fn tick(&self, node: &mut Node<NeighborGroup>) {
        if !self.turns.is_due(node) {
            return;
        }
        let mut best = None;
        let mut highest = 0.0;
        for &item in self.favourites.of(node).iter() {
            let count = self.demand.of(node, item);
            if count >= highest && is_out_of_reach(node, item) {
                best = Some(item);
                highest = count;
            }
        }
        if let Some(item) = best {
            node.prefetch(item);
        }
    }
}
