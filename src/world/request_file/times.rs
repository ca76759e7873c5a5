//! The column of times: seconds from the start, Unix times or dates.

use super::column::{Column, decimal};
use super::dates;
use crate::problem::Problem;
use crate::world::reading::quoted;

/// Seconds. No run lasts as long, so a file that starts later has Unix times.
const UNIX: f64 = 1e8;

pub(super) struct Times {
    /// From the start of the run.
    pub seconds: Vec<f64>,
    /// What the file has instead, if they were counted from its earliest row.
    pub written_as: Option<&'static str>,
}

pub(super) fn read(
    column: &Column,
    delimiter: u8,
    units_per_second: f64,
) -> Result<Times, Problem> {
    if let Some(seconds) = dates::read(column)? {
        return Ok(Times { seconds, written_as: Some("dates") });
    }
    let mark = decimal_mark(column, delimiter)?;
    let mut times = Vec::new();
    for (line, cell) in column.cells() {
        match decimal(cell, mark) {
            // Adding zero turns -0 into 0.
            Some(time) if time >= 0.0 => times.push(time + 0.0),
            _ => {
                let message = format!(
                    "the time {} is neither a number of seconds from the start, such as 12{mark}5, \
                     nor a date with its time, such as 2024-01-31 10:00:00",
                    quoted(cell)
                );
                return Err(Problem::in_line(line, message));
            }
        }
    }
    let first = times.iter().copied().fold(f64::INFINITY, f64::min);
    if first / units_per_second < UNIX {
        let seconds = times.iter().map(|time| time / units_per_second).collect();
        return Ok(Times { seconds, written_as: None });
    }
    // As seconds, 10^11 would lie beyond the year 5000, so the size of a Unix time tells its unit.
    let (finer, written_as) = match first / units_per_second {
        ..1e11 => (1.0, "Unix times"),
        ..1e14 => (1e3, "Unix times in ms"),
        ..1e17 => (1e6, "Unix times in us"),
        _ => (1e9, "Unix times in ns"),
    };
    // A float holds a Unix time to about a microsecond; the digits beyond are noise.
    let since_first = |time: &f64| ((time - first) / units_per_second / finer * 1e6).round() / 1e6;
    let seconds: Vec<f64> = times.iter().map(since_first).collect();
    if seconds.iter().any(|time| time.is_infinite()) {
        return Err(Problem::new("its times are too far apart; give them in seconds"));
    }
    Ok(Times { seconds, written_as: Some(written_as) })
}

fn decimal_mark(column: &Column, delimiter: u8) -> Result<char, Problem> {
    let mut unclear = None;
    let mut has_bare_numbers = false;
    for (line, cell) in column.cells() {
        let Some(last) = cell.chars().rfind(|letter| matches!(letter, '.' | ',')) else {
            has_bare_numbers = true;
            continue;
        };
        let other = if last == '.' { ',' } else { '.' };
        match (decimal(cell, last), decimal(cell, other)) {
            (Some(_), None) => return Ok(last),
            (None, Some(_)) => return Ok(other),
            (Some(_), Some(_)) => _ = unclear.get_or_insert((line, cell, last)),
            (None, None) => {}
        }
    }
    // Programs that separate cells with semicolons write decimal commas, and the others points.
    let usual = if delimiter == b';' { ',' } else { '.' };
    match unclear {
        Some((line, cell, mark)) if mark != usual && has_bare_numbers => {
            let message = format!(
                "the `{mark}` in the time {} may mark decimals or thousands; \
                     write decimals with `{usual}` and thousands with no mark",
                quoted(cell)
            );
            Err(Problem::in_line(line, message))
        }
        Some((_, _, mark)) => Ok(mark),
        None => Ok(usual),
    }
}
