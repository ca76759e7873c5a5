//! Lays the points of a panel out along its axis and in its series.

use super::figure::{Cell, Form, Identity, KeyAxis, SeriesSpec};
use super::rivals::{Rivals, changes_world};
use super::selection::{Selection, misfit};
use super::{Labels, Refusal, Unit};
use crate::experiment::{Experiment, SCHEME_COLUMN, VARIANT, document::Node, problem::Span};
use crate::scenario::Value;
use crate::sim::Metric;
use std::cmp::Ordering;

const MOST_SERIES: usize = 30;
/// Bars, rows or columns that can still be told apart on a page.
const MOST_CATEGORIES: usize = 100;
const MOST_VERTICES: usize = 2000;
const NOTHING_PAIRED: &str =
    "nothing is paired with this baseline; keep it and something else among the series";

pub(super) fn number(value: &Value) -> Option<f64> {
    if let Value::Number(number) | Value::Items(number) = value { Some(*number) } else { None }
}

/// Whether values are numbers of one unit.
pub(super) fn are_numbers<'a>(mut values: impl Iterator<Item = &'a Value> + Clone) -> bool {
    values.clone().all(|value| matches!(value, Value::Number(_)))
        || values.all(|value| matches!(value, Value::Items(_)))
}

pub(super) fn ascending(a: &Value, b: &Value) -> Ordering {
    number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0))
}

fn is_contender(experiment: &Experiment, column: usize) -> bool {
    column == SCHEME_COLUMN || experiment.columns[column].name == VARIANT
}

/// Whose look a value of `scheme.name` or `variant` takes: a scheme's only variant, or one that
/// bears its name, takes the scheme's.
fn contender(selection: &Selection, column: usize, value: &Value) -> Option<Identity> {
    let experiment = selection.experiment;
    let (Value::Text(name), true) = (value, is_contender(experiment, column)) else { return None };
    let points = &experiment.sweeps[selection.sweep].points;
    let scheme = &points.iter().find(|point| point.values[column] == *value)?.scenario.scheme;
    let is_alone = points
        .iter()
        .all(|point| (point.values[column] == *value) == (point.scenario.scheme == *scheme));
    Some(Identity::Contender(
        if is_alone || name.eq_ignore_ascii_case(scheme) { scheme } else { name }.clone(),
    ))
}

pub(super) struct Axis {
    pub column: usize,
    pub unit: Unit,
    values: Vec<Value>,
}

impl Axis {
    pub fn new(selection: &Selection, column: usize) -> Self {
        let levels = selection.split(&selection.points, column);
        let values: Vec<Value> = levels.into_iter().map(|level| level.value).collect();
        Self { column, unit: selection.experiment.unit(selection.sweep, column), values }
    }

    pub fn is_numeric(&self) -> bool {
        are_numbers(self.values.iter())
    }

    pub fn sort(&mut self) {
        if self.is_numeric() {
            self.values.sort_by(ascending);
        }
    }

    pub fn shown(&self, selection: &Selection, labels: &Labels, title: Option<&str>) -> KeyAxis {
        let experiment = selection.experiment;
        let contenders = is_contender(experiment, self.column);
        // Names of schemes need no title.
        let usual =
            if contenders { String::new() } else { labels.key(&experiment.columns[self.column]) };
        let scaled = |value: &Value| match value {
            Value::Number(number) => number / self.unit.size,
            other => number(other).unwrap_or(0.0),
        };
        KeyAxis {
            title: self.unit.title(title.unwrap_or(&usual)),
            labels: self.values.iter().map(|value| labels.bare(value, &self.unit)).collect(),
            numbers: self.is_numeric().then(|| self.values.iter().map(scaled).collect()),
            contenders: self
                .values
                .iter()
                .filter_map(|value| contender(selection, self.column, value))
                .collect(),
        }
    }
}

/// The cells that share their values in the series' columns.
struct Line {
    values: Vec<Value>,
    cells: Vec<Cell>,
}

