//! The column of times: seconds from the start, Unix times or dates.

use super::column::{FileColumn, decimal};
use super::dates;
use crate::problem::Problem;
use crate::world::reading::quoted;

/// Seconds. No run lasts as long, so a file that starts later has Unix times.
const UNIX: f64 = 1e8;

pub(crate) struct Times {
    /// From the start of the run.
    pub seconds: Vec<f64>,
    /// What the file has instead, if they were counted from its earliest row.
    pub written_as: Option<&'static str>,
}

impl Times {
    pub(crate) fn read(
        column: &FileColumn,
        delimiter: u8,
        units_per_second: f64,
    ) -> Result<Self, Problem> {
        if let Some(seconds) = dates::read(column)? {
            return Ok(Self { seconds, written_as: Some("dates") });
        }
        let mark = column.decimal_mark(delimiter)?;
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
            return Ok(Self { seconds, written_as: None });
        }
        // As seconds, 10^11 would lie beyond the year 5000, so the size of a Unix time tells its unit.
        let (finer, written_as) = match first / units_per_second {
            ..1e11 => (1.0, "Unix times"),
            ..1e14 => (1e3, "Unix times in ms"),
            ..1e17 => (1e6, "Unix times in us"),
            _ => (1e9, "Unix times in ns"),
        };
        // A float holds a Unix time to about a microsecond; the digits beyond are noise.
        let since_first =
            |time: &f64| ((time - first) / units_per_second / finer * 1e6).round() / 1e6;
        let seconds: Vec<f64> = times.iter().map(since_first).collect();
        if seconds.iter().any(|time| time.is_infinite()) {
            return Err(Problem::new("its times are too far apart; give them in seconds"));
        }
        Ok(Self { seconds, written_as: Some(written_as) })
    }
}
