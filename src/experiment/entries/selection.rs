//! Choosing points of a sweep, and splitting them by the values of keys.

use super::labels::Labels;
use super::{EntryProblem, misfit, some};
use crate::experiment::document::{Field, Node};
use crate::experiment::{Experiment, PointId, SCHEME_COLUMN, VARIANT};
use crate::problem::{Problem, Span};
use crate::scenario::Value;
use std::cmp::Ordering;

/// Whether values are numbers of one unit.
pub(crate) fn are_numbers<'a>(mut values: impl Iterator<Item = &'a Value> + Clone) -> bool {
    values.clone().all(|value| matches!(value, Value::Number(_)))
        || values.all(|value| matches!(value, Value::Items(_)))
}

pub(crate) fn ascending(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Number(a) | Value::Items(a), Value::Number(b) | Value::Items(b)) => a.total_cmp(b),
        _ => Ordering::Equal,
    }
}

/// For some columns, the values that are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter(pub Vec<(usize, Vec<Value>)>);

impl Filter {
    pub(crate) fn matches(&self, experiment: &Experiment, id: PointId) -> bool {
        self.0.iter().all(|(column, values)| {
            experiment.ignores(id, *column) || values.contains(experiment.value(id, *column))
        })
    }
}

/// Points that share a value.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub value: Value,
    pub points: Vec<PointId>,
}

/// Some points of one sweep.
#[derive(Clone)]
pub(crate) struct Selection<'a> {
    pub experiment: &'a Experiment,
    /// Those of the entry.
    pub labels: &'a Labels,
    pub sweep: usize,
    pub filter: Filter,
    pub points: Vec<PointId>,
}

impl<'a> Selection<'a> {
    /// The points of a sweep that pass some `where` tables, of which later ones override earlier ones.
    pub(crate) fn new(
        experiment: &'a Experiment,
        labels: &'a Labels,
        sweep: usize,
        wheres: &[&Node],
    ) -> Result<Self, EntryProblem> {
        let points = experiment.points_of(sweep).collect();
        let mut selection = Self { experiment, labels, sweep, filter: Filter::default(), points };
        let mut fields: Vec<Field> = Vec::new();
        for node in wheres {
            let leaves = node.table()?.leaves();
            fields.retain(|field| leaves.iter().all(|leaf| leaf.name != field.name));
            fields.extend(leaves);
        }
        let filter = selection.filter_of(&fields)?;
        selection.points.retain(|&id| filter.matches(experiment, id));
        selection.filter = filter;
        match wheres.last() {
            Some(node) if selection.points.is_empty() => {
                Err(misfit(&node.span, "no point has all of these values; remove one"))
            }
            _ => Ok(selection),
        }
    }

    pub(crate) fn sweep_label(&self) -> String {
        let name = &self.experiment.sweeps[self.sweep].name;
        self.labels.or(name, name)
    }

    /// Whether a label puts this value after all others.
    pub(crate) fn is_last(&self, column: usize, value: &Value) -> bool {
        self.labels.is_last(&self.experiment.columns[column], value)
    }

    /// A sentence about the keys that a zip changes along with this one, if any.
    pub(crate) fn zipped_with(&self, column: usize) -> Option<String> {
        let experiment = self.experiment;
        let axis = experiment.sweeps[self.sweep].axes.iter().find(|axis| axis.contains(&column))?;
        // A variant's label stands for all that it sets.
        if axis.iter().any(|&key| experiment.columns[key].name == VARIANT) {
            return None;
        }
        let levels = self.split(&self.points, column);
        let mut others = Vec::new();
        for &key in axis {
            if key != column && experiment.varies(&self.points, key) {
                others.push(self.key_with_values(key, &levels));
            }
        }
        if others.is_empty() {
            return None;
        }
        let own = self.key_with_values(column, &levels);
        let verb = if others.len() == 1 { "changes" } else { "change" };
        Some(format!("Along with {own} {verb} {}.", others.join(" and ")))
    }

    /// "`cache.size` (200 kB, 400 kB)", with its value at each level.
    fn key_with_values(&self, column: usize, levels: &[Level]) -> String {
        let unit = self.experiment.unit(self.sweep, column);
        let mut values = Vec::new();
        for level in levels {
            values.push(unit.show(self.experiment.value(level.points[0], column)));
        }
        if values.len() > 8 {
            values.splice(2..values.len() - 1, ["…".to_owned()]);
        }
        format!("`{}` ({})", self.experiment.columns[column].name, values.join(", "))
    }

    pub(crate) fn filter_of(&self, fields: &[Field]) -> Result<Filter, EntryProblem> {
        let mut filter = Filter::default();
        for field in fields {
            let column = self.experiment.swept_column(&field.name, &field.span)?;
            let mut values = Vec::new();
            let mut absent = None;
            for item in some(&field.node)? {
                match self.value_of(column, item) {
                    Ok(value) => values.push(value),
                    Err(EntryProblem::Misfit(problem)) => absent = absent.or(Some(problem)),
                    Err(malformed) => return Err(malformed),
                }
            }
            // What overrides leave of a list is still worth showing.
            match absent {
                Some(problem) if values.is_empty() || !self.experiment.vocabulary.is_altered => {
                    return Err(EntryProblem::Misfit(problem));
                }
                _ => filter.0.push((column, values)),
            }
        }
        Ok(filter)
    }

