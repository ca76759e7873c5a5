//! Shanmugavadivu and Madheswaran: "Technique for Improving the Data Retrieval Performance in Mobile Environments".

use hopsweep::parts::beacons;
use hopsweep::parts::demand::{self, Demand};
use hopsweep::parts::group_table::{self, Status};
use hopsweep::scheme::*;

/// An item's id and the time of its last use.
const ENTRY_BYTES: u32 = 8;
/// How many of its most requested items a node keeps in mind for prefetching.
const FAVOURITES: usize = 16;

#[derive(Default)]
pub struct Beacon {
    status: Status,
    /// The head of the sender's cluster.
    head: Option<NodeId>,
    /// The beacons of its neighbours that the sender repeats.
    repeated: Vec<(Listing, Status)>,
}

impl Payload for Beacon {
    fn bytes(&self) -> u32 {
        let each =
            self.repeated.iter().map(|(listing, _)| listing.bytes().saturating_add(BEACON_BYTES));
        each.fold(BEACON_BYTES, u32::saturating_add)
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

pub struct NeighborGroup {
    prefetcher: Option<Prefetcher>,
}

impl Scheme for NeighborGroup {
    const NAME: &str = "neighbor-group";
    const TITLE: &str = "Neighbor Group";
    const ABOUT: &str = "Neighbor Group Caching: Group Caching that reaches two hops, through the heads of clusters";
    const OPTIONS: &[Key] = &[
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
        Self { prefetcher: setup.switch("prefetch").then(|| Prefetcher::new(setup)) }
    }

    /// A node joins the lowest-numbered head below it that it hears, or else is a head.
    fn beacon(&self, node: &mut Node<Self>) -> Beacon {
        let mut head = node.id();
        for near in node.neighbours().filter(|near| near.said().head == Some(near.id())) {
            head = head.min(near.id());
        }
        let mut repeated = Vec::new();
        if head == node.id() && node.relays() {
            for member in node.neighbours().filter(|near| near.said().head == Some(head)) {
                repeated.push((member.listing(), member.said().status));
            }
        }
        Beacon { status: Status::of(node), head: Some(head), repeated }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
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
        let (copy, item) = (reply.copy(), reply.item());
        if !node.could_store(copy)
            || group_table::group_has(node, item)
            || far_members_have(node, item)
        {
            return;
        }
        if node.room() >= copy.size() {
            node.store(copy);
            return;
        }
        let owner = node.owner(item);
        let near = node
            .neighbours()
            .map(|near| (near.id(), near.id(), near.said().status))
            .filter(|member| member.1 != owner);
        let far = far_members(node)
            .filter(|far| is_far(node, far))
            .map(|far| (far.via, far.listing.node(), far.status))
            .filter(|member| member.1 != owner);
        let (mut oldest, mut most_room) =
            ((node.id(), node.id(), Status { room: 0, oldest_use: node.oldest_use() }), 0);
        for member in near.clone().chain(far.clone()) {
            most_room = most_room.max(member.2.room);
            if member.2.oldest_use < oldest.2.oldest_use {
                oldest = member;
            }
        }
        let has_room = |member: &(NodeId, NodeId, Status)| member.2.room >= copy.size();
        let place = if most_room < copy.size() {
            Some(oldest)
        } else {
            node.pick(near.filter(has_room)).or_else(|| node.pick(far.clone().filter(has_room)))
        };
        drop(far);
        match place {
            Some((_, to, _)) if to == node.id() => {
                node.store(copy);
            }
            Some((via, to, _)) => node.push_via(via, to, copy),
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
    /// In nanoseconds: the tick, the time between two turns of a node, and that between the turns of two nodes.
    tick: u64,
    every: u64,
    stagger: u64,
}

impl Prefetcher {
    fn new(setup: &mut Setup) -> Self {
        let (tick, every) = (setup.tick().nanos(), setup.time("prefetch_every").nanos());
        Self {
            demand: Demand::new(setup),
            favourites: setup.state(Vec::new()),
            tick,
            every: every.next_multiple_of(tick),
            stagger: every / setup.nodes().len() as u64,
        }
    }

    fn see(&self, node: &Node<NeighborGroup>, request: &RequestHeader) {
        // Prefetches are not demand, or they would feed each other.
        if request.is_prefetch() {
            return;
        }
        self.demand.see(node, request);
        let (mut favourites, item) = (self.favourites.of(node), request.item());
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
        let first_turn = self.stagger * u64::from(node.id().number());
        if (node.now().nanos() + self.every - first_turn) % self.every >= self.tick {
            return;
        }
        let is_missing = |&item: &ItemId| {
            node.owner(item) != node.id()
                && !node.holds(item)
                && !group_table::group_has(node, item)
                && !far_members_have(node, item)
        };
        let favourites = self.favourites.of(node);
        let missing = favourites.iter().copied().filter(is_missing);
        let best =
            missing.max_by(|&a, &b| self.demand.of(node, a).total_cmp(&self.demand.of(node, b)));
        if let Some(item) = best {
            node.prefetch(item);
        }
    }
}
