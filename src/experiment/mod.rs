//! From an experiment file and the command line's overrides to checked scenarios.

mod built_in;
mod catalog;
pub mod document;
mod expand;
mod file;
mod grid;
mod input_files;
pub mod limits;
mod load;
mod overrides;
mod quick;
pub mod schema;
mod seeds;
mod source;
#[cfg(test)]
mod tests;
mod unused_keys;
mod values;

pub(crate) use crate::problem::{self, Problem};
pub use catalog::Catalog;
pub use overrides::Overrides;
pub use seeds::{Precision, Seeds};
pub use source::{Origin, Source};

use crate::scenario::{Key, Scenario, Value};
use crate::sim::Metrics;
use crate::world::Inputs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The name of the column that holds the labels of variants.
pub const VARIANT: &str = "variant";
/// The index of `scheme.name` among the columns.
pub const SCHEME_COLUMN: usize = 0;

/// A checked experiment: nothing in it can be refused any more.
#[derive(Debug)]
pub struct Experiment {
    /// The file's stem.
    pub name: String,
    pub title: String,
    pub description: String,
    pub source: Source,
    pub quick: bool,
    /// The `--set` and `--sweep` arguments, word by word.
    pub narrowed: Vec<String>,
    pub overrides: Overrides,
    /// The shell command that runs this experiment again, with all flags that change its results.
    pub command: String,
    /// `scheme.name`, then `variant` if a sweep has variants, then every key that a sweep varies.
    pub columns: Vec<Column>,
    pub sweeps: Vec<Sweep>,
    pub provenance: Vec<Provenance>,
    /// A line for each movement and request file: what was read from it.
    pub inputs: Vec<String>,
    /// Where the input may not mean what its author thinks. `--strict` makes them errors.
    pub warnings: Vec<String>,
}

impl Experiment {
    /// Its results folder.
    pub fn folder(&self, out: &Path) -> PathBuf {
        out.join(format!("{}{}", self.name, if self.quick { "-quick" } else { "" }))
    }

    /// A point's values, as `KEY=VALUE KEY=VALUE`.
    pub fn describe(&self, point: &Point) -> String {
        let set =
            self.columns.iter().zip(&point.values).filter(|(_, value)| **value != Value::Unset);
        let words =
            set.map(|(column, value)| format!("{}={}", column.name, column.key.write(value)));
        words.collect::<Vec<_>>().join(" ")
    }

    /// The command that repeats one run. `point` counts through all sweeps.
    pub fn inspect_command(&self, point: usize, seed: u64) -> String {
        let [_, file] = self.source.arguments();
        let overrides = Overrides { seeds: None, ..self.overrides.clone() }.arguments();
        let run = ["--point".to_owned(), point.to_string(), "--seed".to_owned(), seed.to_string()];
        crate::shell::own_command(
            ["inspect".to_owned(), file].into_iter().chain(overrides).chain(run),
        )
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))
    }

    pub fn sweep(&self, name: &str) -> Option<usize> {
        self.sweeps.iter().position(|sweep| sweep.name.to_lowercase() == name.to_lowercase())
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    /// In full; the `key` of a scheme's option has only the short name.
    pub name: String,
    pub key: Key,
}

#[derive(Debug)]
pub struct Sweep {
    pub name: String,
    pub description: String,
    pub seeds: Seeds,
    /// Each axis as indices of columns. Zipped keys are one axis; so are variants, `variant` first.
    pub axes: Vec<Vec<usize>>,
    /// The last axis varies fastest. No two points have the same values.
    pub points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Point {
    /// One for each column, defaults filled in. Another scheme's option is [`Value::Unset`].
    pub values: Vec<Value>,
    pub scenario: Scenario,
    pub inputs: Arc<InputFiles>,
}

/// What a point's movement and request files hold.
#[derive(Default)]
pub struct InputFiles {
    pub content: Inputs,
    pub files: Vec<InputFile>,
}

impl std::fmt::Debug for InputFiles {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.files.fmt(formatter)
    }
}

#[derive(Clone, Debug)]
pub struct InputFile {
    pub path: PathBuf,
    /// Of the file's bytes, in hexadecimal.
    pub sha256: String,
    /// Of what was read from it, so a file that changes meanwhile cannot mislabel a run.
    pub content_digest: [u8; 32],
}

/// Where a value of the file comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Provenance {
    /// `None` for the base scenario.
    pub sweep: Option<String>,
    pub key: String,
    /// As written: "10 s", "200 kB to 1400 kB by 200 kB".
    pub value: String,
    /// False for a value of the paper.
    pub assumed: bool,
    /// The place in the paper, or the reason for the assumption.
    pub note: String,
}

/// A finished run. Lists of them are ordered by sweep, point and seed.
#[derive(Clone, Debug)]
pub struct Run {
    pub sweep: usize,
    pub point: usize,
    pub seed: u64,
    pub metrics: Metrics,
}
