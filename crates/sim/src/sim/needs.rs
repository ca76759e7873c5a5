//! What a scheme asks of the engine. Each costs time, so each is off until asked for.

use crate::scenario::Replies;
use crate::world::Time;

#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub overhearing: bool,
    pub watches_cache: bool,
    pub batteries: bool,
    pub positions: bool,
    pub reply_route: ReplyRoute,
    /// Whether the reply to a redirected request takes a shorter way than the request did, if there is one.
    pub shortcuts: bool,
    /// Whether a reply also retraces the loops in a redirected request's way.
    pub keeps_loops: bool,
    /// Whether a node takes a redirected request up again when AODV finds no route to its target.
    pub recovers_redirects: bool,
    pub restrains_greedy: bool,
    pub floods_over_wires: bool,
    pub beacons: Option<BeaconPlan>,
    pub listing: Option<ListingPlan>,
    /// In place of `cache.policy`.
    pub policy: Option<&'static str>,
    /// Seconds between the checks of `poll`, where the scenario has no consistency of its own.
    pub polling: Option<f64>,
}

impl Needs {
    /// With the way of replies that the scenario asks for, if the scheme can take it.
    pub(crate) fn under(self, replies: Replies) -> Self {
        match (replies, self.reply_route) {
            (Replies::Scheme, _) | (Replies::Routed, ReplyRoute::Retrace) => self,
            (Replies::Retrace, _) => {
                Self { reply_route: ReplyRoute::Retrace, shortcuts: false, ..self }
            }
            (Replies::Routed, _) => {
                Self { reply_route: ReplyRoute::Usual, shortcuts: true, ..self }
            }
        }
    }

    pub fn retraces(self) -> bool {
        self.reply_route != ReplyRoute::Usual
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BeaconPlan {
    pub interval: Time,
    /// A neighbour is dropped when it has missed so many.
    pub missed: u32,
}

/// How beacons list a node's cache.
#[derive(Clone, Copy, Debug)]
pub struct ListingPlan {
    pub entry_bytes: u32,
    pub with_expiry: bool,
}

/// Which way a reply takes to the requester.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyRoute {
    /// By the routing, unless `network.reply` says otherwise. Under `shortest` that is back the request's way, unless a redirect made that longer.
    #[default]
    Usual,
    /// Back the request's way under any routing, for relays that must see the reply. The scheme
    /// refuses `network.reply = "routed"` under AODV and DSDV.
    Retrace,
    /// The same, unless `network.reply` says otherwise.
    PreferRetrace,
}
