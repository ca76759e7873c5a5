//! A scheme's periodic broadcasts: whom each node has heard, and which items they listed.

mod by_round;
mod histories;
mod listings;
mod neighbours;

pub(crate) use by_round::ByRound;
pub(crate) use neighbours::{Heard, HeardLately};

use super::envelope::Body;
use super::needs::Needs;
use super::transport::Transport;
use crate::scenario::Scenario;
use crate::world::{ItemId, NEVER, NodeId, Purpose, Stream, Time};
use listings::Listings;
use neighbours::NeighbourTables;

pub(crate) struct Beacons {
    pub neighbours: NeighbourTables,
    pub(super) listings: Option<Listings>,
    interval: Time,
    next_time: Time,
    /// `None` on the whole-message link, where all beacons of a round are delivered at once.
    jitter: Option<Stream>,
}

impl Beacons {
    pub(super) fn new(scenario: &Scenario, seed: u64, needs: Needs) -> Self {
        let are_packets = scenario.radio.sends_packets();
        let listings = match (needs.beacons, needs.listing) {
            (Some(beacons), Some(listing)) => Some(Listings::new(scenario, beacons, listing)),
            _ => None,
        };
        Self {
            neighbours: NeighbourTables::new(scenario.setting.nodes, needs.beacons, !are_packets),
            listings,
            interval: needs.beacons.map_or(NEVER, |plan| plan.interval),
            next_time: if needs.beacons.is_some() { 0 } else { NEVER },
            jitter: are_packets.then(|| Stream::new(seed, Purpose::Beacons, 0)),
        }
    }

    /// When the next round begins.
    pub(super) fn next_time(&self) -> Time {
        self.next_time
    }

    pub(super) fn next_round(&self) -> u32 {
        self.neighbours.round() + 1
    }

    pub(super) fn are_sent_at_once(&self) -> bool {
        self.jitter.is_none()
    }

    /// Begins the next round. Beacons that are sent at once have been composed before, so that none rests
    /// on another of its own round.
    pub(super) fn begin_round(&mut self, transport: &mut Transport) {
        let round = self.next_round();
        self.next_time = self.next_time.saturating_add(self.interval);
        if let Some(jitter) = &mut self.jitter {
            for place in 0..transport.topology.present_nodes().len() {
                // Packets sent all at once would collide all at once.
                let delay = jitter.unit() * self.interval as f64;
                let node = transport.topology.present_nodes()[place];
                transport.schedule(node, delay as Time, Body::BeaconDue { round });
            }
            self.neighbours.begin_round();
        } else {
            self.neighbours.deliver_round(&transport.topology);
        }
        if let Some(listings) = &mut self.listings {
            listings.prune(round, transport.now);
        }
    }

    #[inline]
    pub(crate) fn listings(&self) -> &Listings {
        self.listings.as_ref().expect("beacons list items only with `Abilities::lists_cache`")
    }

    /// As [`Listings::has_entry`], of a beacon that has been repeated and may be of any age.
    #[inline]
    pub(crate) fn once_listed(&self, heard: Heard, item: ItemId, now: Time) -> bool {
        self.listings().has_entry(heard, item, now)
            && heard.round + histories::ROUNDS - 2 >= self.neighbours.round()
    }

    /// The bytes that a list of so many items adds to the node's beacon of this round.
    #[inline]
    pub(super) fn send_listing(&mut self, node: NodeId, round: u32, entries: u32) -> u32 {
        match &mut self.listings {
            Some(listings) => listings.send(node, round, entries),
            None => 0,
        }
    }
}
