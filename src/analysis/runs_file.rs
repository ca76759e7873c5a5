//! Reads `runs.csv` and `windows.csv` by the names of their columns.

use super::results::TIME;
use super::runs::{RunTable, RunsBuilder};
use crate::experiment::{MetricSpec, VARIANT};
use crate::problem::Problem;
use crate::sim::Metric;
use crate::table::CsvFile;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

struct StoredPoint {
    sweep: String,
    cells: Vec<String>,
    /// The metrics by seed.
    runs: BTreeMap<u64, Vec<f64>>,
}

impl RunTable {
    pub(crate) fn read(text: &str) -> Result<Self, Problem> {
        read(text, false)
    }

    /// Each window becomes a point, with its start as the last key.
    pub(crate) fn read_windows(text: &str) -> Result<Self, Problem> {
        read(text, true)
    }
}

fn read(text: &str, has_time: bool) -> Result<RunTable, Problem> {
    let file = CsvFile::new(text, &["sweep", "seed", "scheme.name"])?;
    let sweep = file.column("sweep")?;
    let seed = file.column("seed")?;
    let scheme = file.column("scheme.name")?;
    let time = if has_time { Some(file.column(TIME)?) } else { None };
    let names = file.names();
    let own_metrics = own_metrics(&file, seed, scheme)?;
    let mut keys = Vec::new();
    let mut metrics = Vec::new();
    for (at, name) in names.iter().enumerate() {
        if at != sweep && at != seed && Some(at) != time && !name.is_empty() {
            file.column(name)?;
            let is_key = name == VARIANT || name.contains('.') && !own_metrics.contains(&at);
            if is_key { keys.push(at) } else { metrics.push(at) }
        }
    }
    keys.extend(time);
    // A column that we do not know may hold a reader's own notes.
    let is_known: Vec<bool> = names.iter().map(|name| Metric::named(name).is_some()).collect();

    let mut points: Vec<StoredPoint> = Vec::new();
    let mut places = FxHashMap::default();
    let mut sweeps = FxHashMap::default();
    for row in file.rows() {
        let row = row?;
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
        let seed = row.whole_number(seed)?;
        let place = *places.entry(point).or_insert_with_key(|(sweep, cells)| {
            sweeps.entry(sweep.clone()).or_insert(points.len());
            points.push(StoredPoint {
                sweep: sweep.clone(),
                cells: cells.clone(),
                runs: BTreeMap::new(),
            });
            points.len() - 1
        });
        // A run may stand twice, as 50 items and as 500 kB, but not with two results.
        let runs = &mut points[place].runs;
        if let Some(known) = runs.get(&seed)
            && known.iter().zip(&values).any(|(a, b)| a.to_bits() != b.to_bits())
        {
            return Err(
                row.problem(format!("here is seed {seed} of this point again, with other results"))
            );
        }
        runs.insert(seed, values);
    }
    points.sort_by_key(|point| sweeps[&point.sweep]);

    let keys = keys.iter().map(|&at| names[at].clone()).collect();
    let mut builder =
        RunsBuilder::new(keys, metrics.iter().map(|&at| MetricSpec::stored(&names[at])).collect());
    for StoredPoint { sweep, cells, runs } in points {
        builder.add_point(&sweep, cells);
        for (seed, values) in runs {
            builder.add_run(seed, values);
        }
    }
    builder.finish().map_err(|error| Problem::new(error.to_string()))
}

/// The columns `<scheme>.<metric>`. Like keys they have a dot, but they follow the seed and start with a
/// scheme of the file.
fn own_metrics(file: &CsvFile, seed: usize, scheme: usize) -> Result<Vec<usize>, Problem> {
    let names = file.names();
    let mut columns: Vec<usize> =
        (seed + 1..names.len()).filter(|&at| names[at].contains('.')).collect();
    let mut schemes = FxHashSet::default();
    if !columns.is_empty() {
        for row in file.rows() {
            schemes.insert(row?.text(scheme).to_lowercase());
        }
    }
    columns
        .retain(|&at| names[at].split_once('.').is_some_and(|(start, _)| schemes.contains(start)));
    Ok(columns)
}
