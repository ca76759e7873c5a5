//! The numbers behind a panel.

use crate::analysis::{Estimate, Results};
use crate::experiment::claims::Operand;
use crate::experiment::{MetricId, MetricSpec, Unit};
use crate::report::presentation::figure::{
    Form, Mean, OverlaySpec, PanelSpec, SeriesName, SeriesSpec,
};
use crate::sim::QUANTILES;

/// One value. Of a distribution, x is the percentage and y the latency, though they are drawn the other way.
#[derive(Clone, Copy)]
pub(super) struct Datum {
    /// A number on the axis, or the place in a row of names.
    pub x: Mean,
    /// `None` where the metric is undefined.
    pub y: Option<Mean>,
    pub is_on_front: bool,
    pub is_bound: bool,
}

pub(super) struct Series<'a> {
    pub name: &'a SeriesName,
    pub metric: &'a MetricSpec,
    pub is_overlay: bool,
    pub data: Vec<Datum>,
}

impl Series<'_> {
    pub(super) fn is_on_front(&self) -> bool {
        self.data.iter().any(|datum| datum.is_on_front)
    }

    pub(super) fn is_bound(&self) -> bool {
        !self.data.is_empty() && self.data.iter().all(|datum| datum.is_bound)
    }

    fn largest_x(&self) -> f64 {
        largest(self.data.iter().map(|datum| datum.x))
    }

    fn largest_y(&self) -> f64 {
        largest(self.data.iter().filter_map(|datum| datum.y))
    }
}

/// All in the units of the axes.
pub(super) struct PanelData<'a> {
    pub spec: &'a PanelSpec,
    pub unit: Unit,
    pub x_title: String,
    /// Of a scatter, the size of the unit along x; else 1.
    pub x_size: f64,
    /// The experiment's own, and then the overlays.
    pub series: Vec<Series<'a>>,
    /// Of stacked bars, the sums.
    pub totals: Vec<Datum>,
    /// Over the time, where the warm-ups end.
    pub warmups: Vec<f64>,
}

fn mean(estimate: Estimate) -> Mean {
    Mean { n: estimate.n, value: estimate.mean, interval: estimate.low().zip(estimate.high()) }
}

fn datum(x: f64, estimate: Option<Estimate>) -> Datum {
    Datum { x: Mean::exactly(x), y: estimate.map(mean), is_on_front: false, is_bound: false }
}

fn largest(values: impl Iterator<Item = Mean>) -> f64 {
    values.map(|mean| mean.value.abs()).fold(0.0, f64::max)
}

/// In base units, but for a key or the time along x.
fn measured(spec: &PanelSpec, series: &SeriesSpec, results: &Results) -> Vec<Datum> {
    let first = series.marks[0];
    let metric = series.metric;
    if spec.form == Form::Cdf {
        let percentage = |quantile: usize| 100.0 * quantile as f64 / (QUANTILES - 1) as f64;
        let quantiles = results.latency_quantiles(first.point).into_iter().enumerate();
        return quantiles.map(|(at, latency)| datum(percentage(at), latency)).collect();
    }
    if spec.form == Form::Time {
        let windows =
            results.over_time(first.point, first.baseline, metric, spec.relative).into_iter();
        return windows
            .map(|(start, estimate)| datum(start / spec.x.unit.size, estimate))
            .collect();
    }
    if let Some(horizontal) = spec.x_metric {
        let Some(x) = results.estimate(first.point, horizontal) else { return Vec::new() };
        return vec![Datum { x: mean(x), ..datum(0.0, results.estimate(first.point, metric)) }];
    }
    let mut pairs = Vec::new();
    for mark in &series.marks {
        if let Some(baseline) = mark.baseline {
            pairs.push((mark.point, metric, Operand::Measured(baseline, metric)));
        }
    }
    let mut paired = results.paired(&pairs).into_iter();
    let mut data = Vec::new();
    for mark in &series.marks {
        let estimate = match paired.next() {
            Some(paired) => paired.effect(spec.relative),
            None => results.estimate(mark.point, metric),
        };
        let numbers = spec.x.numbers.as_ref().filter(|_| spec.form == Form::Line);
        data.push(datum(numbers.map_or(mark.x as f64, |numbers| numbers[mark.x]), estimate));
    }
    data
}

/// The one that the file gives, or else one that suits the axis's range or its values.
fn metric_unit(spec: &PanelSpec, metric: &MetricSpec, data: &[&Datum]) -> Unit {
    let is_cdf = spec.form == Form::Cdf;
    let (given, range) =
        if is_cdf { (&spec.x_unit, spec.x_range) } else { (&spec.y_unit, spec.y_range) };
    if let Some(unit) = given {
        return unit.clone();
    }
    if spec.relative {
        return Unit::percent();
    }
    // The slowest request of all may lie far beyond the axis.
    let shown = data.iter().filter(|datum| !is_cdf || datum.x.value < 100.0);
    let size = match range {
        Some((low, high)) => high.max(-low),
        None => largest(shown.filter_map(|datum| datum.y)),
    };
    Unit::of_metric(metric.measure, size, spec.is_paired())
}

fn warmups(spec: &PanelSpec, results: &Results) -> Vec<f64> {
    let mut ends = Vec::new();
    for series in &spec.series {
        let end =
            results.experiment.point(series.marks[0].point).scenario.warmup / spec.x.unit.size;
        if end > 0.0 && !ends.contains(&end) {
            ends.push(end);
        }
    }
    ends
}

fn is_far_off(theirs: f64, ours: f64) -> bool {
    theirs.min(ours) > 0.0 && !(1.0 / 30.0..30.0).contains(&(theirs / ours))
}

