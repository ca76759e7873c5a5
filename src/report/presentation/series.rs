//! Lays the points of a panel out along its axis and in its series.

use super::figure::{AxisValue, Form, Identity, KeyAxis, Mark, SeriesName, SeriesSpec};
use crate::experiment::entries::labels::{Labels, preload_notes};
use crate::experiment::entries::selection::{Selection, are_numbers, ascending};
use crate::experiment::entries::unit::Unit;
use crate::experiment::entries::{EntryProblem, misfit};
use crate::experiment::metric::MetricId;
use crate::experiment::rivals::{Rivals, changes_world};
use crate::experiment::{PointId, SCHEME_COLUMN, document::Node, problem::Span};
use crate::scenario::Value;

pub(super) const MOST_SERIES: usize = 30;
/// Bars, rows or columns that can still be told apart on a page.
pub(super) const MOST_CATEGORIES: usize = 100;
pub(super) const MOST_VERTICES: usize = 2000;
const BOUND_NOTE: &str = "The bound is the best that any scheme could expect; in hops, any that \
                          answers as many requests.";
const NOTHING_PAIRED: &str =
    "nothing is paired with this baseline; keep it and something else among the series";

/// Whose look a value of `scheme.name` or `variant` takes: a scheme's only variant, or one that
/// bears its name, takes the scheme's.
fn identity(selection: &Selection, column: usize, value: &Value) -> Option<Identity> {
    let experiment = selection.experiment;
    let Value::Text(name) = value else { return None };
    if !experiment.names_rivals(column) {
        return None;
    }
    let points = &experiment.sweeps[selection.sweep].points;
    let scheme = &points.iter().find(|point| point.values[column] == *value)?.scenario.scheme;
    let is_alone = points
        .iter()
        .all(|point| (point.values[column] == *value) == (point.scenario.scheme == *scheme));
    let owner = if is_alone || name.eq_ignore_ascii_case(scheme) { scheme } else { name };
    Some(Identity::Rival(owner.clone()))
}

/// The values of a key in a panel, each with a point that has it.
pub(super) struct KeyValues {
    pub column: usize,
    pub unit: Unit,
    values: Vec<(Value, PointId)>,
}

impl KeyValues {
    pub(super) fn new(selections: &[Selection], column: usize) -> Self {
        let mut values: Vec<(Value, PointId)> = Vec::new();
        for selection in selections {
            let earlier = values.len();
            for level in selection.split(&selection.points, column) {
                if values[..earlier].iter().all(|known| known.0 != level.value) {
                    values.push((level.value, level.points[0]));
                }
            }
        }
        Self { column, unit: selections[0].experiment.unit(selections[0].sweep, column), values }
    }

    pub(super) fn are_numbers(&self) -> bool {
        are_numbers(self.values.iter().map(|value| &value.0))
    }

    pub(super) fn sort(&mut self, selection: &Selection) {
        if self.are_numbers() {
            self.values.sort_by(|a, b| ascending(&a.0, &b.0));
            self.values.sort_by_key(|value| selection.is_last(self.column, &value.0));
        }
    }

    pub(super) fn shown(&self, selections: &[Selection], title: Option<&str>) -> KeyAxis {
        let experiment = selections[0].experiment;
        let labels = selections[0].labels;
        let key = &experiment.columns[self.column];
        let csv_labels = labels.without_titles();
        // Names of schemes need no title.
        let usual =
            if experiment.names_rivals(self.column) { String::new() } else { labels.key(key) };
        let mut axis = KeyAxis::titled(self.unit.title(title.unwrap_or(&usual)), self.unit.clone());
        let mut numbers = Vec::new();
        for (value, point) in &self.values {
            let label = labels.bare(key, value, &self.unit);
            axis.values.push(AxisValue {
                names: vec![label.clone(), self.unit.show(value)],
                label,
                csv_label: csv_labels.bare(key, value, &self.unit),
                is_named: labels.names_value(key, value),
                cell: experiment.cell(*point, self.column),
                identity: selections.iter().find_map(|one| identity(one, self.column, value)),
            });
            match value {
                _ if labels.is_last(key, value) => {}
                Value::Number(number) => numbers.push(number / self.unit.size),
                Value::Items(count) => numbers.push(*count),
                Value::Switch(_) | Value::Text(_) | Value::Unset => {}
            }
        }
        axis.numbers =
            (self.are_numbers() && numbers.len() == self.values.len()).then_some(numbers);
        axis
    }
}

