//! Puts an experiment together from its text and the overrides.

use super::document::Table;
use super::entries::{Vocabulary, one_of};
use super::expand::{Expansion, expand};
use super::grid::Grid;
use super::input_files::Files;
use super::paired_test::{TESTS, Test};
use super::rivals::Rivals;
use super::{Alternative, Catalog, Experiment, Overrides, Provenance, Source, Sweep, claims, file};
use crate::problem::Problem;
use crate::schemes::Registry;
use crate::{Error, shell};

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
        drop_empty_sweeps(&mut sweeps, &grids, !narrowed.is_empty(), &mut warnings)?;
        if document.fields.is_empty() {
            warnings.push("the file is empty, so this is the default scenario".to_owned());
        }

        // A mark is about the file's value, so it goes when the value is overridden.
        let mut provenance = file.provenance;
        let is_run = |name: &String| sweeps.iter().any(|sweep| sweep.name == *name);
        provenance.retain(|mark| {
            !overrides.sets(&mark.key)
                && !displaced.contains(mark.key.as_str())
                && mark.sweep.as_ref().is_none_or(is_run)
        });
        for mark in &mut provenance {
            show_as_run(mark, &as_written, &grids, &catalog);
            for doubt in mark.alternatives.iter().flat_map(|other| &other.doubt) {
                warnings.push(format!("{}: {doubt}", mark.key));
            }
        }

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
            warnings: Vec::new(),
        };
        experiment.warn(warnings);
        for sweep in 0..experiment.sweeps.len() {
            experiment.sweeps[sweep].rivals = Rivals::of_sweep(&experiment, sweep);
        }
        Ok(experiment)
    }
}

/// A sweep that `exclude` leaves no point is refused, unless the call is narrowed and others remain.
fn drop_empty_sweeps(
    sweeps: &mut Vec<Sweep>,
    grids: &[Grid],
    is_narrowed: bool,
    warnings: &mut Vec<String>,
) -> Result<(), Problem> {
    let any_points = sweeps.iter().any(|sweep| !sweep.points.is_empty());
    for (sweep, grid) in sweeps.iter().zip(grids) {
        if sweep.points.is_empty() {
            let message = format!("`exclude` leaves sweep `{}` no point", sweep.name);
            if !is_narrowed || !any_points {
                return Err(grid.problem(message + "; exclude less"));
            }
            warnings.push(message);
        }
    }
    sweeps.retain(|sweep| !sweep.points.is_empty());
    Ok(())
}

/// Where `--quick` or a shortened warm-up has changed a marked value, the mark says what was run.
fn show_as_run(mark: &mut Provenance, as_written: &[Grid], grids: &[Grid], catalog: &Catalog) {
    let Some(column) = catalog.get(&mark.key) else { return };
    let values = |grid: &Grid| -> Vec<String> {
        let own = grid.assignments().into_iter().filter(|set| *set.key == mark.key);
        own.map(|set| column.write(&set.value)).collect()
    };
    let mut changed: Vec<String> = Vec::new();
    for grid in grids {
        if mark.sweep.as_ref().is_some_and(|name| grid.name != *name) {
            continue;
        }
        let written = as_written.iter().find(|written| written.name == grid.name);
        let before = written.map(values).unwrap_or_default();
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
