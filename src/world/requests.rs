//! Who asks for what, and when.

use super::bursts::Bursts;
use super::{Behaviour, Issue, LoggedRequest, NodeId, Purpose, Stream, World, nanos};
use crate::scenario::{Demand, Periods, Popularity};
use std::collections::VecDeque;

/// Where nodes are active for less than this share of the time, thinning would discard nearly all its draws.
const RARELY_ACTIVE: f64 = 0.01;

impl World {
    /// The requests for contents, in order of time. Those of a node that is away are never issued.
    pub(crate) fn requests(&self) -> impl Iterator<Item = LoggedRequest> + '_ {
        let behaviours = self.behaviours();
        let mut generator =
            self.setting.demand.map(|demand| Generator::new(self, demand, &behaviours));
        let log = self.inputs.requests.as_deref().map_or(&[][..], Vec::as_slice);
        let mut logged =
            log.iter().filter(move |request| behaviours[request.node as usize] != Behaviour::Lazy);
        let end = self.setting.duration;
        std::iter::from_fn(move || match &mut generator {
            Some(generator) => generator.next_before(end),
            None => logged.next().copied().filter(|request| request.time < end),
        })
        .fuse()
    }

    /// The requests for items: a content is played frame by frame.
    pub(crate) fn issues(&self) -> impl Iterator<Item = Issue> + '_ {
        let frames = self.setting.data.frames;
        let (interval, end) =
            (nanos(self.setting.data.frame_interval), nanos(self.setting.duration));
        let mut recorded =
            self.recording.as_ref().map(|recording| recording.issues.iter().copied());
        let first_frame = move |play: LoggedRequest| Issue {
            time: nanos(play.time),
            node: play.node,
            item: play.item * frames,
        };
        let mut plays = self.requests().map(first_frame).peekable();
        // In order of time, because every frame follows its predecessor by the same interval.
        let mut later_frames = VecDeque::<Issue>::new();
        std::iter::from_fn(move || {
            if let Some(recorded) = &mut recorded {
                return recorded.next();
            }
            if frames == 1 {
                return plays.next();
            }
            let next_play = plays.peek().map_or(end, |play| play.time);
            let issue = later_frames
                .pop_front_if(|frame| frame.time <= next_play)
                .or_else(|| plays.next())?;
            if (issue.item + 1) % frames != 0 && issue.time + interval < end {
                later_frames.push_back(Issue {
                    time: issue.time + interval,
                    item: issue.item + 1,
                    ..issue
                });
            }
            Some(issue)
        })
    }
}

/// The sum of all nodes' Poisson processes, thinned by their idle periods.
struct Generator {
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
    fn new(world: &World, demand: Demand, behaviours: &[Behaviour]) -> Self {
        let askers = world.clients().filter(|&node| behaviours[node as usize] != Behaviour::Lazy);
        let (greedy, ordinary): (Vec<_>, Vec<_>) =
            askers.partition(|&node| behaviours[node as usize] == Behaviour::Greedy);
        let greedy_weight = greedy.len() as f64 * world.setting.behaviour.greedy_factor;
        let weight = ordinary.len() as f64 + greedy_weight;
        let active_share = demand.periods.map_or(1.0, active_share);
        let mut bursts = None;
        if let Some(periods) = demand.periods
            && active_share < RARELY_ACTIVE
        {
            let greedy_rate = demand.node_rate * world.setting.behaviour.greedy_factor;
            let classes = [(&ordinary[..], demand.node_rate), (&greedy[..], greedy_rate)];
            bursts = Some(Bursts::new(world.seed, periods, classes));
        }
        Self {
            bursts,
            random: Stream::new(world.seed, Purpose::Requests, 0),
            time: 0.0,
            mean_gap: active_share / (demand.node_rate * weight),
            ordinary,
            greedy,
            greedy_share: greedy_weight / weight,
            activity: demand.periods.map(|periods| Activity::new(world, periods)),
            sampler: ItemSampler::new(demand.popularity, world.setting.data.contents),
        }
    }

    #[inline]
    fn next_before(&mut self, end: f64) -> Option<LoggedRequest> {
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
            let askers = if is_greedy { &self.greedy } else { &self.ordinary };
            let node = askers[self.random.below(askers.len() as u32) as usize];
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
    fn new(world: &World, periods: Periods) -> Self {
        let seen = vec![(f64::NEG_INFINITY, false); world.setting.nodes as usize];
        Self { random: Stream::new(world.seed, Purpose::Periods, 0), periods, seen }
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

enum ItemSampler {
    Hot { hot: u32, cold: u32, share: f64 },
    Zipf { cumulative: Vec<f64> },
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
                let mut sum = 0.0;
                let up_to = |rank| {
                    sum += libm::pow(f64::from(rank), -alpha);
                    sum
                };
                ItemSampler::Zipf { cumulative: (1..=contents).map(up_to).collect() }
            }
        }
    }

    #[inline]
    fn draw(&self, random: &mut Stream) -> u32 {
        let draw = random.unit();
        match self {
            ItemSampler::Hot { hot, cold, share } => {
                let (first, count) =
                    std::hint::select_unpredictable(draw < *share, (0, *hot), (*hot, *cold));
                first + random.below(count)
            }
            ItemSampler::Zipf { cumulative } => {
                let (total, others) = cumulative.split_last().expect("at least one item");
                others.partition_point(|&sum| sum <= draw * total) as u32
            }
        }
    }
}
