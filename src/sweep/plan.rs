//! Which runs an experiment needs. With a precision, that is found out round by round.

use super::key::{self, Digest, Job, Kind, RunKey};
use super::store::StoredRuns;
use crate::Error;
use crate::analysis::stopping::next_round;
use crate::experiment::rivals::{Rivals, compared_without_schemes};
use crate::experiment::{
    Experiment, InputFile, Point, PointId, Precision, Run, SCHEME_COLUMN, Seeds, Sweep, limits,
};
use crate::presentation::Trial;
use crate::presentation::claim::ClaimSpec;
use crate::schemes::{Entry, Registry};
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

/// One point of a sweep, and how many seeds it has so far.
pub(crate) struct Planned<'a> {
    /// The file as it stands, or under an alternative.
    pub experiment: &'a Experiment,
    pub sweep: usize,
    /// Within its sweep.
    pub index: usize,
    pub point: &'a Point,
    pub scheme: &'a Entry,
    /// Of the point and of its world: for each seed where those read their own files, or else once.
    pub digests: Vec<(Digest, Digest)>,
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

    /// Those that it has if it gets all its seeds.
    pub(super) fn possible_keys(&self) -> impl Iterator<Item = RunKey> {
        (0..self.numbers.max).map(|index| self.run(index).0)
    }

    /// Its sweep and values, and the alternative that it is run under.
    pub(super) fn describe(&self) -> String {
        let (experiment, sweep) = (self.experiment, &self.experiment.sweeps[self.sweep].name);
        let under = experiment
            .under
            .iter()
            .map(|under| format!(", under the alternative {}", under.name()));
        format!("sweep {sweep}, {}{}", experiment.describe(self.point), under.collect::<String>())
    }

    /// How to repeat one of its runs.
    pub(super) fn inspect_command(&self, seed: u64) -> String {
        let earlier = self.experiment.sweeps[..self.sweep].iter().map(|sweep| sweep.points.len());
        let command = self.experiment.inspect_command(earlier.sum::<usize>() + self.index, seed);
        match self.experiment.under {
            Some(_) => command + "  # once the file has that alternative as its value",
            None => command,
        }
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
    fn run(&self, index: u64) -> (RunKey, Digest) {
        let (point, world) = *self.digests.get(index as usize).unwrap_or(&self.digests[0]);
        (RunKey { point, seed: self.numbers.nth(index) }, world)
    }

    fn sample(&self, goal: Precision, results: &StoredRuns) -> Vec<f64> {
        self.keys().filter_map(|key| results[&key].metrics.get(goal.metric)).collect()
    }
}

