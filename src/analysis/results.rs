//! An experiment's runs, by its points and its metrics.

use super::estimate::{Estimate, interval};
use super::paired::Paired;
use super::runs::{RunTable, RunsBuilder};
use crate::experiment::claims::Operand;
use crate::experiment::{Experiment, MetricId, MetricSource, PointId, Run, Variable};
use crate::sim::{Metric, QUANTILES, WINDOW_METRICS};
use polars::prelude::PolarsResult;
use std::ops::Range;

/// The key under which a window's start stands.
pub(super) const TIME: &str = "time";

pub(crate) struct Results<'a> {
    pub experiment: &'a Experiment,
    /// With the experiment's points in order, those without runs too, and its metrics.
    pub runs: RunTable,
    /// The metrics that the runs were measured for: all, unless an earlier release stored them.
    pub measured: Vec<usize>,
    /// Each window of each point is a point here, with its start as the last key.
    pub windows: RunTable,
    /// By point, its windows.
    windows_of: Vec<Range<usize>>,
    /// By sweep, the number of its first point.
    first_points: Vec<usize>,
    /// By row, where they are known.
    latency_quantiles: Vec<Option<&'a [f32; QUANTILES]>>,
}

/// Takes an experiment's points in order, each with its runs and then its windows.
pub(super) struct ResultsBuilder<'a> {
    experiment: &'a Experiment,
    runs: RunsBuilder,
    windows: RunsBuilder,
    windows_of: Vec<Range<usize>>,
    latency_quantiles: Vec<Option<&'a [f32; QUANTILES]>>,
    /// The metrics that a window has.
    windowed: Vec<usize>,
    /// The latest point's keys as numbers, for formulas.
    keys: Vec<f64>,
    /// The latest run's metrics.
    row: Vec<f64>,
}

impl<'a> ResultsBuilder<'a> {
    pub(super) fn new(experiment: &'a Experiment) -> Self {
        let keys: Vec<String> =
            experiment.columns.iter().map(|column| column.name.clone()).collect();
        let metrics = experiment.metrics();
        let windowed: Vec<usize> =
            (0..metrics.len()).filter(|&at| metrics[at].has_windows(metrics)).collect();
        Self {
            experiment,
            windows: RunsBuilder::new(
                [keys.clone(), vec![TIME.to_owned()]].concat(),
                windowed.iter().map(|&at| metrics[at].clone()).collect(),
            ),
            runs: RunsBuilder::new(keys, metrics.to_vec()),
            windows_of: Vec::new(),
            latency_quantiles: Vec::new(),
            windowed,
            keys: Vec::new(),
            row: Vec::new(),
        }
    }

    pub(super) fn add_point(&mut self, id: PointId) {
        let cells = self.experiment.cells(id);
        self.keys = cells.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        self.runs.add_point(&self.experiment.sweeps[id.sweep].name, cells);
        self.windows_of.push(self.windows.points.len()..self.windows.points.len());
    }

    /// `measured` gives a metric that is no formula, by its place.
    fn fill_row(&mut self, measured: impl Fn(usize) -> f64) {
        self.row.clear();
        for (at, metric) in self.experiment.metrics().iter().enumerate() {
            let value = match &metric.source {
                MetricSource::Formula(formula) => formula.evaluate(|variable| match variable {
                    Variable::Metric(earlier) => self.row[earlier],
                    Variable::Key(column) => self.keys[column],
                }),
                MetricSource::Simulator(_) | MetricSource::Scheme(..) | MetricSource::Stored => {
                    measured(at)
                }
            };
            self.row.push(value);
        }
    }

    pub(super) fn add_run(
        &mut self,
        seed: u64,
        measured: impl Fn(usize) -> f64,
        quantiles: Option<&'a [f32; QUANTILES]>,
    ) {
        self.fill_row(measured);
        self.runs.add_run(seed, self.row.iter().copied());
        self.latency_quantiles.push(quantiles);
    }