impl<'a> PanelData<'a> {
    pub(super) fn new(spec: &'a PanelSpec, results: &Results<'a>) -> Self {
        let experiment = results.experiment;
        let mut series = Vec::new();
        for one in &spec.series {
            let mut data = measured(spec, one, results);
            for (at, datum) in data.iter_mut().enumerate() {
                // A distribution or a course in time has many values, and one mark.
                let mark = one.marks.get(at).unwrap_or(&one.marks[0]);
                datum.is_bound = experiment.is_bound(mark.point);
            }
            series.push(Series {
                name: &one.name,
                metric: experiment.metric(one.metric),
                is_overlay: false,
                data,
            });
        }
        let mut totals = Vec::new();
        if spec.form == Form::Stacked {
            let metrics: Vec<MetricId> = spec.series.iter().map(|series| series.metric).collect();
            for mark in &spec.series[0].marks {
                totals.push(datum(mark.x as f64, results.estimate_of_sum(mark.point, &metrics)));
            }
        }

        let all = Vec::from_iter(series.iter().flat_map(|series| &series.data).chain(&totals));
        let unit = metric_unit(spec, series[0].metric, &all);
        let x_unit = match (spec.x_metric, &spec.x_unit) {
            (None, _) => Unit::new("", 1.0),
            (Some(_), Some(unit)) => unit.clone(),
            (Some(metric), None) => {
                let size = largest(all.iter().map(|datum| datum.x));
                Unit::of_metric(results.experiment.metric(metric).measure, size, false)
            }
        };
        for datum in series.iter_mut().flat_map(|series| &mut series.data).chain(&mut totals) {
            datum.x = datum.x.per(x_unit.size);
            datum.y = datum.y.map(|y| y.per(unit.size));
        }

        let warmups = if spec.form == Form::Time { warmups(spec, results) } else { Vec::new() };
        let x_title = x_unit.title(&spec.x.title);
        let mut data = Self { spec, unit, x_title, x_size: x_unit.size, series, totals, warmups };
        if spec.front
            && let Some(metric) = spec.x_metric
        {
            data.find_front(experiment.metric(metric));
        }
        for overlay in &spec.overlays {
            data.add_overlay(overlay);
        }
        data
    }

    fn add_overlay(&mut self, overlay: &'a OverlaySpec) {
        let mut data = Vec::new();
        for &(x, y) in &overlay.values {
            let (x, y) = match self.spec.form {
                Form::Cdf => (y, x),
                _ if overlay.file.in_base_units => (x.per(self.x_size), y.per(self.unit.size)),
                _ => (x, y),
            };
            data.push(Datum { x, y: Some(y), is_on_front: false, is_bound: false });
        }
        self.series.push(Series {
            name: &overlay.name,
            metric: self.series[0].metric,
            is_overlay: true,
            data,
        });
    }

    /// Marks the means that no other beats in one metric without losing in the other.
    fn find_front(&mut self, horizontal: &MetricSpec) {
        let (Some(along_x), Some(along_y)) = (horizontal.better, self.series[0].metric.better)
        else {
            return;
        };
        let scores = |datum: &Datum| {
            let y = datum.y.filter(|_| !datum.is_bound)?;
            Some((along_x.score(datum.x.value), along_y.score(y.value)))
        };
        let all: Vec<(f64, f64)> =
            self.series.iter().flat_map(|series| &series.data).filter_map(scores).collect();
        for datum in self.series.iter_mut().flat_map(|series| &mut series.data) {
            let Some(own) = scores(datum) else { continue };
            datum.is_on_front =
                !all.iter().any(|other| other.0 >= own.0 && other.1 >= own.1 && *other != own);
        }
    }

    /// Warns of a file whose numbers look like those of another unit.
    pub(super) fn overlay_warnings(&self) -> Vec<String> {
        let (own, overlays) = self.series.split_at(self.series.len() - self.spec.overlays.len());
        let our_x = own.iter().map(Series::largest_x).fold(0.0, f64::max);
        let our_y = own.iter().map(Series::largest_y).fold(0.0, f64::max);
        let mut warnings = Vec::new();
        for (series, overlay) in overlays.iter().zip(&self.spec.overlays) {
            let label = &series.name.label;
            let path = overlay.file.path.display();
            let far_off =
                format!("the overlay `{label}` is far off the other series; {path} is read");
            let their_y = series.largest_y();
            let are_fractions = self.unit == Unit::percent() && their_y <= 1.0 && our_y > 3.0;
            if are_fractions || !self.unit.name.is_empty() && is_far_off(their_y, our_y) {
                let unit = &self.unit.name;
                warnings.push(format!(
                    "{far_off} in {unit}, as the axis has it, and `y_unit` chooses another unit"
                ));
            }
            if !matches!(self.spec.form, Form::Bars | Form::Cdf)
                && is_far_off(series.largest_x(), our_x)
            {
                warnings.push(format!(
                    "{far_off} as {} along x, and `x_unit` chooses another unit",
                    self.x_title
                ));
            }
        }
        warnings
    }
}

/// Warns if what a panel sets side by side answers different shares of the requests.
pub(super) fn caveat(spec: &PanelSpec, results: &Results) -> Option<String> {
    let metrics: Vec<MetricId> =
        spec.series.iter().map(|series| series.metric).chain(spec.x_metric).collect();
    let is_one_group = spec.x.numbers.is_none() && spec.series.len() == 1;
    let mut groups = vec![Vec::new(); spec.x.values.len().max(1)];
    for mark in spec.series.iter().flat_map(|series| &series.marks) {
        let group = &mut groups[if is_one_group { 0 } else { mark.x }];
        group.push(mark.point);
        group.extend(mark.baseline);
    }
    results.unequal_shares(&metrics, &groups)
}
