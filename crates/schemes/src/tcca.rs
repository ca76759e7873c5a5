//! Win, Bao, Cui and Purevsuren: "Tightly Cooperative Caching Approach in Mobile Ad Hoc Network".

use hopsweep::parts::credit::{self, Weights};
use hopsweep::parts::demand::{self, Demand};
use hopsweep::parts::{beacons, group_table};
use hopsweep::scheme::*;
use std::cmp::Ordering;

/// An item's id, and the timestamp by which its validity is checked.
const ENTRY_BYTES: u32 = 8;

const HANDED_OVER: OwnMetric = OwnMetric::total("handed_over", "Copies handed over")
    .about("Copies that leaving nodes sent to a member of their group");

#[derive(Clone, Default)]
struct Account {
    credit: f64,
    last_request: Time,
    /// The highest request count of any item here, and the period that it is from.
    top_count: f32,
    top_period: u32,
}

pub(crate) struct Tcca {
    demand: Demand,
    accounts: NodeState<Account>,
    /// Others' requests, in order of arrival, while the radio is busy.
    waiting: NodeState<Vec<RequestHeader>>,
    /// As many packets as the interface queue holds, which that list stands in for.
    queue_packets: Option<u32>,
    has_incentive: bool,
    restrains_greedy: bool,
    hands_over: bool,
    initial_credit: f64,
    levy: f64,
    lazy_after: Time,
    weights: Weights,
    largest_item: f64,
    /// Equation 4 over the same delay across the whole area; the range and the time per hop cancel.
    retrieval_delay: f64,
    tick: Time,
    server: Option<NodeId>,
}

/// A request carries its requester's credit in its tag.
fn by_credit(a: &RequestHeader, b: &RequestHeader) -> Ordering {
    f32::from_bits(a.tag()).total_cmp(&f32::from_bits(b.tag()))
}

/// What the node would put into its interface queue for the request.
fn packets_for(node: &Node<Tcca>, request: &RequestHeader) -> u32 {
    let bytes = if node.can_serve(request.item()) {
        node.size(request.item()) as u32
    } else {
        CONTROL_BYTES
    };
    bytes.div_ceil(FRAGMENT_BYTES)
}

impl Tcca {
    /// The one rule of behaviour: a malicious node acts like an ordinary one while it has less than it began with.
    fn pay(&self, node: &mut Node<Self>, change: f64) {
        let mut account = self.accounts.of(node);
        account.credit += change;
        let is_needy = account.credit < self.initial_credit;
        node.persuade(is_needy);
        node.restrain(is_needy && self.restrains_greedy);
    }

    fn demand_value(&self, node: &Node<Self>, request: &RequestHeader) -> f64 {
        self.demand.see(node, request);
        let count = self.demand.of(node, request.item());
        let period = self.demand.period(node);
        let mut account = self.accounts.of(node);
        let halvings = (period - account.top_period).min(20);
        let top_count = count.max(account.top_count / (1 << halvings) as f32);
        account.top_count = top_count;
        account.top_period = period;
        let size = node.size(request.item()) as f64 / self.largest_item;
        self.weights.demand_value(size, (count / top_count.max(1.0)).into(), self.retrieval_delay)
    }

    fn reward_or_punish(&self, node: &mut Node<Self>, request: &RequestHeader, cooperated: bool) {
        if self.has_incentive {
            let resource = self.weights.resource_value(node.resources());
            self.pay(node, credit::payoff(self.demand_value(node, request), resource, cooperated));
        }
    }

    /// Another node's request has been accepted here.
    fn take_on(&self, node: &mut Node<Self>, request: Request) {
        let backlog = node.backlog();
        let mut waiting = self.waiting.of(node);
        if !self.has_incentive || (backlog == Time::ZERO && waiting.is_empty()) {
            return self.work_on(node, request);
        }
        if waiting.is_empty() {
            node.set_timer(backlog, ());
        }
        waiting.push(request.header());
        let Some(most) = self.queue_packets else { return };
        while waiting.len() > 1
            && waiting.iter().map(|kept| packets_for(node, kept)).sum::<u32>() > most
        {
            // Among equals the latest goes, as it would from a full queue.
            let poorest =
                (0..waiting.len()).rev().min_by(|&a, &b| by_credit(&waiting[a], &waiting[b]));
            waiting.remove(poorest.unwrap_or(0));
        }
    }

    /// Of those that have a cache.
    fn richest_member(&self, node: &Node<Self>) -> Option<NodeId> {
        let mut richest = None;
        let mut most = 0.0;
        for member in node.neighbours() {
            if Some(member.id()) != self.server && *member.said() >= most {
                richest = Some(member.id());
                most = *member.said();
            }
        }
        richest
    }

    fn work_on(&self, node: &mut Node<Self>, request: Request) {
        if !request.is_asked() {
            group_table::look_up(node, request);
        } else if !node.try_answer(request) {
            node.decline(request);
        }
        self.reward_or_punish(node, &request, true);
    }
}

