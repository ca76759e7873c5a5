//! Win, Bao, Cui and Purevsuren: "Tightly Cooperative Caching Approach in Mobile Ad Hoc Network".

mod credit;

use super::parts::beacons::{self, Beacons};
use super::parts::demand::{self, Demand};
use super::parts::group_tables::GroupTables;
use crate::cache::ItemCopy;
use crate::scenario::{Key, Policy};
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId, Time, nanos, seconds};
use credit::Weights;

/// An item's id and its timestamp.
const STATUS_ENTRY_BYTES: u32 = 8;

#[derive(Clone, Default)]
struct Account {
    credit: f64,
    last_request: f64,
    /// The highest request count of any item here, and the period that it is from.
    top_count: (f32, u32),
    /// Others' requests, in order of arrival, while the radio is busy. A tag is its requester's credit.
    waiting: Vec<Request>,
}

pub struct Tcca {
    tables: GroupTables,
    resource_values: Beacons<f64>,
    demand: Demand,
    accounts: Vec<Account>,
    has_incentive: bool,
    initial_credit: f64,
    levy: f64,
    lazy_after: f64,
    weights: Weights,
    largest_item: f64,
    /// Equation 4 over the same delay across the whole area; the range and the time per hop cancel.
    retrieval_delay: f64,
    tick: Time,
    server: Option<NodeId>,
    parting: Vec<ItemCopy>,
}

impl Tcca {
    /// The one rule of behaviour: a selfish or lazy node helps while it has less than it began with.
    fn credit(&mut self, net: &mut Net<Self>, node: NodeId, change: f64) {
        let credit = &mut self.accounts[node as usize].credit;
        *credit += change;
        net.persuade(node, *credit < self.initial_credit);
    }

    fn demand_value(&mut self, net: &Net<Self>, request: &Request) -> f64 {
        self.demand.see(request.node, request);
        let (count, period) = (self.demand.of(request.node, request.item), self.demand.period());
        let top = &mut self.accounts[request.node as usize].top_count;
        *top = (count.max(top.0 / (1 << (period - top.1).min(20)) as f32), period);
        let size = f64::from(net.size(request.item)) / self.largest_item;
        self.weights.demand_value(size, (count / top.0.max(1.0)).into(), self.retrieval_delay)
    }

    fn payoff(&mut self, net: &Net<Self>, request: &Request, cooperated: bool) -> f64 {
        let resource = self.weights.resource_value(net.resources(request.node));
        credit::payoff(self.demand_value(net, request), resource, cooperated)
    }

    /// Another node's request has been accepted here.
    fn take_on(&mut self, net: &mut Net<Self>, request: Request) {
        let (backlog, waiting) =
            (net.backlog(request.node), &mut self.accounts[request.node as usize].waiting);
        if !self.has_incentive || (backlog == 0 && waiting.is_empty()) {
            return self.work_on(net, request);
        }
        if waiting.is_empty() {
            net.set_timer(request.node, seconds(backlog), ());
        }
        waiting.push(request);
    }

    fn work_on(&mut self, net: &mut Net<Self>, request: Request) {
        if request.detour == 0 {
            self.tables.look_up(net, request);
        } else if !net.try_answer(request) {
            net.decline(request);
        }
        if self.has_incentive {
            let reward = self.payoff(net, &request, true);
            self.credit(net, request.node, reward);
        }
    }
}

