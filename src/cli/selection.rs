//! The flags that `run`, `reproduce`, `draw` and `inspect` share.

use crate::Error;
use crate::experiment::{Experiment, Overrides};
use crate::sweep::say;
use std::path::PathBuf;

/// The flags that `inspect` has too.
#[derive(clap::Args)]
pub(super) struct CommonFlags {
    /// Results go to DIR/<file stem>/
    #[arg(long, value_name = "DIR", default_value = "results")]
    pub out: PathBuf,
    /// Override a key; on a swept key this replaces the axis, and takes a list: a,b,c
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Only this sweep; repeatable
    #[arg(long, value_name = "NAME")]
    sweep: Vec<String>,
    /// Only check the set-up: two seeds on cold caches, no verdicts; goes to DIR/<file stem>-quick/
    #[arg(long)]
    pub quick: bool,
    /// Make every warning about the input an error
    #[arg(long)]
    strict: bool,
}

impl CommonFlags {
    pub(super) fn overrides(&self) -> Overrides {
        Overrides {
            set: self.set.clone(),
            sweeps: self.sweep.clone(),
            seeds: None,
            quick: self.quick,
            robust: false,
        }
    }

    /// Prints the warnings about the input, or with `--strict` refuses it for them.
    pub(super) fn warn<'a>(
        &self,
        experiments: impl IntoIterator<Item = &'a Experiment>,
    ) -> Result<(), Error> {
        let mut lines = Vec::new();
        for experiment in experiments {
            for warning in &experiment.warnings {
                lines.push(format!("{}: {warning}", experiment.name));
            }
        }
        if self.strict && !lines.is_empty() {
            return Err(Error::input(format!(
                "--strict refuses an input that has warnings:\n  {}",
                lines.join("\n  ")
            )));
        }
        for line in lines {
            say(&format!("warning: {line}"));
        }
        Ok(())
    }
}
