//! The words in which figures and tables name keys, values and metrics.

use super::unit::Unit;
use super::{EntryKey, Shape, only, switch};
use crate::experiment::document::{Content, Field, Node};
use crate::experiment::metric::MetricSpec;
use crate::experiment::{Experiment, FullKey, PointId, VARIANT};
use crate::problem::{Problem, unknown};
use crate::scenario::{Preload, Value};
use crate::schemes::Registry;
use std::collections::{BTreeMap, BTreeSet};

/// Follows the name of a scheme or preload that sees the whole network, wherever it is shown.
const GLOBAL_VIEW: &str = " (global view)";

/// A scheme's name, with the mark if it sees the whole network.
pub(crate) fn marked_name(registry: &Registry, name: &str) -> String {
    let sees_all = registry.get(name).is_some_and(|scheme| scheme.free_knowledge.is_some());
    format!("{name}{}", if sees_all { GLOBAL_VIEW } else { "" })
}

fn global_view_note(kind: &str, name: &str, knowledge: &str) -> String {
    format!("The {kind} `{name}` has a global view: at no cost it knows {knowledge}.")
}

/// A sentence for each preload of these points that has a global view. The bound ignores its own.
pub(crate) fn preload_notes(experiment: &Experiment, points: &[PointId]) -> Vec<String> {
    let mut notes = Vec::new();
    for &id in points.iter().filter(|&&id| !experiment.is_bound(id)) {
        for (_, preload) in experiment.point(id).scenario.placement.preloads() {
            let Some(knowledge) = preload.free_knowledge() else { continue };
            let note = global_view_note("preload", preload.name(), knowledge);
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    notes
}

/// What follows a key's value, if that is a preload that knows the true popularity.
pub(crate) fn preload_mark(key: &str, word: &str) -> &'static str {
    let knowledge = Preload::of_key(key, word).and_then(Preload::free_knowledge);
    if knowledge.is_some() { GLOBAL_VIEW } else { "" }
}

pub(crate) const VALUE_SETTINGS: &[EntryKey] = &[
    ("text", Shape::Text, "What stands in place of the value"),
    ("last", Shape::Switch, "Draws the value after all others, as for a 0 that means no limit"),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The file's own names for things, by ours in lower case.
    own: BTreeMap<String, String>,
    /// Later ones override earlier ones.
    values: Vec<ValueLabel>,
    /// Of the schemes.
    titles: BTreeMap<String, String>,
    /// By scheme, what it knows without being told.
    free_knowledge: BTreeMap<String, String>,
    /// The schemes, preloads and variants that see the whole network, each with its column's name.
    marked: BTreeSet<(String, String)>,
}

/// From `"scheme.hop.hc = 0" = "no limit"`.
#[derive(Clone, Debug)]
struct ValueLabel {
    key: String,
    value: Value,
    text: String,
    is_last: bool,
}

fn fields(node: Option<&Node>) -> Result<Vec<Field>, Problem> {
    let Some(node) = node else { return Ok(Vec::new()) };
    Ok(node.table()?.leaves_until(&|name| name.contains('=')))
}

/// The column and the value that a name such as "cache.size = 200 kB" stands for.
fn key_and_value(name: &str, experiment: &Experiment) -> Option<(usize, Value)> {
    let (key, text) = name.split_once('=')?;
    let column = experiment.column(key.trim())?;
    Some((column, experiment.columns[column].parse(text.trim()).ok()?))
}

fn names_swept_value(name: &str, experiment: &Experiment) -> bool {
    let Some((column, value)) = key_and_value(name, experiment) else { return false };
    experiment.all_points().any(|id| is_alike(experiment.value(id, column), &value))
}

fn is_alike(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Text(a), Value::Text(b)) => a.to_lowercase() == b.to_lowercase(),
        _ => a == b,
    }
}

impl Labels {
    /// Without any label of the file's.
    pub(crate) fn new(experiment: &Experiment, registry: &Registry) -> Self {
        let mut labels = Self::default();
        for scheme in registry.iter() {
            labels.titles.insert(scheme.name.to_owned(), scheme.title.to_owned());
            if let Some(knowledge) = &scheme.free_knowledge {
                labels.free_knowledge.insert(scheme.name.clone(), knowledge.clone());
                labels.marked.insert(("scheme.name".to_owned(), scheme.name.to_owned()));
            }
        }
        for key in &experiment.columns {
            for word in &key.words {
                if !preload_mark(&key.name, word).is_empty() {
                    labels.marked.insert((key.name.clone(), word.clone()));
                }
            }
        }
        if let Some(variant) = experiment.column(VARIANT) {
            let mut sees_all: BTreeMap<String, bool> = BTreeMap::new();
            for id in experiment.all_points() {
                if experiment.is_bound(id) {
                    continue;
                }
                let scenario = &experiment.point(id).scenario;
                let preloads = scenario.placement.preloads();
                let is_marked = labels.free_knowledge(&scenario.scheme).is_some()
                    || preloads.iter().any(|(_, preload)| preload.free_knowledge().is_some());
                *sees_all.entry(experiment.cell(id, variant)).or_insert(true) &= is_marked;
            }
            for (label, always) in sees_all {
                if always {
                    labels.marked.insert((VARIANT.to_owned(), label));
                }
            }
        }
        labels
    }

