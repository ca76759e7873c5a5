//! An experiment's metrics: the simulator's, those that its schemes report, and its own formulas.

use super::Experiment;
use super::document::{Field, Node, Table};
use super::entries::{EntryKey, EntryProblem, Shape, misfit, one_of, only, words};
use super::formula::{Formula, Variable};
use crate::problem::Problem;
use crate::scenario::Value;
use crate::schemes::Registry;
use crate::sim::{Better, Measure, Metric, WINDOW_METRICS};
use hopsweep_sim::declared;

pub(crate) const SETTINGS: &[EntryKey] = &[
    ("formula", Shape::Text, "Arithmetic over metrics and swept keys, computed for each run"),
    ("label", Shape::Text, "Its name in figures and tables"),
    ("better", Shape::Word(|| words(BETTER)), "Which values rank first"),
    ("unit", Shape::Word(|| words(UNITS)), "The base unit of the formula's result"),
];
const BETTER: &[(&str, Better)] =
    &[("high", Better::High), ("low", Better::Low), ("near-zero", Better::NearZero)];
const UNITS: &[(&str, Measure)] = &[
    ("s", Measure::Seconds),
    ("B", Measure::Bytes),
    ("J", Measure::Joules),
    ("share", Measure::Share),
];
/// Columns of the results that are not metrics.
const RESERVED: [&str; 5] = ["sweep", "variant", "seed", "time", "metric"];

/// A place in a list of metrics. An experiment's list starts with [`Metric::ALL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MetricId(pub usize);

impl From<Metric> for MetricId {
    fn from(metric: Metric) -> Self {
        Self(metric as usize)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MetricSpec {
    /// Of its column.
    pub name: String,
    pub label: String,
    pub measure: Measure,
    /// Unknown for a formula that does not say.
    pub better: Option<Better>,
    pub source: MetricSource,
}

#[derive(Clone, Debug)]
pub(crate) enum MetricSource {
    Simulator(Metric),
    /// A scheme, and the place among its own metrics.
    Scheme(String, usize),
    Formula(Formula),
    /// A column of a stored table, of which only the name is known.
    Stored,
}

impl MetricSpec {
    fn of_simulator(metric: Metric) -> Self {
        Self {
            name: metric.name().to_owned(),
            label: metric.label().to_owned(),
            measure: metric.measure(),
            better: Some(metric.better()),
            source: MetricSource::Simulator(metric),
        }
    }

    /// The metric behind a column of a stored table.
    pub(crate) fn stored(name: &str) -> Self {
        if let Some(metric) = Metric::named(name) {
            return Self::of_simulator(metric);
        }
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            measure: Measure::Plain,
            better: None,
            source: MetricSource::Stored,
        }
    }

    /// Whether `time.window` gives it a value in each window. `all` are the experiment's metrics.
    pub(crate) fn has_windows(&self, all: &[MetricSpec]) -> bool {
        // A formula only refers to earlier metrics, so one pass in order settles them all.
        let mut earlier: Vec<bool> = Vec::new();
        for metric in all.iter().take_while(|metric| metric.name != self.name).chain([self]) {
            earlier.push(match &metric.source {
                MetricSource::Simulator(metric) => WINDOW_METRICS.contains(metric),
                MetricSource::Formula(formula) => formula.metrics().all(|at| earlier[at]),
                MetricSource::Scheme(..) | MetricSource::Stored => false,
            });
        }
        earlier[earlier.len() - 1]
    }
}

/// The simulator's metrics, and those of all schemes.
pub(crate) fn reported(registry: &Registry) -> Vec<MetricSpec> {
    let mut metrics: Vec<_> = Metric::ALL.iter().copied().map(MetricSpec::of_simulator).collect();
    for scheme in registry.iter() {
        for (at, own) in scheme.metrics.iter().map(declared::description).enumerate() {
            metrics.push(MetricSpec {
                name: format!("{}.{}", scheme.name, own.name),
                label: own.label.to_owned(),
                measure: own.measure,
                better: Some(own.better),
                source: MetricSource::Scheme(scheme.name.clone(), at),
            });
        }
    }
    metrics
}

pub(crate) fn not_run(name: &str, node: &Node) -> EntryProblem {
    misfit(
        &node.span,
        format!("`{name}` is measured by a scheme that no sweep runs; add that scheme"),
    )
}

/// The file's `[metric.NAME]` tables.
pub(crate) fn formulas(root: &Table) -> Result<Vec<&Field>, Problem> {
    let mut fields = Vec::new();
    for node in root.all("metric") {
        fields.extend(&named_table(node)?.fields);
    }
    Ok(fields)
}

fn named_table(node: &Node) -> Result<&Table, Problem> {
    node.table().map_err(|_| node.problem("a metric has a name: write [metric.NAME]"))
}

/// `absent` are metrics that exist, but not in this experiment.
pub(crate) fn of_formula(
    field: &Field,
    experiment: &Experiment,
    earlier: &[MetricSpec],
    absent: &[String],
) -> Result<MetricSpec, EntryProblem> {
    let entry = named_table(&field.node)?;
    only(entry, &[SETTINGS])?;
    let name = field.name.to_lowercase();
    let is_word = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter));
    if !is_word {
        let fix = "use letters, digits, `_` and `-`, and start with a letter";
        return Err(
            Problem::at(&field.span, format!("a metric cannot be called {name:?}; {fix}")).into()
        );
    }
    if RESERVED.contains(&name.as_str()) || earlier.iter().any(|metric| metric.name == name) {
        let message = format!("the results have a column `{name}` already; choose another name");
        return Err(Problem::at(&field.span, message).into());
    }

    let mut names = Vec::new();
    for (at, name) in earlier.iter().map(|metric| &metric.name).chain(absent).enumerate() {
        names.push((name.as_str(), Variable::Metric(at)));
    }
    for (at, column) in experiment.columns.iter().enumerate() {
        let is_number = |id| matches!(experiment.value(id, at), Value::Number(_) | Value::Items(_));
        if experiment.all_points().any(is_number) {
            names.push((column.name.as_str(), Variable::Key(at)));
        }
    }
    let node = entry.require("formula", "\"bytes / (1 + hops)\"")?;
    let formula = Formula::parse(node.text()?, &names).map_err(|problem| node.problem(problem))?;
    if let Some(at) = formula.metrics().find(|&at| at >= earlier.len()) {
        return Err(not_run(&absent[at - earlier.len()], node));
    }
    Ok(MetricSpec {
        label: entry.text("label")?.unwrap_or(&field.name).to_owned(),
        measure: match entry.get("unit") {
            Some(unit) => one_of(unit, "unit", UNITS)?,
            None => Measure::Plain,
        },
        better: entry.get("better").map(|node| one_of(node, "better end", BETTER)).transpose()?,
        source: MetricSource::Formula(formula),
        name,
    })
}
