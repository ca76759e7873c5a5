//! Adds up what happened in the measured time, and turns it into metrics.

use super::ending::{Outcome, RequestKind, RequestRecord};
use super::histogram::Histogram;
use super::meter::{Meter, Traffic};
use super::metrics::{Metric, Metrics, QUANTILES, WINDOW_METRICS};
use super::redundancy;
use crate::cache::Caches;
use crate::scenario::Scenario;
use crate::world::{Behaviour, NEVER, NodeId, Time, Topology, nanos};

/// The requests issued in one half of the measured time.
#[derive(Clone, Copy, Default)]
struct Half {
    outcomes: [u64; 5],
    latency: f64,
}

impl Half {
    fn count(&self, outcomes: &[Outcome]) -> u64 {
        outcomes.iter().map(|&outcome| self.outcomes[outcome as usize]).sum()
    }

    fn requests(&self) -> u64 {
        self.outcomes.iter().sum()
    }

    fn hit_ratio(&self) -> f64 {
        ratio(self.count(&HITS), self.requests())
    }

    fn answered(&self) -> u64 {
        self.requests() - self.count(&[Outcome::Failed])
    }

    fn mean_latency(&self) -> f64 {
        self.latency / self.answered() as f64 / 1e9
    }
}

const HITS: [Outcome; 3] = [Outcome::Local, Outcome::Path, Outcome::Adjacent];

/// Whose work a node's counts as.
#[derive(Clone, Copy)]
enum Conduct {
    Ordinary,
    Malicious,
    /// A server or an added node.
    Neither,
}

/// The work that came to the nodes of one conduct.
#[derive(Clone, Copy, Default)]
struct Work {
    reached: u64,
    helped: u64,
    own: u64,
    own_answered: u64,
}

impl Work {
    fn share_completed(self) -> f64 {
        ratio(self.helped + self.own_answered, self.reached + self.own)
    }
}

#[derive(Clone, Default)]
struct Sums {
    halves: [Half; 2],
    /// By `Conduct`.
    work: [Work; 3],
    hops: u64,
    stale: u64,
    age: f64,
    group_hits: u64,
    late: u64,
    in_time: u64,
    second_hand: u64,
    no_path: u64,
    /// Of the requests whose owner was in reach.
    comparable_hops: u64,
    owner_hops: u64,
    deliveries: u64,
    overheard_stores: u64,
    present: u64,
    degrees: u64,
    pairs: u64,
    connected_pairs: u64,
    group_copies: u64,
    group_items: u64,
}

/// The times that a request is measured against.
struct Marks {
    midpoint: Time,
    deadline: Time,
    frame_interval: Option<Time>,
    /// Seconds that a node waits for a request at most, its retries included.
    longest_wait: f64,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, request: &RequestRecord, marks: &Marks) {
        self.no_path += u64::from(request.owner_hops.is_none());
        let half = &mut self.halves[usize::from(request.issue.time >= marks.midpoint)];
        let Some(answer) = request.answer else {
            half.outcomes[Outcome::Failed as usize] += 1;
            self.late += 1;
            return;
        };
        half.outcomes[answer.outcome as usize] += 1;
        half.latency += answer.latency as i64 as f64;
        self.in_time += u64::from(answer.latency <= marks.deadline);
        self.hops += u64::from(answer.hops);
        self.stale += u64::from(answer.stale);
        self.age += f64::from(answer.age);
        self.second_hand += u64::from(answer.second_hand);
        self.group_hits += u64::from(answer.from_group);
        self.late += u64::from(marks.frame_interval.is_some_and(|gap| answer.latency > gap));
        if let Some(owner_hops) = request.owner_hops {
            self.comparable_hops += u64::from(answer.hops);
            self.owner_hops += u64::from(owner_hops);
        }
        self.deliveries += u64::from(answer.hops > 0);
        self.overheard_stores += request.stored_on_overhearing.len() as u64;
    }
}

pub(crate) struct Tally {
    pub meter: Meter,
    sums: Sums,
    latencies: Histogram,
    /// By node.
    conducts: Vec<Conduct>,
    marks: Marks,
    items: u32,
    window: Time,
    /// Empty without `time.window`.
    windows: Vec<Sums>,
    /// All traffic up to the start of each window that has begun.
    traffic_before: Vec<Traffic>,
}

