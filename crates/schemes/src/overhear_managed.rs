//! Padmapriya and Sivaraj's own proposal: `overhear`, with verification, storage management and stability.

use hopsweep::parts::admission::Candidate;
use hopsweep::parts::nearest_table::{self, Notice};
use hopsweep::parts::overhearing::{self, Overhearing};
use hopsweep::parts::{beacons, benefit, demand, pending};
use hopsweep::scheme::*;

/// So small that a secondary copy goes before any primary one that is still requested.
const SECONDARY_WEIGHT: f32 = 1.0 / 65536.0;

/// The items of which a node has a primary copy, in ascending order.
#[derive(Default)]
pub(crate) struct Primaries(Vec<ItemId>);

impl Payload for Primaries {
    fn bytes(&self) -> u32 {
        BEACON_BYTES + self.0.bytes()
    }
}

#[derive(Clone, Default)]
struct Neighbourhood {
    at_last_beacon: Vec<NodeId>,
    /// The share of neighbours that change from one beacon to the next, averaged over the last few.
    change: f32,
}

pub(crate) struct OverhearManaged {
    base: Overhearing,
    neighbourhoods: NodeState<Neighbourhood>,
}

/// Whether a neighbour has the original or a primary copy. Of two neighbours that both call theirs
/// primary, the one with the lower number keeps that rank.
fn is_covered(node: &Node<OverhearManaged>, item: ItemId, is_primary: bool) -> bool {
    let owner = node.owner(item);
    for near in node.neighbours() {
        let has_precedence = !is_primary || near.id() < node.id();
        if near.id() == owner || (has_precedence && near.said().0.binary_search(&item).is_ok()) {
            return true;
        }
    }
    false
}

impl OverhearManaged {
    /// Benefit must beat the threshold, as in `overhear`; what is deleted for it goes by rank and request count.
    /// A node whose neighbours keep changing discounts the newcomer in both.
    /// The next copy of the reply's item is taken to be at most `farthest` hops away.
    fn consider(&self, node: &mut Node<Self>, reply: Reply, farthest: u32) {
        let benefits = &self.base.benefits;
        let item = reply.item();
        let stability = 1.0 - self.neighbourhoods.of(node).change;
        let distance = benefits.nearest.distance(node, item).min(farthest);
        let saved =
            benefits.demand.of(node, item) * self.base.pending.expected_hops(node, item, distance);
        if stability * saved <= benefits.threshold {
            return;
        }
        let worth_of = |node: &Node<Self>, item, rank| {
            let weight = if rank == Rank::Primary { 1.0 } else { SECONDARY_WEIGHT };
            benefits.demand.of(node, item) * weight
        };
        let rank = if distance <= 1 { Rank::Secondary } else { Rank::Primary };
        let worth = stability * worth_of(node, item, rank);
        let period = benefits.demand.period(node);
        let candidate = Candidate { copy: reply.copy(), rank, worth, period };
        benefits.admit(node, reply, candidate, worth_of);
    }

    /// A copy is secondary while it is covered. Returns the primary items.
    fn rank_copies(&self, node: &mut Node<Self>) -> Vec<ItemId> {
        let mut items: Vec<ItemId> = node.cached().map(|copy| copy.item()).collect();
        items.sort_unstable();
        let mut primaries = Vec::with_capacity(items.len());
        for item in items {
            let was_primary = node.rank(item) == Some(Rank::Primary);
            if !is_covered(node, item, was_primary) {
                primaries.push(item);
                if !was_primary {
                    node.set_rank(item, Rank::Primary);
                }
            } else if was_primary {
                node.set_rank(item, Rank::Secondary);
                self.base.benefits.admission.doubt(node, item);
            }
        }
        primaries
    }

    fn watch_neighbours(&self, node: &Node<Self>) {
        let Neighbourhood { at_last_beacon, change } = &mut *self.neighbourhoods.of(node);
        if !at_last_beacon.is_empty() {
            let kept = node.neighbours().filter(|near| at_last_beacon.contains(&near.id())).count();
            let either = node.neighbours().len() + at_last_beacon.len() - kept;
            *change += 0.25 * (1.0 - kept as f32 / either as f32 - *change);
        }
        at_last_beacon.clear();
        at_last_beacon.extend(node.neighbours().map(Neighbour::id));
    }
}

impl Scheme for OverhearManaged {
    const NAME: &str = "overhear-managed";
    const TITLE: &str = "Managed overhearing";
    const ABOUT: &str = "`overhear` with periodic verification, primary and secondary copies, and placement at stable nodes";
    const OPTIONS: &[Key] = &[
        Key::duration(
            "verify_every",
            "30 s",
            "Time between two checks of a copy, if items change and `consistency.mode` is `none`",
        )
        .within(1e-3, 1e8)
        .label("Time between checks"),
        overhearing::store_overheard("true"),
        overhearing::OVERHEARD_WEIGHT,
        pending::PENDING_FOR,
        benefit::THRESHOLD,
        demand::MEMORY,
        nearest_table::REFRESH,
        beacons::interval("5 s"),
        beacons::MISSED_HELLOS,
    ];
    const COST: Cost = benefit::COST;
    const LOOK: Option<Look> = Some(Look::filled(Colour::INDIGO, Marker::Up, Dash::Solid));
    type Message = Notice;
    type Beacon = Primaries;

    fn abilities(setup: &Setup) -> Abilities {
        let abilities = benefit::abilities()
            .overhears()
            .replies(ReplyRoute::Retrace)
            .beacons(setup.time("interval"), setup.count("missed_hellos"));
        if setup.items_change() {
            abilities.verifies_copies(setup.time("verify_every"))
        } else {
            abilities
        }
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            base: Overhearing::new(setup).weighted(setup),
            neighbourhoods: setup.state(Neighbourhood::default()),
        }
    }

    fn beacon(&self, node: &mut Node<Self>) -> Primaries {
        self.watch_neighbours(node);
        let primaries = self.rank_copies(node);
        if node.is_willing() { Primaries(primaries) } else { Primaries::default() }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.base.on_request(node, request, true);
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.base.on_waited(node, request);
    }

    #[inline]
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {
        self.base.on_overheard_request(node, &request);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        self.base.on_reply(node, reply);
        self.consider(node, reply, u32::MAX);
    }

    /// All who overhear a reply decide at once, so each must expect a neighbour to store it too.
    #[inline]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if self.base.on_overheard_reply(node, reply) {
            self.consider(node, reply, 1);
        }
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, notice: &Notice) {
        self.base.benefits.nearest.keep_register(node, from, notice);
    }

    #[inline]
    fn on_flood(&self, node: &mut Node<Self>, from: NodeId, hops: u32, notice: &Notice) -> bool {
        self.base.benefits.hear_flood(node, from, hops, notice)
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        self.base.benefits.nearest.refresh(node);
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_stored(node, item);
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_dropped(node, item);
    }
}
