//! Choosing points of a sweep, and splitting them by the values of keys.

use super::{Labels, Refusal, Unit, some};
use crate::experiment::document::{Field, Node};
use crate::experiment::problem::{Span, unknown};
use crate::experiment::{Experiment, Point, Problem, SCHEME_COLUMN, VARIANT};
use crate::scenario::{KEYS, Value};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PointId {
    pub sweep: usize,
    pub point: usize,
}

impl Experiment {
    pub fn point(&self, id: PointId) -> &Point {
        &self.sweeps[id.sweep].points[id.point]
    }

    pub fn points_of(&self, sweep: usize) -> impl Iterator<Item = PointId> + use<> {
        (0..self.sweeps[sweep].points.len()).map(move |point| PointId { sweep, point })
    }

    pub fn value(&self, id: PointId, column: usize) -> &Value {
        &self.point(id).values[column]
    }

    /// Whether the column is another scheme's option, so that the point stands for all its values.
    pub fn ignores(&self, id: PointId, column: usize) -> bool {
        let owner = super::rivals::owner(&self.columns[column].name);
        owner.is_some_and(|owner| owner != self.point(id).scenario.scheme)
    }

    /// The unit in which a sweep's values of a column are shown.
    pub fn unit(&self, sweep: usize, column: usize) -> Unit {
        let values = self.sweeps[sweep].points.iter().map(|point| &point.values[column]);
        let written = self.presentation.units.get(&(sweep, column)).cloned();
        written.unwrap_or_else(|| Unit::of_key(self.columns[column].key.kind, values))
    }

    /// The columns that tell a sweep's points apart, one for each axis that has several values.
    pub fn leading_columns(&self, sweep: usize) -> Vec<usize> {
        let points: Vec<PointId> = self.points_of(sweep).collect();
        let axes = self.sweeps[sweep].axes.iter();
        axes.filter_map(|axis| axis.iter().copied().find(|&column| self.varies(&points, column)))
            .collect()
    }

    pub fn varies(&self, points: &[PointId], column: usize) -> bool {
        let heeding = points.iter().filter(|&&id| !self.ignores(id, column));
        let mut values = heeding.map(|&id| self.value(id, column));
        values.next().is_some_and(|first| values.any(|value| value != first))
    }

    /// "zone, cache.size = 600 kB": a point by its values in some columns, each with its unit.
    pub fn name_point(&self, id: PointId, columns: &[(usize, Unit)]) -> String {
        let named = |(column, unit): &(usize, Unit)| {
            let (name, value) = (&self.columns[*column].name, self.value(id, *column));
            let shown = Labels::default().value(value, unit);
            if *column == SCHEME_COLUMN || name == VARIANT {
                shown
            } else {
                format!("{name} = {shown}")
            }
        };
        let heeded = columns.iter().filter(|(column, _)| !self.ignores(id, *column));
        heeded.map(named).collect::<Vec<_>>().join(", ")
    }

    /// The columns by which [`name_point`](Self::name_point) tells a sweep's points apart.
    pub fn landmarks(&self, sweep: usize) -> Vec<(usize, Unit)> {
        let columns = self.leading_columns(sweep).into_iter();
        columns.map(|column| (column, self.unit(sweep, column))).collect()
    }
}

pub(super) fn misfit(span: &Span, message: impl Into<String>) -> Refusal {
    Refusal::Misfit(Problem::at(span, message))
}

/// The sweeps that an entry names, or the only one.
pub(super) fn sweeps(
    node: Option<&Node>,
    entry: &Span,
    experiment: &Experiment,
) -> Result<Vec<usize>, Refusal> {
    let names = || experiment.sweeps.iter().map(|sweep| sweep.name.as_str());
    let Some(node) = node else {
        let names = names().collect::<Vec<_>>().join(", ");
        return match experiment.sweeps.len() {
            1 => Ok(vec![0]),
            _ => Err(misfit(entry, format!("`sweep` is missing; add one of {names}"))),
        };
    };
    let mut sweeps = Vec::new();
    for item in some(node)? {
        let name = item.scalar()?;
        let found = experiment.sweep(name);
        let sweep = found.ok_or_else(|| misfit(&item.span, unknown("sweep", name, names())))?;
        if !sweeps.contains(&sweep) {
            sweeps.push(sweep);
        }
    }
    Ok(sweeps)
}