    /// The value that `node` names, which some point of the sweep must have.
    pub(crate) fn value_of(&self, column: usize, node: &Node) -> Result<Value, EntryProblem> {
        let experiment = self.experiment;
        let text = node.scalar()?;
        let heading = &experiment.columns[column];
        let all: Vec<PointId> = experiment.points_of(self.sweep).collect();
        let values = || all.iter().map(|&id| experiment.value(id, column));
        let found = if heading.name == VARIANT {
            let lower = text.to_lowercase();
            let alike = |value: &&Value| matches!(value, Value::Text(label) if label.to_lowercase() == lower);
            values()
                .find(|value| matches!(value, Value::Text(label) if label == text))
                .or(values().find(alike))
        } else {
            let wanted = heading.parse(text).map_err(|problem| misfit(&node.span, problem))?;
            values().find(|value| **value == wanted)
        };
        if let Some(value) = found {
            return Ok(value.clone());
        }
        let unit = experiment.unit(self.sweep, column);
        let mut known = Vec::new();
        for level in self.split(&all, column).iter().take(30) {
            known.push(unit.show(&level.value));
        }
        let message = format!(
            "sweep `{}` has no `{text}` for {}; write one of {}",
            experiment.sweeps[self.sweep].name,
            heading.name,
            known.join(", ")
        );
        Err(misfit(&node.span, message))
    }

    pub(crate) fn narrowed_to(&self, points: Vec<PointId>) -> Self {
        Self { filter: self.filter.clone(), points, ..*self }
    }

    /// Splits points by a column, in the order of the filter or else of the sweep. A point that
    /// ignores the column joins every level; if all do, there is one level, which is unset.
    pub(crate) fn split(&self, points: &[PointId], column: usize) -> Vec<Level> {
        let (ignoring, heeding): (Vec<_>, Vec<_>) =
            points.iter().partition(|&&id| self.experiment.ignores(id, column));
        if heeding.is_empty() {
            return vec![Level { value: Value::Unset, points: ignoring }];
        }
        let mut levels = Vec::new();
        for mut points in self.experiment.grouped(&heeding, &[column]) {
            let value = self.experiment.value(points[0], column).clone();
            points.extend(&ignoring);
            levels.push(Level { value, points });
        }
        if let Some((_, order)) = self.filter.0.iter().find(|(filtered, _)| *filtered == column) {
            levels.sort_by_key(|level| order.iter().position(|value| *value == level.value));
        }
        levels.sort_by_key(|level| self.is_last(column, &level.value));
        levels
    }

    /// Splits points by several columns in turn.
    pub(crate) fn split_by(
        &self,
        points: &[PointId],
        columns: &[usize],
    ) -> Vec<(Vec<Value>, Vec<PointId>)> {
        let mut parts = vec![(Vec::new(), points.to_vec())];
        for &column in columns {
            let mut finer = Vec::new();
            for (values, points) in parts {
                for level in self.split(&points, column) {
                    finer.push(([values.clone(), vec![level.value]].concat(), level.points));
                }
            }
            parts = finer;
        }
        parts
    }

    /// `variant` and `scheme.name`, as far as they still vary once the points are split by `taken`.
    pub(crate) fn rival_columns(&self, taken: &[usize]) -> Vec<usize> {
        let mut columns = taken.to_vec();
        for column in self.experiment.column(VARIANT).into_iter().chain([SCHEME_COLUMN]) {
            let groups = self.experiment.grouped(&self.points, &columns);
            if groups.iter().any(|group| self.experiment.varies(group, column)) {
                columns.push(column);
            }
        }
        columns.split_off(taken.len())
    }

    /// The one point of a cell of a figure or table. `fix` says how to show a key that is left over.
    pub(crate) fn only(
        &self,
        points: &[PointId],
        entry: &Span,
        fix: &str,
    ) -> Result<PointId, EntryProblem> {
        let experiment = self.experiment;
        let first = points[0];
        let Some(&other) = points.get(1) else { return Ok(first) };
        let mut columns = experiment.sweeps[self.sweep].axes.iter().flatten().copied();
        let differs =
            |column: &usize| experiment.value(first, *column) != experiment.value(other, *column);
        let column = columns.find(differs).unwrap_or(SCHEME_COLUMN);
        let key = &experiment.columns[column].name;
        let unit = self.experiment.unit(self.sweep, column);
        let example = unit.show(experiment.value(first, column));
        Err(EntryProblem::LooseAxis(Problem::at(
            entry,
            format!(
                "sweep `{}` also varies `{key}`, and nothing is averaged over an axis; \
                 fix it with where = {{ {key} = {example:?} }}, or {fix}",
                experiment.sweeps[self.sweep].name
            ),
        )))
    }

    /// The columns that stay as they are when those in `moved` change: all outside of their axes.
    pub(crate) fn columns_apart_from(&self, moved: &[usize]) -> Vec<usize> {
        let mut columns = Vec::new();
        for axis in &self.experiment.sweeps[self.sweep].axes {
            if !axis.iter().any(|column| moved.contains(column)) {
                columns.extend(axis);
            }
        }
        columns
    }
}
