//! Shanmugavadivu and Madheswaran: "Technique for Improving the Data Retrieval Performance in Mobile Environments".

use super::parts::beacons::{self, Beacons};
use super::parts::demand::{self, Demand};
use super::parts::group_tables::{GroupTables, Member};
use crate::scenario::{Key, Policy};
use crate::sim::{Heard, Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId, Time, nanos};

/// An item's id and the time of its last use.
const STATUS_ENTRY_BYTES: u32 = 8;

/// What a status message says beside the cache's content.
#[derive(Clone, Copy, Default)]
struct Role {
    head: NodeId,
    status_bytes: u32,
}

pub struct NeighborGroup {
    tables: GroupTables,
    roles: Beacons<Role>,
    /// The statuses of its cluster that a head repeats.
    digests: Beacons<Vec<Heard>>,
    prefetcher: Option<Prefetcher>,
}

/// The nodes two hops away that the heads among `node`'s neighbours have told it of.
fn beyond<'a>(
    digests: &'a Beacons<Vec<Heard>>,
    net: &'a Net<NeighborGroup>,
    node: NodeId,
) -> impl Iterator<Item = Member> + Clone {
    let members_of =
        |head: Heard| digests.of(head).iter().map(move |&heard| Member { heard, via: head.node });
    // What a node has heard itself is newer than what a head repeats.
    let is_further = move |member: &Member| {
        member.heard.node != node && net.heard(node).all(|near| near.node != member.heard.node)
    };
    net.heard(node).flat_map(members_of).filter(is_further)
}

impl Scheme for NeighborGroup {
    const NAME: &str = "neighbor-group";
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
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        setup.needs.policy =
            (setup.word("replacement") == "frequency-recency").then_some(Policy::Value);
        Self {
            tables: GroupTables::new(setup, STATUS_ENTRY_BYTES, false),
            roles: Beacons::new(setup),
            digests: Beacons::new(setup),
            prefetcher: setup.switch("prefetch").then(|| Prefetcher::new(setup)),
        }
    }

    /// A node joins the lowest-numbered head below it that it hears, or else is a head.
    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        let status_bytes = self.tables.send_status(net, node, round);
        let heads = net.heard(node).filter(|&heard| self.roles.of(heard).head == heard.node);
        let head = heads.fold(node, |head, heard| head.min(heard.node));
        *self.roles.draft(node, round) = Role { head, status_bytes };
        let mut digest = std::mem::take(self.digests.draft(node, round));
        digest.clear();
        if head == node && net.relays(node) {
            digest.extend(net.heard(node).filter(|&heard| self.roles.of(heard).head == node));
        }
        let repeated = digest
            .iter()
            .fold(0, |bytes: u32, &heard| bytes.saturating_add(self.roles.of(heard).status_bytes));
        *self.digests.draft(node, round) = digest;
        status_bytes.saturating_add(repeated)
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if let Some(prefetcher) = &mut self.prefetcher {
            prefetcher.see(&request);
        }
        if net.try_answer(request) {
            return;
        }
        let near =
            self.tables.holder(net.heard(request.node).map(Member::from), &request, net.clock());
        match near.or_else(|| {
            self.tables.holder(beyond(&self.digests, net, request.node), &request, net.clock())
        }) {
            Some(member) => net.ask_via(request, member.via, member.heard.node),
            None => net.forward(request),
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, Reply { node, copy, .. }: Reply) {
        let (near, far) = (net.heard(node).map(Member::from), beyond(&self.digests, net, node));
        if let Some(member) = self.tables.choose_place(net, node, copy, near, far) {
            member.receive(net, node, copy);
        }
    }

    fn on_tick(&mut self, net: &mut Net<Self>) {
        let Some(prefetcher) = &mut self.prefetcher else { return };
        prefetcher.demand.tick(net);
        for node in 0..net.nodes() {
            let is_missing = |item| {
                let mut group =
                    net.heard(node).map(Member::from).chain(beyond(&self.digests, net, node));
                net.owner(item) != node
                    && !net.holds(node, item)
                    && !group.any(|member| self.tables.lists(member.heard, item, net.clock()))
            };
            if let Some(item) = prefetcher.next(net.clock(), node, is_missing) {
                net.prefetch(node, item);
            }
        }
    }

    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, true);
    }

    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, false);
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        if let Some(prefetcher) = &mut self.prefetcher {
            prefetcher.demand.clear(node);
            prefetcher.favourites[node as usize].clear();
        }
    }
}

const FAVOURITES: usize = 16;

/// Keeps each node's most requested items in mind.
struct Prefetcher {
    demand: Demand,
    favourites: Vec<Vec<ItemId>>,
    every: Time,
    due: Vec<Time>,
}

impl Prefetcher {
    fn new(setup: &Setup) -> Self {
        let (every, nodes) = (nanos(setup.number("prefetch_every")), Time::from(setup.nodes()));
        let staggered = (0..nodes).map(|node| every / nodes * node).collect();
        Self {
            demand: Demand::new(setup),
            favourites: vec![Vec::new(); nodes as usize],
            every,
            due: staggered,
        }
    }

    /// Prefetches are not demand, or they would feed each other.
    fn see(&mut self, request: &Request) {
        let Request { node, item, .. } = *request;
        if request.is_prefetch {
            return;
        }
        self.demand.see(node, request);
        let (favourites, count) = (&mut self.favourites[node as usize], self.demand.of(node, item));
        if count <= 1.0 || favourites.contains(&item) {
            return;
        }
        favourites.push(item);
        if favourites.len() > FAVOURITES {
            favourites
                .sort_by(|&a, &b| self.demand.of(node, b).total_cmp(&self.demand.of(node, a)));
            favourites.pop();
        }
    }

    /// The node's most requested missing item, if a prefetch is due.
    fn next(
        &mut self,
        now: Time,
        node: NodeId,
        is_missing: impl Fn(ItemId) -> bool,
    ) -> Option<ItemId> {
        if now < self.due[node as usize] {
            return None;
        }
        self.due[node as usize] = now + self.every;
        let missing =
            self.favourites[node as usize].iter().copied().filter(|&item| is_missing(item));
        missing.max_by(|&a, &b| self.demand.of(node, a).total_cmp(&self.demand.of(node, b)))
    }
}
