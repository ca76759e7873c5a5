//! From experiment files to results: load, check, simulate, analyse, render, publish.
//!
//! Progress goes to standard error. What was found is handed to the caller, who shows it.

use crate::Error;
use crate::analysis::{Results, Warning, caveats, tables};
use crate::experiment::{Experiment, Overrides, Source};
use crate::report::{self, presentation::Presentation, terminal::Detail};
use crate::runs::Runs;
use crate::schemes::{self, Registry};
use crate::sweep::{self, Call, Session, Slurm, say};
use rayon::ThreadPool;
use std::path::PathBuf;

/// A checked experiment, with its figures and tables.
pub(crate) struct Study {
    pub experiment: Experiment,
    presentation: Presentation,
}

pub(crate) struct Options {
    /// Holds a results folder for each experiment.
    pub out: PathBuf,
    /// Simulates again what is stored.
    pub fresh: bool,
    /// The number of the call whose runs a Slurm task adds to.
    pub call: Option<u64>,
    pub threads: Option<usize>,
    pub mode: Mode,
    pub detail: Detail,
}

/// Where the missing runs are simulated.
pub(crate) enum Mode {
    Local,
    Slurm {
        tasks: usize,
        sbatch_arguments: Vec<String>,
    },
    /// Simulates and stores one part, and publishes nothing.
    Shard {
        index: usize,
        count: usize,
    },
}

impl Options {
    pub(crate) fn is_shard(&self) -> bool {
        matches!(self.mode, Mode::Shard { .. })
    }
}

/// What a published experiment has found.
pub(crate) struct Summary<'a> {
    pub name: &'a str,
    pub text: String,
    pub warnings: Vec<Warning>,
    pub folder: PathBuf,
}

/// Checks all files, so that none is refused after another's simulation.
pub(crate) fn load(
    sources: &[Source],
    overrides: &Overrides,
    registry: &Registry,
) -> Result<Vec<Study>, Error> {
    let mut studies = Vec::new();
    for mut experiment in load_experiments(sources, overrides, registry)? {
        let presentation = Presentation::read(&mut experiment, registry)?;
        experiment.prepare_alternatives(registry)?;
        studies.push(Study { experiment, presentation });
    }
    Ok(studies)
}

/// Of several files, `--sweep` selects those that have such a sweep.
fn load_experiments(
    sources: &[Source],
    overrides: &Overrides,
    registry: &Registry,
) -> Result<Vec<Experiment>, Error> {
    let mut experiments: Vec<Experiment> = Vec::new();
    for source in sources {
        let mut own = overrides.clone();
        // A name that no file has stays, to be refused.
        own.sweeps.retain(|name| {
            source.has_sweep(name) || !sources.iter().any(|other| other.has_sweep(name))
        });
        let experiment = Experiment::load(source, &own, registry)?;
        if own.sweeps.is_empty() && !overrides.sweeps.is_empty() {
            continue;
        }
        let name = source.name.to_lowercase();
        match experiments.iter().find(|earlier| earlier.name.to_lowercase() == name) {
            None => experiments.push(experiment),
            Some(earlier) if earlier.source.origin == source.origin => {}
            Some(earlier) => {
                return Err(Error::input(format!(
                    "{} and {} would share a results folder; rename one",
                    earlier.source.label(),
                    source.label()
                )));
            }
        }
    }
    Ok(experiments)
}

/// A study with its results folder.
pub(crate) struct OpenStudy<'a> {
    pub session: Session<'a>,
    study: &'a Study,
    call: Call,
}

/// Reads what is stored, and writes nothing.
pub(crate) fn open<'a>(
    studies: &'a [Study],
    options: &Options,
    registry: &'a Registry,
) -> Result<Vec<OpenStudy<'a>>, Error> {
    let mut new_call = Call::new(options.fresh);
    if let Some(number) = options.call {
        new_call.number = number;
    }
    let mut opened = Vec::new();
    for study in studies {
        let experiment = &study.experiment;
        let name = &experiment.name;
        if experiment.overrides.robust && experiment.under_alternatives.is_empty() {
            say(&format!(
                "{name}: --robust has nothing to try; it needs a value with `or`, and a claim on sweeps without robust = false"
            ));
        }
        let mut call = new_call;
        if options.fresh
            && !options.is_shard()
            && let Some(unfinished) = Call::unfinished(&experiment.folder(&options.out))
        {
            say(&format!("{name}: going on with a --fresh call that did not finish"));
            call = unfinished;
        }
        let session = Session::open(experiment, registry, &options.out, call)?;
        if !options.is_shard() {
            session.explain_change()?;
        }
        opened.push(OpenStudy { session, study, call });
    }
    Ok(opened)
}

