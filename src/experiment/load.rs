//! Puts an experiment together from its text and the overrides.

use super::claims;
use super::document::{Node, Table};
use super::entries::{Vocabulary, one_of};
use super::expand::{Expansion, expand};
use super::grid::Grid;
use super::input_files::Files;
use super::limits::MOST_FILE_BYTES;
use super::paired_test::{TESTS, Test};
use super::rivals::Rivals;
use super::{Alternative, Catalog, Experiment, Origin, Overrides, Provenance, Source, file};
use crate::{Error, problem::Problem, schemes::Registry, shell, text};
use std::collections::HashSet;
use std::path::Path;

impl Source {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let text = text::read(path, MOST_FILE_BYTES).map_err(|error| {
            let name = path.to_string_lossy();
            match Self::built_in(&name) {
                Ok(_) => Error::input(format!(
                    "{name}: {error}; for the built-in experiment, run `hopsweep reproduce {name}`"
                )),
                Err(_) if !path.exists() && name == "experiment.toml" => Error::input(format!(
                    "{name}: {error}; name one, or write it with `hopsweep init`"
                )),
                Err(_) => Error::input(format!("{name}: {error}")),
            }
        })?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if name.trim_matches('.').is_empty() {
            let message = "its name cannot name a results folder; rename the file";
            return Err(Error::input(format!("{}: {message}", path.display())));
        }
        Ok(Self { name, origin: Origin::File(path.to_owned()), text })
    }

    /// A bare name that is no file's may be a built-in experiment's.
    pub(crate) fn file_or_built_in(path: &Path) -> Result<Self, Error> {
        match Self::built_in(&path.to_string_lossy()) {
            Ok(source) if !path.is_file() && path.extension().is_none() => Ok(source),
            _ => Self::read(path),
        }
    }

    /// Without checking the file.
    pub(crate) fn has_sweep(&self, name: &str) -> bool {
        let document = Table::parse(&self.text).unwrap_or_default();
        let mut sweeps = document.all("sweep").flat_map(Node::table).peekable();
        sweeps.peek().is_none() && name == "base" || sweeps.any(|sweeps| sweeps.get(name).is_some())
    }

    /// The command line's words that name it.
    pub(crate) fn arguments(&self) -> [String; 2] {
        match &self.origin {
            Origin::BuiltIn => ["reproduce".to_owned(), self.name.clone()],
            _ if self.label().starts_with('-') => ["run".to_owned(), format!("./{}", self.label())],
            _ => ["run".to_owned(), self.label()],
        }
    }
}

/// What is made of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading<'a> {
    Whole,
    OnlyBase,
    /// The whole, with an alternative in place of its mark's value.
    Under(&'a Alternative),
}

