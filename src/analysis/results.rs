//! An experiment's runs, by point.

use super::paired::{Paired, Sample};
use super::{Estimate, interval};
use crate::experiment::{Experiment, Run, presentation::PointId};
use crate::sim::{Metric, QUANTILES};

pub struct Results<'a> {
    pub experiment: &'a Experiment,
    pub runs: &'a [Run],
    /// By sweep and point. A point whose runs all failed has none.
    by_point: Vec<Vec<&'a [Run]>>,
}

impl<'a> Results<'a> {
    /// `runs` are ordered by sweep, point and seed.
    pub fn new(experiment: &'a Experiment, runs: &'a [Run]) -> Self {
        let mut by_point: Vec<Vec<&[Run]>> =
            experiment.sweeps.iter().map(|sweep| vec![&[][..]; sweep.points.len()]).collect();
        for runs in runs.chunk_by(|a, b| (a.sweep, a.point) == (b.sweep, b.point)) {
            by_point[runs[0].sweep][runs[0].point] = runs;
        }
        Self { experiment, runs, by_point }
    }

    pub fn points(&self) -> impl Iterator<Item = PointId> {
        (0..self.by_point.len()).flat_map(|sweep| self.experiment.points_of(sweep))
    }

    pub fn at(&self, id: PointId) -> &'a [Run] {
        self.by_point[id.sweep][id.point]
    }

    pub fn sample(&self, id: PointId, metric: Metric) -> Sample {
        self.at(id).iter().filter_map(|run| Some((run.seed, run.metrics.get(metric)?))).collect()
    }

    /// Of the sum of some metrics.
    pub fn estimate(&self, id: PointId, metrics: &[Metric]) -> Option<Estimate> {
        let sum =
            |run: &Run| metrics.iter().map(|&metric| run.metrics.values[metric as usize]).sum();
        interval(&self.at(id).iter().map(sum).collect::<Vec<f64>>())
    }

    pub fn paired(&self, id: PointId, baseline: PointId, metric: Metric) -> Paired {
        Paired::new(&self.sample(id, metric), &self.sample(baseline, metric))
    }

    /// The latency at evenly spaced shares of the answered requests, from none to all.
    pub fn latency_quantiles(&self, id: PointId) -> Vec<Option<Estimate>> {
        let answered =
            || self.at(id).iter().filter(|run| run.metrics.get(Metric::Latency).is_some());
        let quantile = |at: usize| {
            interval(
                &answered()
                    .map(|run| f64::from(run.metrics.latency_quantiles[at]))
                    .collect::<Vec<_>>(),
            )
        };
        (0..QUANTILES).map(quantile).collect()
    }
}
