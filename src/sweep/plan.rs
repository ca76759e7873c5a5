//! Which runs an experiment needs. With a precision, that is found out round by round.

use super::key::{self, Digest, Job, RunKey};
use super::store::StoredRuns;
use crate::experiment::{
    Experiment, InputFile, Point, Precision, Run, SCHEME_COLUMN, Seeds, Sweep, limits,
};
use crate::presentation::rivals::Rivals;
use crate::schemes::{Entry, Registry};
use crate::{Error, analysis};
use std::collections::{BTreeMap, HashSet};

/// One point of a sweep, and how many seeds it has so far.
pub(crate) struct Planned<'a> {
    pub sweep: usize,
    /// Within its sweep.
    pub index: usize,
    pub point: &'a Point,
    pub scheme: &'a Entry,
    /// Of the point and of its world: for each seed where those read their own files, or else once.
    pub digests: Vec<(Digest, Option<Digest>)>,
    /// Roughly proportional to the time of one run.
    pub cost: u64,
    pub seeds: u64,
    /// Which seeds those are.
    pub numbers: &'a Seeds,
}

impl Planned<'_> {
    pub(crate) fn keys(&self) -> impl Iterator<Item = RunKey> {
        (0..self.seeds).map(|index| self.run(index).0)
    }

    /// The input files that its runs read, each once.
    pub(crate) fn files(&self) -> Vec<&InputFile> {
        let mut files: Vec<&InputFile> = Vec::new();
        for key in self.keys().take(self.digests.len()) {
            for file in &self.point.at(key.seed).inputs.files {
                if files.iter().all(|known| known.path != file.path) {
                    files.push(file);
                }
            }
        }
        files
    }

    /// The key of the run at one of its seeds, counted from 0, and the digest of that run's world.
    fn run(&self, index: u64) -> (RunKey, Option<Digest>) {
        let (point, world) = *self.digests.get(index as usize).unwrap_or(&self.digests[0]);
        (RunKey { point, seed: self.numbers.nth(index) }, world)
    }

    fn is_precise(&self, goal: Precision, results: &StoredRuns) -> bool {
        let values = self.keys().filter_map(|key| results[&key].metrics.get(goal.metric));
        // More seeds do not help a metric that is undefined here.
        analysis::interval(&values.collect::<Vec<_>>()).is_none_or(|estimate| {
            estimate.half_width.is_some_and(|half| half <= goal.half_width * estimate.mean.abs())
        })
    }
}