    pub(super) fn add_window(&mut self, start: f64) {
        let point = self.runs.points.last().expect("a point comes before its windows");
        self.windows
            .add_point(&point.sweep, [point.cells.clone(), vec![format!("{start:?}")]].concat());
        self.windows_of.last_mut().expect("each point has its range").end += 1;
    }

    /// Adds one seed's values to the latest window.
    pub(super) fn add_to_window(&mut self, seed: u64, measured: impl Fn(usize) -> f64) {
        self.fill_row(measured);
        self.windows.add_run(seed, self.windowed.iter().map(|&metric| self.row[metric]));
    }

    pub(super) fn finish(mut self) -> PolarsResult<Results<'a>> {
        // Seeds may agree in one window by chance.
        for (point, windows) in self.runs.points.iter().zip(&self.windows_of) {
            for window in &mut self.windows.points[windows.clone()] {
                window.is_one_run &= point.is_one_run;
            }
        }
        let mut first_points = vec![0];
        for sweep in &self.experiment.sweeps {
            first_points.push(first_points[first_points.len() - 1] + sweep.points.len());
        }
        Ok(Results {
            experiment: self.experiment,
            measured: (0..self.experiment.metrics().len()).collect(),
            runs: self.runs.finish()?,
            windows: self.windows.finish()?,
            windows_of: self.windows_of,
            first_points,
            latency_quantiles: self.latency_quantiles,
        })
    }
}

impl<'a> Results<'a> {
    /// `runs` are ordered by sweep, point and seed.
    pub(crate) fn new(experiment: &'a Experiment, mut runs: &'a [Run]) -> PolarsResult<Self> {
        let metrics = experiment.metrics();
        let in_window: Vec<Option<usize>> = (0..metrics.len())
            .map(|at| WINDOW_METRICS.iter().position(|&metric| MetricId::from(metric).0 == at))
            .collect();
        let mut builder = ResultsBuilder::new(experiment);
        for id in experiment.all_points() {
            let count = runs
                .iter()
                .take_while(|run| (run.sweep, run.point) == (id.sweep, id.point))
                .count();
            let (own, later) = runs.split_at(count);
            runs = later;
            let scenario = &experiment.point(id).scenario;
            builder.add_point(id);
            for run in own {
                let measured = |at: usize| match metrics[at].source {
                    MetricSource::Simulator(metric) => run.metrics.values[metric as usize],
                    MetricSource::Scheme(ref scheme, place) if *scheme == scenario.scheme => {
                        run.metrics.own.get(place).copied().unwrap_or(f64::NAN)
                    }
                    MetricSource::Scheme(..) | MetricSource::Formula(_) | MetricSource::Stored => {
                        f64::NAN
                    }
                };
                builder.add_run(run.seed, measured, Some(&run.metrics.latency_quantiles));
            }
            for window in 0..own.iter().map(|run| run.metrics.windows.len()).min().unwrap_or(0) {
                // To the nanosecond, as the simulator keeps time: 3 × 0.1 s is 0.3 s.
                builder.add_window(
                    (window as f64 * scenario.window.unwrap_or(0.0) * 1e9).round() / 1e9,
                );
                for run in own {
                    let values = &run.metrics.windows[window];
                    builder.add_to_window(run.seed, |at| {
                        in_window[at].map_or(f64::NAN, |place| values[place])
                    });
                }
            }
        }
        builder.finish()
    }

    /// Its place in [`RunTable::points`].
    pub(crate) fn number(&self, id: PointId) -> usize {
        self.first_points[id.sweep] + id.point
    }

    pub(crate) fn id(&self, number: usize) -> PointId {
        let sweep = self.first_points.partition_point(|&first| first <= number) - 1;
        PointId { sweep, point: number - self.first_points[sweep] }
    }

    pub(super) fn numbers_in(&self, sweep: usize) -> Range<usize> {
        self.first_points[sweep]..self.first_points[sweep + 1]
    }

    pub(crate) fn seeds(&self, id: PointId) -> &[u64] {
        &self.runs.seeds()[self.runs.points[self.number(id)].rows.clone()]
    }

    pub(crate) fn seed_count(&self, id: PointId) -> usize {
        self.runs.points[self.number(id)].rows.len()
    }