pub(super) struct Arrangement<'a> {
    selection: &'a Selection<'a>,
    form: Form,
    pub x: Option<Axis>,
    columns: Vec<usize>,
    lines: Vec<Line>,
    entry: &'a Span,
}

impl<'a> Arrangement<'a> {
    pub fn new(
        selection: &'a Selection<'a>,
        form: Form,
        x: Option<Axis>,
        mut columns: Vec<usize>,
        entry: &'a Span,
    ) -> Result<Self, Refusal> {
        let experiment = selection.experiment;
        if let Some(axis) = &x {
            let most = if form == Form::Line && axis.is_numeric() {
                MOST_VERTICES
            } else {
                MOST_CATEGORIES
            };
            if axis.values.len() > most {
                let (key, count) = (&experiment.columns[axis.column].name, axis.values.len());
                return Err(misfit(
                    entry,
                    format!(
                        "`{key}` has {count} values, and this axis takes {most}; choose some with `where`"
                    ),
                ));
            }
            // Bars by scheme that are also coloured by scheme are one series.
            columns.retain(|&column| column != axis.column || form == Form::Heatmap);
        }
        let fix = match form {
            Form::Line | Form::Bars | Form::Cdf => "add it to `series`, or give it as `panels`",
            _ => "give it as `panels`",
        };
        let mut lines = Vec::new();
        for (values, points) in selection.split_by(&selection.points, &columns) {
            let mut cells = Vec::new();
            let Some(axis) = &x else {
                let point = selection.only(&points, entry, fix)?;
                lines.push(Line { values, cells: vec![Cell { x: 0, point, baseline: None }] });
                continue;
            };
            for level in selection.split(&points, axis.column) {
                let point = selection.only(&level.points, entry, fix)?;
                let everywhere = experiment.ignores(point, axis.column);
                let places =
                    (0..axis.values.len()).filter(|&x| everywhere || axis.values[x] == level.value);
                cells.extend(places.map(|x| Cell { x, point, baseline: None }));
            }
            cells.sort_by_key(|cell| cell.x);
            lines.push(Line { values, cells });
        }
        if form == Form::Heatmap && are_numbers(lines.iter().map(|line| &line.values[0])) {
            lines.sort_by(|a, b| ascending(&a.values[0], &b.values[0]));
        } else if form == Form::Heatmap {
            // Rows run upwards, but names are read downwards.
            lines.reverse();
        }
        Ok(Self { selection, form, x, columns, lines, entry })
    }

    /// Pairs every cell with that of the baseline, which is no longer drawn. Returns its label.
    pub fn subtract(&mut self, node: &Node, labels: &Labels) -> Result<String, Refusal> {
        let experiment = self.selection.experiment;
        let column = self.columns.first().copied().or(self.x.as_ref().map(|axis| axis.column));
        let column = column.unwrap_or(SCHEME_COLUMN);
        // With one scheme left there are no series, and its name is no value of `x`.
        let is_word =
            node.scalar().is_ok_and(|text| experiment.columns[column].key.parse(text).is_err());
        let value = self.selection.value_of(column, node).map_err(|refusal| match refusal {
            Refusal::Misfit(_) if self.columns.is_empty() && is_word => {
                misfit(&node.span, NOTHING_PAIRED)
            }
            other => other,
        })?;
        if let (Some(axis), true) = (&mut self.x, self.columns.is_empty()) {
            let cells = &mut self.lines[0].cells;
            let place = axis.values.iter().position(|known| *known == value);
            let baseline = cells.iter().find(|cell| Some(cell.x) == place).copied();
            cells.retain(|cell| baseline.is_some() && Some(cell.x) != place);
            if let Some(baseline) = baseline {
                axis.values.remove(baseline.x);
                for cell in cells {
                    cell.baseline = Some(baseline.point);
                    cell.x -= usize::from(cell.x > baseline.x);
                }
            }
        } else {
            let lines = std::mem::take(&mut self.lines);
            let (baselines, others): (Vec<_>, Vec<_>) =
                lines.into_iter().partition(|line| line.values[0] == value);
            self.lines = others;
            for line in &mut self.lines {
                let alike = |other: &&Line| {
                    let mut rest = other.values.iter().zip(&line.values).zip(&self.columns).skip(1);
                    rest.all(|((a, b), &column)| {
                        a == b || experiment.ignores(other.cells[0].point, column)
                    })
                };
                let counterpart =
                    baselines.iter().find(alike).map_or(&[][..], |other| &other.cells);
                for cell in &mut line.cells {
                    cell.baseline =
                        counterpart.iter().find(|other| other.x == cell.x).map(|other| other.point);
                }
                line.cells.retain(|cell| cell.baseline.is_some());
            }
        }
        self.lines.retain(|line| !line.cells.is_empty());
        if self.lines.is_empty() {
            return Err(misfit(&node.span, NOTHING_PAIRED));
        }
        for cell in self.lines.iter().flat_map(|line| &line.cells) {
            let rivals = Rivals::in_sweep(experiment, cell.point.sweep, &[column]);
            let baseline = cell.baseline.unwrap_or(cell.point);
            let is_other_world = |&key: &usize| {
                changes_world(&experiment.columns[key].name)
                    && experiment.value(cell.point, key) != experiment.value(baseline, key)
            };
            if rivals.shared.iter().any(is_other_world) {
                return Err(Refusal::OtherWorld);
            }
        }
        Ok(labels.setting(
            &experiment.columns[column],
            &value,
            &experiment.unit(self.selection.sweep, column),
        ))
    }