pub(super) fn column(name: &str, span: &Span, experiment: &Experiment) -> Result<usize, Refusal> {
    let name = name.trim().to_lowercase();
    experiment.column(&name).ok_or_else(|| {
        let swept: Vec<&str> =
            experiment.columns.iter().map(|column| column.name.as_str()).collect();
        if name == VARIANT || KEYS.iter().any(|key| key.name == name) {
            let fix = format!("make it an axis, or write one of {}", swept.join(", "));
            return misfit(span, format!("no sweep varies `{name}`; {fix}"));
        }
        let problem = Problem::at(span, unknown("swept key", &name, &swept));
        if name.starts_with("scheme.") { Refusal::Misfit(problem) } else { problem.into() }
    })
}

pub(super) fn column_at(node: &Node, experiment: &Experiment) -> Result<usize, Refusal> {
    column(node.text()?, &node.span, experiment)
}

/// For some columns, the values that are wanted.
#[derive(Clone, Debug, Default)]
pub(super) struct Filter(pub Vec<(usize, Vec<Value>)>);

impl Filter {
    pub fn matches(&self, experiment: &Experiment, id: PointId) -> bool {
        self.0.iter().all(|(column, values)| {
            experiment.ignores(id, *column) || values.contains(experiment.value(id, *column))
        })
    }
}

/// Points that share a value.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub value: Value,
    pub points: Vec<PointId>,
}

/// Some points of one sweep.
#[derive(Clone)]
pub(super) struct Selection<'a> {
    pub experiment: &'a Experiment,
    pub sweep: usize,
    pub filter: Filter,
    pub points: Vec<PointId>,
}

impl<'a> Selection<'a> {
    /// The points of a sweep that pass some `where` tables, of which later ones override earlier ones.
    pub fn new(
        experiment: &'a Experiment,
        sweep: usize,
        wheres: &[&Node],
    ) -> Result<Self, Refusal> {
        let points = experiment.points_of(sweep).collect();
        let mut selection = Self { experiment, sweep, filter: Filter::default(), points };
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

    /// The selection of an entry that takes one sweep.
    pub fn of_entry(
        experiment: &'a Experiment,
        sweep: Option<&Node>,
        wheres: &[&Node],
        entry: &Span,
    ) -> Result<Self, Refusal> {
        sweep.map(Node::scalar).transpose()?;
        Self::new(experiment, sweeps(sweep, entry, experiment)?[0], wheres)
    }

    pub fn filter_of(&self, fields: &[Field]) -> Result<Filter, Refusal> {
        let mut filter = Filter::default();
        for field in fields {
            let column = column(&field.name, &field.span, self.experiment)?;
            let mut values = Vec::new();
            let mut absent = None;
            for item in some(&field.node)? {
                match self.value_of(column, item) {
                    Ok(value) => values.push(value),
                    Err(Refusal::Misfit(problem)) => absent = absent.or(Some(problem)),
                    Err(malformed) => return Err(malformed),
                }
            }
            // What overrides leave of a list is still worth showing.
            match absent {
                Some(problem) if values.is_empty() || !self.experiment.presentation.is_altered => {
                    return Err(Refusal::Misfit(problem));
                }
                _ => filter.0.push((column, values)),
            }
        }
        Ok(filter)
    }

    /// The value that `node` names, which some point of the sweep must have.
    pub fn value_of(&self, column: usize, node: &Node) -> Result<Value, Refusal> {
        let (experiment, text) = (self.experiment, node.scalar()?);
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
            let wanted = heading.key.parse(text).map_err(|problem| misfit(&node.span, problem))?;
            values().find(|value| **value == wanted)
        };
        found.cloned().ok_or_else(|| {
            let unit = experiment.unit(self.sweep, column);
            let shown = |level: &Level| Labels::default().value(&level.value, &unit);
            let known: Vec<String> = self.split(&all, column).iter().take(30).map(shown).collect();
            let (sweep, key) = (&experiment.sweeps[self.sweep].name, &heading.name);
            let fix = format!("write one of {}", known.join(", "));
            misfit(&node.span, format!("sweep `{sweep}` has no `{text}` for {key}; {fix}"))
        })
    }

