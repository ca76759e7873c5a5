//! Reads an overlay from the `summary.csv` of another results folder.

use super::figure::{AxisValue, Mean, PanelSpec};
use super::overlay_file::{LARGEST, OverlayValue, has_categories, mean};
use super::series::MOST_CATEGORIES;
use crate::experiment::document::{Node, Table};
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::some;
use crate::experiment::entries::unit::{Unit, plain};
use crate::experiment::problem::unknown;
use crate::experiment::{Problem, VARIANT};
use crate::scenario::Value;
use crate::table::{CsvFile, Row, spelling};
use std::collections::{BTreeSet, HashSet};

/// Keeps the points that have one of these cells for a key.
pub(super) struct WantedCells {
    key: String,
    cells: Vec<String>,
    /// Whether the folder must have that key.
    is_required: bool,
}

/// The overlay's own `where`, over the panel's.
pub(super) fn wanted_cells(
    entry: &Table,
    selection: &Selection,
) -> Result<Vec<WantedCells>, Problem> {
    let experiment = selection.experiment;
    let mut wanted = Vec::new();
    if let Some(node) = entry.get("where") {
        for field in node.table()?.leaves() {
            let mut cells = Vec::new();
            for item in some(&field.node)? {
                cells.push(as_stored(item, &field.name, selection)?);
            }
            wanted.push(WantedCells { key: field.name, cells, is_required: true });
        }
    }
    for &(column, _) in &selection.filter.0 {
        let key = &experiment.columns[column].name;
        if wanted.iter().all(|own| own.key != *key) {
            let cells = selection.points.iter().map(|&id| experiment.cell(id, column)).collect();
            wanted.push(WantedCells { key: key.clone(), cells, is_required: false });
        }
    }
    Ok(wanted)
}

/// A key's value as results hold it.
fn as_stored(item: &Node, key: &str, selection: &Selection) -> Result<String, Problem> {
    let text = item.scalar()?;
    // The folder may come from a program with other schemes than this one's.
    let Some(column) = selection.experiment.vocabulary.catalog.get(key) else {
        return Ok(text.to_owned());
    };
    match column.parse(text).map_err(|problem| item.problem(problem))? {
        Value::Number(number) => Ok(number.to_string()),
        Value::Items(_) => Err(item.problem("results hold this size in bytes; write it so")),
        Value::Switch(on) => Ok(on.to_string()),
        Value::Text(word) => Ok(word),
        Value::Unset => Ok(String::new()),
    }
}

fn stored_mean(row: &Row, value: usize, ends: (usize, usize)) -> Result<Option<Mean>, Problem> {
    let number = |column: usize| match row.number(column)? {
        Some(number) if number.abs() > LARGEST => Err(row.bad_cell(column, "is too large to draw")),
        number => Ok(number),
    };
    let Some(value) = number(value)? else { return Ok(None) };
    let interval = number(ends.0)?.zip(number(ends.1)?);
    Ok(Some(mean(value, interval).map_err(|message| row.problem(message))?))
}

struct SummaryPoint {
    /// Of the keys.
    cells: Vec<String>,
    /// Of the metrics.
    means: Vec<Option<Mean>>,
}

struct SummarySweep {
    name: String,
    points: Vec<SummaryPoint>,
}

/// The points of one sweep in a `summary.csv`.
pub(super) struct SummaryPoints {
    keys: Vec<String>,
    points: Vec<SummaryPoint>,
    /// Those of the series, and then a scatter's horizontal one.
    metrics: Vec<String>,
}

impl SummaryPoints {
    /// A key tells series apart unless x and the keys before it decide its value.
    fn series_keys(&self, x_key: Option<usize>) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.keys.len()).collect();
        order.sort_by_key(|&key| self.keys[key] != VARIANT);
        let mut deciding = Vec::from_iter(x_key);
        for key in order {
            let before = self.combinations(&deciding);
            deciding.push(key);
            if self.combinations(&deciding) == before {
                deciding.pop();
            }
        }
        deciding.retain(|&key| Some(key) != x_key);
        deciding
    }

    /// How many distinct ones the points have of these keys' cells.
    fn combinations(&self, keys: &[usize]) -> usize {
        let mut distinct = BTreeSet::new();
        for point in &self.points {
            distinct.insert(Vec::from_iter(keys.iter().map(|&key| &point.cells[key])));
        }
        distinct.len()
    }
}

