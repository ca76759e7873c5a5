//! A figure's CSV file: a row for each value drawn, in the units of the axes.

use super::data::{Datum, PanelData, Series};
use crate::analysis::Sheet;
use crate::report::presentation::figure::Form;
use std::io::{self, Write};

pub(super) fn of_panels(panels: &[PanelData]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut header =
        vec!["panel", "series", "x_label", "x", "metric", "unit", "n", "mean", "ci_low", "ci_high"];
    let has_scatter = panels.iter().any(|panel| panel.spec.form == Form::Scatter);
    if has_scatter {
        header.extend(["x_ci_low", "x_ci_high", "pareto"]);
    }
    let mut sheet = Sheet::new(&mut bytes, header)?;
    for (panel, letter) in panels.iter().zip('a'..='z') {
        for (row, series) in panel.series.iter().enumerate() {
            let label = match panel.spec.rows.values.get(row) {
                Some(value) => &value.csv_label,
                None => &series.name.csv_label,
            };
            for datum in &series.data {
                sheet.verbatim(&letter.to_string())?;
                sheet.text(label)?;
                write_x(&mut sheet, panel, datum.x.value)?;
                write_y(&mut sheet, panel, series, datum)?;
                if has_scatter {
                    write_ends(&mut sheet, datum.x.interval)?;
                    let is_ranked = panel.spec.front && !series.is_overlay && !series.is_bound();
                    let pareto = datum.is_on_front.to_string();
                    sheet.verbatim(if is_ranked { &pareto } else { "" })?;
                }
                sheet.end_row()?;
            }
        }
    }
    sheet.finish()?;
    Ok(bytes)
}

fn write_x(sheet: &mut Sheet<impl Write>, panel: &PanelData, x: f64) -> io::Result<()> {
    let spec = panel.spec;
    sheet.text(if spec.form == Form::Cdf { "Answered requests (%)" } else { &panel.x_title })?;
    match (spec.form, &spec.x.numbers) {
        (Form::Cdf | Form::Scatter | Form::Time, _) | (Form::Line, Some(_)) => {
            sheet.derived(Some(x))
        }
        (_, Some(numbers)) => sheet.derived(Some(numbers[x as usize])),
        (_, None) => sheet.text(&spec.x.values[x as usize].csv_label),
    }
}

fn write_y(
    sheet: &mut Sheet<impl Write>,
    panel: &PanelData,
    series: &Series,
    datum: &Datum,
) -> io::Result<()> {
    sheet.text(&series.metric.name)?;
    sheet.text(&panel.unit.name)?;
    match datum.y.map_or(0, |y| y.n) {
        0 if series.is_overlay => sheet.verbatim("")?,
        n => sheet.count(n)?,
    }
    sheet.derived(datum.y.map(|y| y.value))?;
    write_ends(sheet, datum.y.and_then(|y| y.interval))
}

fn write_ends(sheet: &mut Sheet<impl Write>, interval: Option<(f64, f64)>) -> io::Result<()> {
    sheet.derived(interval.map(|ends| ends.0))?;
    sheet.derived(interval.map(|ends| ends.1))
}
