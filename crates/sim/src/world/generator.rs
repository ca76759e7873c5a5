//! Draws the requests of some nodes: their times, and the ranks of the items that they ask for.

use super::bursts::Bursts;
use super::{Behaviour, LoggedRequest, NodeId, Purpose, Stream, World};
use crate::scenario::{Demand, Periods, Popularity};

/// Where nodes are active for less than this share of the time, thinning would discard nearly all its draws.
const RARELY_ACTIVE: f64 = 0.01;

/// The sum of all nodes' Poisson processes, thinned by their idle periods.
pub(super) struct Generator {
    demand: Demand,
    greedy_factor: f64,
    random: Stream,
    time: f64,
    mean_gap: f64,
    ordinary: Vec<NodeId>,
    greedy: Vec<NodeId>,
    /// Of all requests, those of greedy nodes.
    greedy_share: f64,
    activity: Option<Activity>,
    /// In place of the sum and its thinning, where nodes are rarely active.
    bursts: Option<Bursts>,
    sampler: ItemSampler,
}

impl Generator {
    pub(super) fn new(
        world: &World,
        seed: u64,
        demand: Demand,
        nodes: impl Iterator<Item = NodeId>,
        behaviours: &[Behaviour],
    ) -> Self {
        let mut generator = Self {
            bursts: None,
            random: Stream::new(seed, Purpose::Requests, 0),
            time: 0.0,
            demand,
            greedy_factor: world.setting.behaviour.greedy_factor,
            mean_gap: f64::INFINITY,
            ordinary: Vec::new(),
            greedy: Vec::new(),
            greedy_share: 0.0,
            activity: demand
                .periods
                .map(|periods| Activity::new(seed, world.setting.nodes, periods)),
            sampler: ItemSampler::new(demand.popularity, world.setting.data.contents),
        };
        generator.go_on_with(0.0, nodes, behaviours);
        if let Some(periods) = demand.periods
            && active_share(periods) < RARELY_ACTIVE
        {
            let greedy_rate = demand.node_rate * generator.greedy_factor;
            let classes =
                [(&generator.ordinary[..], demand.node_rate), (&generator.greedy[..], greedy_rate)];
            generator.bursts = Some(Bursts::new(seed, periods, classes));
        }
        generator
    }

    /// From this time on, only these nodes ask. A Poisson process has no memory, so it may begin anew.
    /// Bursts go on for all the nodes that they began with.
    pub(super) fn go_on_with(
        &mut self,
        time: f64,
        nodes: impl Iterator<Item = NodeId>,
        behaviours: &[Behaviour],
    ) {
        self.greedy.clear();
        self.ordinary.clear();
        for node in nodes {
            match behaviours[node as usize] {
                Behaviour::Ordinary | Behaviour::Selfish => self.ordinary.push(node),
                Behaviour::Greedy => self.greedy.push(node),
                Behaviour::Lazy => {}
            }
        }
        let greedy_weight = self.greedy.len() as f64 * self.greedy_factor;
        let weight = self.ordinary.len() as f64 + greedy_weight;
        self.time = time;
        self.mean_gap =
            self.demand.periods.map_or(1.0, active_share) / (self.demand.node_rate * weight);
        self.greedy_share = greedy_weight / weight;
    }

    #[inline]
    pub(super) fn next_before(&mut self, end: f64) -> Option<LoggedRequest> {
        if let Some(bursts) = &mut self.bursts {
            let (time, node) = bursts.next_before(end)?;
            return Some(LoggedRequest { time, node, item: self.sampler.draw(&mut self.random) });
        }
        while self.mean_gap.is_finite() {
            self.time += self.random.exponential(self.mean_gap);
            if self.time >= end {
                break;
            }
            let is_greedy = !self.greedy.is_empty() && self.random.unit() < self.greedy_share;
            let requesters = if is_greedy { &self.greedy } else { &self.ordinary };
            let node = requesters[self.random.below(requesters.len() as u32) as usize];
            let item = self.sampler.draw(&mut self.random);
            if self.activity.as_mut().is_none_or(|activity| activity.is_active(node, self.time)) {
                return Some(LoggedRequest { time: self.time, node, item });
            }
        }
        None
    }
}

fn active_share(periods: Periods) -> f64 {
    periods.active / (periods.active + periods.idle)
}

/// Exponential active and idle periods, drawn only at the instants that are asked about.
struct Activity {
    random: Stream,
    periods: Periods,
    /// When each node was last asked about, and whether it was active.
    seen: Vec<(f64, bool)>,
}

impl Activity {
    fn new(seed: u64, nodes: u32, periods: Periods) -> Self {
        let seen = vec![(f64::NEG_INFINITY, false); nodes as usize];
        Self { random: Stream::new(seed, Purpose::Periods, 0), periods, seen }
    }

    /// The transition law of a Markov chain with two states.
    fn is_active(&mut self, node: NodeId, time: f64) -> bool {
        let (then, was_active) = self.seen[node as usize];
        let memory =
            libm::exp((then - time) * (1.0 / self.periods.active + 1.0 / self.periods.idle));
        let chance =
            active_share(self.periods) * (1.0 - memory) + if was_active { memory } else { 0.0 };
        self.seen[node as usize] = (time, self.random.unit() < chance);
        self.seen[node as usize].1
    }
}

/// The chance that a request is for each rank.
pub(super) fn rank_chances(popularity: Popularity, contents: u32) -> Vec<f64> {
    match ItemSampler::new(popularity, contents) {
        ItemSampler::Hot { hot, cold, share } => {
            let mut chances = vec![share / f64::from(hot); hot as usize];
            chances.resize(contents as usize, (1.0 - share) / f64::from(cold.max(1)));
            chances
        }
        ItemSampler::Zipf { cumulative, alpha } => {
            let total = cumulative[cumulative.len() - 1];
            (1..=contents).map(|rank| libm::pow(f64::from(rank), -alpha) / total).collect()
        }
    }
}

enum ItemSampler {
    Hot { hot: u32, cold: u32, share: f64 },
    Zipf { cumulative: Vec<f64>, alpha: f64 },
}

impl ItemSampler {
    fn new(popularity: Popularity, contents: u32) -> Self {
        match popularity {
            Popularity::Uniform => ItemSampler::Hot { hot: contents, cold: 0, share: 1.0 },
            Popularity::Hot { items, share } => {
                let hot = ((items * f64::from(contents)).round() as u32).clamp(1, contents);
                ItemSampler::Hot {
                    hot,
                    cold: contents - hot,
                    share: if hot == contents { 1.0 } else { share },
                }
            }
            Popularity::Zipf { alpha } => {
                let mut cumulative = Vec::with_capacity(contents as usize);
                let mut sum = 0.0;
                for rank in 1..=contents {
                    sum += libm::pow(f64::from(rank), -alpha);
                    cumulative.push(sum);
                }
                ItemSampler::Zipf { cumulative, alpha }
            }
        }
    }

    #[inline]
    fn draw(&self, random: &mut Stream) -> u32 {
        let draw = random.unit();
        match self {
            ItemSampler::Hot { hot, share, .. } if draw < *share => random.below(*hot),
            ItemSampler::Hot { hot, cold, .. } => hot + random.below(*cold),
            ItemSampler::Zipf { cumulative, .. } => {
                let (total, others) = cumulative.split_last().expect("at least one item");
                others.partition_point(|&sum| sum <= draw * total) as u32
            }
        }
    }
}
