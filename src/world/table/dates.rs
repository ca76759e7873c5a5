//! A column of dates with times, as seconds from the earliest.

use super::column::FileColumn;
use crate::problem::Problem;
use crate::world::reading::quoted;
use chrono::{DateTime, NaiveDate, NaiveDateTime};

const DAYS: [&str; 8] = [
    "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%b/%Y", "%d %b %Y", "%d-%b-%Y", "%d/%m/%Y", "%m/%d/%Y",
];
const CLOCKS: [&str; 7] =
    [" %H:%M:%S%.f", "T%H:%M:%S%.f", ":%H:%M:%S", " %H:%M", "T%H:%M", " %I:%M:%S %p", " %I:%M %p"];

/// `None` unless the first cell is a date. All cells must write their day in one way.
pub(super) fn read(column: &FileColumn) -> Result<Option<Vec<f64>>, Problem> {
    let Some((_, first)) = column.cells().next() else { return Ok(None) };
    let mut readings: Vec<Vec<f64>> = Vec::new();
    let mut misfit: Option<(usize, &str)> = None;
    for day in DAYS {
        let mut reader = Reader::new(day);
        if reader.read(first).is_none() {
            continue;
        }
        match column.cells().map(|(line, cell)| reader.read(cell).ok_or((line, cell))).collect() {
            Ok(moments) => readings.push(since_earliest(moments)),
            Err(cell) => misfit = misfit.max(Some(cell)),
        }
    }
    readings.dedup();
    match (readings.pop(), misfit) {
        (Some(_), _) if !readings.is_empty() => Err(Problem::new(format!(
            "dates such as {} may have the day or the month first; write them as 2024-01-31",
            quoted(first)
        ))),
        (None, Some((line, cell))) => Err(Problem::in_line(
            line,
            format!(
                "the time {} is no date like the first, {}; write all in one way",
                quoted(cell),
                quoted(first)
            ),
        )),
        (reading, _) => Ok(reading),
    }
}

fn since_earliest(moments: Vec<NaiveDateTime>) -> Vec<f64> {
    let earliest = moments.iter().min().copied().unwrap_or_default();
    moments.iter().map(|&moment| (moment - earliest).as_seconds_f64()).collect()
}

struct Reader {
    day: &'static str,
    /// Whole patterns, and whether each has a time zone. The one that last fitted stands first.
    patterns: Vec<(String, bool)>,
}

impl Reader {
    fn new(day: &'static str) -> Self {
        let mut patterns = Vec::new();
        for clock in CLOCKS {
            patterns.push((format!("{day}{clock}"), false));
            patterns.push((format!("{day}{clock} %#z"), true));
        }
        Self { day, patterns }
    }

    /// In UTC where the cell names its zone.
    fn read(&mut self, cell: &str) -> Option<NaiveDateTime> {
        let cell = cell.trim_matches(['[', ']']).trim_end_matches(" UTC");
        for (index, (pattern, has_zone)) in self.patterns.iter().enumerate() {
            let moment = if *has_zone {
                DateTime::parse_from_str(cell, pattern).map(|moment| moment.naive_utc())
            } else {
                NaiveDateTime::parse_from_str(cell, pattern)
            };
            if let Ok(moment) = moment {
                self.patterns.swap(0, index);
                return has_whole_year(moment.date()).then_some(moment);
            }
        }
        let day = NaiveDate::parse_from_str(cell, self.day).ok()?;
        has_whole_year(day).then(|| day.into())
    }
}

/// `01/02/24` could be read in too many ways.
fn has_whole_year(day: NaiveDate) -> bool {
    chrono::Datelike::year(&day) >= 1000
}
