//! An experiment that is ready to run.

use super::claims::ClaimSpec;
use super::entries::Vocabulary;
use super::marks::{Alternative, Provenance};
use super::overrides::Overrides;
use super::paired_test::Test;
use super::points::{Point, Sweep};
use super::source::Source;
use crate::scenario::{FullKey, Value};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A checked experiment: nothing in it can be refused any more.
#[derive(Debug)]
pub(crate) struct Experiment {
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
    pub columns: Vec<FullKey>,
    pub sweeps: Vec<Sweep>,
    pub vocabulary: Vocabulary,
    pub test: Test,
    /// Each repeat stands after its main claim.
    pub claims: Vec<ClaimSpec>,
    pub provenance: Vec<Provenance>,
    /// With `--robust`, the file as it would be under each alternative, with the claims to judge again.
    pub under_alternatives: Vec<Experiment>,
    /// The `or` value that stands in place of its mark's, in an experiment that `--robust` has made.
    pub under: Option<Alternative>,
    /// A line for each movement and request file: what was read from it.
    pub inputs: Vec<String>,
    /// Where the input may not mean what its author thinks. `--strict` makes them errors.
    pub warnings: Vec<String>,
}

impl Experiment {
    /// Adds the warnings that it does not have yet.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        let mut said: HashSet<String> = self.warnings.iter().cloned().collect();
        for warning in warnings {
            if said.insert(warning.clone()) {
                self.warnings.push(warning);
            }
        }
    }

    /// Its results folder.
    pub(crate) fn folder(&self, out: &Path) -> PathBuf {
        out.join(format!("{}{}", self.name, if self.quick { "-quick" } else { "" }))
    }

    /// A point's values, as `KEY=VALUE KEY=VALUE`.
    pub(crate) fn describe(&self, point: &Point) -> String {
        let mut words = Vec::new();
        for (column, value) in self.columns.iter().zip(&point.values) {
            if *value != Value::Unset {
                words.push(format!("{}={}", column.name, column.write(value)));
            }
        }
        words.join(" ")
    }

    /// The command that repeats one run. `point` counts through all sweeps.
    pub(crate) fn inspect_command(&self, point: usize, seed: u64) -> String {
        let [_, file] = self.source.arguments();
        let overrides =
            Overrides { seeds: None, robust: false, ..self.overrides.clone() }.arguments();
        let run = ["--point".to_owned(), point.to_string(), "--seed".to_owned(), seed.to_string()];
        crate::shell::own_command(
            ["inspect".to_owned(), file].into_iter().chain(overrides).chain(run),
        )
    }

    pub(crate) fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn sweep(&self, name: &str) -> Option<usize> {
        self.sweeps.iter().position(|sweep| sweep.name.to_lowercase() == name.to_lowercase())
    }
}