/// Simulates and publishes each study in turn. One's failure does not stop the others.
pub(crate) fn run(
    studies: Vec<OpenStudy>,
    options: &Options,
    mut show: impl FnMut(Summary),
) -> Result<(), Error> {
    let mut fresh_folders = Vec::new();
    if !options.is_shard() {
        for open in &studies {
            open.session.check_writable()?;
        }
        if options.fresh {
            for open in &studies {
                open.call.begin(&open.session.folder)?;
                fresh_folders.push(open.session.folder.clone());
            }
        }
    }
    let pool = sweep::thread_pool(options.threads.unwrap_or_else(sweep::available_threads))?;
    let is_alone = studies.len() == 1;
    let mut failed = Vec::new();
    for open in studies {
        let name = open.study.experiment.name.as_str();
        match open.run(options, &pool) {
            Ok(Some(summary)) => show(summary),
            Ok(None) => {}
            Err(error) if error.is_bad_input() || is_alone => return Err(error),
            Err(error) => {
                say(&format!("error: {name}: {error}"));
                failed.push(name);
            }
        }
    }
    if !failed.is_empty() {
        return Err(Error::failed(format!("not finished: {}", failed.join(", "))));
    }
    // Only now, so that a repeat after an interruption does not redo the experiments that were done.
    for folder in &fresh_folders {
        Call::finish(folder);
    }
    Ok(())
}

impl<'a> OpenStudy<'a> {
    /// A shard has no summary.
    fn run(mut self, options: &Options, pool: &ThreadPool) -> Result<Option<Summary<'a>>, Error> {
        match &options.mode {
            Mode::Local => self.session.complete(pool, None)?,
            Mode::Slurm { tasks, sbatch_arguments } => {
                let slurm = Slurm {
                    tasks: *tasks,
                    sbatch_arguments: sbatch_arguments.clone(),
                    threads: options.threads,
                    arguments: task_arguments(&self.study.experiment, options),
                };
                self.session.complete(pool, Some(&slurm))?;
            }
            Mode::Shard { index, count } => {
                self.session.shard(*index, *count, pool)?;
                return Ok(None);
            }
        }
        pool.install(|| self.publish(options.detail)).map(Some)
    }

    /// Analyses, renders and writes a complete session.
    fn publish(&self, detail: Detail) -> Result<Summary<'a>, Error> {
        let Study { experiment, presentation } = self.study;
        let session = &self.session;
        let runs = session.runs();
        let results = Results::new(experiment, &runs).map_err(Error::failed)?;
        let record = session.robustness(&results)?;
        let mut rendered =
            report::render(&results, presentation, session.own_runs(), record.as_ref(), detail)?;
        rendered.files.extend(report::run_files(&results, record.as_ref()));
        let left_alone = session.publish(&rendered.files, presentation.overlay_files())?;

        let mut warnings = Vec::from_iter(session.warnings().into_iter().map(Warning::from));
        warnings.extend(rendered.warnings);
        warnings.extend(left_alone.into_iter().map(Warning::from));
        let folder = session.folder.clone();
        Ok(Summary { name: &experiment.name, text: rendered.text, warnings, folder })
    }
}

/// What makes this program run the same experiment into the same folder.
fn task_arguments(experiment: &Experiment, options: &Options) -> Vec<String> {
    let mut arguments = Vec::from(experiment.source.arguments());
    arguments.push(format!("--out={}", options.out.display()));
    arguments.extend(experiment.overrides.arguments());
    arguments
}

/// Simulates one file, and prints, stores and reuses nothing.
pub(crate) fn run_in_memory(source: &Source, registry: &Registry) -> Result<Runs, Error> {
    let mut experiment = Experiment::load(source, &Overrides::default(), registry)?;
    let presentation = Presentation::read(&mut experiment, registry)?;
    let (runs, of_precision) = sweep::run_in_memory(&experiment, registry)?;
    let results = Results::new(&experiment, &runs).map_err(Error::failed)?;
    let mut warnings = experiment.warnings.clone();
    warnings.extend(schemes::slow_build());
    warnings.extend(of_precision);
    for caveat in caveats(&results, &presentation.plotted_metrics()) {
        warnings.push(caveat.text);
    }
    Ok(Runs { table: tables::typed_runs(&results).map_err(Error::failed)?, warnings })
}