    /// A heat map's lines as an axis.
    pub fn rows(&self) -> Axis {
        let values = self.lines.iter().map(|line| line.values[0].clone()).collect();
        Axis { values, ..Axis::new(self.selection, self.columns[0]) }
    }

    pub fn series(&self, metrics: &[Metric], labels: &Labels) -> Result<Vec<SeriesSpec>, Refusal> {
        let experiment = self.selection.experiment;
        let count = self.lines.len() * metrics.len();
        let most = if self.form == Form::Heatmap { MOST_CATEGORIES } else { MOST_SERIES };
        if count > most {
            return Err(misfit(
                self.entry,
                format!(
                    "a panel takes {most} series, not {count}; choose some with `where`, or use `panels`"
                ),
            ));
        }
        let units: Vec<Unit> = self
            .columns
            .iter()
            .map(|&column| experiment.unit(self.selection.sweep, column))
            .collect();
        let mut variations: Vec<Vec<String>> = Vec::new();
        let mut series = Vec::new();
        for line in &self.lines {
            let point = line.cells[0].point;
            let heeded =
                (0..self.columns.len()).filter(|&at| !experiment.ignores(point, self.columns[at]));
            let word = |at: usize| {
                labels.setting(&experiment.columns[self.columns[at]], &line.values[at], &units[at])
            };
            let words: Vec<String> = heeded.map(word).collect();
            for &metric in metrics {
                let mut words = words.clone();
                words.extend((metrics.len() > 1).then(|| labels.metric(metric)));
                let rest = words.get(1..).unwrap_or_default().to_vec();
                if !rest.is_empty() && !variations.contains(&rest) {
                    variations.push(rest.clone());
                }
                let leading = self
                    .columns
                    .first()
                    .and_then(|&column| contender(self.selection, column, &line.values[0]));
                let identity = match (leading, words.first()) {
                    (Some(identity), _) => identity,
                    (_, Some(word)) => Identity::Other(word.clone()),
                    _ if experiment.varies(&self.selection.points, SCHEME_COLUMN) => {
                        Identity::Other(String::new())
                    }
                    _ => Identity::Contender(experiment.point(point).scenario.scheme.clone()),
                };
                series.push(SeriesSpec {
                    label: words.join(", "),
                    identity,
                    variation: variations.iter().position(|known| *known == rest).unwrap_or(0),
                    metric,
                    cells: line.cells.clone(),
                });
            }
        }
        Ok(series)
    }
}
