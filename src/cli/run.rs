//! `run` and `reproduce`.

use super::{dry_run, selection::CommonFlags, summary::Printer, terminal};
use crate::Error;
use crate::experiment::{Overrides, Seeds, Source};
use crate::report::{self, terminal::Detail};
use crate::schemes::{self, Registry};
use crate::study::{self, Mode, Options, Study};
use crate::sweep::{Staged, say};
use clap::builder::RangedU64ValueParser;
use std::path::PathBuf;

const MOST_SHARDS: u64 = 100_000;

#[derive(clap::Args)]
pub(super) struct Flags {
    #[command(flatten)]
    selection: CommonFlags,
    /// Seeds 1 to N in place of the file's; or a list and ranges, such as 3,7,11-20
    #[arg(long, value_name = "N")]
    seeds: Option<Seeds>,
    /// Also judge each claim under each `or` value, one at a time
    #[arg(long)]
    robust: bool,
    /// Also print every repeat, alternative and caveat, which the report always has
    #[arg(long)]
    verbose: bool,
    /// [default: the CPUs that this process may use]
    #[arg(long, value_name = "N", value_parser = up_to(1024))]
    threads: Option<usize>,
    /// Check the file and print the grid: points, runs, how many are stored
    #[arg(long)]
    dry_run: bool,
    /// Simulate again what is stored
    #[arg(long)]
    fresh: bool,
    /// Simulate part I (from 0) of N and only store it; a later plain call assembles
    #[arg(long, value_name = "I/N", value_parser = parse_shard, conflicts_with = "slurm")]
    shard: Option<(usize, usize)>,
    /// Run the shards as a Slurm job array of N tasks, wait, and assemble
    #[arg(long, value_name = "N", value_parser = up_to(MOST_SHARDS))]
    slurm: Option<usize>,
    /// Pass an argument to sbatch; repeatable
    #[arg(long, value_name = "ARG", requires = "slurm", allow_hyphen_values = true)]
    sbatch_arg: Vec<String>,
    /// Given to Slurm tasks: the call whose runs they add to.
    #[arg(long, hide = true, requires = "shard")]
    call: Option<u64>,
}

impl Flags {
    fn overrides(&self) -> Overrides {
        Overrides { seeds: self.seeds.clone(), robust: self.robust, ..self.selection.overrides() }
    }

    fn options(&self, detail: Detail) -> Options {
        let mode = match (self.shard, self.slurm) {
            (Some((index, count)), _) => Mode::Shard { index, count },
            (None, Some(tasks)) => Mode::Slurm { tasks, sbatch_arguments: self.sbatch_arg.clone() },
            (None, None) => Mode::Local,
        };
        Options {
            out: self.selection.out.clone(),
            fresh: self.fresh,
            call: self.call,
            threads: self.threads,
            mode,
            detail,
        }
    }
}

fn up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn parse_shard(text: &str) -> Result<(usize, usize), Error> {
    if let Some((index, count)) = text.split_once('/')
        && let (Ok(index), Ok(count)) = (index.parse::<usize>(), count.parse::<usize>())
        && index < count
        && count as u64 <= MOST_SHARDS
    {
        return Ok((index, count));
    }
    Err(Error::input(format!(
        "write I/N with I from 0 to N-1 and N at most {MOST_SHARDS}, such as 0/4"
    )))
}

pub(super) fn run(files: &[PathBuf], flags: &Flags, registry: &Registry) -> Result<(), Error> {
    let sources = files.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
    let mut printer = Printer::new(Detail::Usual, flags.verbose);
    let studies = study::load(&sources, &flags.overrides(), registry)?;
    run_all(&studies, flags, registry, &mut printer)
}

pub(super) fn reproduce(names: &[String], flags: &Flags, registry: &Registry) -> Result<(), Error> {
    let sources = match names {
        [] => Source::all_built_in().collect(),
        _ => names.iter().map(|name| Source::built_in(name)).collect::<Result<Vec<_>, _>>()?,
    };
    let mut printer = Printer::new(Detail::Brief, flags.verbose);
    let studies = study::load(&sources, &flags.overrides(), registry)?;
    let outcome = run_all(&studies, flags, registry, &mut printer);
    printer.finish();
    let out = &flags.selection.out;
    let refused = outcome.as_ref().is_err_and(Error::is_bad_input);
    if refused || flags.dry_run || flags.shard.is_some() {
        return outcome;
    }
    let index = out.join("index.html");
    let indexed = report::index(out)
        .and_then(|page| Staged::write(&index, |out| out.write_all(page.as_bytes()))?.commit());
    outcome.and(indexed)?;
    if flags.selection.quick && !flags.verbose {
        terminal::print(&format!("{}\n", report::QUICK_STAMP));
    }
    terminal::print(&format!("All figures: {}\n", index.display()));
    Ok(())
}

fn run_all(
    studies: &[Study],
    flags: &Flags,
    registry: &Registry,
    printer: &mut Printer,
) -> Result<(), Error> {
    let options = flags.options(printer.detail);
    if !flags.dry_run {
        for Study { experiment, .. } in studies {
            for line in &experiment.inputs {
                say(&format!("{}: read {line}", experiment.name));
            }
        }
    }
    flags.selection.warn(studies.iter().map(|study| &study.experiment))?;
    if !options.is_shard()
        && let Some(warning) = schemes::slow_build()
    {
        say(&format!("warning: {warning}"));
    }
    let mut opened = study::open(studies, &options, registry)?;
    if flags.dry_run {
        for open in &mut opened {
            terminal::print(&dry_run::describe(&mut open.session)?);
        }
        return Ok(());
    }
    study::run(opened, &options, |summary| printer.print(&summary))
}