/// NaN, "undefined", for 0 of 0.
fn ratio(part: u64, whole: u64) -> f64 {
    if whole == 0 { f64::NAN } else { part as f64 / whole as f64 }
}

impl Tally {
    pub(super) fn new(scenario: &Scenario, behaviours: &[Behaviour], nodes_overhear: bool) -> Self {
        let data = scenario.setting.data;
        let mut conducts = Vec::new();
        for (node, &behaviour) in (0..).zip(behaviours) {
            let is_server = data.server && node == 0;
            conducts.push(if is_server || node >= scenario.setting.network_nodes {
                Conduct::Neither
            } else if behaviour == Behaviour::Ordinary {
                Conduct::Ordinary
            } else {
                Conduct::Malicious
            });
        }
        let window = scenario.window.map(nanos);
        let windows = window.map_or(0, |length| nanos(scenario.setting.duration).div_ceil(length));
        Self {
            meter: Meter::new(scenario.energy, scenario.setting.nodes, nodes_overhear),
            sums: Sums::default(),
            latencies: Histogram::new(),
            conducts,
            marks: Marks {
                midpoint: nanos((scenario.warmup + scenario.setting.duration) / 2.0),
                deadline: nanos(scenario.deadline),
                frame_interval: (data.frames > 1).then(|| nanos(data.frame_interval)),
                longest_wait: scenario.timeout * f64::from(scenario.retries + 1),
            },
            window: window.unwrap_or(NEVER),
            windows: vec![Sums::default(); windows as usize],
            traffic_before: Vec::new(),
            items: data.items(),
        }
    }

    #[inline]
    fn work(&mut self, node: NodeId) -> &mut Work {
        &mut self.sums.work[self.conducts[node as usize] as usize]
    }

    /// Another node's request has reached `node`.
    #[inline]
    pub(crate) fn reached(&mut self, node: NodeId, helped: bool) {
        let work = self.work(node);
        work.reached += 1;
        work.helped += u64::from(helped);
    }

    #[inline]
    pub(super) fn ended(&mut self, request: &RequestRecord) {
        if !self.windows.is_empty() && request.kind != RequestKind::Prefetch {
            let place = ((request.issue.time / self.window) as usize).min(self.windows.len() - 1);
            self.windows[place].add(request, &self.marks);
        }
        if request.kind != RequestKind::Measured {
            return;
        }
        let work = self.work(request.issue.node);
        work.own += 1;
        work.own_answered += u64::from(request.answer.is_some());
        self.sums.add(request, &self.marks);
        if let Some(answer) = request.answer {
            self.latencies.add(answer.latency);
        }
    }

    pub(crate) fn next_window(&self) -> Time {
        let begun = self.traffic_before.len();
        if begun < self.windows.len() { begun as Time * self.window } else { NEVER }
    }

    pub(crate) fn begin_window(&mut self) {
        self.traffic_before.push(self.meter.since_time_zero());
    }

    pub(crate) fn sample_links(&mut self, topology: &Topology) {
        let counts = topology.link_counts();
        self.sums.present += counts.present;
        self.sums.degrees += counts.degrees;
        self.sums.pairs += counts.present * counts.present.saturating_sub(1);
        self.sums.connected_pairs += counts.connected_pairs;
    }

    pub(crate) fn sample_redundancy(&mut self, topology: &Topology, caches: &Caches) {
        let (copies, items) = redundancy::count_in_groups(topology, caches, self.items);
        self.sums.group_copies += copies;
        self.sums.group_items += items;
    }

    pub(crate) fn metrics(&self) -> Metrics {
        let meter = &self.meter;
        let mut windows = Vec::with_capacity(self.windows.len());
        for (place, (sums, &before)) in self.windows.iter().zip(&self.traffic_before).enumerate() {
            let after = self.traffic_before.get(place + 1).copied();
            let traffic = after.unwrap_or(meter.since_time_zero()).since(before);
            windows.push(WINDOW_METRICS.map(|metric| self.value(metric, sums, traffic)));
        }
        let traffic = meter.measured();
        let percents = std::array::from_fn(|index| (index * 100 / (QUANTILES - 1)) as u64);
        Metrics {
            values: std::array::from_fn(|index| {
                self.value(Metric::ALL[index], &self.sums, traffic)
            }),
            latency_quantiles: self.latencies.quantiles(percents).map(|latency| latency as f32),
            own: Vec::new(),
            windows,
        }
    }

