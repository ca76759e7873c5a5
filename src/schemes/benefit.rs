use super::parts::contest::{Candidate, Contest};
use super::parts::demand::{self, Demand};
use super::parts::nearest_tables::{NearestTables, Notice};
use crate::cache::Rank;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

pub const THRESHOLD: Key = Key::number(
    "threshold",
    "0",
    "An item is stored only if its request count times hops saved is above this",
)
.label("Benefit threshold");

/// Its fields and generic methods are what the overhearing schemes build on.
pub struct Benefit {
    pub tables: NearestTables,
    pub demand: Demand,
    pub contest: Contest,
    pub threshold: f32,
}

impl Benefit {
    /// Stores a passing item if its benefit beats the threshold and that of what it displaces.
    /// `hops_saved` turns the distance to an item's nearest other copy into what a copy here saves.
    #[inline]
    pub fn consider<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        reply: &Reply,
        hops_saved: impl Fn(ItemId, u32) -> f32,
    ) {
        let Reply { node, copy, .. } = *reply;
        let benefit = |item, _| {
            self.demand.of(node, item) * hops_saved(item, self.tables.distance(node, item))
        };
        let worth = benefit(copy.item, Rank::Primary);
        if worth > self.threshold {
            self.contest.enter(
                net,
                Candidate { node, copy, rank: Rank::Primary, worth, period: self.demand.period() },
                benefit,
            );
        }
    }

    #[inline]
    pub fn learn<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) {
        self.tables.learn(net, reply);
        self.reconsider(net, reply.node, reply.copy.item);
    }

    /// Returns whether to pass the notice on: beyond a holder, that holder is nearer anyway.
    #[inline]
    pub fn hear<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        node: NodeId,
        holder: NodeId,
        hops: u32,
        notice: Notice,
    ) -> bool {
        let (item, has_changed) = match notice {
            Notice::Add(item) => (item, self.tables.hear_add(net, node, item, holder, hops)),
            Notice::Delete(item, others) => {
                (item, self.tables.hear_delete(net, node, item, holder, &others))
            }
            _ => return false,
        };
        if has_changed {
            self.reconsider(net, node, item);
        }
        has_changed && !(matches!(notice, Notice::Add(_)) && net.holds(node, item))
    }

    #[inline]
    fn reconsider<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, item: ItemId) {
        if net.holds(node, item) {
            self.contest.doubt(net, node, item);
        }
    }

    pub fn clear<S: Scheme>(&mut self, net: &Net<S>, node: NodeId) {
        self.tables.clear(net, node);
        self.demand.clear(node);
        self.contest.clear(node);
    }
}

/// The hooks that keep the tables of the `Benefit` at this field, which all its relatives have alike.
macro_rules! table_keeping_hooks {
    ($($field:ident).*) => {
        #[inline]
        fn on_message(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, notice: Notice) {
            self$(.$field)*.tables.keep_register(net, node, from, notice);
        }

        #[inline]
        fn on_flood(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, hops: u32, notice: Notice) -> bool {
            self$(.$field)*.hear(net, node, from, hops, notice)
        }

        fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
            if net.serves(node) {
                NearestTables::announce_stored(net, node, item);
            }
        }

        fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
            if net.serves(node) {
                NearestTables::announce_dropped(net, node, item);
            }
        }

        fn on_tick(&mut self, net: &mut Net<Self>) {
            self$(.$field)*.demand.tick(net);
        }
    };
}
pub(super) use table_keeping_hooks;

impl Scheme for Benefit {
    const NAME: &str = "benefit";
    const ABOUT: &str = "Benefit-based caching: nearest-copy tables, and placement by requests seen times hops saved";
    const OPTIONS: &[Key] = &[THRESHOLD, demand::MEMORY];
    const USES_POLICY: bool = false;
    type Message = Notice;

    fn new(setup: &mut Setup) -> Self {
        Self {
            tables: NearestTables::new(setup),
            demand: Demand::new(setup),
            contest: Contest::new(setup),
            threshold: setup.number(THRESHOLD.name) as f32,
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.demand.see(request.node, &request);
        if !net.try_answer(request) {
            self.tables.forward(net, request);
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        self.learn(net, &reply);
        self.consider(net, &reply, |_, distance| distance as f32);
    }

    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {
        self.clear(net, node);
    }

    table_keeping_hooks!();
}
