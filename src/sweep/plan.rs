//! Which runs an experiment needs. Its designs find that out round by round.

use super::design::{self, Design, SoFar};
use super::key::{Job, RunKey};
use super::planned::PlannedPoint;
use super::store::StoredRuns;
use crate::experiment::claims::ClaimSpec;
use crate::experiment::{Experiment, PointId, Run, Sweep, limits};
use crate::sim::Metric;
use crate::{Error, schemes::Registry};
use std::collections::{BTreeMap, HashSet};

/// The file as it stands, or under one alternative.
pub(crate) struct PlanPart<'a> {
    pub experiment: &'a Experiment,
    /// One for each sweep.
    designs: Vec<Box<dyn Design>>,
    /// Of the points that those have asked for, in [`Plan::points`].
    places: BTreeMap<PointId, usize>,
}

impl<'a> PlanPart<'a> {
    fn new(experiment: &'a Experiment, is_wanted: impl Fn(&PointId) -> bool) -> Self {
        let sweeps = 0..experiment.sweeps.len();
        let designs = sweeps.map(|sweep| design::of_sweep(experiment, sweep, &is_wanted)).collect();
        Self { experiment, designs, places: BTreeMap::new() }
    }
}

pub(crate) struct Plan<'a> {
    pub experiment: &'a Experiment,
    registry: &'a Registry,
    /// The file as it stands comes first.
    parts: Vec<PlanPart<'a>>,
    /// Of all parts. One list makes one round of them all, in which runs that share a world meet.
    pub points: Vec<PlannedPoint<'a>>,
    /// The distinct runs that the latest round added.
    round: Vec<Job>,
}

impl<'a> Plan<'a> {
    /// With its first round open.
    pub(crate) fn new(experiment: &'a Experiment, registry: &'a Registry) -> Result<Self, Error> {
        let mut parts = vec![PlanPart::new(experiment, |_| true)];
        for changed in &experiment.under_alternatives {
            let needed: HashSet<_> = changed.claims.iter().flat_map(ClaimSpec::measured).collect();
            parts.push(PlanPart::new(changed, |id| needed.contains(id)));
        }
        let mut plan = Self { experiment, registry, parts, points: Vec::new(), round: Vec::new() };
        plan.start_round(&StoredRuns::new())?;
        Ok(plan)
    }

