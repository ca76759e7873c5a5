//! One entry of an AODV routing table, with the state of the search for it.

use crate::network::packet::Advert;
use crate::world::{NodeId, Time};

pub(super) const SECOND: Time = 1_000_000_000;
/// Routes expire, and searches are repeated, only at these intervals.
pub(super) const ROUND: Time = SECOND / 2;
pub(super) const DIAMETER: u8 = 30;
const UNREACHABLE: u8 = u8::MAX;
const RING_STEP: u8 = 2;
/// From this radius on, a search floods the whole network.
const WIDEST_RING: u8 = 7;
const FLOOD_RETRIES: u8 = 3;
const LONGEST_WAIT: Time = 10 * SECOND;
/// The time for one hop, in microseconds, until a search has measured it.
const HOP_TIME: u32 = 30_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Down,
    Up,
    /// A relay is looking for a way round a break.
    InRepair,
}

#[derive(Clone)]
pub(super) struct Route {
    pub state: State,
    pub next_hop: NodeId,
    pub hops: u8,
    pub sequence: u32,
    pub expires: Time,
    /// Whether a neighbour learnt the route from this node, and must be told when it breaks.
    pub has_precursors: bool,
    /// The length that the route last had. ns-2 starts it at infinity, so a first search floods.
    last_hops: u8,
    radius: u8,
    floods: u8,
    pub is_searched_for: bool,
}

/// What only a node needs that searches for the route. It is kept apart, since every flood visits routes.
#[derive(Clone, Default)]
pub(super) struct Search {
    again_at: Time,
    hop_times: [u32; 3],
}

impl Search {
    pub(super) fn note_time(&mut self, took: Time, hops: u8) {
        self.hop_times.rotate_right(1);
        self.hop_times[0] = (took / 1000 / Time::from(hops)) as u32;
    }

    /// In microseconds.
    fn mean_hop_time(&self) -> Time {
        let mut total = 0;
        let mut measured = 0;
        for time in self.hop_times {
            total += Time::from(time);
            measured += Time::from(time > 0);
        }
        total.checked_div(measured).unwrap_or(HOP_TIME.into())
    }
}

impl Default for Route {
    fn default() -> Self {
        Self {
            state: State::Down,
            next_hop: 0,
            hops: UNREACHABLE,
            sequence: 0,
            expires: 0,
            has_precursors: false,
            last_hops: UNREACHABLE,
            radius: 0,
            floods: 0,
            is_searched_for: false,
        }
    }
}

pub(super) enum Discovery {
    Wait,
    Within(u8),
    GiveUp,
}

impl Route {
    #[inline]
    pub(super) fn is_up(&self, now: Time) -> bool {
        self.state == State::Up && (self.expires >= now || self.expires >= now - now % ROUND)
    }

    /// The entry as the last round left it, which saves visiting every entry in every round.
    #[inline]
    pub(super) fn at(&mut self, now: Time) -> &mut Self {
        if self.state == State::Up && !self.is_up(now) {
            self.sequence += 1;
            self.take_down();
        }
        self
    }

    pub(super) fn take_down(&mut self) {
        if self.state != State::Down {
            self.last_hops = self.hops;
            self.state = State::Down;
            self.hops = UNREACHABLE;
            self.expires = 0;
        }
    }

    pub(super) fn leads_through(&self, neighbour: NodeId) -> bool {
        self.state != State::Down && self.next_hop == neighbour
    }

    /// Takes the offered route if it is fresher, or as fresh and shorter.
    pub(super) fn adopt(&mut self, offer: Advert, through: NodeId) -> bool {
        let is_better = offer.sequence > self.sequence
            || (offer.sequence == self.sequence && offer.hops < self.hops);
        if is_better {
            self.state = State::Up;
            self.next_hop = through;
            self.sequence = offer.sequence;
            self.hops = offer.hops;
        }
        is_better
    }

    /// The next step of the expanding ring, which starts just beyond the route's last length.
    pub(super) fn search(&mut self, now: Time, search: &mut Search) -> Discovery {
        if self.is_searched_for && now < search.again_at {
            return Discovery::Wait;
        }
        self.is_searched_for = true;
        if self.floods > FLOOD_RETRIES {
            self.floods = 0;
            search.again_at = now + LONGEST_WAIT;
            return Discovery::GiveUp;
        }
        let last = self.radius.max(self.last_hops);
        self.radius = if last < WIDEST_RING { last + RING_STEP } else { DIAMETER };
        self.floods += u8::from(self.radius == DIAMETER);
        let hop_time = search.mean_hop_time();
        let wait = 2 * Time::from(self.radius) * hop_time * 1000 * Time::from(self.floods.max(1));
        search.again_at = now + wait.min(LONGEST_WAIT);
        self.expires = 0;
        Discovery::Within(self.radius)
    }

    pub(super) fn end_search(&mut self) {
        self.floods = 0;
        self.is_searched_for = false;
        self.radius = self.hops;
    }
}