    pub fn narrowed_to(&self, points: Vec<PointId>) -> Self {
        Self { experiment: self.experiment, sweep: self.sweep, filter: self.filter.clone(), points }
    }

    /// Splits points by a column, in the order of the filter or else of the sweep. A point that
    /// ignores the column joins every level; if all do, there is one level, which is unset.
    pub fn split(&self, points: &[PointId], column: usize) -> Vec<Level> {
        let (ignoring, heeding): (Vec<_>, Vec<_>) =
            points.iter().partition(|&&id| self.experiment.ignores(id, column));
        if heeding.is_empty() {
            return vec![Level { value: Value::Unset, points: ignoring }];
        }
        let level = |points: Vec<PointId>| Level {
            value: self.experiment.value(points[0], column).clone(),
            points: [points, ignoring.clone()].concat(),
        };
        let mut levels: Vec<Level> =
            self.group(&heeding, &[column]).into_iter().map(level).collect();
        if let Some((_, order)) = self.filter.0.iter().find(|(filtered, _)| *filtered == column) {
            levels.sort_by_key(|level| order.iter().position(|value| *value == level.value));
        }
        levels
    }

    /// Splits points by several columns in turn.
    pub fn split_by(
        &self,
        points: &[PointId],
        columns: &[usize],
    ) -> Vec<(Vec<Value>, Vec<PointId>)> {
        let mut parts = vec![(Vec::new(), points.to_vec())];
        for &column in columns {
            let finer = |(values, points): (Vec<Value>, Vec<PointId>)| {
                let part = move |level: Level| {
                    ([values.clone(), vec![level.value]].concat(), level.points)
                };
                self.split(&points, column).into_iter().map(part)
            };
            parts = parts.into_iter().flat_map(finer).collect();
        }
        parts
    }

    /// A text that is equal for points with equal values in these columns.
    pub fn signature(&self, id: PointId, columns: &[usize]) -> String {
        columns.iter().map(|&column| format!("{:?}", self.experiment.value(id, column))).collect()
    }

    /// The points that agree in these columns, in order of appearance.
    pub fn group(&self, points: &[PointId], columns: &[usize]) -> Vec<Vec<PointId>> {
        let mut groups: Vec<Vec<PointId>> = Vec::new();
        let mut places = FxHashMap::default();
        for &id in points {
            let place = *places.entry(self.signature(id, columns)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(id);
        }
        groups
    }

    /// `variant` and `scheme.name`, as far as they still vary once the points are split by `taken`.
    pub fn contenders(&self, taken: &[usize]) -> Vec<usize> {
        let mut columns = taken.to_vec();
        for column in self.experiment.column(VARIANT).into_iter().chain([SCHEME_COLUMN]) {
            let groups = self.group(&self.points, &columns);
            if groups.iter().any(|group| self.experiment.varies(group, column)) {
                columns.push(column);
            }
        }
        columns.split_off(taken.len())
    }

    /// The one point of a cell of a figure or table. `fix` says how to show a key that is left over.
    pub fn only(&self, points: &[PointId], entry: &Span, fix: &str) -> Result<PointId, Refusal> {
        let (experiment, first) = (self.experiment, points[0]);
        let Some(&other) = points.get(1) else { return Ok(first) };
        let mut columns = experiment.sweeps[self.sweep].axes.iter().flatten().copied();
        let differs =
            |column: &usize| experiment.value(first, *column) != experiment.value(other, *column);
        let column = columns.find(differs).unwrap_or(SCHEME_COLUMN);
        let key = &experiment.columns[column].name;
        let unit = experiment.unit(self.sweep, column);
        let example = Labels::default().value(experiment.value(first, column), &unit);
        Err(misfit(
            entry,
            format!(
                "sweep `{}` also varies `{key}`, and nothing is averaged over an axis; \
                 fix it with where = {{ {key} = {example:?} }}, or {fix}",
                experiment.sweeps[self.sweep].name
            ),
        ))
    }

    /// The columns that stay as they are when those in `moved` change: all outside of their axes.
    pub fn columns_apart_from(&self, moved: &[usize]) -> Vec<usize> {
        let axes = self.experiment.sweeps[self.sweep].axes.iter();
        axes.filter(|axis| !axis.iter().any(|column| moved.contains(column)))
            .flatten()
            .copied()
            .collect()
    }
}
