//! The content of `runs.csv`, with columns known only by name, so that it may come from any release.

use super::Results;
use super::frames::{Cell, cell};
use super::paired::Sample;
use super::sheet::Sheet;
use crate::sim::{Measure, Metric};
use std::io::{self, Write};

pub struct Grid {
    pub keys: Vec<String>,
    pub metrics: Vec<String>,
    /// Those of one sweep are adjacent.
    pub points: Vec<GridPoint>,
    /// Of each sweep by name, where the experiment is at hand.
    pub(super) axes: Vec<(String, Vec<Vec<usize>>)>,
}

pub struct GridPoint {
    pub sweep: String,
    /// One for each key; empty when unset.
    pub values: Vec<String>,
    /// Ascending.
    pub seeds: Vec<u64>,
    /// For each seed in turn, all metrics; NaN when undefined.
    pub(super) results: Vec<f64>,
}

impl GridPoint {
    fn rows(&self) -> impl Iterator<Item = (u64, &[f64])> {
        let width = self.results.len().checked_div(self.seeds.len()).unwrap_or(0);
        self.seeds.iter().copied().zip(self.results.chunks(width.max(1)))
    }

    pub(super) fn is_one_run(&self) -> bool {
        let is_first =
            |row: &[f64]| row.iter().zip(&self.results).all(|(a, b)| a.to_bits() == b.to_bits());
        self.seeds.len() > 1 && self.rows().all(|(_, row)| is_first(row))
    }

    pub(super) fn sample(&self, metric: usize) -> Sample {
        let defined = self.rows().filter(|(_, row)| row[metric].is_finite());
        defined.map(|(seed, row)| (seed, row[metric])).collect()
    }

    pub(super) fn write_keys(&self, sheet: &mut Sheet<impl Write>) -> io::Result<()> {
        sheet.text(&self.sweep)?;
        self.values.iter().try_for_each(|value| write_value(sheet, value))
    }
}

/// A key's value; a negative number is no formula.
pub(super) fn write_value(sheet: &mut Sheet<impl Write>, value: &str) -> io::Result<()> {
    let negative =
        value.strip_prefix('-').is_some_and(|size| size.parse().is_ok_and(f64::is_finite));
    if negative { sheet.verbatim(value) } else { sheet.text(value) }
}

impl Grid {
    pub fn new(results: &Results) -> Self {
        let experiment = results.experiment;
        let point = |id| {
            let text = |column| match cell(experiment, experiment.point(id), column) {
                Cell::Whole(number) => number.to_string(),
                Cell::Real(number) => format!("{number:?}"),
                Cell::Switch(on) => on.to_string(),
                Cell::Text(text) => text.to_owned(),
                Cell::Empty => String::new(),
            };
            let runs = results.at(id);
            GridPoint {
                sweep: experiment.sweeps[id.sweep].name.clone(),
                values: (0..experiment.columns.len()).map(text).collect(),
                seeds: runs.iter().map(|run| run.seed).collect(),
                results: runs.iter().flat_map(|run| run.metrics.values).collect(),
            }
        };
        Self {
            keys: experiment.columns.iter().map(|column| column.name.clone()).collect(),
            metrics: Metric::ALL.iter().map(|metric| metric.name().to_owned()).collect(),
            points: results.points().map(point).collect(),
            axes: experiment
                .sweeps
                .iter()
                .map(|sweep| (sweep.name.clone(), sweep.axes.clone()))
                .collect(),
        }
    }

    pub(super) fn header(&self) -> impl Iterator<Item = &str> {
        ["sweep"].into_iter().chain(self.keys.iter().map(String::as_str))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let metrics = self.metrics.iter().map(String::as_str);
        let mut sheet = Sheet::new(out, self.header().chain(["seed"]).chain(metrics.clone()))?;
        let is_count =
            |name| Metric::named(name).is_some_and(|metric| metric.measure() == Measure::Count);
        let counts: Vec<bool> = metrics.map(is_count).collect();
        for point in &self.points {
            for (seed, row) in point.rows() {
                point.write_keys(&mut sheet)?;
                sheet.verbatim(&seed.to_string())?;
                for (&value, &is_count) in row.iter().zip(&counts) {
                    if is_count && value.is_finite() {
                        sheet.count(value as usize)
                    } else {
                        sheet.exact(Some(value))
                    }?;
                }
                sheet.end_row()?;
            }
        }
        sheet.finish()
    }
}
