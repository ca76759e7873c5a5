//! The content of `runs.csv`, with columns known only by name, so that it may come from any release.

use super::Results;
use super::frames::{Cell, cell};
use super::paired::Sample;
use super::sheet::{Sheet, unguarded};
use crate::sim::{Measure, Metric};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

pub struct Grid {
    pub keys: Vec<String>,
    pub metrics: Vec<String>,
    /// Those of one sweep are adjacent.
    pub points: Vec<GridPoint>,
}

pub struct GridPoint {
    pub sweep: String,
    /// One for each key; empty when unset.
    pub values: Vec<String>,
    pub seeds: Vec<u64>,
    /// For each seed in turn, all metrics; NaN when undefined.
    results: Vec<f64>,
}

impl GridPoint {
    fn rows(&self) -> impl Iterator<Item = (u64, &[f64])> {
        let width = self.results.len().checked_div(self.seeds.len()).unwrap_or(0);
        self.seeds.iter().copied().zip(self.results.chunks(width.max(1)))
    }

    pub(super) fn sample(&self, metric: usize) -> Sample {
        let defined = self.rows().filter(|(_, row)| row[metric].is_finite());
        let mut sample: Sample = defined.map(|(seed, row)| (seed, row[metric])).collect();
        sample.sort_by_key(|(seed, _)| *seed);
        // Two points of a sweep can have the same cells, and then they are the same runs.
        sample.dedup_by_key(|(seed, _)| *seed);
        sample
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

    /// Reads `runs.csv`. A column is a key if its name is `variant` or has a dot, and else a metric.
    pub fn read(text: &str) -> Result<Self, String> {
        let mut reader = csv::ReaderBuilder::new()
            .flexible(true)
            .trim(csv::Trim::Headers)
            .from_reader(text.as_bytes());
        let header: Vec<String> = reader
            .headers()
            .map_err(|error| error.to_string())?
            .iter()
            .map(str::to_lowercase)
            .collect();
        let place = |name: &str| {
            header.iter().position(|known| known == name).ok_or_else(|| {
                format!("line 1: there is no column `{name}`; the first line must name the columns, between commas")
            })
        };
        let (sweep, seed) = (place("sweep")?, place("seed")?);
        place("scheme.name")?;
        let others =
            (0..header.len()).filter(|&at| at != sweep && at != seed && !header[at].is_empty());
        let (keys, metrics): (Vec<usize>, Vec<usize>) =
            others.partition(|&at| header[at] == "variant" || header[at].contains('.'));
        let mut points: Vec<GridPoint> = Vec::new();
        let mut places = FxHashMap::default();
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            let line = record.position().map_or(0, csv::Position::line);
            if record.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            } else if record.len() != header.len() {
                return Err(format!(
                    "line {line}: there are {} cells for {} columns",
                    record.len(),
                    header.len()
                ));
            }
            let no_number = |at: usize| {
                format!("line {line}: `{}` in column {} is not a number", &record[at], header[at])
            };
            let name = |at: usize| unguarded(record[at].trim()).to_owned();
            let (sweep, values): (String, Vec<String>) =
                (name(sweep), keys.iter().map(|&at| name(at)).collect());
            let at = *places.entry((sweep.clone(), values.clone())).or_insert(points.len());
            if at == points.len() {
                points.push(GridPoint { sweep, values, seeds: Vec::new(), results: Vec::new() });
            }
            points[at].seeds.push(record[seed].trim().parse().map_err(|_| no_number(seed))?);
            for &metric in &metrics {
                let cell = record[metric].trim();
                let value = if cell.is_empty() { Ok(f64::NAN) } else { cell.parse() };
                // A column that no release wrote may be a reader's own notes.
                let is_ours = || Metric::named(&header[metric]).is_some();
                points[at].results.push(
                    value.or_else(
                        |_| if is_ours() { Err(no_number(metric)) } else { Ok(f64::NAN) },
                    )?,
                );
            }
        }
        let mut order = FxHashMap::default();
        for point in &points {
            let next = order.len();
            order.entry(point.sweep.clone()).or_insert(next);
        }
        points.sort_by_key(|point| order[&point.sweep]);
        let names =
            |columns: Vec<usize>| columns.into_iter().map(|at| header[at].clone()).collect();
        Ok(Self { keys: names(keys), metrics: names(metrics), points })
    }
}
