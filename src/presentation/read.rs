//! Reads and checks all that a file asks to be shown, before anything runs.

use super::claim::ClaimSpec;
use super::entry::{EntryProblem, one_of};
use super::figure::FigureSpec;
use super::metric::MetricSpec;
use super::scope::{Scope, Vocabulary};
use super::style::{self, Style};
use super::table::{self, TableSpec};
use super::{claim_entry, figure_entry, labels, power, repeats};
use crate::experiment::document::{Node, Table, check_file_name};
use crate::experiment::paired_test::{TESTS, Test};
use crate::experiment::{Experiment, Problem};
use crate::look::Look;
use crate::{Error, schemes::Registry};
use std::collections::BTreeSet;

/// The parts of a file that only say what is shown, and change no run.
pub(crate) const SECTIONS: [&str; 9] =
    ["title", "description", "test", "labels", "metric", "style", "figure", "table", "claim"];

pub(crate) struct Presentation {
    pub test: Test,
    pub style: Style,
    pub figures: Vec<FigureSpec>,
    pub tables: Vec<TableSpec>,
    /// Each repeat stands after its main claim.
    pub claims: Vec<ClaimSpec>,
    /// Of the schemes that declare one.
    pub looks: Vec<(&'static str, Look)>,
    vocabulary: Vocabulary,
}

impl Presentation {
    /// Adds its warnings to the experiment's. The sweeps must not change afterwards.
    pub(crate) fn read(experiment: &mut Experiment, registry: &Registry) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let presentation = Self::build(experiment, registry, &mut warnings)
            .map_err(|problem| Error::input(experiment.source.show(&problem)))?;
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        experiment.warnings.extend(warnings);
        Ok(presentation)
    }

    pub(crate) fn scope<'a>(&'a self, experiment: &'a Experiment) -> Scope<'a> {
        Scope { experiment, vocabulary: &self.vocabulary }
    }

    pub(crate) fn metrics(&self) -> &[MetricSpec] {
        &self.vocabulary.metrics
    }

    /// Only the claims. The warnings are of those that it skips.
    pub(super) fn of_claims(
        experiment: &Experiment,
        registry: &Registry,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        let root = &Table::parse(&experiment.source.text)?;
        let vocabulary = Vocabulary::read(root, experiment, registry)?;
        let mut entries = Entries { root, is_altered: vocabulary.is_altered, warnings };
        Ok(Self {
            test: paired_test(root)?,
            style: Style::default(),
            figures: Vec::new(),
            tables: Vec::new(),
            claims: entries.claims(Scope { experiment, vocabulary: &vocabulary })?,
            looks: Vec::new(),
            vocabulary,
        })
    }

    fn build(
        experiment: &Experiment,
        registry: &Registry,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        let root = &Table::parse(&experiment.source.text)?;
        let test = paired_test(root)?;
        let style = Style::of_file(root)?;
        let vocabulary = Vocabulary::read(root, experiment, registry)?;
        let scope = Scope { experiment, vocabulary: &vocabulary };

        let mut entries = Entries { root, is_altered: vocabulary.is_altered, warnings };
        let mut figures = entries.read("figure", "name", |name, entry| {
            figure_entry::parse(name, entry, scope, &style)
        })?;
        let tables =
            entries.read("table", "name", |name, entry| table::parse(name, entry, scope))?;
        let claims = entries.claims(scope)?;
        if root.get("figure").is_none() {
            figures = figure_entry::defaults(scope, &style)?;
        }

        for figure in &figures {
            let of_panels = figure.panels.iter().flat_map(|panel| &panel.warnings);
            warnings.extend(of_panels.map(|warning| format!("figure {}: {warning}", figure.name)));
        }
        // What an override has taken away may well have had a label.
        if !vocabulary.is_altered {
            warnings.extend(labels::unmatched(
                &label_tables(root),
                experiment,
                &vocabulary.metrics,
            )?);
            warnings.extend(unmatched_styles(&style, &figures));
        }
        warnings.extend(power::warnings(experiment, test, &claims));
        let looks =
            registry.iter().filter_map(|scheme| Some((scheme.name, scheme.look?))).collect();
        Ok(Self { test, style, figures, tables, claims, looks, vocabulary })
    }
}