pub(super) fn stored_points(
    text: &str,
    panel: &PanelSpec,
    selection: &Selection,
    sweep: Option<&str>,
    wanted: &[WantedCells],
) -> Result<SummaryPoints, Problem> {
    let mut metrics: Vec<String> = Vec::new();
    for series in &panel.series {
        let name = &selection.experiment.metric(series.metric).name;
        if !metrics.contains(name) {
            metrics.push(name.clone());
        }
    }
    metrics.extend(panel.x_metric.map(|metric| selection.experiment.metric(metric).name.clone()));
    let file = CsvFile::new(text, &["sweep", "metric", "n", "mean", "ci_low", "ci_high"])?;
    let names = file.names();
    let key_columns: Vec<usize> =
        (0..names.len()).filter(|&at| names[at] == VARIANT || names[at].contains('.')).collect();
    let keys: Vec<String> = key_columns.iter().map(|&at| names[at].clone()).collect();
    let mut sweeps = read_sweeps(&file, &key_columns, &metrics)?;

    let own = &selection.experiment.sweeps[selection.sweep].name;
    let name = sweep.unwrap_or(if sweeps.len() == 1 { &sweeps[0].name } else { own }).to_owned();
    let Some(at) = sweeps.iter().position(|known| known.name.to_lowercase() == name.to_lowercase())
    else {
        let unknown = unknown("sweep", &name, sweeps.iter().map(|known| &known.name));
        return Err(Problem::new(unknown + ", as the overlay's `sweep`"));
    };
    let mut points = sweeps.swap_remove(at).points;
    for WantedCells { key, cells, is_required } in wanted {
        match keys.iter().position(|known| known == key) {
            // An empty cell is another scheme's option, which stands for all its values.
            Some(at) => {
                let spell = spelling(points.iter().map(|point| point.cells[at].as_str()));
                let cells: HashSet<String> = cells.iter().map(|cell| spell(cell)).collect();
                points.retain(|point| {
                    point.cells[at].is_empty() || cells.contains(&spell(&point.cells[at]))
                });
            }
            None if *is_required => return Err(Problem::new(unknown("swept key", key, &keys))),
            None => {}
        }
    }
    Ok(SummaryPoints { keys, points, metrics })
}

fn read_sweeps(
    file: &CsvFile,
    key_columns: &[usize],
    metrics: &[String],
) -> Result<Vec<SummarySweep>, Problem> {
    let sweep_at = file.column("sweep")?;
    let metric_at = file.column("metric")?;
    let n = file.column("n")?;
    let value = file.column("mean")?;
    let ends = (file.column("ci_low")?, file.column("ci_high")?);

    let mut sweeps: Vec<SummarySweep> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    let mut is_found = vec![false; metrics.len()];
    for row in file.rows() {
        let row = row?;
        for metric in (0..metrics.len()).filter(|&at| metrics[at] == row.text(metric_at)) {
            is_found[metric] = true;
            let sweep = sweeps
                .iter()
                .position(|known| known.name == row.text(sweep_at))
                .unwrap_or(sweeps.len());
            if sweep == sweeps.len() {
                sweeps
                    .push(SummarySweep { name: row.text(sweep_at).to_owned(), points: Vec::new() });
            }
            let cells: Vec<String> =
                key_columns.iter().map(|&at| row.text(at).to_owned()).collect();
            let points = &mut sweeps[sweep].points;
            let place = *places.entry((sweep, cells.clone())).or_insert(points.len());
            if place == points.len() {
                points.push(SummaryPoint { cells, means: vec![None; metrics.len()] });
            }
            let n = row.number(n)?.unwrap_or(0.0) as usize;
            points[place].means[metric] =
                stored_mean(&row, value, ends)?.map(|mean| Mean { n, ..mean });
        }
    }
    if let Some(missing) = is_found.iter().position(|found| !found) {
        return Err(Problem::new(format!(
            "it has no metric `{}`; run or draw that experiment with it",
            metrics[missing]
        )));
    }
    Ok(sweeps)
}

