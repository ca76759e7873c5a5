//! What the names in an entry can refer to.

use super::labels::Labels;
use super::unit::Unit;
use super::{EntryProblem, misfit, some};
use crate::experiment::document::{Node, Table};
use crate::experiment::metric::{self, MetricId, MetricSource, MetricSpec};
use crate::experiment::{Catalog, Experiment, PointId, VARIANT};
use crate::problem::{Problem, Span, unknown};
use crate::schemes::Registry;
use std::collections::BTreeMap;

/// The metrics, labels and units of one experiment.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub metrics: Vec<MetricSpec>,
    /// The metrics of schemes that no sweep runs, and the formulas that need them.
    absent: Vec<String>,
    pub labels: Labels,
    pub catalog: Catalog,
    /// By sweep and column, the units that the file chose.
    units: BTreeMap<(usize, usize), Unit>,
    /// Whether the command line may have changed the sweeps that the entries were written for.
    pub is_altered: bool,
}

impl Vocabulary {
    /// Without anything that a file adds.
    pub(crate) fn new(catalog: Catalog) -> Self {
        Self {
            metrics: Vec::new(),
            absent: Vec::new(),
            labels: Labels::default(),
            catalog,
            units: BTreeMap::new(),
            is_altered: false,
        }
    }

    pub(crate) fn read(
        root: &Table,
        experiment: &Experiment,
        registry: &Registry,
    ) -> Result<Self, Problem> {
        let mut has_quick_values = root.get("quick").is_some()
            || experiment.columns.iter().any(|column| column.name.starts_with("time."));
        let mut units = BTreeMap::new();
        for field in root.all("sweep").flat_map(Node::table).flat_map(|sweeps| &sweeps.fields) {
            has_quick_values |= field.node.table().is_ok_and(|sweep| sweep.get("quick").is_some());
            let Some(sweep) = experiment.sweep(&field.name) else { continue };
            for (at, column) in experiment.columns.iter().enumerate() {
                if let Some(unit) = Unit::written(&field.node, column) {
                    units.insert((sweep, at), unit);
                }
            }
        }
        let is_altered = !experiment.narrowed.is_empty() || experiment.quick && has_quick_values;
        let mut metrics = Vec::new();
        let mut absent = Vec::new();
        for metric in metric::reported(registry) {
            match &metric.source {
                MetricSource::Scheme(scheme, _) if !experiment.runs_scheme(scheme) => {
                    absent.push(metric.name)
                }
                _ => metrics.push(metric),
            }
        }
        for field in metric::formulas(root)? {
            match metric::of_formula(field, experiment, &metrics, &absent) {
                Ok(metric) => metrics.push(metric),
                Err(EntryProblem::Misfit(_)) if is_altered => {
                    absent.push(field.name.to_lowercase())
                }
                Err(EntryProblem::Misfit(problem) | EntryProblem::Malformed(problem)) => {
                    return Err(problem);
                }
                Err(EntryProblem::OtherWorld | EntryProblem::LooseAxis(_)) => {
                    unreachable!("a formula chooses no points")
                }
            }
        }
        Ok(Self {
            metrics,
            labels: Labels::new(experiment, registry).with(root.once("labels")?, experiment)?,
            catalog: Catalog::new(registry),
            units,
            absent,
            is_altered,
        })
    }
}

impl Experiment {
    fn runs_scheme(&self, scheme: &str) -> bool {
        self.all_points().any(|id| self.point(id).scenario.scheme == scheme)
    }

    pub(crate) fn metrics(&self) -> &[MetricSpec] {
        &self.vocabulary.metrics
    }

    pub(crate) fn metric(&self, id: impl Into<MetricId>) -> &MetricSpec {
        &self.vocabulary.metrics[id.into().0]
    }

    pub(crate) fn metric_named(&self, name: &str) -> Option<MetricId> {
        let mut metrics = self.vocabulary.metrics.iter();
        metrics.position(|metric| metric.name.eq_ignore_ascii_case(name.trim())).map(MetricId)
    }

    pub(crate) fn metric_at(&self, node: &Node) -> Result<MetricId, EntryProblem> {
        let name = node.text()?.trim();
        if self.vocabulary.absent.contains(&name.to_lowercase()) {
            return Err(metric::not_run(name, node));
        }
        let known = self.vocabulary.metrics.iter().map(|metric| &metric.name);
        self.metric_named(name).ok_or_else(|| node.problem(unknown("metric", name, known)).into())
    }

