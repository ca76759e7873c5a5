//! Reads an overlay from the `summary.csv` of another results folder.

use super::figure::{AxisValue, Mean, PanelSpec};
use super::overlay_file::{LARGEST, Reading, has_categories, mean};
use super::series::MOST_CATEGORIES;
use crate::experiment::document::Table;
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::some;
use crate::experiment::entries::unit::{Unit, plain};
use crate::experiment::problem::unknown;
use crate::experiment::{Problem, VARIANT};
use crate::scenario::Value;
use crate::table::{CsvFile, Row, spelling};
use std::collections::HashSet;

/// For some keys the cells that are wanted, and whether the folder must have that key.
type Wanted = Vec<(String, Vec<String>, bool)>;

/// The overlay's own `where`, over the panel's.
pub(super) fn wanted_cells(entry: &Table, selection: &Selection) -> Result<Wanted, Problem> {
    let (experiment, catalog) = (selection.experiment, &selection.experiment.vocabulary.catalog);
    let mut wanted = Wanted::new();
    for field in
        entry.get("where").map_or(Ok(Vec::new()), |node| node.table().map(Table::leaves))?
    {
        let mut cells = Vec::new();
        for item in some(&field.node)? {
            let text = item.scalar()?;
            // The folder may come from a program with other schemes than this one's.
            let parsed = catalog.get(&field.name).map(|column| column.parse(text)).transpose();
            cells.push(String::from(&match parsed.map_err(|problem| item.problem(problem))? {
                Some(Value::Number(number)) => number.to_string(),
                Some(Value::Items(_)) => {
                    return Err(item.problem("results hold this size in bytes; write it so"));
                }
                Some(Value::Switch(on)) => on.to_string(),
                Some(Value::Text(word)) => word,
                Some(Value::Unset) => String::new(),
                None => text.to_owned(),
            }));
        }
        wanted.push((field.name, cells, true));
    }
    for (column, _) in &selection.filter.0 {
        let name = &experiment.columns[*column].name;
        if wanted.iter().all(|own| own.0 != *name) {
            let cells = selection.points.iter().map(|&id| experiment.cell(id, *column));
            wanted.push((name.clone(), cells.collect(), false));
        }
    }
    Ok(wanted)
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

/// A point's cells, and its mean of each metric.
type SummaryPoint = (Vec<String>, Vec<Option<Mean>>);

/// The points of one sweep in a `summary.csv`.
pub(super) struct SummaryPoints {
    keys: Vec<String>,
    points: Vec<SummaryPoint>,
    /// Those of the series, and then a scatter's horizontal one.
    metrics: Vec<String>,
}

pub(super) fn stored_points(
    text: &str,
    panel: &PanelSpec,
    selection: &Selection,
    sweep: Option<&str>,
    wanted: &Wanted,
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
    let sweep_at = file.column("sweep")?;
    let metric_at = file.column("metric")?;
    let n = file.column("n")?;
    let value = file.column("mean")?;
    let ends = (file.column("ci_low")?, file.column("ci_high")?);
    let names = file.names();
    let key_columns: Vec<usize> =
        (0..names.len()).filter(|&at| names[at] == VARIANT || names[at].contains('.')).collect();
    let keys: Vec<String> = key_columns.iter().map(|&at| names[at].clone()).collect();

    let mut sweeps: Vec<(String, Vec<SummaryPoint>)> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    let mut is_found = vec![false; metrics.len()];
    for row in file.rows() {
        let row = row?;
        for metric in (0..metrics.len()).filter(|&at| metrics[at] == row.text(metric_at)) {
            is_found[metric] = true;
            let sweep = sweeps
                .iter()
                .position(|known| known.0 == row.text(sweep_at))
                .unwrap_or(sweeps.len());
            if sweep == sweeps.len() {
                sweeps.push((row.text(sweep_at).to_owned(), Vec::new()));
            }
            let cells: Vec<String> =
                key_columns.iter().map(|&at| row.text(at).to_owned()).collect();
            let points = &mut sweeps[sweep].1;
            let place = *places.entry((sweep, cells.clone())).or_insert(points.len());
            if place == points.len() {
                points.push((cells, vec![None; metrics.len()]));
            }
            let n = row.number(n)?.unwrap_or(0.0) as usize;
            points[place].1[metric] =
                stored_mean(&row, value, ends)?.map(|mean| Mean { n, ..mean });
        }
    }
    if let Some(missing) = is_found.iter().position(|found| !found) {
        return Err(Problem::new(format!(
            "it has no metric `{}`; run or draw that experiment with it",
            metrics[missing]
        )));
    }

    let own = &selection.experiment.sweeps[selection.sweep].name;
    let name = sweep.unwrap_or(if sweeps.len() == 1 { &sweeps[0].0 } else { own }).to_owned();
    let Some(at) = sweeps.iter().position(|known| known.0.to_lowercase() == name.to_lowercase())
    else {
        let unknown = unknown("sweep", &name, sweeps.iter().map(|known| &known.0));
        return Err(Problem::new(unknown + ", as the overlay's `sweep`"));
    };
    let mut points = sweeps.swap_remove(at).1;
    for (key, cells, is_required) in wanted {
        match keys.iter().position(|known| known == key) {
            // An empty cell is another scheme's option, which stands for all its values.
            Some(at) => {
                let spell = spelling(points.iter().map(|point| point.0[at].as_str()));
                let cells: HashSet<String> = cells.iter().map(|cell| spell(cell)).collect();
                points
                    .retain(|point| point.0[at].is_empty() || cells.contains(&spell(&point.0[at])));
            }
            None if *is_required => return Err(Problem::new(unknown("swept key", key, &keys))),
            None => {}
        }
    }
    Ok(SummaryPoints { keys, points, metrics })
}

pub(super) fn of_folder(
    stored: &SummaryPoints,
    panel: &mut PanelSpec,
    selection: &Selection,
    x_column: Option<usize>,
) -> Result<Vec<Reading>, String> {
    let SummaryPoints { keys, points, metrics } = stored;
    let x_name = x_column.map(|column| &selection.experiment.columns[column].name);
    let x_key = match x_name {
        Some(name) => Some(keys.iter().position(|key| key == name).ok_or_else(|| {
            format!("that experiment does not sweep `{name}`; choose an `x` that both have")
        })?),
        None => None,
    };
    // A key tells series apart unless x and the keys before it decide its value.
    let mut deciding = Vec::from_iter(x_key.filter(|_| !points.is_empty()));
    let groups = |keys: &[usize]| {
        let cells =
            points.iter().map(|point| keys.iter().map(|&key| &point.0[key]).collect::<Vec<_>>());
        cells.collect::<std::collections::BTreeSet<_>>().len()
    };
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by_key(|&key| keys[key] != VARIANT);
    for key in order {
        if groups(&[&deciding[..], &[key]].concat()) > groups(&deciding) {
            deciding.push(key);
        }
    }
    deciding.retain(|&key| Some(key) != x_key);

    let vertical = metrics.len() - usize::from(panel.x_metric.is_some());
    let mut readings = Vec::new();
    for (cells, means) in points {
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
            if let Some(metric) = selection.experiment.metric_named(metric).filter(|_| vertical > 1)
            {
                words.push(selection.labels.metric(selection.experiment.metric(metric)));
            }
            readings.push(Reading { words, rival: rival.map(|&key| cells[key].clone()), x, y });
        }
    }
    Ok(readings)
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
) -> Result<f64, String> {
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
        return number.ok_or_else(|| format!("`{cell}` of {key} is not a number"));
    }
    let values = &mut panel.x.values;
    let spell = spelling(values.iter().map(|value| value.cell.as_str()));
    if let Some(place) = values.iter().position(|value| spell(&value.cell) == spell(cell)) {
        return Ok(place as f64);
    } else if values.len() >= MOST_CATEGORIES {
        return Err(format!("this axis takes {MOST_CATEGORIES} values; choose some with `where`"));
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