impl Scheme for Tcca {
    const NAME: &str = "tcca";
    const TITLE: &str = "TCCA";
    const ABOUT: &str =
        "TCCA: group tables without duplicates, and credits that make malicious nodes cooperate";
    const OPTIONS: &[Key] = &[
        Key::switch("incentive", "true", "Whether nodes earn and spend credits, which is the incentive to cooperate").label("Incentive"),
        Key::switch(
            "restrains_greedy",
            "true",
            "A greedy node that is short of credit asks only as often as an ordinary one",
        )
        .label("Greedy nodes restrained"),
        Key::switch("hand_over", "true", "Whether a node that is about to leave hands its copies to the neighbour with the most resources")
            .label("Hand-over"),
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
    const METRICS: &[OwnMetric] = &[HANDED_OVER];
    const LOOK: Option<Look> = Some(Look::filled(Colour::INDIGO, Marker::Square, Dash::Solid));
    type Message = ();
    type Beacon = f64;

    fn abilities(setup: &Setup) -> Abilities {
        let mut abilities =
            beacons::abilities(setup).lists_cache_with_expiry(ENTRY_BYTES).reads_resources();
        if setup.switch("incentive") && setup.switch("restrains_greedy") {
            abilities = abilities.restrains_greedy_nodes();
        }
        if setup.word("replacement") == "value" {
            abilities = abilities.evicts_by("value");
        }
        if !(setup.switch("hand_over") && setup.nodes_leave()) {
            abilities = abilities.only_requesters_store();
        }
        abilities
    }

    fn new(setup: &mut Setup) -> Self {
        let initial_credit = setup.number("initial_credit");
        let weights = ["alpha", "beta", "gamma"].map(|name| setup.number(name));
        let (width, height) = setup.area();
        let diagonal = (width * width + height * height).sqrt().max(f64::MIN_POSITIVE);
        Self {
            demand: Demand::new(setup),
            accounts: setup.state(Account { credit: initial_credit, ..Account::default() }),
            waiting: setup.state(Vec::new()),
            queue_packets: setup.queue_packets(),
            has_incentive: setup.switch("incentive"),
            restrains_greedy: setup.switch("restrains_greedy"),
            hands_over: setup.switch("hand_over"),
            initial_credit,
            levy: setup.number("levy"),
            lazy_after: setup.time("lazy_after"),
            weights: Weights(weights.map(|weight| weight / weights.iter().sum::<f64>())),
            largest_item: setup.content_sizes().end().div_ceil(setup.frames()).into(),
            retrieval_delay: credit::mean_distance(width, height) / diagonal,
            tick: setup.tick(),
            server: setup.server(),
        }
    }

    /// The node's resource value, or a negative one if it has no cache to inherit copies.
    fn beacon(&self, node: &mut Node<Self>) -> f64 {
        if node.capacity() > 0 { self.weights.resource_value(node.resources()) } else { -1.0 }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !request.at_requester() {
            return self.take_on(node, request);
        }
        if request.is_new() {
            self.accounts.of(node).last_request = node.now();
            let item = request.item();
            if self.has_incentive && node.owner(item) != node.id() && !node.holds(item) {
                self.pay(node, -(self.levy * self.demand_value(node, &request)));
            }
        }
        let credit = self.accounts.of(node).credit as f32;
        group_table::look_up(node, request.with_tag(credit.to_bits()));
    }

    fn on_asked(&self, node: &mut Node<Self>, request: Request) {
        self.take_on(node, request);
    }

    fn on_refused(&self, node: &mut Node<Self>, request: RequestHeader) {
        self.reward_or_punish(node, &request, false);
    }

    /// The radio is free: the richest requester comes first, and among equals the earliest.
    fn on_timer(&self, node: &mut Node<Self>, (): &()) {
        let mut waiting = self.waiting.of(node);
        waiting.retain(|kept| node.is_open(kept.id()));
        let richest = (0..waiting.len()).rev().max_by(|&a, &b| by_credit(&waiting[a], &waiting[b]));
        let Some(richest) = richest else { return };
        if let Some(request) = node.resume(waiting.remove(richest)) {
            // A node that has earned enough meanwhile still does what it accepted.
            node.persuade(true);
            self.work_on(node, request);
        }
        if !waiting.is_empty() {
            node.set_timer(node.backlog(), ());
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() && !group_table::group_has(node, reply.item()) {
            node.store(reply.copy());
        }
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        let mut account = self.accounts.of(node);
        if node.now() - account.last_request >= self.lazy_after {
            account.credit = account.credit.min(self.initial_credit);
        }
    }

    /// Hands the richest member what the group would lose, the last used first, for as long as there is time.
    fn on_leaving(&self, node: &mut Node<Self>) {
        if !self.hands_over || !node.is_willing() {
            return;
        }
        let Some(heir) = self.richest_member(node) else { return };
        let mut parting: Vec<ItemCopy> = node.cached().collect();
        parting.retain(|copy| {
            !group_table::group_has(node, copy.item()) && node.owner(copy.item()) != heir
        });
        while let Some(copy) = parting.pop()
            && node.backlog() < self.tick
        {
            node.push(heir, copy);
            node.record(HANDED_OVER, 1.0);
        }
    }
}