    pub(crate) fn own(&self) -> &PlanPart<'a> {
        &self.parts[0]
    }

    pub(crate) fn alternatives(&self) -> &[PlanPart<'a>] {
        &self.parts[1..]
    }

    /// In the order of the rows.
    pub(crate) fn points_of(&self, part: &PlanPart) -> impl Iterator<Item = &PlannedPoint<'a>> {
        part.places.values().map(|&place| &self.points[place])
    }

    pub(super) fn point(&self, part: &PlanPart, id: PointId) -> &PlannedPoint<'a> {
        &self.points[part.places[&id]]
    }

    /// The first round that lacks a result, its finished runs included: a round's runs depend on
    /// nothing but the results of the rounds before, so all processes agree on them.
    pub(crate) fn open_round(&mut self, results: &StoredRuns) -> Result<Option<Vec<Job>>, Error> {
        while self.round.iter().all(|job| results.contains_key(&job.key)) {
            self.start_round(results)?;
            if self.round.is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(self.round.clone()))
    }

    fn start_round(&mut self, results: &StoredRuns) -> Result<(), Error> {
        self.round.clear();
        for at in 0..self.parts.len() {
            let so_far = FinishedRounds { plan: self, part: &self.parts[at], results };
            let mut wanted = Vec::new();
            for design in &self.parts[at].designs {
                wanted.extend(design.next_round(&so_far));
            }
            wanted.sort_unstable();
            for (id, seeds) in wanted {
                self.add_runs(at, id, seeds)?;
            }
        }
        let mut seen = HashSet::new();
        self.round.retain(|job| seen.insert(job.key));
        Ok(())
    }

    /// Brings a point to so many seeds.
    fn add_runs(&mut self, part: usize, id: PointId, seeds: u64) -> Result<(), Error> {
        let part = &mut self.parts[part];
        let place = *part.places.entry(id).or_insert(self.points.len());
        if place == self.points.len() {
            self.points.push(PlannedPoint::new(part.experiment, id, self.registry)?);
        }
        let point = &mut self.points[place];
        for index in point.seeds..seeds {
            self.round.push(point.job(place, index));
        }
        point.seeds = seeds;
        Ok(())
    }

    /// Refuses more windows than can be held until the tables are written.
    pub(super) fn check_memory(&self) -> Result<(), Error> {
        let mut windows = 0.0;
        for planned in &self.points {
            let scenario = &planned.point.scenario;
            if let Some(window) = scenario.window {
                windows += scenario.setting.duration / window * planned.allowed_seeds.max as f64;
            }
        }
        limits::check_windows(windows)
            .map_err(|problem| Error::input(format!("{}: {problem}", self.experiment.name)))
    }

    /// Once no round is open: the sweeps that ran out of seeds before their precision.
    pub(crate) fn warnings(&self, results: &StoredRuns) -> Vec<String> {
        let mut warnings = Vec::new();
        for shortfall in self.shortfalls(self.own(), results) {
            let Sweep { name, seeds, .. } = &self.experiment.sweeps[shortfall.sweep];
            let lack = if shortfall.is_too_wide {
                "did not reach its precision"
            } else {
                "has narrow intervals that may cover less than 95 %"
            };
            warnings.push(format!(
                "sweep `{name}` {lack} with {} seeds at {} of its points; raise seeds.max",
                seeds.max, shortfall.count
            ));
        }
        let mut alternatives = Vec::new();
        for part in self.alternatives() {
            if self.shortfalls(part, results).iter().any(|shortfall| shortfall.is_too_wide) {
                alternatives.push(part.experiment.alternative().name());
            }
        }
        if !alternatives.is_empty() {
            warnings.push(format!(
                "some points did not reach their precision under {}; raise seeds.max",
                alternatives.join("; ")
            ));
        }
        warnings
    }

    fn shortfalls(&self, part: &PlanPart, results: &StoredRuns) -> Vec<design::Shortfall> {
        let so_far = FinishedRounds { plan: self, part, results };
        part.designs.iter().flat_map(|design| design.shortfalls(&so_far)).collect()
    }

    /// The runs so far of one part, those that sweeps share counted once.
    pub(crate) fn keys_of(&self, part: &PlanPart) -> HashSet<RunKey> {
        self.points_of(part).flat_map(PlannedPoint::keys).collect()
    }

    /// The same of all parts.
    pub(crate) fn distinct(&self) -> HashSet<RunKey> {
        self.points.iter().flat_map(PlannedPoint::keys).collect()
    }

    /// Once no round is open: the rows of one part.
    pub(super) fn runs(&self, part: &PlanPart, results: &StoredRuns) -> Vec<Run> {
        let count = self.points_of(part).map(|point| point.seeds as usize).sum();
        let mut runs = Vec::with_capacity(count);
        for planned in self.points_of(part) {
            let PointId { sweep, point } = planned.id;
            for key in planned.keys() {
                runs.push(Run {
                    sweep,
                    point,
                    seed: key.seed,
                    metrics: results[&key].metrics.clone(),
                });
            }
        }
        runs
    }
}

struct FinishedRounds<'a> {
    plan: &'a Plan<'a>,
    part: &'a PlanPart<'a>,
    results: &'a StoredRuns,
}

impl SoFar for FinishedRounds<'_> {
    fn seeds(&self, id: PointId) -> u64 {
        self.part.places.get(&id).map_or(0, |&place| self.plan.points[place].seeds)
    }

    fn sample(&self, id: PointId, metric: Metric) -> Vec<f64> {
        let keys = self.plan.point(self.part, id).keys();
        keys.filter_map(|key| self.results[&key].metrics.get(metric)).collect()
    }
}
