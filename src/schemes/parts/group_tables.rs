//! Group tables: what each member's last status message said about its cache.

use super::beacons::{Beacons, HELLO_BYTES};
use crate::cache::{ItemCopy, Table};
use crate::sim::{Heard, Net, Request, Scheme, Setup};
use crate::world::{ItemId, NEVER, NodeId, Stream, Time};

/// A node of the group, and the neighbour that leads to it: itself, if it is one.
#[derive(Clone, Copy)]
pub struct Member {
    pub heard: Heard,
    pub via: NodeId,
}

impl From<Heard> for Member {
    #[inline]
    fn from(heard: Heard) -> Self {
        Self { heard, via: heard.node }
    }
}

/// In which of a node's status messages an item stood. Bit k is for round `round` − k,
/// and later rounds are like `round`.
#[derive(Clone, Copy, Default, PartialEq)]
struct Listing {
    round: u32,
    history: u32,
}

#[derive(Clone, Copy, Default)]
struct Status {
    is_listing: bool,
    room: u64,
    oldest_use: Time,
}

pub struct GroupTables {
    listings: Table<Listing>,
    /// Where copies expire: when the listed one does, from the listing's round on and before it.
    expiries: Option<Table<(Time, Time)>>,
    statuses: Beacons<Status>,
    last_round: Vec<u32>,
    entry_bytes: u32,
    next_pruning: u32,
    random: Stream,
}

impl GroupTables {
    /// `entry_bytes` is what a status message takes for each cached item.
    pub fn new(setup: &mut Setup, entry_bytes: u32, with_expiry: bool) -> Self {
        setup.watch_caches();
        Self {
            listings: setup.table(),
            expiries: (with_expiry && setup.scenario.consistency.expires_copies())
                .then(|| setup.table()),
            statuses: Beacons::new(setup),
            last_round: vec![0; setup.nodes() as usize],
            entry_bytes,
            next_pruning: 0,
            random: setup.stream(),
        }
    }

    /// The node's next status message will list the item, or no longer.
    #[inline]
    pub fn note<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, item: ItemId, is_cached: bool) {
        let (before, round) = (self.listings.get(node, item), self.last_round[node as usize] + 1);
        if let Some(expiries) = &mut self.expiries {
            let (latest, earlier) = expiries.get(node, item);
            expiries.set(
                node,
                item,
                (net.expiry(node, item), if before.round == round { earlier } else { latest }),
            );
        }
        let gap = (round - before.round).min(u32::BITS);
        let unchanged = u64::from(before.history & 1) * ((1 << gap) - 1);
        let history = (u64::from(before.history) << gap | unchanged) as u32;
        self.listings.set(
            node,
            item,
            Listing { round, history: history & !1 | u32::from(is_cached) },
        );
    }

    /// Returns the message's size.
    #[inline]
    pub fn send_status<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, round: u32) -> u32 {
        self.last_round[node as usize] = round;
        *self.statuses.draft(node, round) = if net.serves(node) {
            Status { is_listing: true, room: net.room(node), oldest_use: net.oldest_use(node) }
        } else {
            Status { is_listing: false, room: 0, oldest_use: NEVER }
        };
        if round >= self.next_pruning {
            self.next_pruning = round + 2 * u32::BITS;
            self.listings
                .prune(|listing| listing.history & 1 != 0 || listing.round + u32::BITS > round);
            self.expiries.iter_mut().for_each(|expiries| {
                expiries.prune(|&(latest, earlier)| latest.max(earlier) > net.clock())
            });
        }
        HELLO_BYTES + if net.serves(node) { self.entry_bytes * net.cached_count(node) } else { 0 }
    }

    /// Whether that status message had an entry for the item that is still valid.
    #[inline(always)]
    pub fn lists(&self, heard: Heard, item: ItemId, now: Time) -> bool {
        let listing = self.listings.get(heard.node, item);
        let age = listing.round.saturating_sub(heard.round).min(u32::BITS - 1);
        listing.history >> age & 1 != 0
            && self.statuses.of(heard).is_listing
            && self.expiries.as_ref().is_none_or(|expiries| {
                let (latest, earlier) = expiries.get(heard.node, item);
                now < if age == 0 { latest } else { earlier }
            })
    }

    /// Of the members that list the item, the one heard last. The request has just missed where it came from.
    #[inline(always)]
    pub fn holder(
        &self,
        members: impl Iterator<Item = Member>,
        request: &Request,
        now: Time,
    ) -> Option<Member> {
        let mut best: Option<Member> = None;
        for member in members {
            if self.lists(member.heard, request.item, now)
                && ![request.previous, request.requester].contains(&member.heard.node)
                && best.is_none_or(|best| best.heard.round < member.heard.round)
            {
                best = Some(member);
            }
        }
        best
    }

    /// Own cache, then the group table, then the route.
    #[inline]
    pub fn look_up<S: Scheme>(&self, net: &mut Net<S>, request: Request) {
        if net.try_answer(request) {
            return;
        }
        match self.holder(net.heard(request.node).map(Member::from), &request, net.clock()) {
            Some(member) => net.ask(request, member.via),
            None => net.forward(request),
        }
    }

    /// Where a copy that has reached `node` should go, if anywhere. Free room is sought among the
    /// `near` members before the `far` ones.
    #[inline]
    pub fn choose_place<S: Scheme>(
        &mut self,
        net: &Net<S>,
        node: NodeId,
        copy: ItemCopy,
        near: impl Iterator<Item = Member> + Clone,
        far: impl Iterator<Item = Member> + Clone,
    ) -> Option<Member> {
        let all = near.clone().chain(far.clone());
        if !net.could_store(node, copy)
            || all.clone().any(|member| self.lists(member.heard, copy.item, net.clock()))
        {
            return None;
        }
        let (size, owner) = (u64::from(copy.size), net.owner(copy.item));
        let itself = Member::from(Heard { node, round: 0 });
        if net.room(node) >= size {
            return Some(itself);
        }
        let (mut oldest, mut most_room) = ((net.oldest_use(node), itself), 0);
        all.filter(|member| member.heard.node != owner).for_each(|member| {
            let status = self.statuses.of(member.heard);
            most_room = most_room.max(status.room);
            oldest = std::hint::select_unpredictable(
                status.oldest_use < oldest.0,
                (status.oldest_use, member),
                oldest,
            );
        });
        if most_room < size {
            return Some(oldest.1);
        }
        let has_room = |member: &Member| {
            member.heard.node != owner && self.statuses.of(member.heard).room >= size
        };
        self.random.pick(near.filter(has_room)).or_else(|| self.random.pick(far.filter(has_room)))
    }
}

impl Member {
    #[inline]
    pub fn receive<S: Scheme>(self, net: &mut Net<S>, from: NodeId, copy: ItemCopy) {
        if self.heard.node == from {
            net.store(from, copy);
        } else {
            net.push_via(from, self.via, self.heard.node, copy);
        }
    }
}
