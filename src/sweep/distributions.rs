//! The distribution of each run's latency, which only the store has, for the rows of a `runs.csv`.

use super::{manifest, record, store};
use crate::analysis::RunTable;
use crate::folder;
use crate::sim::{Metric, Metrics, QUANTILES};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::{fs, path::Path};

/// By row, where the store has the run.
type Distributions = Vec<Option<[f32; QUANTILES]>>;
/// By the key of the point, and the seed.
type Records = FxHashMap<(String, u64), Metrics>;

pub(crate) fn read(folder: &Path, runs: &RunTable) -> Distributions {
    let records = records(folder);
    match manifest::points(folder) {
        Some(points) => by_key(runs, &points, &records),
        None => by_metrics(runs, &records),
    }
}

fn by_key(runs: &RunTable, points: &[manifest::ListedPoint], records: &Records) -> Distributions {
    let spellings = runs.spellings();
    let mut keys = FxHashMap::default();
    for point in points {
        let mut cells = Vec::new();
        for (name, spell) in runs.keys.iter().zip(&spellings) {
            cells.push(spell(&match point.values.get(name) {
                None | Some(Value::Null) => String::new(),
                Some(Value::String(text)) => text.clone(),
                Some(other) => other.to_string(),
            }));
        }
        keys.insert((&point.sweep, cells), &point.keys);
    }
    let mut distributions = vec![None; runs.count()];
    for point in &runs.points {
        let cells = point.cells.iter().zip(&spellings).map(|(cell, spell)| spell(cell)).collect();
        let Some(keys) = keys.get(&(&point.sweep, cells)) else { continue };
        for row in point.rows.clone() {
            let run = keys.iter().find_map(|key| records.get(&(key.clone(), runs.seeds()[row])));
            distributions[row] = run.map(|run| run.latency_quantiles);
        }
    }
    distributions
}

/// Earlier releases listed no keys. Their runs are recognised by the seed and four metrics.
fn by_metrics(runs: &RunTable, records: &Records) -> Distributions {
    const METRICS: [Metric; 4] = [Metric::Requests, Metric::Latency, Metric::Hops, Metric::Bytes];
    // A spreadsheet may have cut the last digits.
    let rough = |value: f64| (value as f32).to_bits();
    let mut known = FxHashMap::default();
    for ((_, seed), run) in records {
        let values = METRICS.map(|metric| rough(run.values[metric as usize]));
        known.insert((*seed, values), run.latency_quantiles);
    }
    let columns = METRICS.map(|metric| runs.metric(metric.name()));
    let mut distributions = Vec::new();
    for (row, &seed) in runs.seeds().iter().enumerate() {
        let values =
            columns.map(|column| rough(column.map_or(f64::NAN, |at| runs.values(at)[row])));
        distributions.push(known.get(&(seed, values)).copied());
    }
    distributions
}

/// Every run that can be read, without its windows. What cannot only leaves a distribution out.
fn records(folder: &Path) -> Records {
    let entries = folder::entries(&folder.join(store::FOLDER));
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| store::holds_runs(path));
    paths.sort();
    let mut records = Records::default();
    for path in paths {
        let Ok(file) = fs::File::open(path) else { continue };
        let read = record::scan(file, |record| {
            if let Some((key, run)) = record.decode().filter(|_| record.version <= record::FORMAT) {
                let metrics = Metrics { windows: Vec::new(), ..run.metrics };
                records.insert((manifest::in_hex(&key.point), key.seed), metrics);
            }
            Ok(())
        });
        read.ok();
    }
    records
}
