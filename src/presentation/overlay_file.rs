//! The values of an overlay, and how they are read from a CSV file with the columns x and y.

use super::csv_file::{CsvFile, Row, canonical};
use super::figure::{AxisValue, Form, Mean, PanelSpec};
use crate::experiment::problem::unknown;
use std::path::Path;

/// Beyond this, the arithmetic of an axis would overflow.
pub(super) const LARGEST: f64 = 1e100;

/// One value of an overlay, before it has a place in the panel.
pub(super) struct Reading {
    /// What tells its series from the file's others.
    pub words: Vec<String>,
    /// The scheme or variant whose look it takes.
    pub rival: Option<String>,
    pub x: Mean,
    pub y: Mean,
}

/// Whether x is a row of names, at 0, 1, 2 and so on.
pub(super) fn has_categories(panel: &PanelSpec) -> bool {
    panel.form == Form::Bars || panel.form == Form::Line && panel.x.numbers.is_none()
}

pub(super) fn mean(
    row: &Row,
    value: usize,
    ends: Option<(usize, usize)>,
) -> Result<Option<Mean>, String> {
    let number = |column: usize| match row.number(column)? {
        Some(number) if number.abs() > LARGEST => {
            Err(format!("`{}` is too large to draw", row.text(column)))
        }
        number => Ok(number),
    };
    let Some(value) = number(value)? else { return Ok(None) };
    let interval = match ends {
        Some((low, high)) => number(low)?.zip(number(high)?),
        None => None,
    };
    if interval.is_some_and(|(low, high)| low > value || high < value) {
        return Err(
            "the value lies outside of ci_low and ci_high, which are the two ends of its interval"
                .to_owned(),
        );
    }
    Ok(Some(Mean { n: 0, value, interval }))
}

pub(super) fn of_file(
    file: &mut CsvFile,
    panel: &mut PanelSpec,
    name: &Path,
) -> Result<Vec<Reading>, String> {
    let (x, y, series) = (file.require("x")?, file.require("y")?, file.column("series"));
    let has_ends = file.column("ci_low").or(file.column("ci_high")).is_some();
    let ends =
        if has_ends { Some((file.require("ci_low")?, file.require("ci_high")?)) } else { None };
    for column in &file.names {
        if !["x", "y", "series", "ci_low", "ci_high", ""].contains(&column.as_str()) {
            let used = "an overlay has x, y, and optionally series, ci_low and ci_high";
            panel
                .warnings
                .push(format!("the column `{column}` of {} is not drawn; {used}", name.display()));
        }
    }
    let with_advice = |problem: String| problem + "; write plain numbers in the units of the axes";
    let mut readings = Vec::new();
    file.for_each_row(|row| {
        let Some(y) = mean(row, y, ends).map_err(with_advice)? else { return Ok(()) };
        let x = if has_categories(panel) {
            let written = canonical(row.text(x)).to_lowercase();
            let is_meant = |value: &AxisValue| {
                value
                    .names
                    .iter()
                    .chain([&value.csv_label])
                    .any(|name| canonical(name).to_lowercase() == written)
            };
            let known = panel.x.values.iter().map(|value| &value.csv_label);
            let place = panel.x.values.iter().position(is_meant);
            Mean::exactly(place.ok_or_else(|| unknown("value of x", row.text(x), known))? as f64)
        } else {
            mean(row, x, None)
                .map_err(with_advice)?
                .ok_or("x is empty; fill it in, or remove the row")?
        };
        let words =
            series.map(|column| row.text(column).to_owned()).filter(|word| !word.is_empty());
        readings.push(Reading { words: Vec::from_iter(words), rival: None, x, y });
        Ok(())
    })?;
    Ok(readings)
}
