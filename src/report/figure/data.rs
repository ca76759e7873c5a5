//! The numbers behind a panel, and their CSV file.

use crate::analysis::{Estimate, Results, Sheet, unequal_shares};
use crate::experiment::presentation::Unit;
use crate::experiment::presentation::figure::{Cell, Form, PanelSpec, SeriesSpec};
use crate::sim::{Metric, QUANTILES};
use std::io;

/// An estimate, unless the metric is undefined, at a place on the x axis or at a quantile.
pub type Datum = (usize, Option<Estimate>);

pub struct PanelData<'a> {
    pub spec: &'a PanelSpec,
    /// Of all estimates here.
    pub unit: Unit,
    pub series: Vec<Vec<Datum>>,
    /// Of stacked bars, the sums.
    pub totals: Vec<Datum>,
}

/// The percentage of requests up to a quantile.
pub fn percentage(quantile: usize) -> f64 {
    100.0 * quantile as f64 / (QUANTILES - 1) as f64
}

impl<'a> PanelData<'a> {
    pub fn new(spec: &'a PanelSpec, results: &Results) -> Self {
        let data = |series: &SeriesSpec| -> Vec<Datum> {
            let estimate = |cell: &Cell| match cell.baseline {
                Some(baseline) => {
                    results.paired(cell.point, baseline, series.metric).effect(spec.relative)
                }
                None => results.estimate(cell.point, &[series.metric]),
            };
            match spec.form {
                Form::Cdf => results
                    .latency_quantiles(series.cells[0].point)
                    .into_iter()
                    .enumerate()
                    .collect(),
                _ => series.cells.iter().map(|cell| (cell.x, estimate(cell))).collect(),
            }
        };
        let mut series: Vec<Vec<Datum>> = spec.series.iter().map(data).collect();
        let metrics: Vec<Metric> = spec.series.iter().map(|series| series.metric).collect();
        let stacks = spec.series[0].cells.iter().filter(|_| spec.form == Form::Stacked);
        let mut totals: Vec<Datum> =
            stacks.map(|cell| (cell.x, results.estimate(cell.point, &metrics))).collect();
        // The slowest request of all may lie far beyond the axis.
        let shown = series
            .iter()
            .flatten()
            .chain(&totals)
            .filter(|datum| spec.form != Form::Cdf || datum.0 < QUANTILES - 1);
        let unit =
            spec.unit(shown.filter_map(|datum| Some(datum.1?.mean.abs())).fold(0.0, f64::max));
        for (_, estimate) in series.iter_mut().flatten().chain(&mut totals) {
            *estimate = estimate.map(|estimate| estimate.per(unit.size));
        }
        Self { spec, unit, series, totals }
    }
}

/// Warns if what a panel sets side by side answers different shares of the requests.
pub fn caveat(spec: &PanelSpec, results: &Results) -> Option<String> {
    let metrics: Vec<Metric> = spec.series.iter().map(|series| series.metric).collect();
    let is_one_group = spec.x.numbers.is_none() && spec.series.len() == 1;
    let mut groups = vec![Vec::new(); spec.x.labels.len().max(1)];
    for cell in spec.series.iter().flat_map(|series| &series.cells) {
        let group = &mut groups[if is_one_group { 0 } else { cell.x }];
        group.push(cell.point);
        group.extend(cell.baseline);
    }
    unequal_shares(results, &metrics, &groups)
}

/// A row per value drawn, in the units of the axes.
pub fn csv(panels: &[PanelData]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let header =
        ["panel", "series", "x_label", "x", "metric", "unit", "n", "mean", "ci_low", "ci_high"];
    let mut sheet = Sheet::new(&mut bytes, header)?;
    for (PanelData { spec, unit, series, .. }, letter) in panels.iter().zip('a'..='z') {
        for (row, (series, data)) in spec.series.iter().zip(series).enumerate() {
            for &(x, estimate) in data {
                sheet.verbatim(&letter.to_string())?;
                sheet.text(spec.rows.labels.get(row).unwrap_or(&series.label))?;
                sheet.text(if spec.form == Form::Cdf {
                    "Answered requests (%)"
                } else {
                    &spec.x.title
                })?;
                match &spec.x.numbers {
                    Some(numbers) => sheet.derived(Some(numbers[x]))?,
                    None if spec.form == Form::Cdf => sheet.derived(Some(percentage(x)))?,
                    None => sheet.text(&spec.x.labels[x])?,
                }
                sheet.text(series.metric.name())?;
                sheet.text(&unit.name)?;
                sheet.count(estimate.map_or(0, |estimate| estimate.n))?;
                sheet.estimate(estimate)?;
                sheet.end_row()?;
            }
        }
    }
    sheet.finish()?;
    Ok(bytes)
}
