//! The command line: arguments in, messages out.

mod compare;
mod draw;
mod dry_run;
mod init;
mod inspect;
mod list;
mod new_crate;
mod run;
mod schema;
mod selection;
mod summary;
mod terminal;
mod validate;

use crate::{Error, schemes::Registry, shell, sweep};
use clap::{CommandFactory, Parser};
use std::{path::PathBuf, process::ExitCode};

const EXAMPLES: &str = "\
Examples:
  hopsweep init && hopsweep run                a first experiment
  hopsweep reproduce group-caching             a paper's figures
  hopsweep run my.toml --set cache.size=400kB  one key changed
  hopsweep run my.toml --seeds 100 --slurm 20  on a cluster
  hopsweep compare results/my --baseline zone  paired differences from stored results

Exit status: 0 done; 1 a run or a write failed; 2 bad input; 130 interrupted.";

const RUN_EXAMPLES: &str = "\
Examples:
  hopsweep run my.toml --dry-run
  hopsweep run my.toml --robust
  hopsweep run my.toml --sweep churn --set scheme.name=zone,group
  hopsweep run my.toml --slurm 20 --sbatch-arg=--time=30";

const REPRODUCE_EXAMPLES: &str = "\
Examples:
  hopsweep reproduce
  hopsweep reproduce group-caching --verbose
  hopsweep reproduce tcca --set network.range=250m --out wide";

/// Experiments on cooperative caching in mobile ad hoc networks
#[derive(Parser)]
#[command(name = "hopsweep", version, after_help = EXAMPLES)]
enum Command {
    /// Run experiment files: simulate what is not stored yet, aggregate, draw
    #[command(after_help = RUN_EXAMPLES)]
    Run {
        #[arg(value_name = "FILE", default_value = init::STARTER_FILE)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        flags: run::Flags,
    },
    /// Run the built-in experiments, and write index.html over them
    #[command(after_help = REPRODUCE_EXAMPLES)]
    Reproduce {
        /// Of `hopsweep list experiments`; all unless given
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        flags: run::Flags,
    },
    /// Make figures, tables, claims and the report from stored results, without simulating
    Draw(draw::Args),
    /// Print paired comparisons from stored results, without simulating
    Compare(compare::Args),
    /// Simulate one run, and write its requests, its movement and a picture of its network
    Inspect(inspect::Args),
    /// Write a commented starter experiment, a copy of a built-in one, or a crate for your own scheme; never overwrites
    Init {
        /// A built-in experiment to copy, or FILE.toml for the starter
        #[arg(default_value = init::STARTER_FILE, conflicts_with = "scheme")]
        name: String,
        /// Make the crate NAME/, with a scheme of this name in src/main.rs
        #[arg(long, value_name = "NAME")]
        scheme: Option<String>,
        /// Begin that scheme as a copy of this built-in one
        #[arg(long, value_name = "SCHEME", requires = "scheme")]
        from: Option<String>,
    },
    /// Print the reference of schemes, policies, keys, metrics or built-in experiments
    List {
        topic: list::Topic,
        /// As a Markdown table
        #[arg(long)]
        markdown: bool,
    },
    /// Compare the simulator with ns-2, Icarus, libCacheSim, SUMO and closed forms
    Validate(validate::Args),
    /// Print the JSON Schema of experiment files, for editors
    Schema,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(hopsweep completions bash)")]
    Completions { shell: clap_complete::Shell },
}

pub(crate) fn main(registry: &Registry) -> ExitCode {
    let command = Command::parse();
    sweep::interrupt::install();
    match dispatch(command, registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            sweep::say(&format!("error: {error}"));
            ExitCode::from(error.exit_status())
        }
    }
}

fn dispatch(command: Command, registry: &Registry) -> Result<(), Error> {
    match command {
        Command::Run { files, flags } => return run::run(&files, &flags, registry),
        Command::Reproduce { names, flags } => return run::reproduce(&names, &flags, registry),
        Command::Draw(args) => return draw::run(&args, registry),
        Command::Compare(args) => return compare::run(&args, registry),
        Command::Inspect(args) => return inspect::run(&args, registry),
        Command::Validate(args) => return validate::run(&args),
        Command::Init { scheme: Some(scheme), from, .. } => {
            return new_crate::run(&scheme, from.as_deref());
        }
        Command::Init { name, .. } => return init::run(&name),
        Command::List { topic, markdown } => {
            terminal::print(&list::text(topic, markdown, registry))
        }
        Command::Schema => terminal::print(&format!("{:#}\n", schema::schema(registry))),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), shell::program(), &mut script);
            terminal::print(&String::from_utf8_lossy(&script));
        }
    }
    Ok(())
}