    /// These labels, overridden by those of a `labels` table.
    pub(crate) fn with(
        &self,
        node: Option<&Node>,
        experiment: &Experiment,
    ) -> Result<Self, Problem> {
        let mut labels = self.clone();
        for field in fields(node)? {
            let (text, is_last) = match &field.node.content {
                Content::Table(table) => {
                    only(table, &[VALUE_SETTINGS])?;
                    (table.require("text", "\"no limit\"")?.text()?, switch(table.get("last"))?)
                }
                _ => (field.node.text()?, false),
            };
            if let Some((column, value)) = key_and_value(&field.name, experiment) {
                let key = experiment.columns[column].name.clone();
                labels.values.push(ValueLabel { key, value, text: text.to_owned(), is_last });
            }
            labels.own.insert(field.name.clone(), text.to_owned());
        }
        Ok(labels)
    }

    /// For CSV files, in which programs look for a scheme by its name.
    pub(crate) fn without_titles(&self) -> Self {
        Self { titles: BTreeMap::new(), marked: BTreeSet::new(), ..self.clone() }
    }

    /// For the bound, which ignores the preload of its point.
    pub(crate) fn without_marks(&self) -> Self {
        Self { marked: BTreeSet::new(), ..self.clone() }
    }

    pub(crate) fn or(&self, name: &str, usual: &str) -> String {
        self.own.get(&name.to_lowercase()).map_or(usual, String::as_str).to_owned()
    }

    pub(crate) fn metric(&self, metric: &MetricSpec) -> String {
        self.or(&metric.name, &metric.label)
    }

    pub(crate) fn key(&self, column: &FullKey) -> String {
        self.or(&column.name, column.label)
    }

    pub(crate) fn free_knowledge(&self, scheme: &str) -> Option<&str> {
        self.free_knowledge.get(scheme).map(String::as_str)
    }

    /// The sentence for a scheme that has a global view.
    pub(crate) fn scheme_note(&self, scheme: &str) -> Option<String> {
        Some(global_view_note("scheme", scheme, self.free_knowledge(scheme)?))
    }

    /// The sentences for all schemes and preloads of these points that have a global view.
    pub(crate) fn global_views(&self, experiment: &Experiment, points: &[PointId]) -> Vec<String> {
        let mut notes = Vec::new();
        for &id in points {
            if let Some(note) = self.scheme_note(&experiment.point(id).scenario.scheme)
                && !notes.contains(&note)
            {
                notes.push(note);
            }
        }
        notes.extend(preload_notes(experiment, points));
        notes
    }

    /// What follows the name of a scheme, preload or variant wherever it is shown.
    pub(crate) fn mark(&self, key: &str, name: &str) -> &'static str {
        let is_marked = self.marked.iter().any(|marked| marked.0 == key && marked.1 == name);
        if is_marked { GLOBAL_VIEW } else { "" }
    }

    fn of_value(&self, column: &FullKey, value: &Value) -> Option<&ValueLabel> {
        self.values.iter().rfind(|label| label.key == column.name && is_alike(&label.value, value))
    }

    pub(crate) fn names_value(&self, column: &FullKey, value: &Value) -> bool {
        self.of_value(column, value).is_some()
    }

    pub(crate) fn is_last(&self, column: &FullKey, value: &Value) -> bool {
        self.of_value(column, value).is_some_and(|label| label.is_last)
    }

    /// A value without its unit, as on an axis.
    pub(crate) fn bare(&self, column: &FullKey, value: &Value, unit: &Unit) -> String {
        match (value, self.of_value(column, value)) {
            (Value::Text(word), Some(label)) => label.text.clone() + self.mark(&column.name, word),
            (Value::Text(word), None) => {
                let title = self.titles.get(word).filter(|_| column.name == "scheme.name");
                self.or(word, title.unwrap_or(word)) + self.mark(&column.name, word)
            }
            (_, Some(label)) => label.text.clone(),
            (_, None) => unit.bare(value),
        }
    }

    /// A value that stands alone, as in a legend: "zone", or "Cache size = 600 kB".
    pub(crate) fn setting(&self, column: &FullKey, value: &Value, unit: &Unit) -> String {
        let shown = match self.of_value(column, value) {
            Some(label) => label.text.clone(),
            None => unit.show(value),
        };
        match value {
            Value::Text(_) => self.bare(column, value, unit),
            Value::Switch(_) => format!("{} {shown}", self.key(column)),
            _ => format!("{} = {shown}", self.key(column)),
        }
    }
}

/// A warning for each name in these `labels` tables that nothing in the experiment has.
pub(crate) fn unmatched(
    tables: &[&Node],
    experiment: &Experiment,
    metrics: &[MetricSpec],
) -> Result<Vec<String>, Problem> {
    let mut known: BTreeSet<String> = metrics.iter().map(|metric| metric.name.clone()).collect();
    known.extend(experiment.columns.iter().map(|column| column.name.clone()));
    for sweep in &experiment.sweeps {
        known.insert(sweep.name.to_lowercase());
        for value in sweep.points.iter().flat_map(|point| &point.values) {
            if let Value::Text(word) = value {
                known.insert(word.to_lowercase());
            }
        }
    }
    known.insert("time".to_owned());
    let mut warnings = Vec::new();
    for &table in tables {
        for Field { name, .. } in fields(Some(table))? {
            if known.contains(&name) || names_swept_value(&name, experiment) {
                continue;
            }
            let advice = if name.contains('=') {
                "write a swept key and one of its values, such as \"cache.size = 200 kB\""
                    .to_owned()
            } else {
                unknown("scheme, variant, metric or swept key", &name, &known)
            };
            warnings.push(format!("the label for `{name}` matches nothing: {advice}"));
        }
    }
    Ok(warnings)
}
