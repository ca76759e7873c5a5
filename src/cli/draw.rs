//! `hopsweep draw`: figures, tables, claims and the report from a stored `runs.csv`.

use super::{init, selection::CommonFlags, summary::Printer};
use crate::Error;
use crate::analysis::{RunTable, Stored};
use crate::experiment::document::{Content, Node, Table};
use crate::experiment::{Experiment, MARK_FIELDS, Overrides, Seeds, Source};
use crate::problem::Problem;
use crate::report::presentation::{Presentation, figure::Form};
use crate::report::{self, terminal::Detail};
use crate::schemes::Registry;
use crate::study::Summary;
use crate::sweep::{self, manifest::MadeFrom, redraw};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The parts of a file that only say what is shown, and change no run.
const SECTIONS: [&str; 9] =
    ["title", "description", "test", "labels", "metric", "style", "figure", "table", "claim"];

const EXAMPLES: &str = "\
Examples:
  hopsweep draw my.toml
  hopsweep draw my.toml --out results/my/earlier/STAMP";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An experiment file, or the name of a built-in one
    #[arg(default_value = init::STARTER_FILE)]
    file: PathBuf,
    #[command(flatten)]
    selection: CommonFlags,
    /// Also print every repeat, alternative and caveat, which the report always has
    #[arg(long)]
    verbose: bool,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<(), Error> {
    let source = Source::file_or_built_in(&args.file)?;
    let mut overrides = args.selection.overrides();
    let folder = find_folder(&args.selection.out, &source, &overrides)?;
    let made_from = redraw::made_from(&folder)?;
    if let Some(made_from) = &made_from {
        adopt(&made_from.narrowed, &mut overrides);
        // So that what is said about too few seeds is about those of the runs.
        overrides.seeds = seeds_in(&made_from.command);
    }
    let mut experiment = Experiment::load(&source, &overrides, registry)?;
    let presentation = Presentation::read(&mut experiment, registry)?;

    let stored = read_stored(&folder, &presentation)?;
    let record = sweep::recall(&folder, &experiment, registry)?;
    let in_runs = |problem: Problem| Error::input(problem.in_file(&folder.join("runs.csv")));
    let mismatches = stored.mismatches(&experiment, &presentation.metrics()).map_err(in_runs)?;
    experiment.warnings.extend(mismatches);
    if let Some(made_from) = made_from {
        experiment.warnings.extend(changes(&made_from, &experiment));
        note_changed_files(&made_from, &mut experiment);
        experiment.command = made_from.command;
    }
    args.selection.warn([&experiment])?;

    let results = stored.results(&experiment).map_err(in_runs)?;
    let count = redraw::distinct_runs(&results, registry)?;
    let mut printer = Printer::new(Detail::Usual, args.verbose);
    let rendered = sweep::thread_pool(sweep::available_threads())?.install(|| {
        report::render(&results, &presentation, count, record.as_ref(), printer.detail)
    })?;
    redraw::replace(&folder, &rendered.files, &presentation.overlay_files())?;
    printer.print(&Summary {
        name: &experiment.name,
        text: rendered.text,
        warnings: rendered.warnings,
        folder,
    });
    Ok(())
}

/// Windows and the store are read only for the figures that need them.
fn read_stored(folder: &Path, presentation: &Presentation) -> Result<Stored, Error> {
    let has = |form: Form| presentation.panels().any(|panel| panel.form == form);
    let runs = redraw::read_table(&folder.join("runs.csv"), RunTable::read)?;
    let mut stored = Stored { runs, windows: None, distributions: Vec::new() };
    let windows = folder.join("windows.csv");
    if has(Form::Time) && windows.is_file() {
        stored.windows = Some(redraw::read_table(&windows, RunTable::read_windows)?);
    }
    if has(Form::Cdf) {
        stored.distributions = sweep::distributions::read(folder, &stored.runs);
    }
    Ok(stored)
}

fn seeds_in(command: &str) -> Option<Seeds> {
    let (_, rest) = command.rsplit_once(" --seeds ")?;
    rest.split(' ').next()?.trim_matches('\'').parse().ok()
}

