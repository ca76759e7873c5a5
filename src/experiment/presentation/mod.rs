//! What an experiment file asks to be shown: figures, tables and claims, each tied to its points.

pub mod claim;
mod comparand;
pub mod figure;
mod labels;
mod panel;
mod power;
mod repeats;
pub mod rivals;
mod selection;
mod series;
pub mod table;
mod unit;

pub use labels::Labels;
pub use selection::PointId;
pub use unit::{Unit, plain};

use super::document::{Node, Table, check_file_name};
use super::problem::unknown;
use super::{Experiment, Problem};
use crate::sim::Metric;
use claim::ClaimSpec;
use figure::FigureSpec;
use std::collections::{BTreeMap, BTreeSet};
use table::TableSpec;

#[derive(Debug, Default)]
pub struct Presentation {
    pub test: Test,
    pub labels: Labels,
    pub figures: Vec<FigureSpec>,
    pub tables: Vec<TableSpec>,
    pub claims: Vec<ClaimSpec>,
    /// By sweep and column, the units that the file chose.
    units: BTreeMap<(usize, usize), Unit>,
    /// Whether the command line may have changed the sweeps that the entries were written for.
    is_altered: bool,
}

/// A test is significant below this p.
pub const LEVEL: f64 = 0.05;

/// The test behind every p value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Test {
    /// Student's paired t test
    #[default]
    T,
    /// Wilcoxon's signed-rank test
    Wilcoxon,
}

impl Test {
    pub fn title(self) -> &'static str {
        match self {
            Test::T => "paired t test",
            Test::Wilcoxon => "Wilcoxon signed-rank test",
        }
    }
}

enum Refusal {
    /// Wrong whatever the sweeps are.
    Malformed(Problem),
    /// At odds with the sweeps, which overrides may have changed.
    Misfit(Problem),
    /// It would pair points in different worlds, and is left out with a warning.
    OtherWorld,
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::Malformed(problem)
    }
}

/// Fills in `experiment.presentation`. The sweeps must not change afterwards.
pub fn read(root: &Table, experiment: &mut Experiment) -> Result<(), Problem> {
    let tests = [("t", Test::T), ("wilcoxon", Test::Wilcoxon)];
    let test = root.once("test")?.map(|node| one_of(node, "test", &tests)).transpose()?;
    let labels = Labels::default().with(root.once("labels")?)?;
    let sweeps = || root.all("sweep").flat_map(Node::table).flat_map(|sweeps| &sweeps.fields);
    let has_quick_values = root.get("quick").is_some()
        || sweeps().flat_map(|sweep| sweep.node.table()).any(|sweep| sweep.get("quick").is_some())
        || experiment.columns.iter().any(|column| column.name.starts_with("time."));
    experiment.presentation.is_altered =
        !experiment.narrowed.is_empty() || experiment.quick && has_quick_values;
    for field in sweeps() {
        let Some(sweep) = experiment.sweep(&field.name) else { continue };
        for (at, column) in experiment.columns.iter().enumerate() {
            experiment
                .presentation
                .units
                .extend(Unit::written(&field.node, column).map(|unit| ((sweep, at), unit)));
        }
    }
    let mut entries = Entries { root, experiment, labels: &labels, skipped: Vec::new() };
    let mut figures = entries.read("figure", "name", figure::parse)?;
    let tables = entries.read("table", "name", table::parse)?;
    let claims = repeats::arrange(entries.read("claim", "id", |id, entry, experiment, _| {
        claim::parse(id, &repeats::completed(entry, root)?, experiment)
    })?);
    let test = test.unwrap_or_default();
    let skipped = entries.skipped;
    if root.get("figure").is_none() {
        figures = figure::defaults(experiment, &labels);
    }
    experiment.warnings.extend(skipped);
    let too_few_seeds = power::warnings(experiment, test, &claims);
    experiment.warnings.extend(too_few_seeds);
    let earlier = std::mem::take(&mut experiment.presentation);
    experiment.presentation = Presentation { test, labels, figures, tables, claims, ..earlier };
    Ok(())
}

struct Entries<'a> {
    root: &'a Table,
    experiment: &'a Experiment,
    labels: &'a Labels,
    skipped: Vec<String>,
}

impl Entries<'_> {
    fn read<Spec>(
        &mut self,
        section: &str,
        name_key: &str,
        parse: impl Fn(&str, &Table, &Experiment, &Labels) -> Result<Spec, Refusal>,
    ) -> Result<Vec<Spec>, Problem> {
        let mut specs = Vec::new();
        let mut names = BTreeSet::new();
        let mut left_out: Vec<(&str, String)> = Vec::new();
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
            match parse(name, entry, self.experiment, self.labels) {
                Ok(spec) => specs.push(spec),
                Err(Refusal::Misfit(problem)) if self.experiment.presentation.is_altered => {
                    left_out.push((name, problem.message));
                }
                Err(Refusal::OtherWorld) => self.skipped.push(format!(
                    "skipped {section} {name}, for it compares points that lie in different worlds; \
                     give both sides the same world, or make them labelled variants"
                )),
                Err(Refusal::Misfit(problem) | Refusal::Malformed(problem)) => return Err(problem),
            }
        }
        if let Some((first, reason)) = left_out.first() {
            let names: Vec<&str> = left_out.iter().map(|(name, _)| *name).collect();
            self.skipped.push(format!(
                "skipped {section} {}, for the overrides leave no data ({first}: {reason})",
                names.join(", ")
            ));
        }
        Ok(specs)
    }
}

fn one_of<T: Copy>(node: &Node, what: &str, choices: &[(&str, T)]) -> Result<T, Problem> {
    let word = node.scalar()?.trim();
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    let names = choices.iter().map(|(name, _)| name);
    found.map(|(_, choice)| *choice).ok_or_else(|| node.problem(unknown(what, word, names)))
}

fn switch(node: Option<&Node>) -> Result<bool, Problem> {
    node.map_or(Ok(false), |node| one_of(node, "switch", &[("true", true), ("false", false)]))
}

fn metric(node: &Node) -> Result<Metric, Problem> {
    let name = node.text()?.trim();
    let known = Metric::ALL.iter().map(|metric| metric.name());
    Metric::named(name).ok_or_else(|| node.problem(unknown("metric", name, known)))
}

/// A value or a list of values, but not an empty one.
fn some(node: &Node) -> Result<&[Node], Problem> {
    match node.list() {
        [] => Err(node.problem("this list is empty; give at least one value")),
        items => Ok(items),
    }
}

fn metrics(node: &Node) -> Result<Vec<Metric>, Problem> {
    let mut metrics = Vec::new();
    for item in some(node)? {
        let metric = metric(item)?;
        if metrics.contains(&metric) {
            return Err(item.problem("this metric is listed twice; remove one"));
        }
        metrics.push(metric);
    }
    Ok(metrics)
}
