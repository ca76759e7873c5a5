//! One node's DSDV routing table. Most offers change nothing and most visits find nothing due,
//! so the ranks and the triggers that those read are arrays of their own. The ranks gain up to 19 %.

use crate::network::node_map::NodeMap;
use crate::network::packet::Advert;
use crate::network::selection::Selection;
use crate::world::{NEVER, NodeId, Time};
use std::hint::select_unpredictable as select;

pub(super) const SECOND: Time = 1_000_000_000;
pub(super) const UNREACHABLE: u8 = 250;
const FIRST_SETTLING_TIME: Time = 6 * SECOND;
/// The ranks of this many nodes take 32 MB.
const MOST_RANKED: u32 = 2048;

#[derive(Clone)]
pub(super) struct Route {
    pub next_hop: NodeId,
    sequence: u32,
    pub hops: u8,
    advertised_hops: u8,
    sequence_is_news: bool,
    hops_are_news: bool,
    /// It is kept back until then, since a shorter route of the same freshness may still come.
    settled_at: Time,
    settling: Settling,
    /// Its place among the table's triggers.
    row: u32,
}

impl Default for Route {
    fn default() -> Self {
        Self {
            next_hop: NodeId::MAX,
            sequence: 0,
            hops: UNREACHABLE,
            advertised_hops: 0,
            sequence_is_news: false,
            hops_are_news: false,
            settled_at: NEVER,
            settling: Settling { time: FIRST_SETTLING_TIME, sequence_at: 0, changed_at: 0 },
            row: 0,
        }
    }
}

impl Route {
    pub(super) fn is_up(&self) -> bool {
        self.hops < UNREACHABLE
    }

    fn is_news(&self, now: Time) -> bool {
        (self.sequence_is_news | self.hops_are_news) & (self.settled_at <= now)
    }
}

/// Of two routes the fresher ranks higher, and of two as fresh the shorter. None ranks 0.
fn rank(sequence: u32, hops: u8) -> u64 {
    u64::from(sequence) << 8 | u64::from(!hops)
}

/// A route as a neighbour offers it, its hops including the one to that neighbour.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub route: Advert,
    /// It means nothing to a node whose own route has this rank or more.
    rank: u64,
}

impl From<&Advert> for Offer {
    fn from(advert: &Advert) -> Self {
        let route = Advert { hops: UNREACHABLE.min(advert.hops + 1), ..*advert };
        let is_up = route.hops < UNREACHABLE;
        Self { route, rank: if is_up { rank(route.sequence, route.hops) } else { u64::MAX } }
    }
}

#[derive(Clone)]
struct Settling {
    /// A running mean of the time from the first route of a sequence number to the best.
    time: Time,
    sequence_at: Time,
    changed_at: Time,
}

#[derive(Clone)]
pub(super) struct RoutingTable {
    routes: NodeMap<Route>,
    /// By destination, no more than the rank of the route. Empty in a very large network.
    ranks: Vec<u64>,
    trigger_at: Vec<Time>,
    /// The neighbours, each with the time when its silence breaks the routes through it.
    silent_at: Vec<(NodeId, Time)>,
}

