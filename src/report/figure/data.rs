//! The numbers behind a panel, and their CSV file.

use crate::analysis::{Estimate, Results, Sheet};
use crate::experiment::claims::Operand;
use crate::experiment::{MetricId, MetricSpec, Unit};
use crate::report::presentation::figure::{
    Form, Mean, OverlaySpec, PanelSpec, SeriesName, SeriesSpec,
};
use crate::sim::QUANTILES;
use std::io;

/// One value. Of a distribution, x is the percentage and y the latency, though they are drawn the other way.
#[derive(Clone, Copy)]
pub(super) struct Datum {
    /// A number on the axis, or the place in a row of names.
    pub x: Mean,
    /// `None` where the metric is undefined.
    pub y: Option<Mean>,
    pub is_on_front: bool,
}

pub(super) struct Series<'a> {
    pub name: &'a SeriesName,
    pub metric: &'a MetricSpec,
    pub is_overlay: bool,
    pub data: Vec<Datum>,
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
    Datum { x: Mean::exactly(x), y: estimate.map(mean), is_on_front: false }
}

fn largest(values: impl Iterator<Item = Mean>) -> f64 {
    values.map(|mean| mean.value.abs()).fold(0.0, f64::max)
}

/// In base units, but for a key or the time along x.
fn measured(spec: &PanelSpec, series: &SeriesSpec, results: &Results) -> Vec<Datum> {
    let (first, metric) = (series.marks[0], series.metric);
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

impl<'a> PanelData<'a> {
    pub(super) fn new(spec: &'a PanelSpec, results: &Results<'a>) -> Self {
        let experiment = results.experiment;
        let mut series = Vec::new();
        for one in &spec.series {
            let data = measured(spec, one, results);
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

        let all = || series.iter().flat_map(|series| &series.data).chain(&totals);
        // The slowest request of all may lie far beyond the axis.
        let shown = all().filter(|datum| spec.form != Form::Cdf || datum.x.value < 100.0);
        let (given, range) = if spec.form == Form::Cdf {
            (&spec.x_unit, spec.x_range)
        } else {
            (&spec.y_unit, spec.y_range)
        };
        let size = range.map_or_else(
            || largest(shown.filter_map(|datum| datum.y)),
            |(low, high)| high.max(-low),
        );
        let unit = match given {
            Some(unit) => unit.clone(),
            None if spec.relative => Unit::percent(),
            None => Unit::of_metric(series[0].metric.measure, size, spec.is_paired()),
        };
        let x_unit = match (spec.x_metric, &spec.x_unit) {
            (None, _) => Unit::new("", 1.0),
            (Some(_), Some(unit)) => unit.clone(),
            (Some(metric), None) => Unit::of_metric(
                experiment.metric(metric).measure,
                largest(all().map(|datum| datum.x)),
                false,
            ),
        };
        for datum in series.iter_mut().flat_map(|series| &mut series.data).chain(&mut totals) {
            (datum.x, datum.y) = (datum.x.per(x_unit.size), datum.y.map(|y| y.per(unit.size)));
        }

        let mut warmups = Vec::new();
        if spec.form == Form::Time {
            for series in &spec.series {
                let end = results.experiment.point(series.marks[0].point).scenario.warmup
                    / spec.x.unit.size;
                if end > 0.0 && !warmups.contains(&end) {
                    warmups.push(end);
                }
            }
        }
        let x_title = x_unit.title(&spec.x.title);
        let mut data = Self { spec, unit, x_title, x_size: x_unit.size, series, totals, warmups };
        if let (Some(metric), true) = (spec.x_metric, spec.front) {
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
            data.push(Datum { x, y: Some(y), is_on_front: false });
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
        let scores =
            |datum: &Datum| Some((along_x.score(datum.x.value), along_y.score(datum.y?.value)));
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
        let sizes = |series: &Series, of: fn(&Datum) -> Option<Mean>| {
            let size = |series: &Series| largest(series.data.iter().filter_map(of));
            (size(series), own.iter().map(size).fold(0.0, f64::max))
        };
        let is_far_off = |(theirs, ours): (f64, f64)| {
            theirs.min(ours) > 0.0 && !(1.0 / 30.0..30.0).contains(&(theirs / ours))
        };
        let mut warnings = Vec::new();
        for (series, overlay) in overlays.iter().zip(&self.spec.overlays) {
            let (label, path) = (&series.name.label, overlay.file.path.display());
            let far_off =
                format!("the overlay `{label}` is far off the other series; {path} is read");
            let (theirs, ours) = sizes(series, |datum| datum.y);
            let are_fractions = self.unit == Unit::percent() && theirs <= 1.0 && ours > 3.0;
            if are_fractions || !self.unit.name.is_empty() && is_far_off((theirs, ours)) {
                let unit = &self.unit.name;
                warnings.push(format!(
                    "{far_off} in {unit}, as the axis has it, and `y_unit` chooses another unit"
                ));
            }
            if !matches!(self.spec.form, Form::Bars | Form::Cdf)
                && is_far_off(sizes(series, |datum| Some(datum.x)))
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

/// A row per value drawn, in the units of the axes.
pub(super) fn csv(panels: &[PanelData]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut header =
        vec!["panel", "series", "x_label", "x", "metric", "unit", "n", "mean", "ci_low", "ci_high"];
    let has_scatter = panels.iter().any(|panel| panel.spec.form == Form::Scatter);
    if has_scatter {
        header.extend(["x_ci_low", "x_ci_high", "pareto"]);
    }
    let mut sheet = Sheet::new(&mut bytes, header)?;
    for (panel, letter) in panels.iter().zip('a'..='z') {
        let spec = panel.spec;
        for (row, series) in panel.series.iter().enumerate() {
            for datum in &series.data {
                sheet.verbatim(&letter.to_string())?;
                sheet.text(
                    spec.rows
                        .values
                        .get(row)
                        .map_or(&series.name.csv_label, |value| &value.csv_label),
                )?;
                sheet.text(if spec.form == Form::Cdf {
                    "Answered requests (%)"
                } else {
                    &panel.x_title
                })?;
                match (spec.form, &spec.x.numbers) {
                    (Form::Cdf | Form::Scatter | Form::Time, _) | (Form::Line, Some(_)) => {
                        sheet.derived(Some(datum.x.value))?
                    }
                    (_, Some(numbers)) => sheet.derived(Some(numbers[datum.x.value as usize]))?,
                    (_, None) => sheet.text(&spec.x.values[datum.x.value as usize].csv_label)?,
                }
                sheet.text(&series.metric.name)?;
                sheet.text(&panel.unit.name)?;
                match datum.y.map_or(0, |y| y.n) {
                    0 if series.is_overlay => sheet.verbatim("")?,
                    n => sheet.count(n)?,
                }
                sheet.derived(datum.y.map(|y| y.value))?;
                write_ends(&mut sheet, datum.y.and_then(|y| y.interval))?;
                if has_scatter {
                    write_ends(&mut sheet, datum.x.interval)?;
                    let is_ranked = spec.front && !series.is_overlay;
                    sheet.verbatim(&if is_ranked {
                        datum.is_on_front.to_string()
                    } else {
                        String::new()
                    })?;
                }
                sheet.end_row()?;
            }
        }
    }
    sheet.finish()?;
    Ok(bytes)
}

fn write_ends(sheet: &mut Sheet<impl io::Write>, interval: Option<(f64, f64)>) -> io::Result<()> {
    sheet.derived(interval.map(|ends| ends.0))?;
    sheet.derived(interval.map(|ends| ends.1))
}