fn paired_test(root: &Table) -> Result<Test, Problem> {
    root.once("test")?.map_or(Ok(Test::T), |node| one_of(node, "test", TESTS))
}

fn entries<'a>(table: &'a Table, section: &'a str) -> impl Iterator<Item = &'a Table> {
    table.all(section).flat_map(Node::list).flat_map(Node::table)
}

fn label_tables(root: &Table) -> Vec<&Node> {
    let mut tables = vec![root];
    tables.extend(entries(root, "table"));
    for figure in entries(root, "figure") {
        tables.push(figure);
        tables.extend(entries(figure, "panel"));
    }
    tables.into_iter().filter_map(|table| table.get("labels")).collect()
}

/// Warns of colours and markers for series that no figure has.
fn unmatched_styles(common: &Style, figures: &[FigureSpec]) -> Vec<String> {
    let all: Vec<&String> = figures.iter().flat_map(FigureSpec::series_names).collect();
    let mut warnings = style::unmatched(common.named(), &all);
    for figure in figures {
        let own = figure.style.named().filter(|named| common.named().all(|other| other != *named));
        for warning in style::unmatched(own, &figure.series_names().collect::<Vec<_>>()) {
            warnings.push(format!("figure {}: {warning}", figure.name));
        }
    }
    warnings
}

struct Entries<'a> {
    root: &'a Table,
    is_altered: bool,
    warnings: &'a mut Vec<String>,
}

impl Entries<'_> {
    fn claims(&mut self, scope: Scope) -> Result<Vec<ClaimSpec>, Problem> {
        let root = self.root;
        Ok(repeats::arrange(self.read("claim", "id", |id, entry| {
            claim_entry::parse(id, &repeats::completed(entry, root)?, scope)
        })?))
    }

    fn read<Spec>(
        &mut self,
        section: &str,
        name_key: &str,
        parse: impl Fn(&str, &Table) -> Result<Spec, EntryProblem>,
    ) -> Result<Vec<Spec>, Problem> {
        let mut specs = Vec::new();
        let mut names = BTreeSet::new();
        let (mut misfits, mut loose) = (Vec::new(), Vec::new());
        for entry in self.root.all(section).flat_map(Node::list) {
            let misplaced = |_| entry.problem(format!("write each {section} under [[{section}]]"));
            let entry = entry.table().map_err(misplaced)?;
            let node = entry.require(name_key, &format!("\"{section}1\""))?;
            let name = node.scalar()?;
            check_file_name(name, &node.span)?;
            // Some file systems ignore letter case.
            if !names.insert(name.to_lowercase()) {
                return Err(
                    node.problem(format!("another {section} is called `{name}`; rename one"))
                );
            }
            match parse(name, entry) {
                Ok(spec) => specs.push(spec),
                Err(EntryProblem::OtherWorld) => self.warnings.push(format!(
                    "skipped {section} {name}, for it compares points that lie in different worlds; \
                     give both sides the same world, or make them labelled variants"
                )),
                Err(EntryProblem::Misfit(problem)) if self.is_altered => misfits.push((name, problem.message)),
                Err(EntryProblem::LooseAxis(problem)) if self.is_altered => loose.push((name, problem.message)),
                Err(
                    EntryProblem::Misfit(problem)
                    | EntryProblem::LooseAxis(problem)
                    | EntryProblem::Malformed(problem),
                ) => return Err(problem),
            }
        }
        for (left_out, cause) in [
            (misfits, "the sweeps as overridden do not fit"),
            (loose, "an axis is neither shown nor fixed"),
        ] {
            let Some((first, reason)) = left_out.first() else { continue };
            let names: Vec<&str> = left_out.iter().map(|(name, _)| *name).collect();
            self.warnings.push(format!(
                "skipped {section} {}, for {cause} ({first}: {reason})",
                names.join(", ")
            ));
        }
        Ok(specs)
    }
}
