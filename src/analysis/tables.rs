//! The runs as `runs.csv`, `runs.parquet`, `windows.csv` and `summary.csv`.

use super::results::{Results, TIME};
use super::runs::{PointRuns, RunTable};
use super::sheet::Sheet;
use crate::experiment::{Experiment, PointId, VARIANT};
use crate::scenario::{Kind, Value};
use crate::sim::Measure;
use polars::prelude::*;
use std::io::{self, Write};

/// The keys that stand before the seed. A window's time follows it.
fn leading_keys(runs: &RunTable) -> usize {
    runs.key(TIME).unwrap_or(runs.keys.len())
}

fn write_keys(sheet: &mut Sheet<impl Write>, point: &PointRuns, keys: usize) -> io::Result<()> {
    sheet.text(&point.sweep)?;
    point.cells[..keys].iter().try_for_each(|cell| sheet.value(cell))
}

/// A row per run, or per window of a run.
pub(crate) fn write_runs(runs: &RunTable, out: &mut dyn Write) -> io::Result<()> {
    let keys = leading_keys(runs);
    let mut header = vec!["sweep"];
    header.extend(runs.keys.iter().map(String::as_str));
    header.insert(1 + keys, "seed");
    header.extend(runs.metrics.iter().map(|metric| metric.name.as_str()));
    let mut sheet = Sheet::new(out, header)?;
    let columns: Vec<&[f64]> = (0..runs.metrics.len()).map(|metric| runs.values(metric)).collect();
    let seeds = runs.seeds();
    let is_one_point = |a: &PointRuns, b: &PointRuns| {
        keys < runs.keys.len() && a.sweep == b.sweep && a.cells[..keys] == b.cells[..keys]
    };
    for windows in runs.points.chunk_by(is_one_point) {
        // The frame has a window's seeds together, and the file a seed's windows.
        let mut rows = Vec::new();
        for point in windows {
            rows.extend(point.rows.clone().map(|row| (point, row)));
        }
        rows.sort_by_key(|&(_, row)| seeds[row]);
        for (point, row) in rows {
            write_keys(&mut sheet, point, keys)?;
            sheet.verbatim(&seeds[row].to_string())?;
            point.cells[keys..].iter().try_for_each(|time| sheet.verbatim(time))?;
            for (metric, values) in runs.metrics.iter().zip(&columns) {
                if metric.measure == Measure::Count && values[row].fract() == 0.0 {
                    sheet.verbatim(&(values[row] as i64).to_string())?;
                } else {
                    sheet.exact(Some(values[row]))?;
                }
            }
            sheet.end_row()?;
        }
    }
    sheet.finish()
}

/// A row per point and metric.
pub(crate) fn write_summary(
    runs: &RunTable,
    metrics: &[usize],
    out: &mut dyn Write,
) -> io::Result<()> {
    let keys = runs.keys.iter().map(String::as_str);
    let rest = ["metric", "n", "mean", "sd", "ci_low", "ci_high"];
    let mut sheet = Sheet::new(out, ["sweep"].into_iter().chain(keys).chain(rest))?;
    for (at, point) in runs.points.iter().enumerate().filter(|(_, point)| !point.rows.is_empty()) {
        for &metric in metrics {
            let estimate = runs.estimate(at, metric);
            write_keys(&mut sheet, point, runs.keys.len())?;
            sheet.verbatim(&runs.metrics[metric].name)?;
            sheet.count(estimate.map_or(0, |estimate| estimate.n))?;
            sheet.derived(estimate.map(|estimate| estimate.mean))?;
            sheet.derived(estimate.and_then(|estimate| estimate.sd))?;
            sheet.ends(estimate)?;
            sheet.end_row()?;
        }
    }
    sheet.finish()
}

/// The rows of `runs.csv`, each column with its type.
pub(crate) fn typed_runs(results: &Results) -> PolarsResult<DataFrame> {
    let experiment = results.experiment;
    let runs = &results.runs;
    let sweeps: Vec<&str> = runs.points.iter().map(|point| point.sweep.as_str()).collect();
    let mut by_point = vec![Series::new("sweep".into(), sweeps)];
    for column in 0..experiment.columns.len() {
        by_point.push(key_by_point(experiment, column)?);
    }
    let mut columns = Vec::new();
    for series in by_point {
        columns.push(series.take(runs.point_numbers())?.into_column());
    }
    let seeds = runs.seeds().iter().map(|&seed| seed as i64).collect();
    columns.push(Int64Chunked::from_vec("seed".into(), seeds).into_column());
    for (at, metric) in runs.metrics.iter().enumerate() {
        let column = runs.column(at);
        columns.push(if metric.measure == Measure::Count {
            column.cast(&DataType::Int64)?
        } else {
            column.clone()
        });
    }
    DataFrame::new(runs.count(), columns)
}

fn key_by_point(experiment: &Experiment, column: usize) -> PolarsResult<Series> {
    let key = &experiment.columns[column];
    let is_whole = experiment.is_whole(column);
    let value = |id: PointId| match experiment.value(id, column) {
        Value::Number(number) if is_whole => AnyValue::Int64(*number as i64),
        Value::Number(number) => AnyValue::Float64(*number),
        Value::Items(items) => AnyValue::Int64(experiment.point(id).bytes_of(*items) as i64),
        Value::Switch(on) => AnyValue::Boolean(*on),
        Value::Text(text) => AnyValue::String(text),
        Value::Unset => AnyValue::Null,
    };
    let values: Vec<AnyValue> = experiment.all_points().map(value).collect();
    let data_type = match key.kind {
        _ if key.name == VARIANT => DataType::String,
        _ if is_whole => DataType::Int64,
        Kind::Switch => DataType::Boolean,
        kind if kind.is_text() => DataType::String,
        _ => DataType::Float64,
    };
    Series::from_any_values_and_dtype(key.name.as_str().into(), &values, &data_type, true)
}

/// Without the Arrow schema that polars would add. That names texts `string_view`, which pyarrow
/// cannot filter or sort, and before version 15 not read. Parquet's own types say all that is needed.
pub(crate) fn parquet(results: &Results) -> PolarsResult<Vec<u8>> {
    let table = typed_runs(results)?;
    let mut bytes = Vec::new();
    let options = ParquetWriter::new(&mut bytes)
        .with_compression(ParquetCompression::Snappy)
        .set_parallel(false);
    let mut writer = options.batched(table.schema())?;
    const ROW_GROUP: usize = 1 << 18;
    for start in (0..table.height()).step_by(ROW_GROUP) {
        writer.write_batch(&table.slice(start as i64, ROW_GROUP))?;
    }
    writer.get_writer().lock().expect("no other thread has it").end(Some(Vec::new()))?;
    drop(writer);
    Ok(bytes)
}
