//! How long the runs that are left will take, learnt from those that have finished.
//!
//! A job's estimated cost can be wrong several times over. Another seed of the same point is a far better
//! guide, and failing that, a run of the same scheme on the same link.

use super::key::{Job, JobKind};
use std::collections::HashMap;

/// No forecast is made while more than this share of it would be a guess.
const MOST_GUESSED: f64 = 0.05;

/// Finished runs.
#[derive(Clone, Copy, Default)]
struct Pace {
    seconds: f64,
    cost: f64,
}

impl Pace {
    fn seconds_for(self, cost: f64) -> Option<f64> {
        (self.cost > 0.0).then(|| cost * self.seconds / self.cost)
    }
}

struct PointCost {
    kind: JobKind,
    runs: usize,
    cost_left: u64,
    pace: Pace,
}

#[derive(Default)]
pub(super) struct Forecast {
    points: HashMap<usize, PointCost>,
    kinds: HashMap<JobKind, Pace>,
    all: Pace,
}

impl Forecast {
    pub(super) fn new(jobs: &[Job]) -> Self {
        let mut forecast = Self::default();
        for job in jobs {
            let new = PointCost { kind: job.kind, runs: 0, cost_left: 0, pace: Pace::default() };
            let point = forecast.points.entry(job.point).or_insert(new);
            point.runs += 1;
            point.cost_left += job.cost;
        }
        forecast
    }

    pub(super) fn learn(&mut self, job: &Job, seconds: f64) {
        let Some(point) = self.points.get_mut(&job.point) else { return };
        point.cost_left -= job.cost;
        for pace in [&mut point.pace, self.kinds.entry(job.kind).or_default(), &mut self.all] {
            pace.seconds += seconds;
            pace.cost += job.cost as f64;
        }
    }

    /// The share of all the work that is done, and whether that is known well enough to tell the time by.
    pub(super) fn share_done(&self) -> (f64, bool) {
        let mut left = 0.0;
        let mut guessed = 0.0;
        for point in self.points.values() {
            let cost = point.cost_left as f64;
            let own = point.pace.seconds_for(cost);
            let alike = self.kinds.get(&point.kind).and_then(|pace| pace.seconds_for(cost));
            let seconds = own.or(alike).or(self.all.seconds_for(cost)).unwrap_or(cost);
            left += seconds;
            // A point with one run will never have a better guide than its kind.
            let is_known = own.is_some() || (alike.is_some() && point.runs == 1);
            if !is_known {
                guessed += seconds;
            }
        }
        let total = self.all.seconds + left;
        (if total > 0.0 { self.all.seconds / total } else { 0.0 }, guessed <= MOST_GUESSED * left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::schedule::{batches, tests::misjudged};

    #[test]
    fn the_time_left_is_right_within_a_third_though_the_estimates_are_far_off() {
        for (seed, seeds) in [(1, 10), (2, 10), (3, 5), (4, 20)] {
            let (jobs, true_seconds) = misjudged(seed, seeds);
            let mut forecast = Forecast::new(&jobs);
            let total: f64 = jobs.iter().map(&true_seconds).sum();
            let (mut elapsed, mut silent) = (0.0, 0.0);
            for job in batches(&jobs).concat() {
                forecast.learn(&job, true_seconds(&job));
                elapsed += true_seconds(&job);
                let (done, is_known) = forecast.share_done();
                if is_known {
                    let (told, left) = (elapsed * (1.0 - done) / done, total - elapsed);
                    assert!((told - left).abs() <= left / 3.0 + 1e-6, "{told} s for {left} s");
                } else {
                    silent += true_seconds(&job);
                }
            }
            assert!(silent <= 1.2 * total / seeds as f64, "silent for {silent} s of {total} s");
        }
    }
}
