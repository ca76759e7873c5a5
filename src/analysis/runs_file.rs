//! Reads `runs.csv` and `windows.csv` by the names of their columns.

use super::results::TIME;
use super::runs::{Runs, RunsBuilder};
use crate::experiment::MetricSpec;
use crate::experiment::VARIANT;
use crate::results_table::CsvFile;
use crate::sim::Metric;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A point's sweep and cells, and its metrics by seed.
type StoredPoint = (String, Vec<String>, BTreeMap<u64, Vec<f64>>);

impl Runs {
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        read(text, false)
    }

    /// Each window becomes a point, with its start as the last key.
    pub(crate) fn read_windows(text: &str) -> Result<Self, String> {
        read(text, true)
    }
}

fn read(text: &str, has_time: bool) -> Result<Runs, String> {
    let mut file = CsvFile::new(text)?;
    let (sweep, seed, scheme) =
        (file.require("sweep")?, file.require("seed")?, file.require("scheme.name")?);
    let time = if has_time { Some(file.require(TIME)?) } else { None };
    let names = file.names.clone();
    let own_metrics = own_metrics(text, seed, scheme)?;
    let (mut keys, mut metrics) = (Vec::new(), Vec::new());
    for (at, name) in names.iter().enumerate() {
        if at != sweep && at != seed && Some(at) != time && !name.is_empty() {
            file.require(name)?;
            let is_key = name == VARIANT || name.contains('.') && !own_metrics.contains(&at);
            if is_key { keys.push(at) } else { metrics.push(at) }
        }
    }
    keys.extend(time);
    // A column that we do not know may hold a reader's own notes.
    let is_known: Vec<bool> = names.iter().map(|name| Metric::named(name).is_some()).collect();

    let mut points: Vec<StoredPoint> = Vec::new();
    let (mut places, mut sweeps) = (FxHashMap::default(), FxHashMap::default());
    file.for_each_row(|row| {
        let cell = |&at: &usize| {
            if at == scheme { row.text(at).to_lowercase() } else { row.text(at).to_owned() }
        };
        let point = (row.text(sweep).to_owned(), keys.iter().map(cell).collect::<Vec<_>>());
        let mut values = Vec::with_capacity(metrics.len());
        for &at in &metrics {
            let number =
                if is_known[at] { row.number(at)? } else { row.number(at).unwrap_or(None) };
            values.push(number.unwrap_or(f64::NAN));
        }
        let seed: u64 =
            row.text(seed).trim_end_matches(".0").parse().map_err(|_| row.no_number(seed))?;
        let place = *places.entry(point).or_insert_with_key(|(sweep, cells)| {
            sweeps.entry(sweep.clone()).or_insert(points.len());
            points.push((sweep.clone(), cells.clone(), BTreeMap::new()));
            points.len() - 1
        });
        // A run may stand twice, as 50 items and as 500 kB, but not with two results.
        let runs = &mut points[place].2;
        if runs
            .get(&seed)
            .is_some_and(|known| known.iter().zip(&values).any(|(a, b)| a.to_bits() != b.to_bits()))
        {
            return Err(format!("here is seed {seed} of this point again, with other results"));
        }
        runs.insert(seed, values);
        Ok(())
    })?;
    points.sort_by_key(|point| sweeps[&point.0]);

    let keys = keys.iter().map(|&at| names[at].clone()).collect();
    let mut builder =
        RunsBuilder::new(keys, metrics.iter().map(|&at| MetricSpec::stored(&names[at])).collect());
    for (sweep, cells, runs) in points {
        builder.add_point(&sweep, cells);
        for (seed, values) in runs {
            builder.add_run(seed, values);
        }
    }
    builder.finish().map_err(|error| error.to_string())
}

/// The columns `<scheme>.<metric>`. Like keys they have a dot, but they follow the seed and start with a
/// scheme of the file.
fn own_metrics(text: &str, seed: usize, scheme: usize) -> Result<Vec<usize>, String> {
    let mut file = CsvFile::new(text)?;
    let mut columns: Vec<usize> =
        (seed + 1..file.names.len()).filter(|&at| file.names[at].contains('.')).collect();
    let mut schemes = FxHashSet::default();

    if !columns.is_empty() {
        file.for_each_row(|row| {
            schemes.insert(row.text(scheme).to_lowercase());

            Ok(())
        })?;
    }
    columns.retain(|&at| {
        file.names[at].split_once('.').is_some_and(|(start, _)| schemes.contains(start))
    });
    Ok(columns)
}