/// The marks of one sweep that share their values in the series' columns.
struct Line<'a> {
    selection: &'a Selection<'a>,
    values: Vec<Value>,
    marks: Vec<Mark>,
}

impl Line<'_> {
    fn point_at(&self, x: usize) -> Option<PointId> {
        Some(self.marks.iter().find(|mark| mark.x == x)?.point)
    }

    /// Whether the other is of its sweep, and agrees with it in all columns but the first.
    fn has_counterpart(&self, other: &Self, columns: &[usize]) -> bool {
        let agrees = |at: usize| {
            self.values[at] == other.values[at]
                || self.selection.experiment.ignores(other.marks[0].point, columns[at])
        };
        other.selection.sweep == self.selection.sweep && (1..columns.len()).all(agrees)
    }
}

pub(super) struct Arrangement<'a> {
    selections: &'a [Selection<'a>],
    form: Form,
    pub x: Option<KeyValues>,
    columns: Vec<usize>,
    lines: Vec<Line<'a>>,
    entry: &'a Span,
}

impl<'a> Arrangement<'a> {
    pub(super) fn new(
        selections: &'a [Selection<'a>],
        form: Form,
        x: Option<KeyValues>,
        mut columns: Vec<usize>,
        entry: &'a Span,
    ) -> Result<Self, EntryProblem> {
        if let Some(x) = &x {
            let most =
                if form == Form::Line && x.are_numbers() { MOST_VERTICES } else { MOST_CATEGORIES };
            if x.values.len() > most {
                let key = &selections[0].experiment.columns[x.column].name;
                let count = x.values.len();
                let fix = "choose some with `where`";
                return Err(misfit(
                    entry,
                    format!("`{key}` has {count} values, and this axis takes {most}; {fix}"),
                ));
            }
            // Bars by scheme that are also coloured by scheme are one series.
            columns.retain(|&column| column != x.column || form == Form::Heatmap);
        }
        let mut arrangement = Self { selections, form, x, columns, lines: Vec::new(), entry };
        for selection in selections {
            for (values, points) in selection.split_by(&selection.points, &arrangement.columns) {
                let marks = arrangement.marks(selection, &points)?;
                arrangement.lines.push(Line { selection, values, marks });
            }
        }
        if form == Form::Heatmap {
            let lines = &mut arrangement.lines;
            let column = arrangement.columns[0];
            if are_numbers(lines.iter().map(|line| &line.values[0])) {
                lines.sort_by(|a, b| ascending(&a.values[0], &b.values[0]));
                lines.sort_by_key(|line| line.selection.is_last(column, &line.values[0]));
            } else {
                // Rows run upwards, but names are read downwards.
                lines.reverse();
            }
        }
        Ok(arrangement)
    }

    fn marks(&self, selection: &Selection, points: &[PointId]) -> Result<Vec<Mark>, EntryProblem> {
        let fix = match self.form {
            Form::Stacked | Form::Ranking | Form::Heatmap => "give it as `panels`",
            _ => "add it to `series`, or give it as `panels`",
        };
        let Some(axis) = &self.x else {
            return Ok(vec![Mark {
                x: 0,
                point: selection.only(points, self.entry, fix)?,
                baseline: None,
            }]);
        };
        let mut marks = Vec::new();
        for level in selection.split(points, axis.column) {
            let point = selection.only(&level.points, self.entry, fix)?;
            let everywhere = selection.experiment.ignores(point, axis.column);
            for (x, (value, _)) in axis.values.iter().enumerate() {
                if everywhere || *value == level.value {
                    marks.push(Mark { x, point, baseline: None });
                }
            }
        }
        marks.sort_by_key(|mark| mark.x);
        Ok(marks)
    }

    /// Pairs every mark with that of the baseline in its sweep, which is no longer drawn. Returns its label.
    pub(super) fn subtract(&mut self, node: &Node) -> Result<String, EntryProblem> {
        let first = &self.selections[0];
        let experiment = self.selections[0].experiment;
        let Some(column) = self.columns.first().copied().or(self.x.as_ref().map(|x| x.column))
        else {
            return Err(misfit(&node.span, NOTHING_PAIRED));
        };
        let key = &experiment.columns[column];
        let mut value = Value::Unset;
        for selection in self.selections {
            value = match selection.value_of(column, node) {
                // With one scheme left there are no series, and its name is no value of `x`.
                Err(_) if self.columns.is_empty() && key.parse(node.scalar()?).is_err() => {
                    return Err(misfit(&node.span, NOTHING_PAIRED));
                }
                found => found?,
            };
        }
        if self.columns.is_empty() {
            self.subtract_along_x(&value);
        } else {
            self.subtract_series(&value);
        }
        for line in &mut self.lines {
            line.marks.retain(|mark| mark.baseline.is_some());
            let rivals = Rivals::along(experiment, line.selection.sweep, &[column]);
            let keys = experiment.column_names();
            for &key in rivals.shared.iter().filter(|&&key| changes_world(keys[key], &keys)) {
                for mark in &line.marks {
                    if mark.baseline.is_some_and(|other| {
                        experiment.value(other, key) != experiment.value(mark.point, key)
                    }) {
                        return Err(EntryProblem::OtherWorld);
                    }
                }
            }
        }
        self.lines.retain(|line| !line.marks.is_empty());
        if self.lines.is_empty() {
            return Err(misfit(&node.span, NOTHING_PAIRED));
        }
        Ok(first.labels.setting(key, &value, &first.experiment.unit(first.sweep, column)))
    }

    fn subtract_along_x(&mut self, value: &Value) {
        let Some(axis) = &mut self.x else { return };
        let Some(place) = axis.values.iter().position(|known| known.0 == *value) else { return };
        axis.values.remove(place);
        for line in &mut self.lines {
            let baseline = line.point_at(place);
            line.marks.retain(|mark| mark.x != place);
            for mark in &mut line.marks {
                mark.baseline = baseline;
                mark.x -= usize::from(mark.x > place);
            }
        }
    }

    fn subtract_series(&mut self, value: &Value) {
        let baselines: Vec<Line> =
            self.lines.extract_if(.., |line| line.values[0] == *value).collect();
        for line in &mut self.lines {
            let counterpart =
                baselines.iter().find(|other| line.has_counterpart(other, &self.columns));
            let Some(counterpart) = counterpart else { continue };
            for mark in &mut line.marks {
                mark.baseline = counterpart.point_at(mark.x);
            }
        }
    }

    /// A heat map's lines as an axis.
    pub(super) fn rows(&self) -> KeyValues {
        let values =
            self.lines.iter().map(|line| (line.values[0].clone(), line.marks[0].point)).collect();
        KeyValues { values, ..KeyValues::new(self.selections, self.columns[0]) }
    }

    /// The words that tell a series from the others.
    fn words(&self, line: &Line, metric: Option<MetricId>, labels: &Labels) -> Vec<String> {
        let experiment = line.selection.experiment;
        let point = line.marks[0].point;
        let mut words = Vec::new();
        for (&column, value) in self.columns.iter().zip(&line.values) {
            // A sweep without variants has none to name.
            let is_absent = experiment.names_rivals(column) && *value == Value::Unset;
            if !experiment.ignores(point, column) && !is_absent {
                let unit = experiment.unit(self.selections[0].sweep, column);
                words.push(labels.setting(&experiment.columns[column], value, &unit));
            }
        }
        if self.selections.len() > 1 {
            words.push(line.selection.sweep_label());
        }
        if let Some(metric) = metric {
            words.push(labels.metric(experiment.metric(metric)));
        }
        words
    }

    pub(super) fn series(&self, metrics: &[MetricId]) -> Result<Vec<SeriesSpec>, EntryProblem> {
        let count = self.lines.len() * metrics.len();
        let most = if self.form == Form::Heatmap { MOST_CATEGORIES } else { MOST_SERIES };
        if count > most {
            let fix = "choose some with `where`, or use `panels`";
            return Err(misfit(
                self.entry,
                format!("a panel takes {most} series, not {count}; {fix}"),
            ));
        }
        let experiment = self.selections[0].experiment;
        let labels = self.selections[0].labels;
        let csv_labels = labels.without_titles();
        let mut variations: Vec<Vec<String>> = Vec::new();
        let mut series = Vec::new();
        for line in &self.lines {
            for &metric in metrics {
                let named_metric = (metrics.len() > 1).then_some(metric);
                let words = self.words(line, named_metric, labels);
                let rest = words.get(1..).unwrap_or_default().to_vec();
                if !rest.is_empty() && !variations.contains(&rest) {
                    variations.push(rest.clone());
                }
                let identity = self.identity(line, &words);
                let label = words.join(", ");
                let csv_label = self.words(line, named_metric, &csv_labels).join(", ");
                let mut names = vec![label.clone(), csv_label.clone()];
                names.extend(words);
                names.extend(self.plain_names(line));
                names.push(experiment.metric(metric).name.clone());
                if let Identity::Rival(name) = &identity {
                    names.insert(names.len() - 1, name.clone());
                }
                names.retain(|name| !name.is_empty());
                let variation = variations.iter().position(|known| *known == rest).unwrap_or(0);
                let name = SeriesName { label, csv_label, identity, variation, names };
                series.push(SeriesSpec { name, metric, marks: line.marks.clone() });
            }
        }
        Ok(series)
    }

    /// Whose look a series with these words takes.
    fn identity(&self, line: &Line, words: &[String]) -> Identity {
        let experiment = line.selection.experiment;
        if let Some(&column) = self.columns.first()
            && let Some(rival) = identity(line.selection, column, &line.values[0])
        {
            rival
        } else if let Some(word) = words.first() {
            Identity::Other(word.clone())
        } else if experiment.varies(&line.selection.points, SCHEME_COLUMN) {
            Identity::Other(String::new())
        } else {
            Identity::Rival(experiment.point(line.marks[0].point).scenario.scheme.clone())
        }
    }

    /// A line's values as the file writes them, with and without their keys.
    fn plain_names(&self, line: &Line) -> Vec<String> {
        let experiment = line.selection.experiment;
        let sweep = line.selection.sweep;
        let mut names = Vec::new();
        for (&column, value) in self.columns.iter().zip(&line.values) {
            if *value == Value::Unset {
                continue;
            }
            let shown = experiment.unit(sweep, column).show(value);
            if !matches!(value, Value::Text(_)) {
                names.push(format!("{} = {shown}", experiment.columns[column].name));
            }
            names.push(shown);
        }
        if self.selections.len() > 1 {
            names.push(experiment.sweeps[sweep].name.clone());
        }
        names
    }

    /// What the axes and the legend do not show: keys that change along with theirs, and what sees all.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for selection in self.selections {
            let shown = self.x.iter().map(|x| x.column).chain(self.columns.iter().copied());
            notes.extend(shown.filter_map(|column| selection.zipped_with(column)));
            for level in selection.split(&selection.points, SCHEME_COLUMN) {
                let scheme = &selection.experiment.point(level.points[0]).scenario.scheme;
                if selection.experiment.is_bound(level.points[0]) {
                    notes.push(BOUND_NOTE.to_owned());
                }
                notes.extend(selection.labels.scheme_note(scheme));
            }
            notes.extend(preload_notes(selection.experiment, &selection.points));
        }
        notes
    }
}
