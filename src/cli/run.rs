//! `run` and `reproduce`.

use super::{dry_run, summary::Printer, terminal};
use crate::analysis::{Results, Warning};
use crate::experiment::{Experiment, Overrides, Seeds, Source};
use crate::report::presentation::Presentation;
use crate::report::{self, terminal::Detail};
use crate::sweep::{self, Call, Session, Slurm, Staged, say};
use crate::{Error, schemes::Registry};
use clap::builder::RangedU64ValueParser;
use std::path::PathBuf;

const MOST_SHARDS: u64 = 100_000;

/// The flags that `inspect` has too.
#[derive(clap::Args)]
pub(super) struct Selection {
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
    quick: bool,
    /// Make every warning about the input an error
    #[arg(long)]
    strict: bool,
}

impl Selection {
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
    pub(super) fn warn(&self, experiments: &[Experiment]) -> Result<(), Error> {
        let mut lines = Vec::new();
        for experiment in experiments {
            lines.extend(
                experiment.warnings.iter().map(|warning| format!("{}: {warning}", experiment.name)),
            );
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

#[derive(clap::Args)]
pub(super) struct Flags {
    #[command(flatten)]
    selection: Selection,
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

fn up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn parse_shard(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers.filter(|&(index, count)| index < count && count as u64 <= MOST_SHARDS).ok_or_else(
        || format!("write I/N with I from 0 to N-1 and N at most {MOST_SHARDS}, such as 0/4"),
    )
}

pub(super) fn run(files: &[PathBuf], flags: &Flags, registry: &Registry) -> Result<(), Error> {
    let sources = files.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
    let mut printer = Printer::new(Detail::Usual, flags.verbose);
    run_all(load(&sources, flags, registry)?, flags, registry, &mut printer)
}

pub(super) fn reproduce(names: &[String], flags: &Flags, registry: &Registry) -> Result<(), Error> {
    let sources = match names {
        [] => Source::all_built_in().collect(),
        _ => names.iter().map(|name| Source::built_in(name)).collect::<Result<Vec<_>, _>>()?,
    };
    let mut printer = Printer::new(Detail::Brief, flags.verbose);
    let outcome = run_all(load(&sources, flags, registry)?, flags, registry, &mut printer);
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

/// Of several files, `--sweep` selects those that have such a sweep.
fn load(sources: &[Source], flags: &Flags, registry: &Registry) -> Result<Vec<Experiment>, Error> {
    let mut experiments: Vec<Experiment> = Vec::new();
    for source in sources {
        let mut overrides = Overrides {
            seeds: flags.seeds.clone(),
            robust: flags.robust,
            ..flags.selection.overrides()
        };
        overrides.sweeps.retain(|name| {
            source.has_sweep(name) || !sources.iter().any(|other| other.has_sweep(name))
        });
        let experiment = Experiment::load(source, &overrides, registry)?;
        if overrides.sweeps.is_empty() && !flags.selection.sweep.is_empty() {
            continue;
        }
        match experiments
            .iter()
            .find(|earlier| earlier.name.to_lowercase() == source.name.to_lowercase())
        {
            None => experiments.push(experiment),
            Some(earlier) if earlier.source.origin == source.origin => {}
            Some(earlier) => {
                let (first, second) = (earlier.source.label(), source.label());
                return Err(Error::input(format!(
                    "{first} and {second} would share a results folder; rename one"
                )));
            }
        }
    }
    Ok(experiments)
}

/// Checks everything first. After that, one experiment's failure does not stop the others.
fn run_all(
    mut experiments: Vec<Experiment>,
    flags: &Flags,
    registry: &Registry,
    printer: &mut Printer,
) -> Result<(), Error> {
    let mut presentations = Vec::new();
    for experiment in &mut experiments {
        presentations.push(Presentation::read(experiment, registry)?);
        experiment.prepare_alternatives(registry)?;
    }
    let experiments = &experiments;
    if !flags.dry_run {
        for experiment in experiments {
            for line in &experiment.inputs {
                say(&format!("{}: read {line}", experiment.name));
            }
        }
    }
    flags.selection.warn(experiments)?;
    if let Some(warning) = crate::schemes::slow_build().filter(|_| flags.shard.is_none()) {
        say(&format!("warning: {warning}"));
    }
    let new_call = Call::new(flags.fresh);
    let mut sessions = Vec::new();
    let mut fresh_calls = Vec::new();
    for experiment in experiments {
        if flags.robust && experiment.under_alternatives.is_empty() {
            say(&format!(
                "{}: --robust has nothing to try; it needs a value with `or`, and a claim on sweeps without robust = false",
                experiment.name
            ));
        }
        let folder = experiment.folder(&flags.selection.out);
        let mut call = Call { number: flags.call.unwrap_or(new_call.number), ..new_call };
        if flags.fresh && flags.shard.is_none() {
            if let Some(unfinished) = Call::unfinished(&folder) {
                say(&format!(
                    "{}: going on with a --fresh call that did not finish",
                    experiment.name
                ));
                call = unfinished;
            }
            fresh_calls.push((folder, call));
        }
        let session = Session::open(experiment, registry, &flags.selection.out, call)?;
        if flags.shard.is_none() {
            session.explain_change()?;
        }
        sessions.push(session);
    }
    if flags.dry_run {
        for session in &mut sessions {
            terminal::print(&dry_run::describe(session)?);
        }
        return Ok(());
    }
    if flags.shard.is_none() {
        sessions.iter().try_for_each(Session::check_writable)?;
    }
    for (folder, call) in &fresh_calls {
        call.begin(folder)?;
    }
    let pool = sweep::thread_pool(flags.threads.unwrap_or_else(sweep::available_threads))?;
    let mut failed = Vec::new();
    for (session, presentation) in sessions.into_iter().zip(&presentations) {
        let name = session.plan.experiment.name.as_str();
        match run_one(session, presentation, flags, &pool, printer) {
            Err(error) if error.is_bad_input() || experiments.len() == 1 => return Err(error),
            Err(error) => {
                say(&format!("error: {name}: {error}"));
                failed.push(name);
            }
            Ok(()) => {}
        }
    }
    if !failed.is_empty() {
        return Err(Error::failed(format!("not finished: {}", failed.join(", "))));
    }
    // Only now, so that a repeat after an interruption does not redo the experiments that were done.
    for (folder, _) in &fresh_calls {
        Call::finish(folder);
    }
    Ok(())
}

fn run_one(
    mut session: Session,
    presentation: &Presentation,
    flags: &Flags,
    pool: &rayon::ThreadPool,
    printer: &mut Printer,
) -> Result<(), Error> {
    if let Some((index, count)) = flags.shard {
        return session.shard(index, count, pool);
    }
    let experiment = session.plan.experiment;
    let slurm = flags.slurm.map(|tasks| {
        let [command, file] = experiment.source.arguments();
        let out = format!("--out={}", flags.selection.out.display());
        let arguments = [command, file, out].into_iter().chain(experiment.overrides.arguments());
        Slurm {
            tasks,
            sbatch_arguments: flags.sbatch_arg.clone(),
            threads: flags.threads,
            arguments: arguments.collect(),
        }
    });
    session.complete(pool, slurm.as_ref())?;
    let (text, warnings) = pool.install(|| publish(&session, presentation, printer.detail))?;
    printer.experiment(&experiment.name, &text, &warnings, &session.folder);
    Ok(())
}

/// Analyses, renders and writes a complete session. Returns text and warnings for the terminal.
fn publish(
    session: &Session,
    presentation: &Presentation,
    detail: Detail,
) -> Result<(String, Vec<Warning>), Error> {
    let runs = session.runs();
    let results = Results::new(session.plan.experiment, &runs).map_err(Error::failed)?;
    let record = session.robustness(&results)?;
    let mut rendered =
        report::render(&results, presentation, session.own_runs(), record.as_ref(), detail)?;
    rendered.files.extend(report::run_files(&results, record.as_ref()));
    let left_alone = session.publish(&rendered.files, presentation.overlay_files())?;

    let mut warnings = Vec::from_iter(session.warnings().into_iter().map(Warning::from));
    warnings.extend(rendered.warnings);
    warnings.extend(left_alone.into_iter().map(Warning::from));
    Ok((rendered.text, warnings))
}
