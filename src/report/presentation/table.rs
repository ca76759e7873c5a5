//! The `[[table]]` entries of an experiment file.

use crate::experiment::Experiment;
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::{EntryKey, EntryProblem, Shape, misfit, only, some, switch};
use crate::experiment::metric::MetricId;
use crate::experiment::{PointId, SCHEME_COLUMN, document::Table};

const MOST_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 60;
/// The metrics of a sweep's overview.
const HEADLINES: &str = "['hit_ratio', 'accessibility', 'latency', 'hops', 'bytes', 'energy']";

pub(crate) const SETTINGS: &[EntryKey] = &[
    ("name", Shape::Scalar, "The name of its files"),
    ("caption", Shape::Text, "Shown in the report"),
    ("sweep", Shape::Scalar, "The sweep"),
    ("where", Shape::Where, "Keeps the points with these values"),
    ("metrics", Shape::Many(&Shape::Metric), "A column each"),
    ("rows", Shape::Many(&Shape::Key), "The keys whose values become rows"),
    ("columns", Shape::Key, "The metrics are repeated for each value of this key"),
    ("rank", Shape::Switch, "Ranks the means, and sorts the rows by mean rank"),
    ("labels", Shape::Labels, "Names for schemes, variants, metrics, keys and values"),
];

#[derive(Clone, Debug)]
pub(crate) struct TableSpec {
    pub name: String,
    pub caption: String,
    /// Of the columns that name a row.
    pub headings: Vec<String>,
    /// The metrics are repeated under each; one empty label when the table has no `columns`.
    pub groups: Vec<Label>,
    /// With their labels.
    pub metrics: Vec<(MetricId, String)>,
    pub rows: Vec<RowSpec>,
    pub ranked: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub shown: String,
    /// The same, but with a scheme's name in place of its title.
    pub csv: String,
}

#[derive(Clone, Debug)]
pub(crate) struct RowSpec {
    pub labels: Vec<Label>,
    /// One for each group, unless it was excluded.
    pub points: Vec<Option<PointId>>,
}

pub(super) fn parse(
    name: &str,
    entry: &Table,
    experiment: &Experiment,
) -> Result<TableSpec, EntryProblem> {
    only(entry, &[SETTINGS])?;
    let labels = experiment.vocabulary.labels.with(entry.get("labels"), experiment)?;
    let csv_labels = labels.without_titles();
    let unmarked = labels.without_marks();
    let metrics =
        experiment.metrics_at(entry.require("metrics", "[\"hit_ratio\", \"latency\"]")?)?;
    let ranked = switch(entry.get("rank"))?;
    if ranked {
        experiment.require_better(&metrics, &entry.span)?;
    }
    if let Some(node) = entry.get("sweep") {
        node.scalar()?;
    }
    let sweep = experiment.sweeps_at(entry.get("sweep"), &entry.span)?[0];
    let selection = Selection::new(experiment, &labels, sweep, entry.get("where").as_slice())?;
    let across = entry.get("columns").map(|node| experiment.column_at(node)).transpose()?;
    let mut down = Vec::new();
    match entry.get("rows") {
        Some(node) => {
            for item in some(node)? {
                down.push(experiment.column_at(item)?);
            }
        }
        None => down = selection.rival_columns(across.as_slice()),
    }
    if down.is_empty() {
        down.push(SCHEME_COLUMN);
    }
    let groups = selection.split_by(&selection.points, across.as_slice());
    let parts = selection.split_by(&selection.points, &down);
    if parts.len() > MOST_ROWS || groups.len() * metrics.len() > MOST_COLUMNS {
        let fix = "choose some with `where`";
        return Err(misfit(
            &entry.span,
            format!("a table takes {MOST_ROWS} rows and {MOST_COLUMNS} columns; {fix}"),
        ));
    }

    let keys: Vec<_> = down
        .iter()
        .map(|&column| (&experiment.columns[column], experiment.unit(sweep, column)))
        .collect();
    let mut rows = Vec::new();
    for (values, points) in parts {
        let mut row = RowSpec { labels: Vec::new(), points: Vec::new() };
        for (_, group) in &groups {
            let shared: Vec<PointId> =
                points.iter().copied().filter(|id| group.contains(id)).take(2).collect();
            let fix = "add it to `rows`, or give it as `columns`";
            row.points.push(if shared.is_empty() {
                None
            } else {
                Some(selection.only(&shared, &entry.span, fix)?)
            });
        }
        let is_bound = points.iter().all(|&id| experiment.is_bound(id));
        let labels = if is_bound { &unmarked } else { &labels };
        for (at, (key, unit)) in keys.iter().enumerate() {
            row.labels.push(if experiment.ignores(points[0], down[at]) {
                Label::default()
            } else {
                Label {
                    shown: labels.bare(key, &values[at], unit),
                    csv: csv_labels.bare(key, &values[at], unit),
                }
            });
        }
        rows.push(row);
    }
    let mut group_labels = vec![Label::default()];
    if let Some(column) = across {
        let key = &experiment.columns[column];
        let unit = experiment.unit(sweep, column);
        group_labels.clear();
        for (values, _) in &groups {
            group_labels.push(Label {
                shown: labels.setting(key, &values[0], &unit),
                csv: csv_labels.setting(key, &values[0], &unit),
            });
        }
    }
    Ok(TableSpec {
        name: name.to_owned(),
        caption: entry.text("caption")?.unwrap_or_default().to_owned(),
        headings: keys.iter().map(|(key, unit)| unit.title(&labels.key(key))).collect(),
        groups: group_labels,
        metrics: metrics.into_iter().map(|id| (id, labels.metric(experiment.metric(id)))).collect(),
        rows,
        ranked,
    })
}

/// The main metrics at every point of a sweep, unless it has too many.
pub(crate) fn overview(experiment: &Experiment, sweep: usize) -> Option<TableSpec> {
    let name = &experiment.sweeps[sweep].name;
    let mut columns = experiment.leading_columns(sweep);
    // The last axis varies fastest, so schemes stand together there.
    columns.sort_by_key(|&column| column == SCHEME_COLUMN);
    let keys: Vec<&String> =
        columns.iter().map(|&column| &experiment.columns[column].name).collect();
    let rows = if keys.is_empty() { String::new() } else { format!("rows = {keys:?}") };
    let entry = Table::parse(&format!("sweep = '{name}'\nmetrics = {HEADLINES}\n{rows}")).ok()?;
    parse(name, &entry, experiment).ok()
}
