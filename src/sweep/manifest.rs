//! `manifest.json`: what made a results folder, where and when.

use super::key::Digest;
use super::plan::Plan;
use super::simulator::Program;
use super::store::{self, StoredRuns};
use crate::Error;
use crate::experiment::Point;
use crate::scenario::{Scenario, Value};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Component, Path};
use std::{fs, time::SystemTime};

pub(crate) const NAME: &str = "manifest.json";
/// Stands in its place while the folder's files are being replaced.
pub(super) const INCOMPLETE: &str = "INCOMPLETE";
const FORMAT: u64 = 1;
/// The points come last and may be many, so readers stop here.
pub(super) const POINTS: &str = ",\n  \"points\": [";

/// SHA-256 by relative path.
pub(crate) type Hashes = BTreeMap<String, String>;

/// What one call did.
pub(super) struct Work {
    pub program: Program,
    pub overlays: Hashes,
    pub started: SystemTime,
    pub threads: usize,
    pub simulated: usize,
}

#[derive(Serialize)]
struct PointEntry<'a> {
    sweep: &'a str,
    values: BTreeMap<&'a str, serde_json::Value>,
    seeds: u64,
    /// Spent on its runs, by whichever call simulated them.
    seconds: f64,
    inputs: Vec<&'a str>,
    /// With a seed, what its runs are stored under. One for each seed where those read their own files.
    keys: Vec<String>,
    scenario: &'a Scenario,
}

pub(super) fn write(
    plan: &Plan,
    results: &StoredRuns,
    work: &Work,
    files: &Hashes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let experiment = plan.experiment;
    let mut inputs = BTreeMap::new();
    for planned in &plan.points {
        for file in planned.files() {
            inputs.insert(file.path.to_string_lossy(), &file.sha256);
        }
    }
    let distinct = plan.distinct();
    let time = |time| humantime::format_rfc3339_seconds(time).to_string();
    let head = serde_json::to_string_pretty(&json!({
        "format": FORMAT,
        "program": work.program,
        "experiment": {
            "name": experiment.name,
            "command": experiment.command,
            "quick": experiment.quick,
            "narrowed": experiment.narrowed,
            "text": experiment.source.text,
        },
        "inputs": inputs,
        "overlays": work.overlays,
        "host": {
            "name": gethostname::gethostname().to_string_lossy(),
            "os": std::env::consts::OS,
            "arch": std::env::consts::ARCH,
            "threads": work.threads,
        },
        "runs": {
            "distinct": distinct.len(),
            "simulated": work.simulated,
            "reused": distinct.len().saturating_sub(work.simulated),
        },
        "timings": {
            "started": time(work.started),
            "finished": time(SystemTime::now()),
            "call_seconds": work.started.elapsed().unwrap_or_default().as_secs_f64(),
            "run_seconds": distinct.iter().map(|key| results[key].seconds).sum::<f64>(),
        },
        "files": files,
    }))?;
    write!(out, "{}{POINTS}", head.trim_end_matches('}').trim_end())?;
    for (index, planned) in plan.points_of(plan.own()).enumerate() {
        let point = planned.point;
        let mut values = BTreeMap::new();
        for (column, value) in experiment.columns.iter().zip(&point.values) {
            values.insert(column.name.as_str(), as_json(value, point));
        }
        let entry = PointEntry {
            sweep: &experiment.sweeps[planned.id.sweep].name,
            values,
            seeds: planned.seeds,
            seconds: planned.keys().map(|key| results[&key].seconds).sum(),
            inputs: planned.files().into_iter().map(|file| file.sha256.as_str()).collect(),
            keys: planned.digests.iter().map(|(digest, _)| in_hex(digest)).collect(),
            scenario: &point.scenario,
        };
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n    {}", serde_json::to_string(&entry)?)?;
    }
    writeln!(out, "\n  ]\n}}")
}

pub(super) fn in_hex(digest: &Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(*digest))
}

#[derive(Deserialize)]
pub(super) struct ListedPoint {
    pub sweep: String,
    pub values: BTreeMap<String, serde_json::Value>,
    pub keys: Vec<String>,
}

/// `None` if the manifest is missing, damaged, or from a release that listed no keys.
pub(super) fn points(folder: &Path) -> Option<Vec<ListedPoint>> {
    #[derive(Deserialize)]
    struct Listed {
        points: Vec<ListedPoint>,
    }
    let file = io::BufReader::new(fs::File::open(folder.join(NAME)).ok()?);
    Some(serde_json::from_reader::<_, Listed>(file).ok()?.points)
}

fn as_json(value: &Value, point: &Point) -> serde_json::Value {
    match value {
        Value::Number(number) => json!(number),
        Value::Items(items) => json!(point.bytes_of(*items)),
        Value::Switch(switch) => json!(switch),
        Value::Text(text) => json!(text),
        Value::Unset => json!(null),
    }
}

/// Refuses a folder that a newer release wrote.
pub(crate) fn check_format(folder: &Path) -> Result<(), Error> {
    Head::read(folder).map(drop)
}

/// The experiment as it was when the runs were made.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct MadeFrom {
    pub command: String,
    /// The `--set` and `--sweep` arguments, word by word.
    pub narrowed: Vec<String>,
    pub text: String,
    /// The movement and request files.
    #[serde(skip)]
    pub inputs: Hashes,
}

/// What a later call needs of a manifest.
#[derive(Default, Deserialize)]
pub(super) struct Head {
    #[serde(default)]
    pub experiment: MadeFrom,
    #[serde(default)]
    pub inputs: Hashes,
    #[serde(default)]
    pub program: Program,
    #[serde(default)]
    pub timings: Timings,
    #[serde(default)]
    pub files: Hashes,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Timings {
    pub finished: String,
}

impl Head {
    /// `None` if the folder's manifest is missing or damaged.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(NAME);
        let text = fs::read_to_string(&path).unwrap_or_default();
        let parse = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
        let short = text.split_once(POINTS).and_then(|(head, _)| parse(&format!("{head}}}")));
        let Some(json) = short.or_else(|| parse(&text)) else { return Ok(None) };
        let Some(format) = json["format"].as_u64() else { return Ok(None) };
        if format > FORMAT {
            return Err(store::newer(&path, format, FORMAT));
        }
        let Ok(mut head) = serde_json::from_value::<Self>(json) else { return Ok(None) };
        head.files.retain(|path, _| is_inside(path));
        Ok(Some(head))
    }
}

/// Whether a listed path stays within the results folder.
pub(super) fn is_inside(path: &str) -> bool {
    Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
}
