//! The `[[table]]` entries of an experiment file.

use super::selection::{Selection, column_at, misfit};
use super::{Labels, PointId, Refusal, metrics, some, switch};
use crate::experiment::{Experiment, SCHEME_COLUMN, document::Table};
use crate::sim::Metric;

const MOST_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 60;
/// The metrics of a sweep's overview.
const HEADLINES: &str = "['hit_ratio', 'accessibility', 'latency', 'hops', 'bytes', 'energy']";

#[derive(Clone, Debug)]
pub struct TableSpec {
    pub name: String,
    pub caption: String,
    /// Of the columns that name a row.
    pub headings: Vec<String>,
    /// The metrics are repeated under each; one empty label when the table has no `columns`.
    pub groups: Vec<String>,
    /// With their labels.
    pub metrics: Vec<(Metric, String)>,
    pub rows: Vec<RowSpec>,
    pub ranked: bool,
}

#[derive(Clone, Debug)]
pub struct RowSpec {
    pub labels: Vec<String>,
    /// One for each group, unless it was excluded.
    pub points: Vec<Option<PointId>>,
}

pub(super) fn parse(
    name: &str,
    entry: &Table,
    experiment: &Experiment,
    labels: &Labels,
) -> Result<TableSpec, Refusal> {
    entry.only(&[
        "name", "caption", "sweep", "where", "metrics", "rows", "columns", "rank", "labels",
    ])?;
    let labels = labels.with(entry.get("labels"))?;
    let metrics = metrics(entry.require("metrics", "[\"hit_ratio\", \"latency\"]")?)?;
    let caption = entry.text("caption")?.unwrap_or_default().to_owned();
    let ranked = switch(entry.get("rank"))?;
    let selection = Selection::of_entry(
        experiment,
        entry.get("sweep"),
        entry.get("where").as_slice(),
        &entry.span,
    )?;
    let across = entry.get("columns").map(|node| column_at(node, experiment)).transpose()?;
    let mut down = match entry.get("rows") {
        Some(node) => {
            some(node)?.iter().map(|item| column_at(item, experiment)).collect::<Result<_, _>>()?
        }
        None => selection.contenders(across.as_slice()),
    };
    if down.is_empty() {
        down.push(SCHEME_COLUMN);
    }
    let unit = |column: usize| experiment.unit(selection.sweep, column);
    let groups = selection.split_by(&selection.points, across.as_slice());
    let parts = selection.split_by(&selection.points, &down);
    if parts.len() > MOST_ROWS || groups.len() * metrics.len() > MOST_COLUMNS {
        let problem = format!(
            "a table takes {MOST_ROWS} rows and {MOST_COLUMNS} columns; choose some with `where`"
        );
        return Err(misfit(&entry.span, problem));
    }
    let units: Vec<_> = down.iter().map(|&column| unit(column)).collect();
    let mut rows = Vec::new();
    for (values, points) in parts {
        let mut cells = Vec::new();
        for (_, group) in &groups {
            let shared: Vec<PointId> =
                points.iter().copied().filter(|id| group.contains(id)).take(2).collect();
            let only = || {
                selection.only(&shared, &entry.span, "add it to `rows`, or give it as `columns`")
            };
            cells.push((!shared.is_empty()).then(only).transpose()?);
        }
        let label = |at: usize| {
            if experiment.ignores(points[0], down[at]) {
                String::new()
            } else {
                labels.bare(&values[at], &units[at])
            }
        };
        rows.push(RowSpec { labels: (0..down.len()).map(label).collect(), points: cells });
    }
    let heading = |at: usize| units[at].title(&labels.key(&experiment.columns[down[at]]));
    let group = |values: &[_]| match (across, values.first()) {
        (Some(column), Some(value)) => {
            labels.setting(&experiment.columns[column], value, &unit(column))
        }
        _ => String::new(),
    };
    Ok(TableSpec {
        name: name.to_owned(),
        caption,
        headings: (0..down.len()).map(heading).collect(),
        groups: groups.iter().map(|(values, _)| group(values)).collect(),
        metrics: metrics.into_iter().map(|metric| (metric, labels.metric(metric))).collect(),
        rows,
        ranked,
    })
}

/// The main metrics at every point of a sweep, unless it has too many.
pub fn overview(experiment: &Experiment, sweep: usize) -> Option<TableSpec> {
    let name = &experiment.sweeps[sweep].name;
    let mut columns = experiment.leading_columns(sweep);
    // The last axis varies fastest, so schemes stand together there.
    columns.sort_by_key(|&column| column == SCHEME_COLUMN);
    let keys: Vec<&String> =
        columns.iter().map(|&column| &experiment.columns[column].name).collect();
    let rows = if keys.is_empty() { String::new() } else { format!("rows = {keys:?}") };
    let entry = Table::parse(&format!("sweep = '{name}'\nmetrics = {HEADLINES}\n{rows}")).ok()?;
    parse(name, &entry, experiment, &experiment.presentation.labels).ok()
}
