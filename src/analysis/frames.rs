//! The runs as a polars table, and their summary over seeds.

use super::{Estimate, Grid, Results, Sheet};
use crate::experiment::{Experiment, Point, Run, VARIANT};
use crate::scenario::{Kind, Value};
use crate::sim::{Measure, Metric};
use polars::prelude::*;
use std::io::{self, Write};

/// A key's value as the tables hold it.
pub(super) enum Cell<'a> {
    Whole(i64),
    Real(f64),
    Switch(bool),
    Text(&'a str),
    Empty,
}

fn type_of(experiment: &Experiment, column: usize) -> DataType {
    match experiment.columns[column].key.kind {
        _ if experiment.columns[column].name == VARIANT => DataType::String,
        Kind::Count | Kind::Bytes | Kind::CacheSize => DataType::Int64,
        Kind::Switch => DataType::Boolean,
        Kind::Choice(_) | Kind::Scheme | Kind::Path => DataType::String,
        _ => DataType::Float64,
    }
}

pub(super) fn cell<'a>(experiment: &Experiment, point: &'a Point, column: usize) -> Cell<'a> {
    match &point.values[column] {
        Value::Number(number) if type_of(experiment, column) == DataType::Int64 => {
            Cell::Whole(*number as i64)
        }
        Value::Number(number) => Cell::Real(*number),
        Value::Items(_) => Cell::Whole(point.scenario.cache_bytes as i64),
        Value::Switch(on) => Cell::Switch(*on),
        Value::Text(text) => Cell::Text(text),
        Value::Unset => Cell::Empty,
    }
}

/// A row per run: the sweep, the keys, the seed and the metrics.
pub fn runs_table(experiment: &Experiment, runs: &[Run]) -> PolarsResult<DataFrame> {
    let sweeps: Vec<&str> =
        runs.iter().map(|run| experiment.sweeps[run.sweep].name.as_str()).collect();
    let mut columns = vec![Column::new("sweep".into(), sweeps)];
    for (at, column) in experiment.columns.iter().enumerate() {
        let value =
            |run: &Run| match cell(experiment, &experiment.sweeps[run.sweep].points[run.point], at)
            {
                Cell::Whole(number) => AnyValue::Int64(number),
                Cell::Real(number) => AnyValue::Float64(number),
                Cell::Switch(on) => AnyValue::Boolean(on),
                Cell::Text(text) => AnyValue::String(text),
                Cell::Empty => AnyValue::Null,
            };
        let values: Vec<AnyValue> = runs.iter().map(value).collect();
        let name = column.name.as_str().into();
        columns.push(
            Series::from_any_values_and_dtype(name, &values, &type_of(experiment, at), true)?
                .into(),
        );
    }
    columns.push(Column::new(
        "seed".into(),
        runs.iter().map(|run| run.seed as i64).collect::<Vec<_>>(),
    ));
    for &metric in Metric::ALL {
        let values = runs.iter().map(|run| run.metrics.get(metric));
        columns.push(match metric.measure() {
            Measure::Count => {
                let counts: Int64Chunked =
                    values.map(|value| value.map(|value| value as i64)).collect();
                counts.with_name(metric.name().into()).into_column()
            }
            _ => values.collect::<Float64Chunked>().with_name(metric.name().into()).into_column(),
        });
    }
    DataFrame::new(runs.len(), columns)
}

/// The mean and deviation of each metric at each point that has runs.
pub struct Summary {
    /// By metric and point.
    moments: Vec<Vec<(Option<f64>, Option<f64>)>>,
}

impl Summary {
    /// `table` is the [`runs_table`] of these results.
    #[expect(
        deprecated,
        reason = "the lazy engine that replaces these aggregations triples the build time"
    )]
    pub fn new(results: &Results, table: &DataFrame) -> PolarsResult<Self> {
        // Keys cannot stand in for this number: 50 items and 500 kB may be two points with equal cells.
        let number = |run: &Run| (run.sweep as i64) << 32 | run.point as i64;
        let points =
            Column::new("point".into(), results.runs.iter().map(number).collect::<Vec<_>>());
        // Each group is summed by one thread in the order of its seeds, whatever the pool's size.
        let names = Metric::ALL.iter().map(|metric| metric.name());
        let groups = table.group_by_with_series(vec![points], false, true)?.select(names);
        let (means, deviations) = (groups.mean()?, groups.std(1)?);
        let mut moments = Vec::new();
        for (mean, sd) in means.columns().iter().zip(deviations.columns()).skip(1) {
            moments.push(mean.f64()?.iter().zip(sd.f64()?.iter()).collect());
        }
        Ok(Self { moments })
    }

    pub fn write(&self, grid: &Grid, out: &mut dyn Write) -> io::Result<()> {
        let rest = ["metric", "n", "mean", "sd", "ci_low", "ci_high"];
        let mut sheet = Sheet::new(out, grid.header().chain(rest))?;
        for (at, point) in grid.points.iter().filter(|point| !point.seeds.is_empty()).enumerate() {
            for (metric, name) in grid.metrics.iter().enumerate() {
                let n =
                    point.sample(metric).len().min(if point.is_one_run() { 1 } else { usize::MAX });
                let (mean, sd) = self.moments[metric][at];
                let estimate = mean.map(|mean| Estimate::new(n, mean, sd));
                point.write_keys(&mut sheet)?;
                sheet.verbatim(name)?;
                sheet.count(n)?;
                sheet.derived(mean)?;
                sheet.derived(estimate.and_then(|estimate| estimate.sd))?;
                sheet.ends(estimate)?;
                sheet.end_row()?;
            }
        }
        sheet.finish()
    }
}