pub(crate) struct Plan<'a> {
    pub experiment: &'a Experiment,
    /// In the order of the rows.
    pub points: Vec<Planned<'a>>,
    /// The distinct runs that the latest round added.
    round: Vec<Job>,
    /// The points that differ only in their scheme, and so get seeds together.
    rivals: Vec<Vec<usize>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(experiment: &'a Experiment, registry: &'a Registry) -> Result<Self, Error> {
        let mut plan =
            Self { experiment, points: Vec::new(), round: Vec::new(), rivals: Vec::new() };
        for (number, sweep) in experiment.sweeps.iter().enumerate() {
            if sweep.seeds.precision.is_some() {
                plan.rivals.extend(rivals(experiment, number, plan.points.len()));
            }
            for (index, point) in sweep.points.iter().enumerate() {
                let scheme = registry.get(&point.scenario.scheme).expect("a checked scheme");
                let cost = limits::expected_cost(&point.scenario, &point.inputs.content, scheme);
                let mut digests = Vec::new();
                for own in point.by_seed.values().chain(point.by_seed.is_empty().then_some(point)) {
                    digests.push((key::point_digest(own, scheme)?, key::world_digest(own)));
                }
                plan.points.push(Planned {
                    sweep: number,
                    index,
                    point,
                    scheme,
                    digests,
                    cost: cost as u64 + 1,
                    seeds: 0,
                    numbers: &sweep.seeds,
                });
            }
        }
        let first = plan.points.iter().map(|point| experiment.sweeps[point.sweep].seeds.min);
        plan.start_round(first.enumerate().collect());
        Ok(plan)
    }

    /// The first round that lacks a result, its finished runs included: a round's runs depend on
    /// nothing but the results of the rounds before, so all processes agree on them.
    pub(crate) fn open_round(&mut self, results: &StoredRuns) -> Option<Vec<Job>> {
        while self.round.iter().all(|job| results.contains_key(&job.key)) {
            let mut counts = Vec::new();
            for rivals in self.imprecise(results) {
                let first = &self.points[rivals[0]];
                let most = self.experiment.sweeps[first.sweep].seeds.max;
                let seeds = most.min(first.seeds + first.seeds.div_ceil(2));
                if seeds > first.seeds {
                    counts.extend(rivals.iter().map(|&point| (point, seeds)));
                }
            }
            if counts.is_empty() {
                return None;
            }
            self.start_round(counts);
        }
        Some(self.round.clone())
    }

    fn start_round(&mut self, counts: Vec<(usize, u64)>) {
        let mut seen = HashSet::new();
        self.round.clear();
        for (index, seeds) in counts {
            let point = &mut self.points[index];
            let before = std::mem::replace(&mut point.seeds, seeds);
            let new =
                (before..seeds).map(|seed| point.run(seed)).filter(|&(key, _)| seen.insert(key));
            self.round.extend(new.map(|(key, world)| Job {
                point: index,
                key,
                world,
                cost: point.cost,
            }));
        }
    }

    fn imprecise(&self, results: &StoredRuns) -> impl Iterator<Item = &Vec<usize>> {
        self.rivals.iter().filter(|rivals| {
            let goal = self.experiment.sweeps[self.points[rivals[0]].sweep].seeds.precision;
            goal.is_some_and(|goal| {
                rivals.iter().any(|&point| !self.points[point].is_precise(goal, results))
            })
        })
    }

    /// Once no round is open: the sweeps that ran out of seeds before their precision.
    pub(crate) fn warnings(&self, results: &StoredRuns) -> Vec<String> {
        let mut short = BTreeMap::<usize, usize>::new();
        for rivals in self.imprecise(results) {
            *short.entry(self.points[rivals[0]].sweep).or_default() += 1;
        }
        let warning = |(sweep, count): (usize, usize)| {
            let Sweep { name, seeds, .. } = &self.experiment.sweeps[sweep];
            format!(
                "sweep `{name}` did not reach its precision with {} seeds at {count} of its points; raise seeds.max",
                seeds.max
            )
        };
        short.into_iter().map(warning).collect()
    }

    /// Once no round is open: all rows.
    pub(crate) fn runs(&self, results: &StoredRuns) -> Vec<Run> {
        let mut runs =
            Vec::with_capacity(self.points.iter().map(|point| point.seeds as usize).sum());
        for point in &self.points {
            runs.extend(point.keys().map(|key| Run {
                sweep: point.sweep,
                point: point.index,
                seed: key.seed,
                metrics: results[&key].metrics.clone(),
            }));
        }
        runs
    }

    /// The runs so far, those that sweeps share counted once.
    pub(crate) fn distinct(&self) -> HashSet<RunKey> {
        self.points.iter().flat_map(Planned::keys).collect()
    }
}

fn rivals(experiment: &Experiment, sweep: usize, offset: usize) -> Vec<Vec<usize>> {
    let mut compared = vec![SCHEME_COLUMN];
    let mut swept = experiment.sweeps[sweep].axes.iter().flatten().copied();
    compared
        .extend(swept.find(|&column| column != SCHEME_COLUMN && experiment.names_rivals(column)));
    let place = Rivals::in_sweep(experiment, sweep, &compared).shared;
    let mut groups = BTreeMap::<String, Vec<usize>>::new();
    for (index, point) in experiment.sweeps[sweep].points.iter().enumerate() {
        let values: Vec<_> = place.iter().map(|&column| &point.values[column]).collect();
        groups.entry(format!("{values:?}")).or_default().push(offset + index);
    }
    groups.into_values().collect()
}