    pub(super) fn is_one_run(&self, id: PointId) -> bool {
        self.runs.points[self.number(id)].is_one_run
    }

    /// The values of a metric that are defined.
    pub(super) fn sample(&self, id: PointId, metric: impl Into<MetricId>) -> Vec<f64> {
        let values = &self.runs.values(metric.into().0)[self.runs.observations(self.number(id))];
        values.iter().copied().filter(|value| !value.is_nan()).collect()
    }

    pub(crate) fn estimate(&self, id: PointId, metric: impl Into<MetricId>) -> Option<Estimate> {
        self.runs.estimate(self.number(id), metric.into().0)
    }

    pub(crate) fn estimate_of_sum(&self, id: PointId, metrics: &[MetricId]) -> Option<Estimate> {
        let sum = |row: usize| metrics.iter().map(|metric| self.runs.values(metric.0)[row]).sum();
        interval(&self.runs.observations(self.number(id)).map(sum).collect::<Vec<f64>>())
    }

    /// Each point's metric, seed by seed with its baseline.
    pub(crate) fn paired(&self, pairs: &[(PointId, MetricId, Operand)]) -> Vec<Paired> {
        let mut numbers = Vec::new();
        for &(id, _, baseline) in pairs {
            numbers.push((self.number(id), self.number(baseline.point().unwrap_or(id))));
        }
        let matches = self.runs.matches(&numbers);
        let mut paired = Vec::new();
        for (matches, &(_, metric, baseline)) in matches.iter().zip(pairs) {
            let values = self.runs.values(metric.0);
            paired.push(match baseline {
                Operand::Measured(_, metric) => {
                    let baselines = self.runs.values(metric.0);
                    Paired::new(matches, values, |row| baselines[row])
                }
                Operand::Constant(constant) => Paired::new(matches, values, |_| constant),
            });
        }
        paired
    }

    /// A metric in each window of a point, or its difference from a baseline, by the window's start.
    pub(crate) fn over_time(
        &self,
        id: PointId,
        baseline: Option<PointId>,
        metric: MetricId,
        relative: bool,
    ) -> Vec<(f64, Option<Estimate>)> {
        let Some(metric) = self.windows.metric(&self.runs.metrics[metric.0].name) else {
            return Vec::new();
        };
        let windows = self.windows_of[self.number(id)].clone();
        let Some(baseline) = baseline else {
            return windows
                .map(|window| (self.window_start(window), self.windows.estimate(window, metric)))
                .collect();
        };
        let mut pairs: Vec<(usize, usize)> =
            windows.zip(self.windows_of[self.number(baseline)].clone()).collect();
        // Windows of different lengths do not measure the same.
        if pairs
            .iter()
            .any(|&(window, other)| self.window_start(window) != self.window_start(other))
        {
            pairs.clear();
        }
        let mut effects = Vec::new();
        for (matches, &(window, _)) in self.windows.matches(&pairs).iter().zip(&pairs) {
            effects.push((
                self.window_start(window),
                self.windows.paired(matches, metric).effect(relative),
            ));
        }
        effects
    }

    fn window_start(&self, window: usize) -> f64 {
        let cell = self.windows.points[window].cells.last();
        cell.and_then(|cell| cell.parse().ok()).unwrap_or(0.0)
    }

    /// The latency at evenly spaced shares of the answered requests, from none to all.
    pub(crate) fn latency_quantiles(&self, id: PointId) -> Vec<Option<Estimate>> {
        let latencies = self.runs.values(MetricId::from(Metric::Latency).0);
        let mut runs: Vec<&[f32; QUANTILES]> = Vec::new();
        for row in self.runs.observations(self.number(id)) {
            if !latencies[row].is_nan() {
                runs.extend(self.latency_quantiles[row]);
            }
        }
        let mut estimates = Vec::new();
        for at in 0..QUANTILES {
            let sample: Vec<f64> = runs.iter().map(|run| f64::from(run[at])).collect();
            estimates.push(interval(&sample));
        }
        estimates
    }
}
