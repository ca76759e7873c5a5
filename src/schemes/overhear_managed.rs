//! Padmapriya and Sivaraj's own proposal: `overhear`, with verification, storage management and stability.

use hopsweep::parts::admission::Candidate;
use hopsweep::parts::overhearing::{self, Overhearing};
use hopsweep::parts::{beacons, benefit, demand, nearest_table::Notice, pending};
use hopsweep::scheme::*;

/// So small that a secondary copy goes before any primary one that is still requested.
const SECONDARY_WEIGHT: f32 = 1.0 / 65536.0;

#[derive(Clone, Default)]
struct Neighbourhood {
    at_last_beacon: Vec<NodeId>,
    /// The share of neighbours that change from one beacon to the next, averaged over the last few.
    change: f32,
}

pub struct OverhearManaged {
    base: Overhearing,
    neighbourhoods: NodeState<Neighbourhood>,
}

impl OverhearManaged {
    /// Benefit must beat the threshold, as in `overhear`; what is deleted for it goes by rank and request count.
    /// A node whose neighbours keep changing discounts the newcomer in both.
    fn consider(&self, node: &mut Node<Self>, reply: Reply) {
        let (benefits, item) = (&self.base.benefits, reply.item());
        let stability = 1.0 - self.neighbourhoods.of(node).change;
        let distance = benefits.nearest.distance(node, item);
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
        let (worth, period) =
            (stability * worth_of(node, item, rank), benefits.demand.period(node));
        benefits.admission.offer(
            node,
            Candidate { copy: reply.copy(), rank, worth, period },
            worth_of,
        );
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
        pending::PENDING_FOR,
        benefit::THRESHOLD,
        demand::MEMORY,
        beacons::interval("5 s"),
        beacons::MISSED_HELLOS,
    ];
    const COST: Cost = benefit::COST;
    const LOOK: Option<Look> = Some(Look::filled(Colour::INDIGO, Marker::Up, Dash::Solid));
    type Message = Notice;
    type Beacon = ();

    fn abilities(setup: &Setup) -> Abilities {
        let abilities = benefit::abilities()
            .overhears()
            .beacons(setup.time("interval"), setup.count("missed_hellos"));
        if setup.items_change() {
            abilities.verifies_copies(setup.time("verify_every"))
        } else {
            abilities
        }
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            base: Overhearing::new(setup),
            neighbourhoods: setup.state(Neighbourhood::default()),
        }
    }

    fn beacon(&self, node: &mut Node<Self>) {
        self.watch_neighbours(node);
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
        self.consider(node, reply);
    }

    #[inline]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if self.base.on_overheard_reply(node, reply) {
            self.consider(node, reply);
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

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_stored(node, item);
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_dropped(node, item);
    }
}
