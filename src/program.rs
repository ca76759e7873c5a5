//! The entry point for programs: the command line, or a sweep into a data frame.

use crate::experiment::{Origin, Source};
use crate::policy::Policy;
use crate::runs::Runs;
use crate::scheme::Scheme;
use crate::schemes::{Entry, Registry};
use crate::{Error, cli, legacy, study};
use hopsweep_sim::policy::PolicyEntry;
use polars::frame::DataFrame;
use std::{path::Path, process::ExitCode};

/// hopsweep with the built-in schemes and those that you add.
///
/// ```
/// let runs = hopsweep::Hopsweep::new().simulate_str(
///     r#"
///     seeds = 2
///     time.duration = "20 s"
///     [sweep.schemes]
///     scheme.name = ["none", "simple"]
///     "#,
/// )?;
/// assert_eq!(runs.texts("scheme.name")?, ["none", "none", "simple", "simple"]);
/// assert_eq!(runs.numbers("seed")?, [1.0, 2.0, 1.0, 2.0]);
/// assert_eq!(runs.numbers("hit_ratio")?[..2], [0.0, 0.0]);
/// assert!(runs.warnings().iter().any(|warning| warning.contains("no path")));
/// assert!(runs.numbers("hit_rate").unwrap_err().to_string().contains("hit_ratio"));
/// # Ok::<(), hopsweep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hopsweep {
    registry: Registry,
}

impl Default for Hopsweep {
    fn default() -> Self {
        Self::new()
    }
}

impl Hopsweep {
    /// With the built-in schemes.
    pub fn new() -> Self {
        Self { registry: crate::schemes::registry() }
    }

    /// Adds a scheme, in place of any other of its name.
    #[must_use]
    pub fn with_scheme<S: Scheme>(mut self) -> Self {
        self.registry.register(Entry::of::<S>());
        self
    }

    /// The same for a scheme on the legacy API.
    #[doc(hidden)]
    #[must_use]
    pub fn scheme<S: legacy::Scheme>(mut self) -> Self {
        self.registry.register(legacy::entry::<S>());
        self
    }

    /// Adds a replacement policy, in place of any other of its name.
    #[must_use]
    pub fn with_policy<P: Policy>(mut self) -> Self {
        self.registry.register_policy(PolicyEntry::of::<P>());
        self
    }

    /// Runs the whole command line on this process's arguments; return the result from `main`.
    ///
    /// Slurm tasks start this same executable. Stored runs of an added scheme are reused only by the
    /// executable that made them, so editing the scheme never brings back stale results.
    #[must_use]
    pub fn main(&self) -> ExitCode {
        cli::main(&self.registry)
    }

    /// Simulates an experiment file on all CPUs, and returns the rows of `runs.csv`.
    ///
    /// Nothing is printed, stored or reused. [`Runs::warnings`] has what the command would warn of.
    ///
    /// # Errors
    ///
    /// When the file is refused, or a run panics.
    pub fn simulate_file(&self, path: impl AsRef<Path>) -> Result<Runs, Error> {
        study::run_in_memory(&Source::read(path.as_ref())?, &self.registry)
    }

    /// The same for a file's text. Its paths are relative to the working folder.
    ///
    /// # Errors
    ///
    /// When the text is refused, or a run panics.
    pub fn simulate_str(&self, toml: &str) -> Result<Runs, Error> {
        let source =
            Source { name: "experiment".to_owned(), origin: Origin::Memory, text: toml.to_owned() };
        study::run_in_memory(&source, &self.registry)
    }

    /// The legacy form of `simulate_file`, which ties its caller to one version of polars.
    #[doc(hidden)]
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<DataFrame, Error> {
        Ok(self.simulate_file(path)?.table)
    }

    #[doc(hidden)]
    pub fn run_str(&self, toml: &str) -> Result<DataFrame, Error> {
        Ok(self.simulate_str(toml)?.table)
    }
}
