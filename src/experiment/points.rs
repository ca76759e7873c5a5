//! The sweeps of a checked experiment, their points and their runs.

use super::rivals::Rivals;
use super::seeds::Seeds;
use crate::scenario::{Scenario, Value};
use crate::sim::Metrics;
use crate::world::Inputs;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The name of the column that holds the labels of variants.
pub(crate) const VARIANT: &str = "variant";
/// The index of `scheme.name` among the columns.
pub(crate) const SCHEME_COLUMN: usize = 0;

#[derive(Debug)]
pub(crate) struct Sweep {
    pub name: String,
    pub description: String,
    pub seeds: Seeds,
    /// Whether `--robust` judges the claims over it.
    pub is_robust: bool,
    /// A hash of its values and seeds, those without effect too: an alternative may give them one.
    pub digest: String,
    /// Each axis as indices of columns. Zipped keys are one axis; so are variants, `variant` first.
    pub axes: Vec<Vec<usize>>,
    /// The last axis varies fastest. No two points have the same values.
    pub points: Vec<Point>,
    /// Which of them are compared with each other.
    pub rivals: Rivals,
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// One for each column, defaults filled in. Another scheme's option is [`Value::Unset`].
    pub values: Vec<Value>,
    pub scenario: Scenario,
    pub inputs: Arc<InputFiles>,
    /// With `{seed}` in a path, the point under each seed's files. It is itself as under the first.
    pub by_seed: BTreeMap<u64, Point>,
}

impl Point {
    /// The point as this seed runs it.
    pub(crate) fn at(&self, seed: u64) -> &Point {
        self.by_seed.get(&seed).unwrap_or(self)
    }

    /// A cache size in items, as the tables give it. The scenario has another where the scheme stores nothing.
    pub(crate) fn bytes_of(&self, items: f64) -> u64 {
        self.scenario.setting.data.bytes_of(items)
    }
}

/// What a point's input files hold.
#[derive(Default)]
pub(crate) struct InputFiles {
    pub content: Inputs,
    pub files: Vec<InputFile>,
}

impl std::fmt::Debug for InputFiles {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.files.fmt(formatter)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct InputFile {
    pub path: PathBuf,
    /// Of the file's bytes, in hexadecimal.
    pub sha256: String,
    /// Of what was read from it, so a file that changes meanwhile cannot mislabel a run.
    pub content_digest: [u8; 32],
}

/// A finished run. Lists of them are ordered by sweep, point and seed.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub sweep: usize,
    pub point: usize,
    pub seed: u64,
    pub metrics: Metrics,
}
