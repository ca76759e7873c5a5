//! Padmapriya and Sivaraj's own proposal: `overhear`, with verification, storage management and stability.

use super::benefit::{self, table_keeping_hooks};
use super::overhear::{self, Overhear};
use super::parts::beacons::{self, HELLO_BYTES};
use super::parts::contest::Candidate;
use super::parts::nearest_tables::{NearestTables, Notice};
use super::parts::{demand, overhearing};
use crate::cache::Rank;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

/// So small that a secondary copy goes before any primary one that is still requested.
const SECONDARY_WEIGHT: f32 = 1.0 / 65536.0;

#[derive(Clone, Default)]
struct Neighbourhood {
    at_last_hello: Vec<NodeId>,
    /// The share of neighbours that change from one hello to the next, averaged over the last few.
    turnover: f32,
}

pub struct OverhearManaged {
    base: Overhear,
    neighbourhoods: Vec<Neighbourhood>,
}

impl OverhearManaged {
    /// Benefit must beat the threshold, as in `overhear`; what is deleted for it goes by rank and request count.
    /// A node whose neighbours keep changing discounts the newcomer in both.
    fn consider(&mut self, net: &mut Net<Self>, &Reply { node, copy, .. }: &Reply) {
        let Overhear { benefit, pending, .. } = &mut self.base;
        let stability = 1.0 - self.neighbourhoods[node as usize].turnover;
        let distance = benefit.tables.distance(node, copy.item);
        let saved =
            benefit.demand.of(node, copy.item) * pending.expected_hops(node, copy.item, distance);
        if stability * saved <= benefit.threshold {
            return;
        }
        let rank = if distance <= 1 { Rank::Secondary } else { Rank::Primary };
        let worth_of = |item, rank| {
            benefit.demand.of(node, item)
                * if rank == Rank::Primary { 1.0 } else { SECONDARY_WEIGHT }
        };
        let worth = stability * worth_of(copy.item, rank);
        benefit.contest.enter(
            net,
            Candidate { node, copy, rank, worth, period: benefit.demand.period() },
            worth_of,
        );
    }
}

impl Scheme for OverhearManaged {
    const NAME: &str = "overhear-managed";
    const ABOUT: &str = "`overhear` with periodic verification, primary and secondary copies, and placement at stable nodes";
    const OPTIONS: &[Key] = &[
        Key::duration(
            "verify_every",
            "30 s",
            "Time between two checks of a copy, if items change and `consistency.mode` is `none`",
        )
        .within(1e-3, 1e8)
        .label("Time between checks"),
        overhear::store_overheard("true"),
        overhearing::PENDING_FOR,
        benefit::THRESHOLD,
        demand::MEMORY,
        beacons::interval("5 s"),
        beacons::MISSED_HELLOS,
    ];
    const USES_POLICY: bool = false;
    type Message = Notice;

    fn new(setup: &mut Setup) -> Self {
        beacons::start(setup);
        setup.needs.polling =
            setup.scenario.setting.data.update_interval.map(|_| setup.number("verify_every"));
        Self {
            base: Overhear::listening(setup),
            neighbourhoods: vec![Neighbourhood::default(); setup.nodes() as usize],
        }
    }

    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, _: u32) -> u32 {
        let Neighbourhood { at_last_hello, turnover } = &mut self.neighbourhoods[node as usize];
        if !at_last_hello.is_empty() {
            let kept = net.heard(node).filter(|heard| at_last_hello.contains(&heard.node)).count();
            let either = net.heard(node).len() + at_last_hello.len() - kept;
            *turnover += 0.25 * (1.0 - kept as f32 / either as f32 - *turnover);
        }
        at_last_hello.clear();
        at_last_hello.extend(net.heard(node).map(|heard| heard.node));
        HELLO_BYTES
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.base.take_request(net, request);
    }

    fn on_waited(&mut self, net: &mut Net<Self>, request: Request) {
        self.base.stop_waiting(net, request);
    }

    #[inline]
    fn on_overheard_request(&mut self, net: &mut Net<Self>, node: NodeId, request: Request) {
        self.base.overhear_request(net, node, &request);
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        self.base.take_reply(net, &reply);
        self.consider(net, &reply);
    }

    #[inline]
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if self.base.overhear_reply(net, &reply) {
            self.consider(net, &reply);
        }
    }

    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {
        self.base.clear(net, node);
        self.neighbourhoods[node as usize] = Neighbourhood::default();
    }

    table_keeping_hooks!(base.benefit);
}