/// The experiment's folder in `out`, or else `out` itself if it is a results folder.
fn find_folder(out: &Path, source: &Source, overrides: &Overrides) -> Result<PathBuf, Error> {
    let usual = out.join(format!("{}{}", source.name, if overrides.quick { "-quick" } else { "" }));
    match [&usual, out].into_iter().find(|folder| folder.join("runs.csv").is_file()) {
        Some(folder) => Ok(folder.to_owned()),
        None => Err(Error::input(format!(
            "{}: there is no runs.csv here; run the experiment first, or name its results with --out or --quick",
            usual.display()
        ))),
    }
}

/// Takes over the `--set` and `--sweep` with which the runs were made, unless the call has its own.
fn adopt(narrowed: &[String], overrides: &mut Overrides) {
    for (flag, values) in [("--set", &mut overrides.set), ("--sweep", &mut overrides.sweeps)] {
        if !values.is_empty() {
            continue;
        }
        for pair in narrowed.chunks_exact(2) {
            if pair[0] == flag {
                values.push(pair[1].clone());
            }
        }
    }
}

/// Warns if the scenario is no longer the one that the runs measured.
fn changes(made_from: &MadeFrom, experiment: &Experiment) -> Option<String> {
    let mut earlier = Overrides::default();
    adopt(&made_from.narrowed, &mut earlier);
    let then = settings(&made_from.text, &earlier)?;
    let now = settings(&experiment.source.text, &experiment.overrides)?;
    let mut names = BTreeSet::new();
    for name in then.keys().chain(now.keys()) {
        if then.get(name) != now.get(name) {
            names.insert(name.as_str());
        }
    }
    if names.is_empty() {
        return None;
    }
    Some(format!(
        "the runs were made with other values of {}, which manifest.json has; `hopsweep run` simulates the present ones",
        Vec::from_iter(names).join(", ")
    ))
}

/// Warns of movement and request files that the runs read with another content, and no longer describes those.
fn note_changed_files(made_from: &MadeFrom, experiment: &mut Experiment) {
    let mut files = BTreeMap::new();
    for sweep in &experiment.sweeps {
        for point in &sweep.points {
            for own in point.by_seed.values().chain([point]) {
                for file in &own.inputs.files {
                    files.insert(&file.path, &file.sha256);
                }
            }
        }
    }
    for (path, hash) in files {
        let mut earlier_hashes = Vec::new();
        for (earlier_path, earlier_hash) in &made_from.inputs {
            // The paths were written from wherever the runs were started.
            if Path::new(earlier_path).file_name() == path.file_name() {
                earlier_hashes.push(earlier_hash);
            }
        }
        if !earlier_hashes.is_empty() && !earlier_hashes.contains(&hash) {
            let change = format!("{}: it has changed since the runs were made", path.display());
            experiment.warnings.push(format!("{change}; `hopsweep run` simulates the present one"));
            experiment.inputs.retain(|line| !line.starts_with(&format!("{}: ", path.display())));
            experiment.inputs.push(change);
        }
    }
}

/// All that a file and its overrides set for the runs, as written.
fn settings(text: &str, overrides: &Overrides) -> Option<BTreeMap<String, String>> {
    let mut root = Table::parse(text).ok()?;
    root.fields.retain(|field| !SECTIONS.contains(&field.name.to_lowercase().as_str()));
    let mut settings = written(&root);
    for (key, value) in overrides.set.iter().filter_map(|flag| flag.split_once('=')) {
        settings.insert(key.trim().to_lowercase(), value.replace(' ', ""));
    }
    Some(settings)
}

fn written(table: &Table) -> BTreeMap<String, String> {
    fn value(node: &Node) -> String {
        match &node.content {
            Content::List(items) => items.iter().map(value).collect::<Vec<_>>().join(","),
            Content::Table(table) => format!("{:?}", written(table)),
            _ => node.scalar().unwrap_or_default().replace(' ', ""),
        }
    }
    let mut settings = BTreeMap::new();
    for leaf in table.leaves() {
        let is_remark = leaf.name.rsplit_once('.').is_some_and(|(_, field)| {
            MARK_FIELDS.contains(&field) || ["description", "robust"].contains(&field)
        });
        if !is_remark {
            settings.insert(leaf.name.trim_end_matches(".value").to_owned(), value(&leaf.node));
        }
    }
    settings
}