    fn value(&self, metric: Metric, sums: &Sums, traffic: Traffic) -> f64 {
        let [first, second] = sums.halves;
        let all = Half {
            outcomes: std::array::from_fn(|outcome| {
                first.outcomes[outcome] + second.outcomes[outcome]
            }),
            latency: first.latency + second.latency,
        };
        let requests = all.requests();
        let answered = all.answered();
        let nodes = self.conducts.len() as u64;
        let count = |outcome| all.count(&[outcome]);
        let Traffic { messages, bytes, item_bytes, joules, wire_bytes } = traffic;
        let [ordinary, malicious, _] = sums.work;
        match metric {
            Metric::Requests => requests as f64,
            Metric::LocalHits => count(Outcome::Local) as f64,
            Metric::PathHits => count(Outcome::Path) as f64,
            Metric::AdjacentHits => count(Outcome::Adjacent) as f64,
            Metric::SourceAnswers => count(Outcome::Source) as f64,
            Metric::Failed => count(Outcome::Failed) as f64,
            Metric::HitRatio => all.hit_ratio(),
            Metric::LocalHitRatio => ratio(count(Outcome::Local), requests),
            Metric::PathHitRatio => ratio(count(Outcome::Path), requests),
            Metric::AdjacentHitRatio => ratio(count(Outcome::Adjacent), requests),
            Metric::GroupHitRatio => ratio(sums.group_hits, requests),
            Metric::Accessibility => ratio(answered, requests),
            Metric::Latency => all.mean_latency(),
            Metric::LatencyP50 => self.latencies.quantiles([50])[0],
            Metric::LatencyP95 => self.latencies.quantiles([95])[0],
            Metric::Hops => ratio(sums.hops, answered),
            Metric::Messages => ratio(messages, requests),
            Metric::Bytes => ratio(bytes, requests),
            Metric::Energy => joules * ratio(1, requests),
            Metric::ControlShare => ratio(bytes - item_bytes, bytes),
            Metric::StaleRatio => ratio(sums.stale, answered),
            Metric::TransferRatio => ratio(sums.comparable_hops, sums.owner_hops),
            Metric::PathNodeShare => ratio(sums.hops - sums.deliveries, sums.deliveries * nodes),
            Metric::AdjacentNodeShare => ratio(sums.overheard_stores, sums.deliveries * nodes),
            Metric::Redundancy => ratio(sums.group_copies, sums.group_items),
            Metric::Fairness => self.meter.fairness(),
            Metric::CooperationOrdinary => ratio(ordinary.helped, ordinary.reached),
            Metric::CooperationMalicious => ratio(malicious.helped, malicious.reached),
            Metric::WorkloadOrdinary => ordinary.share_completed(),
            Metric::WorkloadMalicious => malicious.share_completed(),
            Metric::Degree => ratio(sums.degrees, sums.present),
            Metric::Reachability => ratio(sums.connected_pairs, sums.pairs),
            Metric::AdjacentShare => ratio(count(Outcome::Adjacent), all.count(&HITS)),
            Metric::LateRatio if self.marks.frame_interval.is_none() => f64::NAN,
            Metric::LateRatio => ratio(sums.late, requests),
            Metric::PendedRatio => ratio(sums.second_hand, requests),
            Metric::NoPathRatio => ratio(sums.no_path, requests),
            Metric::HitRatioDrift => second.hit_ratio() - first.hit_ratio(),
            Metric::LatencyDrift => second.mean_latency() - first.mean_latency(),
            Metric::BytesPerAnswer => ratio(bytes, answered),
            Metric::EnergyPerAnswer => joules * ratio(1, answered),
            Metric::LatencyAll => {
                let waited_in_vain = count(Outcome::Failed) as f64 * self.marks.longest_wait;
                (all.latency / 1e9 + waited_in_vain) * ratio(1, requests)
            }
            Metric::AnsweredInTime => ratio(sums.in_time, requests),
            Metric::BackhaulBytes => ratio(wire_bytes, requests),
            Metric::Age => sums.age * ratio(1, answered),
        }
    }
}
