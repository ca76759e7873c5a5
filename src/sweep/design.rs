//! Designs: each gives a sweep's next runs from the results so far.

use crate::analysis::stopping::next_round;
use crate::experiment::{Experiment, PointId, Precision};
use crate::sim::Metric;

/// The runs that earlier rounds have asked for. All of them are finished.
pub(super) trait SoFar {
    /// 0 for a point that no round has asked for.
    fn seeds(&self, id: PointId) -> u64;
    /// The values that are defined.
    fn sample(&self, id: PointId, metric: Metric) -> Vec<f64>;
}

/// Its answers depend on nothing but what it is given, so all processes agree on them.
pub(super) trait Design: Send + Sync {
    /// The points that are to have more seeds, each with its new count. None once the design is done.
    fn next_round(&self, so_far: &dyn SoFar) -> Vec<(PointId, u64)>;

    /// Once it is done: where it has run out of seeds.
    fn shortfalls(&self, _so_far: &dyn SoFar) -> Vec<Shortfall> {
        Vec::new()
    }
}

pub(super) struct Shortfall {
    pub sweep: usize,
    /// Of groups of rivals.
    pub count: usize,
    /// Otherwise the intervals are narrow enough, but from too few seeds to be trusted.
    pub is_too_wide: bool,
}

/// The design of a sweep of which only the `wanted` points matter.
pub(super) fn of_sweep(
    experiment: &Experiment,
    sweep: usize,
    is_wanted: impl Fn(&PointId) -> bool,
) -> Box<dyn Design> {
    let seeds = &experiment.sweeps[sweep].seeds;
    let Some(goal) = seeds.precision else {
        let points = experiment.points_of(sweep).filter(is_wanted).collect();
        return Box::new(FixedSeeds { points, seeds: seeds.min });
    };
    // A point's rivals have a say in how many seeds it gets.
    let points: Vec<PointId> = experiment.points_of(sweep).collect();
    let mut groups = experiment.grouped(&points, &experiment.sweeps[sweep].rivals.seeds_go_by);
    groups.retain(|group| group.iter().any(&is_wanted));
    let group =
        |points: Vec<PointId>| Group { deciding: experiment.without_bound(&points), points };
    let groups = groups.into_iter().map(group).collect();
    Box::new(ToPrecision { sweep, groups, goal, min: seeds.min, max: seeds.max })
}

/// Every point gets the same seeds, in one round.
struct FixedSeeds {
    points: Vec<PointId>,
    seeds: u64,
}

impl Design for FixedSeeds {
    fn next_round(&self, so_far: &dyn SoFar) -> Vec<(PointId, u64)> {
        let lacking = self.points.iter().filter(|&&id| so_far.seeds(id) < self.seeds);
        lacking.map(|&id| (id, self.seeds)).collect()
    }
}

/// Points that get the same seeds.
struct Group {
    points: Vec<PointId>,
    /// Those whose intervals count: the bound adds no seeds to the schemes'.
    deciding: Vec<PointId>,
}

/// Rivals get more seeds together, until all of their intervals are narrow enough.
struct ToPrecision {
    sweep: usize,
    groups: Vec<Group>,
    goal: Precision,
    min: u64,
    max: u64,
}

impl ToPrecision {
    fn holds_for(
        &self,
        group: &Group,
        so_far: &dyn SoFar,
        test: fn(Precision, &[f64]) -> bool,
    ) -> bool {
        group.deciding.iter().all(|&id| test(self.goal, &so_far.sample(id, self.goal.metric)))
    }
}

impl Design for ToPrecision {
    fn next_round(&self, so_far: &dyn SoFar) -> Vec<(PointId, u64)> {
        let mut round = Vec::new();
        for group in &self.groups {
            let seeds = match so_far.seeds(group.points[0]) {
                0 => self.min,
                seeds if seeds == self.max => continue,
                _ if self.holds_for(group, so_far, Precision::is_settled_by) => continue,
                seeds => next_round(seeds).min(self.max),
            };
            round.extend(group.points.iter().map(|&id| (id, seeds)));
        }
        round
    }

    fn shortfalls(&self, so_far: &dyn SoFar) -> Vec<Shortfall> {
        let mut shortfalls =
            [false, true].map(|is_too_wide| Shortfall { sweep: self.sweep, count: 0, is_too_wide });
        for group in &self.groups {
            if !self.holds_for(group, so_far, Precision::is_reached_by) {
                shortfalls[1].count += 1;
            } else if !self.holds_for(group, so_far, Precision::is_settled_by) {
                shortfalls[0].count += 1;
            }
        }
        shortfalls.into_iter().filter(|shortfall| shortfall.count > 0).collect()
    }
}