pub(crate) struct Plan<'a> {
    pub experiment: &'a Experiment,
    pub trials: &'a [Trial],
    /// Those of the experiment in the order of the rows, and then those that each trial needs.
    /// One list makes one round of them all, in which runs that share a world meet.
    pub points: Vec<Planned<'a>>,
    /// Where in `points` those of the experiment stand, and those of each trial.
    parts: Vec<Range<usize>>,
    /// The distinct runs that the latest round added.
    round: Vec<Job>,
    /// The points that are compared with each other, and so get seeds together.
    rivals: Vec<Vec<usize>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        trials: &'a [Trial],
        registry: &'a Registry,
    ) -> Result<Self, Error> {
        let mut plan = Self {
            experiment,
            trials,
            points: Vec::new(),
            parts: Vec::new(),
            round: Vec::new(),
            rivals: Vec::new(),
        };
        plan.add(experiment, |_| true, registry)?;
        for trial in trials {
            let needed: HashSet<PointId> = trial.claims().flat_map(ClaimSpec::measured).collect();
            plan.add(&trial.experiment, |id| needed.contains(&id), registry)?;
        }
        let first = plan.points.iter().map(|point| point.numbers.min);
        plan.start_round(first.enumerate().collect());
        Ok(plan)
    }

    fn add(
        &mut self,
        experiment: &'a Experiment,
        is_needed: impl Fn(PointId) -> bool,
        registry: &'a Registry,
    ) -> Result<(), Error> {
        let start = self.points.len();
        for (number, sweep) in experiment.sweeps.iter().enumerate() {
            let mut wanted: Vec<bool> = experiment.points_of(number).map(&is_needed).collect();
            // Under a precision, a point's rivals have a say in how many seeds it gets.
            let mut groups =
                sweep.seeds.precision.map_or(Vec::new(), |_| rivals(experiment, number));
            groups.retain(|group| group.iter().any(|&index| wanted[index]));
            groups.iter().flatten().for_each(|&index| wanted[index] = true);
            let mut places = vec![0; wanted.len()];
            for (index, point) in
                sweep.points.iter().enumerate().filter(|(index, _)| wanted[*index])
            {
                let scheme = registry.get(&point.scenario.scheme).expect("a checked scheme");
                let cost = limits::expected_cost(&point.scenario, &point.inputs.content, scheme);
                let mut digests = Vec::new();
                for own in point.by_seed.values().chain(point.by_seed.is_empty().then_some(point)) {
                    digests.push((key::point_digest(own, scheme)?, key::world_digest(own)));
                }
                places[index] = self.points.len();
                self.points.push(Planned {
                    experiment,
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
            let placed = |group: Vec<usize>| group.into_iter().map(|index| places[index]).collect();
            self.rivals.extend(groups.into_iter().map(placed));
        }
        self.parts.push(start..self.points.len());
        Ok(())
    }

    /// The points of the file as it stands.
    pub(crate) fn own(&self) -> &[Planned<'a>] {
        &self.points[self.parts[0].clone()]
    }

    /// Each trial with the points that it needs.
    pub(crate) fn of_trials(&self) -> impl Iterator<Item = (&'a Trial, &[Planned<'a>])> {
        self.trials.iter().zip(self.parts[1..].iter().map(|part| &self.points[part.clone()]))
    }

    /// The first round that lacks a result, its finished runs included: a round's runs depend on
    /// nothing but the results of the rounds before, so all processes agree on them.
    pub(crate) fn open_round(&mut self, results: &StoredRuns) -> Option<Vec<Job>> {
        while self.round.iter().all(|job| results.contains_key(&job.key)) {
            let mut counts = Vec::new();
            for rivals in self.lacking(results, Precision::is_settled_by) {
                let first = &self.points[rivals[0]];
                let seeds = first.numbers.max.min(next_round(first.seeds));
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
                kind: Kind {
                    scheme: point.scheme.name,
                    sends_packets: point.point.scenario.radio.sends_packets(),
                },
                cost: point.cost,
            }));
        }
    }

    /// The groups of rivals in which some point's sample is not good enough.
    fn lacking(
        &self,
        results: &StoredRuns,
        is_enough: fn(Precision, &[f64]) -> bool,
    ) -> impl Iterator<Item = &Vec<usize>> {
        self.rivals.iter().filter(move |rivals| {
            self.points[rivals[0]].numbers.precision.is_some_and(|goal| {
                let mut samples = rivals.iter().map(|&at| self.points[at].sample(goal, results));
                samples.any(|sample| !is_enough(goal, &sample))
            })
        })
    }

    /// Refuses more windows than can be held until the tables are written.
    pub(super) fn check_memory(&self) -> Result<(), Error> {
        let windows = |planned: &Planned| {
            let scenario = &planned.point.scenario;
            let count = scenario.window.map_or(0.0, |window| scenario.setting.duration / window);
            count * planned.numbers.max as f64
        };
        limits::check_windows(self.points.iter().map(windows).sum())
            .map_err(|problem| Error::input(format!("{}: {problem}", self.experiment.name)))
    }

    /// Once no round is open: the sweeps that ran out of seeds before their precision.
    pub(crate) fn warnings(&self, results: &StoredRuns) -> Vec<String> {
        let too_wide: Vec<_> = self.lacking(results, Precision::is_reached_by).collect();
        let mut short = BTreeMap::<(usize, bool), usize>::new();
        let mut alternatives: Vec<String> = Vec::new();
        for rivals in self.lacking(results, Precision::is_settled_by) {
            let (first, is_wide) = (&self.points[rivals[0]], too_wide.contains(&rivals));
            match &first.experiment.under {
                None => *short.entry((first.sweep, is_wide)).or_default() += 1,
                Some(alternative) if is_wide => alternatives.push(alternative.name()),
                Some(_) => {}
            }
        }
        let warning = |((sweep, is_wide), count): ((usize, bool), usize)| {
            let Sweep { name, seeds, .. } = &self.experiment.sweeps[sweep];
            let lack = match is_wide {
                true => "did not reach its precision",
                false => "has narrow intervals that may cover less than 95 %",
            };
            format!(
                "sweep `{name}` {lack} with {} seeds at {count} of its points; raise seeds.max",
                seeds.max
            )
        };
        let mut warnings: Vec<String> = short.into_iter().map(warning).collect();
        alternatives.dedup();
        if !alternatives.is_empty() {
            warnings.push(format!(
                "some points did not reach their precision under {}; raise seeds.max",
                alternatives.join("; ")
            ));
        }
        warnings
    }

    /// How many of [`Self::distinct`] the file as it stands needs.
    pub(crate) fn own_runs(&self) -> usize {
        self.own().iter().flat_map(Planned::keys).collect::<HashSet<_>>().len()
    }

    /// The runs so far, those that sweeps share counted once.
    pub(crate) fn distinct(&self) -> HashSet<RunKey> {
        self.points.iter().flat_map(Planned::keys).collect()
    }
}

/// Once no round is open: the rows of one experiment's points.
pub(super) fn runs(points: &[Planned], results: &StoredRuns) -> Vec<Run> {
    let mut runs = Vec::with_capacity(points.iter().map(|point| point.seeds as usize).sum());
    for point in points {
        runs.extend(point.keys().map(|key| Run {
            sweep: point.sweep,
            point: point.index,
            seed: key.seed,
            metrics: results[&key].metrics.clone(),
        }));
    }
    runs
}

fn rivals(experiment: &Experiment, sweep: usize) -> Vec<Vec<usize>> {
    let mut compared = vec![SCHEME_COLUMN];
    let mut swept = experiment.sweeps[sweep].axes.iter().flatten().copied();
    compared
        .extend(swept.find(|&column| column != SCHEME_COLUMN && experiment.names_rivals(column)));
    if let Some(key) = compared_without_schemes(experiment, sweep) {
        compared = vec![key];
    }
    let place = Rivals::in_sweep(experiment, sweep, &compared).shared;
    let mut groups = BTreeMap::<String, Vec<usize>>::new();
    for (index, point) in experiment.sweeps[sweep].points.iter().enumerate() {
        let values: Vec<_> = place.iter().map(|&column| &point.values[column]).collect();
        groups.entry(format!("{values:?}")).or_default().push(index);
    }
    groups.into_values().collect()
}
