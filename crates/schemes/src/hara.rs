//! Hara: effective replica allocation in ad hoc networks.

use hopsweep::parts::allocation::{Allocator, Report};
use hopsweep::parts::beacons;
use hopsweep::scheme::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const WHOLE_NETWORK: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) enum Message {
    /// Flooded at the start of a period.
    Report(Rc<Report>),
    /// Flooded once the reports are in: this node is to hold these items.
    Plan(NodeId, Rc<Vec<ItemId>>),
    /// The timers of a relocation.
    TimeToReport,
    TimeToPlan,
}

impl Payload for Message {
    fn bytes(&self) -> u32 {
        match self {
            Message::Report(report) => report.bytes(),
            Message::Plan(_, items) => CONTROL_BYTES + items.bytes(),
            Message::TimeToReport | Message::TimeToPlan => 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Saf,
    Dafn,
    Dcg,
}

#[derive(Clone, Default)]
struct Host {
    /// The count and the time of the last of its own requests for each item.
    asked: BTreeMap<ItemId, (u32, Time)>,
    /// Kept only while it has heard of no node with a lower number, which would be the one to plan.
    reports: Option<Vec<Rc<Report>>>,
    allocated: BTreeSet<ItemId>,
    to_fetch: Vec<ItemId>,
    next_fetch: Time,
    between_fetches: Time,
}

/// The nearest node that the plans of one period gave an item to.
#[derive(Clone, Copy, PartialEq)]
struct Replica {
    holder: NodeId,
    hops: u32,
    period: u32,
}

pub(crate) struct Hara {
    method: Method,
    period: Time,
    /// The time for the reports to go out, and as long again for the last to arrive.
    gathering: Time,
    tick: Time,
    mean_size: f64,
    hosts: NodeState<Host>,
    replicas: ItemTable<Option<Replica>>,
}

impl Hara {
    fn period_now(&self, node: &Node<Self>) -> u32 {
        (node.now().nanos() / self.period.nanos()) as u32
    }

    /// Under DCG a node's demand may fill any cache of its group, so it reports all. Otherwise twice as
    /// many items as fit are enough to have others in place of duplicates.
    fn report(&self, node: &Node<Self>) -> Report {
        let mut asked: Vec<_> =
            self.hosts.of(node).asked.iter().map(|(&item, &seen)| (item, seen)).collect();
        asked.sort_by_key(|&(_, seen)| Reverse(seen));
        if self.method != Method::Dcg {
            asked.truncate((2.0 * node.capacity() as f64 / self.mean_size).ceil() as usize);
        }
        let mut neighbours = Vec::new();
        if self.method != Method::Saf {
            neighbours.extend(node.neighbours().map(Neighbour::id));
        }
        let counts = asked.into_iter().map(|(item, (count, _))| (item, count)).collect();
        Report { node: node.id(), capacity: node.capacity(), neighbours, counts }
    }

    fn plan(&self, node: &mut Node<Self>, method: Method, mut reports: Vec<&Report>) {
        reports.sort_by_key(|report| report.node);
        let catalogue = |item| (node.owner(item), node.size(item));
        let allocator = Allocator::new(&reports, &catalogue);
        let replicas = match method {
            Method::Saf => allocator.saf(),
            Method::Dafn => allocator.dafn(),
            Method::Dcg => allocator.dcg(),
        };
        for (report, items) in reports.iter().zip(replicas) {
            let items = Rc::new(Vec::from_iter(items));
            self.follow_plan(node, report.node, &items, None);
            if node.is_willing() && !items.is_empty() {
                node.flood(WHOLE_NETWORK, Message::Plan(report.node, items));
            }
        }
    }

    /// `hops` is the distance to the holder, if the plan has come from there.
    fn follow_plan(
        &self,
        node: &mut Node<Self>,
        holder: NodeId,
        items: &[ItemId],
        hops: Option<u32>,
    ) {
        if holder == node.id() {
            let mut host = self.hosts.of(node);
            host.allocated = items.iter().copied().collect();
            host.to_fetch = items.iter().copied().filter(|&item| !node.holds(item)).collect();
            // All nodes fetch at once, so each spreads its fetches over half the period.
            let between = self.period.nanos() / 2 / host.to_fetch.len().max(1) as u64;
            host.between_fetches = Time::from_nanos(between);
            host.next_fetch =
                node.now() + Time::from_nanos((node.random() * between as f64) as u64);
            return;
        }
        let hops = node.hops(holder).or(hops).unwrap_or(u32::MAX);
        let period = self.period_now(node);
        for &item in items {
            let known = self.replicas.get(node, item);
            if known.is_none_or(|known| known.period < period || hops < known.hops) {
                self.replicas.set(node, item, Some(Replica { holder, hops, period }));
            }
        }
    }
}

impl Scheme for Hara {
    const NAME: &str = "hara";
    const TITLE: &str = "Hara";
    const ABOUT: &str = "Hara's replica allocation: once a period, connected nodes share out the items that they ask for most";
    const OPTIONS: &[Key] = &[
        Key::choice("method", &["dafn", "saf", "dcg"], "How replicas are allocated. DAFN avoids duplicates between neighbours, under SAF each node chooses alone, and DCG avoids them in a biconnected group").label("Method"),
        Key::duration("period", "256 s", "Relocation period: the time between two allocations of replicas").within(1.0, 1e8).label("Relocation period"),
        beacons::interval("5 s"),
        beacons::MISSED_HELLOS,
    ];
    const COST: Cost = Cost::times(5.0).entries_per_request(50.0);
    const LOOK: Option<Look> = Some(Look::hollow(Colour::WINE, Marker::Hourglass, Dash::LongDash));
    type Message = Message;
    type Beacon = ();

    fn abilities(setup: &Setup) -> Abilities {
        let reporting = || beacons::abilities(setup).floods_every(setup.time("period"));
        let abilities = match setup.word("method") {
            "saf" => Abilities::new().only_requesters_store(),
            "dafn" => reporting().only_requesters_store(),
            _ => reporting(),
        };
        abilities.evicts_by("lru").floods_over_wires()
    }

    fn caveat(setup: &Setup) -> Option<String> {
        let caveat = "the run ends before the first allocation of replicas; \
                      shorten scheme.hara.period, or lengthen time.duration";
        (setup.time("period") >= setup.duration()).then(|| caveat.to_owned())
    }

    fn new(setup: &mut Setup) -> Self {
        let period = setup.time("period");
        let method = match setup.word("method") {
            "saf" => Method::Saf,
            "dafn" => Method::Dafn,
            "dcg" => Method::Dcg,
            other => unreachable!("`{other}` is not among the option's words"),
        };
        Self {
            method,
            period,
            gathering: Time::from_nanos(period.nanos() / 50),
            tick: setup.tick(),
            mean_size: setup.mean_item_size(),
            hosts: setup.state(Host::default()),
            replicas: setup.table(),
        }
    }

    fn on_tick(&self, node: &mut Node<Self>) {
        let mut host = self.hosts.of(node);
        if node.now() >= self.period && node.now().nanos() % self.period.nanos() < self.tick.nanos()
        {
            host.reports = Some(Vec::new());
            let delay = Time::from_nanos((node.random() * self.gathering.nanos() as f64) as u64);
            node.set_timer(delay, Message::TimeToReport);
            node.set_timer(self.gathering * 2, Message::TimeToPlan);
        }
        while host.next_fetch <= node.now()
            && let Some(item) = host.to_fetch.pop()
        {
            host.next_fetch = host.next_fetch + host.between_fetches;
            if !node.holds(item) {
                node.prefetch(item);
            }
        }
    }

    fn on_timer(&self, node: &mut Node<Self>, timer: &Message) {
        // A node that serves nobody looks after itself.
        let plans_alone = self.method == Method::Saf || !node.is_willing();
        match timer {
            Message::TimeToReport if plans_alone => {
                self.plan(node, Method::Saf, vec![&self.report(node)])
            }
            Message::TimeToReport => {
                node.flood(WHOLE_NETWORK, Message::Report(Rc::new(self.report(node))))
            }
            Message::TimeToPlan if !plans_alone => {
                let Some(others) = self.hosts.of(node).reports.take() else { return };
                let own = self.report(node);
                self.plan(node, self.method, others.iter().map(Rc::as_ref).chain([&own]).collect());
            }
            _ => {}
        }
    }

    fn on_flood(&self, node: &mut Node<Self>, from: NodeId, hops: u32, message: &Message) -> bool {
        match message {
            Message::Report(_) if from < node.id() => self.hosts.of(node).reports = None,
            Message::Report(report) => {
                if let Some(reports) = &mut self.hosts.of(node).reports {
                    reports.push(report.clone());
                }
            }
            Message::Plan(holder, items) => {
                self.follow_plan(node, *holder, items, (*holder == from).then_some(hops))
            }
            Message::TimeToReport | Message::TimeToPlan => {}
        }
        true
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let item = request.item();
        if request.is_new() && node.owner(item) != node.id() {
            let mut host = self.hosts.of(node);
            let (count, last) = host.asked.entry(item).or_default();
            *count += 1;
            *last = node.now();
        }
        if node.try_answer(request) {
            return;
        }
        if request.at_requester()
            && !request.is_redirected()
            && let Some(Replica { holder, hops, period }) = self.replicas.get(node, item)
            && period + 1 >= self.period_now(node)
            && node.may_reach(holder)
            && node.hops(holder).unwrap_or(hops) < node.hops(request.target()).unwrap_or(u32::MAX)
        {
            return node.redirect(request, holder);
        }
        node.forward(request);
    }

    /// An allocated item displaces what is not allocated. Any other takes only free room, at the requester.
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let copy = reply.copy();
        let host = self.hosts.of(node);
        let is_allocated = host.allocated.contains(&copy.item());
        while is_allocated && node.could_store(copy) && node.room() < copy.size() {
            let spare =
                node.cached().map(|held| held.item()).find(|item| !host.allocated.contains(item));
            let Some(spare) = spare else { break };
            node.remove(spare);
        }
        if (is_allocated || reply.at_requester()) && node.room() >= copy.size() {
            node.store(copy);
        }
    }
}