    pub(crate) fn metrics_at(&self, node: &Node) -> Result<Vec<MetricId>, EntryProblem> {
        let mut metrics = Vec::new();
        for item in some(node)? {
            let metric = self.metric_at(item)?;
            if metrics.contains(&metric) {
                return Err(item.problem("this metric is listed twice; remove one").into());
            }
            metrics.push(metric);
        }
        Ok(metrics)
    }

    /// Refuses to rank a formula that does not say which end is better.
    pub(crate) fn require_better(&self, metrics: &[MetricId], span: &Span) -> Result<(), Problem> {
        for &id in metrics {
            if let MetricSpec { name, better: None, .. } = self.metric(id) {
                let fix = format!("add better = \"low\" or \"high\" to [metric.{name}]");
                return Err(Problem::at(span, format!("`{name}` cannot be ranked; {fix}")));
            }
        }
        Ok(())
    }

    pub(crate) fn swept_column(&self, name: &str, span: &Span) -> Result<usize, EntryProblem> {
        let name = name.trim().to_lowercase();
        if let Some(column) = self.column(&name) {
            return Ok(column);
        }
        let swept = self.column_names();
        if name == VARIANT || self.vocabulary.catalog.get(&name).is_some() {
            let fix = format!("make it an axis, or write one of {}", swept.join(", "));
            return Err(misfit(span, format!("no sweep varies `{name}`; {fix}")));
        }
        Err(Problem::at(span, unknown("swept key", &name, &swept)).into())
    }

    pub(crate) fn column_at(&self, node: &Node) -> Result<usize, EntryProblem> {
        self.swept_column(node.text()?, &node.span)
    }

    /// The sweeps that an entry names, or the only one.
    pub(crate) fn sweeps_at(
        &self,
        node: Option<&Node>,
        entry: &Span,
    ) -> Result<Vec<usize>, EntryProblem> {
        let names: Vec<&str> = self.sweeps.iter().map(|sweep| sweep.name.as_str()).collect();
        let Some(node) = node else {
            if names.len() == 1 {
                return Ok(vec![0]);
            }
            let message = format!("`sweep` is missing; add one of {}", names.join(", "));
            return Err(misfit(entry, message));
        };
        let mut sweeps = Vec::new();
        for item in some(node)? {
            let name = item.scalar()?;
            let Some(sweep) = self.sweep(name) else {
                return Err(misfit(&item.span, unknown("sweep", name, &names)));
            };
            if !sweeps.contains(&sweep) {
                sweeps.push(sweep);
            }
        }
        Ok(sweeps)
    }

    /// The unit in which a sweep's values of a column are shown.
    pub(crate) fn unit(&self, sweep: usize, column: usize) -> Unit {
        if let Some(written) = self.vocabulary.units.get(&(sweep, column)) {
            return written.clone();
        }
        let values = self.sweeps[sweep].points.iter().map(|point| &point.values[column]);
        Unit::of_key(self.columns[column].kind, values)
    }

    /// The columns by which [`name_point`](Self::name_point) tells a sweep's points apart.
    pub(crate) fn landmarks(&self, sweep: usize) -> Vec<(usize, Unit)> {
        let columns = self.leading_columns(sweep).into_iter();
        columns.map(|column| (column, self.unit(sweep, column))).collect()
    }

    /// "zone, cache.size = 600 kB": a point by its values in some columns, each with its unit.
    pub(crate) fn name_point(&self, id: PointId, columns: &[(usize, Unit)]) -> String {
        let mut words = Vec::new();
        for (column, unit) in columns.iter().filter(|key| !self.ignores(id, key.0)) {
            let key = &self.columns[*column].name;
            let shown = unit.show(self.value(id, *column));
            words.push(if self.names_rivals(*column) {
                format!("{shown}{}", self.vocabulary.labels.mark(key, &shown))
            } else {
                format!("{key} = {shown}{}", self.vocabulary.labels.mark(key, &shown))
            });
        }
        words.join(", ")
    }

    /// The same in the words of figures: "ZoneCooperative, Cache size = 600 kB".
    pub(crate) fn label_point(&self, id: PointId, columns: &[(usize, Unit)]) -> String {
        let mut words = Vec::new();
        for (column, unit) in columns.iter().filter(|key| !self.ignores(id, key.0)) {
            let key = &self.columns[*column];
            let value = self.value(id, *column);
            words.push(self.vocabulary.labels.setting(key, value, unit));
        }
        words.join(", ")
    }

    pub(crate) fn label_metric(&self, id: impl Into<MetricId>) -> String {
        self.vocabulary.labels.metric(self.metric(id))
    }
}