pub(super) fn of_folder(
    stored: &SummaryPoints,
    panel: &mut PanelSpec,
    selection: &Selection,
    x_column: Option<usize>,
) -> Result<Vec<OverlayValue>, Problem> {
    let SummaryPoints { keys, points, metrics } = stored;
    let mut x_key = None;
    if let Some(column) = x_column {
        let name = &selection.experiment.columns[column].name;
        x_key = keys.iter().position(|key| key == name);
        if x_key.is_none() {
            let fix = "choose an `x` that both have";
            return Err(Problem::new(format!("that experiment does not sweep `{name}`; {fix}")));
        }
    }
    let deciding = stored.series_keys(x_key);

    let vertical = metrics.len() - usize::from(panel.x_metric.is_some());
    let mut values = Vec::new();
    for SummaryPoint { cells, means } in points {
        let x = match x_key {
            Some(key) if cells[key].is_empty() => None,
            Some(key) => {
                Some(Mean::exactly(place_on_axis(panel, selection, &keys[key], &cells[key])?))
            }
            None => means[vertical],
        };
        let named: Vec<usize> =
            deciding.iter().copied().filter(|&key| !cells[key].is_empty()).collect();
        let rival =
            named.first().filter(|&&key| keys[key] == VARIANT || keys[key] == "scheme.name");
        for (metric, y) in metrics.iter().zip(means).take(vertical) {
            let (Some(x), Some(y)) = (x, *y) else { continue };
            let mut words: Vec<String> =
                named.iter().map(|&key| in_words(selection, &keys[key], &cells[key])).collect();
            if vertical > 1
                && let Some(metric) = selection.experiment.metric_named(metric)
            {
                words.push(selection.labels.metric(selection.experiment.metric(metric)));
            }
            values.push(OverlayValue { words, rival: rival.map(|&key| cells[key].clone()), x, y });
        }
    }
    Ok(values)
}

/// A stored value of a key, as a legend shows it.
fn in_words(selection: &Selection, key: &str, cell: &str) -> String {
    let Ok(column) = selection.experiment.vocabulary.catalog.find_column(key) else {
        return format!("{key} = {cell}");
    };
    let value = column.parse(cell).unwrap_or_else(|_| Value::Text(cell.to_owned()));
    selection.labels.setting(&column, &value, &Unit::of_key(column.kind, [&value]))
}

/// Where a stored value of the key lies along x. One that the panel lacks is added to a row of names.
fn place_on_axis(
    panel: &mut PanelSpec,
    selection: &Selection,
    key: &str,
    cell: &str,
) -> Result<f64, Problem> {
    let axis = &panel.x;
    let mut size = axis.unit.size;
    if let (Some(numbers), "items") = (&axis.numbers, axis.unit.name.as_str()) {
        // Results hold a cache size in bytes, whatever it was given in.
        let last = numbers.len() - 1;
        size = axis.values[last].cell.parse().map_or(1.0, |bytes: f64| bytes / numbers[last]);
    }
    let number = cell
        .parse::<f64>()
        .ok()
        .map(|number| number / size)
        .filter(|number| number.abs() < LARGEST);
    if !has_categories(panel) {
        return number.ok_or_else(|| Problem::new(format!("`{cell}` of {key} is not a number")));
    }
    let values = &mut panel.x.values;
    let spell = spelling(values.iter().map(|value| value.cell.as_str()));
    if let Some(place) = values.iter().position(|value| spell(&value.cell) == spell(cell)) {
        return Ok(place as f64);
    } else if values.len() >= MOST_CATEGORIES {
        let fix = "choose some with `where`";
        return Err(Problem::new(format!("this axis takes {MOST_CATEGORIES} values; {fix}")));
    }
    let label = number.map_or_else(|| in_words(selection, key, cell), plain);
    let csv_label = number.map_or(cell.to_owned(), plain);
    values.push(AxisValue {
        label,
        csv_label,
        is_named: false,
        cell: cell.to_owned(),
        identity: None,
        names: Vec::new(),
    });
    if let (Some(numbers), Some(number)) = (&mut panel.x.numbers, number) {
        numbers.push(number);
    } else {
        panel.x.numbers = None;
    }
    Ok((panel.x.values.len() - 1) as f64)
}