impl Scheme for Tcca {
    const NAME: &str = "tcca";
    const ABOUT: &str =
        "TCCA: group tables without duplicates, and credits that make malicious nodes cooperate";
    const OPTIONS: &[Key] = &[
        Key::switch("incentive", "true", "Whether there are credits").label("Incentive"),
        Key::number("initial_credit", "6", "Each node's credit at the start")
            .label("Initial credit"),
        Key::number(
            "levy",
            "1",
            "A request that leaves its node costs this multiple of its demand value",
        )
        .label("Levy"),
        Key::duration("lazy_after", "30 s", "A node that asks nothing for so long loses its gains")
            .label("Lazy after"),
        Key::number("alpha", "1", "Weight of the battery, and of an item's size")
            .positive()
            .label("α"),
        Key::number("beta", "1", "Weight of the memory, and of an item's popularity").label("β"),
        Key::number("gamma", "1", "Weight of the processing power, and of the retrieval delay")
            .label("γ"),
        Key::choice(
            "replacement",
            &["value", "cache-policy"],
            "Evict by the `value` policy, or by `cache.policy`",
        )
        .label("Replacement"),
        demand::MEMORY,
        beacons::INTERVAL,
        beacons::MISSED_HELLOS,
    ];
    /// The timer at which a busy node takes its next request.
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        setup.needs.batteries = true;
        setup.needs.policy = (setup.word("replacement") == "value").then_some(Policy::Value);
        let (setting, initial_credit) = (&setup.scenario.setting, setup.number("initial_credit"));
        let weights = ["alpha", "beta", "gamma"].map(|name| setup.number(name));
        let diagonal = (setting.width * setting.width + setting.height * setting.height).sqrt();
        Self {
            tables: GroupTables::new(setup, STATUS_ENTRY_BYTES, true),
            resource_values: Beacons::new(setup),
            demand: Demand::new(setup),
            accounts: vec![
                Account { credit: initial_credit, ..Account::default() };
                setup.nodes() as usize
            ],
            has_incentive: setup.switch("incentive"),
            initial_credit,
            levy: setup.number("levy"),
            lazy_after: setup.number("lazy_after"),
            weights: Weights(weights.map(|weight| weight / weights.iter().sum::<f64>())),
            largest_item: setting.data.size_max.div_ceil(setting.data.frames).into(),
            retrieval_delay: credit::mean_distance(setting.width, setting.height)
                / diagonal.max(f64::MIN_POSITIVE),
            tick: nanos(setting.tick),
            server: setting.data.server.then_some(0),
            parting: Vec::new(),
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, mut request: Request) {
        let Request { node, item, .. } = request;
        if !request.at_requester() {
            return self.take_on(net, request);
        }
        self.accounts[node as usize].last_request = net.now();
        if self.has_incentive && net.owner(item) != node && !net.holds(node, item) {
            let levy = self.levy * self.demand_value(net, &request);
            self.credit(net, node, -levy);
        }
        request.tag = (self.accounts[node as usize].credit as f32).to_bits();
        self.tables.look_up(net, request);
    }

    fn on_asked(&mut self, net: &mut Net<Self>, request: Request) {
        self.take_on(net, request);
    }

    fn on_refused(&mut self, net: &mut Net<Self>, request: Request) {
        if self.has_incentive {
            let penalty = self.payoff(net, &request, false);
            self.credit(net, request.node, penalty);
        }
    }

    /// The richest requester first. A node that has earned enough meanwhile still does what it accepted.
    fn on_timer(&mut self, net: &mut Net<Self>, node: NodeId, (): ()) {
        let waiting = &mut self.accounts[node as usize].waiting;
        waiting.retain(|request| net.is_open(request));
        let poorer = |a: &usize, b: &usize| {
            f32::from_bits(waiting[*a].tag).total_cmp(&f32::from_bits(waiting[*b].tag))
        };
        let Some(richest) = (0..waiting.len()).rev().max_by(poorer) else { return };
        let (request, is_last) = (waiting.remove(richest), waiting.is_empty());
        net.persuade(node, true);
        self.work_on(net, request);
        if !is_last {
            net.set_timer(node, seconds(net.backlog(node)), ());
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester()
            && !net
                .heard(reply.node)
                .any(|member| self.tables.lists(member, reply.copy.item, net.clock()))
        {
            net.store(reply.node, reply.copy);
        }
    }

    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        *self.resource_values.draft(node, round) = self.weights.resource_value(net.resources(node));
        self.tables.send_status(net, node, round)
    }

    fn on_tick(&mut self, net: &mut Net<Self>) {
        self.demand.tick(net);
        for account in self
            .accounts
            .iter_mut()
            .filter(|account| net.now() - account.last_request >= self.lazy_after)
        {
            account.credit = account.credit.min(self.initial_credit);
        }
    }

    /// Hands the richest member what the group would lose, the last used first, for as long as there is time.
    fn on_leaving(&mut self, net: &mut Net<Self>, node: NodeId) {
        let poorer =
            |a: &_, b: &_| self.resource_values.of(*a).total_cmp(self.resource_values.of(*b));
        let Some(heir) = net
            .heard(node)
            .filter(|heard| Some(heard.node) != self.server)
            .max_by(poorer)
            .filter(|_| net.serves(node))
        else {
            return;
        };
        let is_unique = |copy: &ItemCopy| {
            !net.heard(node).any(|member| self.tables.lists(member, copy.item, net.clock()))
        };
        self.parting.clear();
        self.parting.extend(
            net.cached(node).filter(|copy| is_unique(copy) && net.owner(copy.item) != heir.node),
        );
        for &copy in self.parting.iter().rev() {
            if net.backlog(node) < self.tick {
                net.push(node, heir.node, copy);
            }
        }
    }

    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, true);
    }

    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, false);
    }

    fn on_left(&mut self, net: &mut Net<Self>, node: NodeId) {
        self.demand.clear(node);
        self.accounts[node as usize] =
            Account { credit: self.initial_credit, ..Account::default() };
        net.persuade(node, false);
    }
}
