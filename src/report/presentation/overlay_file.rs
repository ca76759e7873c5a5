//! The values of an overlay, and how they are read from a table of x and y.

use super::figure::{AxisValue, Form, Mean, PanelSpec};
use crate::problem::{Problem, counted, quoted, unknown};
use crate::table::{self, ColumnPlace, Columns, Header, Layout, WantedColumn, spelling};
use std::path::Path;

/// Beyond this, the arithmetic of an axis would overflow.
pub(super) const LARGEST: f64 = 1e100;

/// One value of an overlay, before it has a place in the panel.
pub(super) struct OverlayValue {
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

/// A value with the two ends of its interval, if it has them.
pub(super) fn mean(value: f64, interval: Option<(f64, f64)>) -> Result<Mean, &'static str> {
    if interval.is_some_and(|(low, high)| low > value || high < value) {
        return Err(
            "the value lies outside of ci_low and ci_high, which are the two ends of its interval",
        );
    }
    Ok(Mean { n: 0, value, interval })
}

pub(super) fn of_file(
    text: &str,
    panel: &mut PanelSpec,
    name: &Path,
) -> Result<Vec<OverlayValue>, Problem> {
    let mut values = Vec::new();
    for (layout, title) in layouts(text, panel, name)? {
        values.extend(read(&layout.read()?, title, panel, name)?);
    }
    Ok(values)
}

/// One for each pair of columns `X,Y`, of which WebPlotDigitizer writes several under their titles.
fn layouts<'a>(
    text: &'a str,
    panel: &mut PanelSpec,
    name: &Path,
) -> Result<Vec<(Layout<'a>, &'a str)>, Problem> {
    // Names along x are no numbers, by which a row could be told from a title.
    let x = if has_categories(panel) { "name" } else { "x" };
    let places = |x_at, y_at| {
        vec![ColumnPlace::new("y", y_at).optional(), ColumnPlace::new(x, x_at).optional()]
    };
    let is_pair = |names: &[String]| names == ["x", "y"];
    let has_pairs = |header: &Header| header.names.len() > 2 && header.names.chunks(2).all(is_pair);
    if let Some(header) = Header::candidates(text).into_iter().find(has_pairs) {
        let titles = header.titles();
        let mut layouts = Vec::new();
        for at in (0..header.names.len()).step_by(2) {
            layouts
                .push((header.layout(places(at, at + 1))?, titles.get(at).copied().unwrap_or("")));
        }
        return Ok(layouts);
    }
    let (header, found) =
        match Header::naming(text, &[WantedColumn::called("x"), WantedColumn::called("y")]) {
            Ok(found) => found,
            Err(_) if is_bare_curve(text) => {
                return Ok(vec![(Layout::stated(text, &[x, "y"])?, "")]);
            }
            Err(problem) => return Err(problem),
        };
    let mut places = places(found[0].index, found[1].index);
    for (name, plain) in [("series", "series"), ("ci_low", "cilow"), ("ci_high", "cihigh")] {
        if let Some(at) = header.position(plain) {
            places.push(ColumnPlace::new(name, at).optional());
        }
    }
    for (at, column) in header.written.iter().enumerate() {
        if !column.is_empty() && places.iter().all(|place| place.index != at) {
            let used = "an overlay has x, y, and optionally series, ci_low and ci_high";
            panel.warnings.push(format!(
                "the column {} of {} is not drawn; {used}",
                quoted(column),
                name.display()
            ));
        }
    }
    let layout = header.layout(places)?;
    if layout.has("ci_low") != layout.has("ci_high") {
        return Err(Problem::in_line(
            header.line,
            "an interval needs both ci_low and ci_high; add the other",
        ));
    }
    Ok(vec![(layout, "")])
}

/// Two columns without a header, as a digitiser exports one curve.
fn is_bare_curve(text: &str) -> bool {
    let Some((_, row)) = table::first_row(text) else { return false };
    Layout::stated(row, &["-", "y"]).is_ok_and(|layout| layout.width() == 2)
}

fn read(
    table: &Columns,
    title: &str,
    panel: &mut PanelSpec,
    name: &Path,
) -> Result<Vec<OverlayValue>, Problem> {
    let numbers = |name| table.get(name).map(|column| column.numbers(LARGEST)).transpose();
    let ys = table["y"].numbers(LARGEST)?;
    let xs = numbers("x")?;
    let ends = numbers("ci_low")?.zip(numbers("ci_high")?);
    let x_cells = &table[if xs.is_some() { "x" } else { "name" }];
    let mut values = Vec::new();
    let mut without_y = Vec::new();
    let mut with_one_end = Vec::new();
    for (row, &y) in ys.iter().enumerate() {
        let line = table["y"].line(row);
        let cell = table["y"].cell(row);
        // A curve may lack a point, but a spreadsheet's error is no gap.
        if cell.is_empty() || cell.eq_ignore_ascii_case("nan") {
            // Beside a longer curve, a shorter one ends in rows with neither x nor y.
            if !x_cells.cell(row).is_empty() {
                without_y.push(line);
            }
            continue;
        }
        table["y"].require(row)?;
        let x = match &xs {
            Some(xs) => x_cells.require(row).map(|_| xs[row])?,
            None => place_of(x_cells.cell(row), line, &panel.x.values)? as f64,
        };
        let mut interval = None;
        if let Some((lows, highs)) = &ends {
            match (lows[row].is_nan(), highs[row].is_nan()) {
                (false, false) => interval = Some((lows[row], highs[row])),
                (true, true) => {}
                _ => with_one_end.push(line),
            }
        }
        let word = table.get("series").map_or(title, |series| series.cell(row));
        values.push(OverlayValue {
            words: Vec::from_iter((!word.is_empty()).then(|| word.to_owned())),
            rival: None,
            x: Mean::exactly(x),
            y: mean(y, interval).map_err(|message| Problem::in_line(line, message))?,
        });
    }
    for (lines, lack) in [
        (without_y, "no y, so no point is drawn"),
        (with_one_end, "only one of ci_low and ci_high, so no interval is drawn"),
    ] {
        if let Some(first) = lines.first() {
            panel.warnings.push(format!(
                "{} has {} with {lack} there (the first is line {first}); fill in or remove what is incomplete",
                name.display(),
                counted(lines.len(), "row")
            ));
        }
    }
    Ok(values)
}

fn place_of(written: &str, line: usize, values: &[AxisValue]) -> Result<usize, Problem> {
    let known = || values.iter().map(|value| value.csv_label.as_str());
    let spell = spelling(known());
    let is_it = |name: &String| spell(name).to_lowercase() == spell(written).to_lowercase();
    let place =
        values.iter().position(|value| value.names.iter().chain([&value.csv_label]).any(is_it));
    place.ok_or_else(|| Problem::in_line(line, unknown("value of x", written, known())))
}
