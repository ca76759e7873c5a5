//! An experiment's runs, by point.

use super::paired::{Paired, Sample};
use super::{Estimate, interval};
use crate::experiment::{Experiment, Run, presentation::PointId, presentation::claim::Operand};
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

    /// Whether the point has several seeds, and all gave the same run.
    pub fn is_one_run(&self, id: PointId) -> bool {
        let bits = |run: &Run| run.metrics.values.map(f64::to_bits);
        let runs = self.at(id);
        runs.len() > 1 && runs.iter().all(|run| bits(run) == bits(&runs[0]))
    }

    pub fn sample(&self, id: PointId, metric: Metric) -> Sample {
        self.at(id).iter().filter_map(|run| Some((run.seed, run.metrics.get(metric)?))).collect()
    }

    /// Of the sum of some metrics.
    pub fn estimate(&self, id: PointId, metrics: &[Metric]) -> Option<Estimate> {
        let sum =
            |run: &Run| metrics.iter().map(|&metric| run.metrics.values[metric as usize]).sum();
        let runs = if self.is_one_run(id) { &self.at(id)[..1] } else { self.at(id) };
        interval(&runs.iter().map(sum).collect::<Vec<f64>>())
    }

    pub fn paired(&self, id: PointId, baseline: PointId, metric: Metric) -> Paired {
        self.paired_operands(Operand::Measured(id, metric), Operand::Measured(baseline, metric))
    }

    pub fn paired_operands(&self, subject: Operand, baseline: Operand) -> Paired {
        let Operand::Measured(id, metric) = subject else { return Paired::default() };
        let sample = self.sample(id, metric);
        match baseline {
            Operand::Measured(other, metric) => Paired::new(&sample, &self.sample(other, metric))
                .once_if(self.is_one_run(id) && self.is_one_run(other)),
            Operand::Constant(constant) => {
                Paired::from_iter(sample.into_iter().map(|(seed, value)| (seed, value, constant)))
                    .once_if(self.is_one_run(id))
            }
        }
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