impl Experiment {
    pub(crate) fn load(
        source: &Source,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self, Error> {
        let mut experiment = Self::load_points(source, overrides, registry)?;
        let mut warnings = experiment
            .read_metrics_and_claims(registry)
            .map_err(|problem| Error::input(source.show(&problem)))?;
        warnings.extend(claims::power::warnings(&experiment));
        experiment.warn(warnings);
        Ok(experiment)
    }

    /// Without the file's metrics and claims.
    pub(crate) fn load_points(
        source: &Source,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self, Error> {
        Self::build(source, overrides, registry, Reading::Whole, &mut Files::new(source))
            .map_err(|problem| Error::input(source.show(&problem)))
    }

    /// Only the base scenario, as the one point of one sweep.
    pub(crate) fn load_base(
        source: &Source,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self, Error> {
        Self::build(source, overrides, registry, Reading::OnlyBase, &mut Files::new(source))
            .map_err(|problem| Error::input(source.show(&problem)))
    }

    /// They refer to the points, and so come after them. Returns warnings about the claims that it skips.
    pub(super) fn read_metrics_and_claims(
        &mut self,
        registry: &Registry,
    ) -> Result<Vec<String>, Problem> {
        let root = Table::parse(&self.source.text)?;
        if let Some(node) = root.once("test")? {
            self.test = one_of(node, "test", TESTS)?;
        }
        self.vocabulary = Vocabulary::read(&root, self, registry)?;
        let mut warnings = Vec::new();
        self.claims = claims::read(&root, self, &mut warnings)?;
        Ok(warnings)
    }

    pub(super) fn build(
        source: &Source,
        overrides: &Overrides,
        registry: &Registry,
        reading: Reading,
        files: &mut Files,
    ) -> Result<Self, Problem> {
        registry.check_names()?;
        let catalog = Catalog::new(registry);
        let document = Table::parse(&source.text)?;
        let title = document.text("title")?.filter(|title| !title.trim().is_empty());
        let title = title.unwrap_or(&source.name).to_owned();
        let description = document.text("description")?.unwrap_or("").to_owned();
        let only_base = reading == Reading::OnlyBase;
        let under =
            if let Reading::Under(alternative) = reading { Some(alternative) } else { None };
        let file = file::read(&document, &catalog, under)?;
        let has_sweeps = document.get("sweep").is_some();
        let mut grids = if only_base { vec![file.base] } else { file.sweeps };
        let as_written = grids.clone();
        let mut warnings = Vec::new();
        let mut narrowing =
            overrides.apply(&mut grids, &file.quick, &source.origin, &catalog, &mut warnings)?;
        narrowing.leaves_out_sweeps |= only_base && has_sweeps;
        narrowing.is_alternative = under.is_some();
        let Expansion { columns, mut sweeps, inputs, warnings: of_points, displaced } =
            expand(&grids, &narrowing, files, &catalog, registry)?;
        warnings.extend(of_points);

        let narrowed = overrides.narrowing();
        let any_points = sweeps.iter().any(|sweep| !sweep.points.is_empty());
        for (sweep, grid) in sweeps.iter().zip(&grids).filter(|(sweep, _)| sweep.points.is_empty())
        {
            let message = format!("`exclude` leaves sweep `{}` no point", sweep.name);
            if narrowed.is_empty() || !any_points {
                return Err(grid.problem(message + "; exclude less"));
            }
            warnings.push(message);
        }
        sweeps.retain(|sweep| !sweep.points.is_empty());

        if document.fields.is_empty() {
            warnings.push("the file is empty, so this is the default scenario".to_owned());
        }

        // A mark is about the file's value, so it goes when the value is overridden.
        let mut provenance = file.provenance;
        let is_set = |key: &str| {
            overrides.set.iter().any(|flag| {
                flag.split('=').next().is_some_and(|name| name.trim().eq_ignore_ascii_case(key))
            })
        };
        let is_run = |name: &String| sweeps.iter().any(|sweep| sweep.name == *name);
        provenance.retain(|mark| {
            !is_set(&mark.key)
                && !displaced.contains(mark.key.as_str())
                && mark.sweep.as_ref().is_none_or(is_run)
        });
        for mark in &mut provenance {
            show_as_run(mark, &as_written, &grids, &catalog);
            let doubts = mark.alternatives.iter().flat_map(|other| &other.doubt);
            warnings.extend(doubts.map(|doubt| format!("{}: {doubt}", mark.key)));
        }
        let mut said = HashSet::new();
        warnings.retain(|warning| said.insert(warning.clone()));

        let mut experiment = Self {
            name: source.name.clone(),
            title,
            description,
            source: source.clone(),
            quick: overrides.quick,
            narrowed,
            overrides: overrides.clone(),
            command: shell::own_command(
                source.arguments().into_iter().chain(overrides.arguments()),
            ),
            columns,
            sweeps,
            vocabulary: Vocabulary::new(catalog),
            test: Test::default(),
            claims: Vec::new(),
            provenance,
            under_alternatives: Vec::new(),
            under: under.cloned(),
            inputs,
            warnings,
        };
        for sweep in 0..experiment.sweeps.len() {
            experiment.sweeps[sweep].rivals = Rivals::of_sweep(&experiment, sweep);
        }
        Ok(experiment)
    }
}

/// Where `--quick` or a shortened warm-up has changed a marked value, the mark says what was run.
fn show_as_run(mark: &mut Provenance, as_written: &[Grid], grids: &[Grid], catalog: &Catalog) {
    let Some(column) = catalog.get(&mark.key) else { return };
    let values = |grid: &Grid| -> Vec<String> {
        let own = grid.assignments().into_iter().filter(|set| *set.key == mark.key);
        own.map(|set| column.write(&set.value)).collect()
    };
    let mut changed: Vec<String> = Vec::new();
    for grid in
        grids.iter().filter(|grid| mark.sweep.as_ref().is_none_or(|name| grid.name == *name))
    {
        let before = as_written
            .iter()
            .find(|before| before.name == grid.name)
            .map(values)
            .unwrap_or_default();
        for value in values(grid) {
            if !before.contains(&value) && !changed.contains(&value) {
                changed.push(value);
            }
        }
    }
    if !changed.is_empty() {
        mark.value = format!("{} in these runs, for {}", changed.join(", "), mark.value);
    }
}