impl RoutingTable {
    pub(super) fn new(nodes: u32) -> Self {
        let ranks = vec![0; if nodes <= MOST_RANKED { nodes as usize } else { 0 }];
        Self { routes: NodeMap::new(nodes), ranks, trigger_at: Vec::new(), silent_at: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.routes.len()
    }

    pub(super) fn get(&self, to: NodeId) -> Option<&Route> {
        self.routes.get(to)
    }

    /// Makes an entry for `to` unless there is one, and says whether it did.
    #[inline]
    pub(super) fn add(&mut self, to: NodeId) -> bool {
        let is_new = self.routes.get(to).is_none();
        if is_new {
            self.routes.entry(to).row = self.trigger_at.len() as u32;
            self.trigger_at.push(NEVER);
        }
        is_new
    }

    /// Keeps the places of the offers that may change something, and of few others.
    #[inline]
    pub(super) fn sift(&self, offers: &[Offer], selection: &mut Selection) {
        let ranks = self.ranks.as_slice();
        let own = |offer: &Offer| ranks.get(offer.route.to as usize).copied().unwrap_or(0);
        selection.clear();
        selection.add(
            offers.len(),
            (0..).zip(offers).map(|(place, offer)| (place, offer.rank > own(offer))),
        );
    }

    /// Weighs an offer. Gives the time of the route's trigger, and whether the route came up.
    #[inline]
    pub(super) fn consider(&mut self, now: Time, from: NodeId, offer: Advert) -> (Time, bool) {
        let is_first = self.add(offer.to);
        let route = self.routes.entry(offer.to);
        let was_up = route.is_up();
        let is_up = offer.hops < UNREACHABLE;
        let trigger_at = &mut self.trigger_at[route.row as usize];
        let settling = &mut route.settling;
        let offered = rank(offer.sequence, offer.hops);
        if !is_first && offered <= rank(route.sequence, route.hops) {
            // The neighbour believes in a break that this node knows to be mended.
            if offer.sequence < route.sequence && !is_up && was_up {
                route.hops_are_news = true;
                route.settled_at = now;
                *trigger_at = now;
            }
            return (*trigger_at, false);
        }
        let is_fresher = !is_first & (offer.sequence > route.sequence);
        let mean = (7 * settling.time + settling.changed_at - settling.sequence_at) / 8;
        settling.time = select(is_fresher, mean, settling.time);
        settling.sequence_at = select(is_fresher | is_first, now, settling.sequence_at);
        settling.changed_at = now;
        route.settled_at = now + select(is_up & (is_first | was_up), 2 * settling.time, 0);
        route.sequence_is_news |= is_fresher;
        route.hops_are_news = if is_first { is_up } else { offer.hops != route.advertised_hops };
        // A new sequence number alone waits for the next update.
        *trigger_at = select(route.hops_are_news & !is_fresher, route.settled_at, *trigger_at);
        route.next_hop = from;
        route.sequence = offer.sequence;
        route.hops = offer.hops;
        if let Some(rank) = self.ranks.get_mut(offer.to as usize) {
            *rank = offered;
        }
        (*trigger_at, is_up & !was_up)
    }

    /// A neighbour has spoken, and counts as gone if it has not again by `silent_at`.
    pub(super) fn note_neighbour(&mut self, neighbour: NodeId, silent_at: Time) {
        if self.add(neighbour) {
            let route = self.routes.entry(neighbour);
            route.next_hop = neighbour;
            route.hops = 1;
        }
        match self.silent_at.iter_mut().find(|(known, _)| *known == neighbour) {
            Some((_, time)) => *time = silent_at,
            None => self.silent_at.push((neighbour, silent_at)),
        }
    }

    /// Breaks the routes through the neighbours that have been silent for too long.
    pub(super) fn lose_silent_neighbours(&mut self, now: Time) {
        for (neighbour, _) in self.silent_at.extract_if(.., |(_, time)| *time <= now) {
            for (_, route) in self.routes.iter_mut() {
                if route.next_hop == neighbour && route.is_up() {
                    route.hops = UNREACHABLE;
                    route.sequence += 1;
                    route.hops_are_news = true;
                    route.settled_at = now;
                    self.trigger_at[route.row as usize] = now;
                }
            }
        }
    }

    /// How many settled routes have changed since they were advertised.
    pub(super) fn news(&self, now: Time) -> usize {
        self.routes.values().filter(|route| route.is_news(now)).count()
    }

    /// Lists the settled routes, or only the news among them.
    pub(super) fn advertise(&mut self, now: Time, whole: bool, adverts: &mut Vec<Advert>) {
        for (to, route) in self.routes.iter_mut() {
            if route.is_news(now) | (whole & (route.settled_at <= now)) {
                adverts.push(Advert { to, sequence: route.sequence, hops: route.hops });
                route.advertised_hops = route.hops;
                route.sequence_is_news = false;
                route.hops_are_news &= !whole;
            }
        }
    }

    /// The time of one trigger that is due.
    pub(super) fn due_trigger(&mut self, now: Time) -> Option<&mut Time> {
        // The routes' order matters only among several, and they are seldom in the CPU's cache.
        // This gains up to 5 %.
        if self.trigger_at.iter().filter(|&&at| at <= now).count() == 1 {
            return self.trigger_at.iter_mut().find(|at| **at <= now);
        }
        let mut rows = self.routes.values().map(|route| route.row as usize);
        let row = rows.find(|&row| self.trigger_at[row] <= now)?;
        Some(&mut self.trigger_at[row])
    }

    pub(super) fn cancel_triggers_before(&mut self, time: Time) {
        for at in &mut self.trigger_at {
            *at = if *at < time { NEVER } else { *at };
        }
    }

    pub(super) fn next_trigger(&self) -> Time {
        self.trigger_at.iter().copied().fold(NEVER, Time::min)
    }

    pub(super) fn next_silence(&self) -> Time {
        self.silent_at.iter().map(|&(_, time)| time).fold(NEVER, Time::min)
    }

    pub(super) fn clear(&mut self) {
        self.routes.clear();
        self.ranks.fill(0);
        self.trigger_at.clear();
        self.silent_at.clear();
    }
}
