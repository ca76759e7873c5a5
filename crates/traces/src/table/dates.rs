//! A column of dates with times, as seconds from the earliest.

use super::column::Column;
use super::times::{TimeOrigin, Times};
use chrono::{DateTime, NaiveDate, NaiveDateTime};
use hopsweep_sim::problem::{Problem, quoted};

const DAYS: [&str; 8] = [
    "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%b/%Y", "%d %b %Y", "%d-%b-%Y", "%d/%m/%Y", "%m/%d/%Y",
];
const CLOCKS: [&str; 7] =
    [" %H:%M:%S%.f", "T%H:%M:%S%.f", ":%H:%M:%S", " %H:%M", "T%H:%M", " %I:%M:%S %p", " %I:%M %p"];
/// ISO 8601's basic form, with or without its `T`.
const COMPACT_DAY: &str = "%Y%m%d";
const COMPACT_CLOCKS: [&str; 6] =
    ["%H%M%S%.f", "%H%M%S%3f", "%H%M", "T%H%M%S%.f", " %H%M%S%.f", " %H:%M:%S%.f"];

/// `None` unless the first cell is a date. All cells must write their day in one way.
pub(super) fn read(column: &Column) -> Result<Option<Times>, Problem> {
    let Some((_, first)) = column.cells().next() else { return Ok(None) };
    // No Unix time of our days has so many digits and begins so.
    let is_compact = matches!(leading_digits(first), 8 | 12 | 14 | 17)
        && (first.starts_with("19") || first.starts_with("20"))
        && column.units_per_second.is_none();
    let days: &[&str] = if is_compact { &[COMPACT_DAY] } else { &DAYS };
    let clocks: &[&str] = if is_compact { &COMPACT_CLOCKS } else { &CLOCKS };
    let mut readings: Vec<Times> = Vec::new();
    let mut misfit: Option<(usize, &str)> = None;
    for day in days {
        let mut parser = DateParser::new(day, clocks);
        let Some((_, has_zone)) = parser.read(first) else { continue };
        match parser.read_all(column, is_compact) {
            Ok(moments) => readings.push(since_earliest(moments, has_zone)),
            Err(cell) => misfit = misfit.max(Some(cell)),
        }
    }
    readings.dedup_by(|a, b| a.seconds == b.seconds);
    match (readings.pop(), misfit) {
        (Some(_), _) if !readings.is_empty() => Err(Problem::new(format!(
            "dates such as {} may have the day or the month first; write them as 2024-01-31",
            quoted(first)
        ))),
        // Eight digits may as well be seconds.
        (None, _) if is_compact && first.len() == 8 => Ok(None),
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

fn leading_digits(cell: &str) -> usize {
    cell.bytes().take_while(u8::is_ascii_digit).count()
}

fn since_earliest(moments: Vec<NaiveDateTime>, has_zone: bool) -> Times {
    let earliest = moments.iter().min().copied().unwrap_or_default();
    let unix_time = (earliest - NaiveDateTime::default()).as_seconds_f64();
    Times {
        seconds: moments.iter().map(|&moment| (moment - earliest).as_seconds_f64()).collect(),
        origin: Some(TimeOrigin { unix_time, has_zone, written_as: "dates" }),
    }
}

struct DateParser {
    day: &'static str,
    /// Whole patterns, and whether each has a time zone. The one that last fitted stands first.
    patterns: Vec<(String, bool)>,
}

impl DateParser {
    fn new(day: &'static str, clocks: &[&str]) -> Self {
        let mut patterns = Vec::new();
        for clock in clocks {
            patterns.push((format!("{day}{clock}"), false));
            patterns.push((format!("{day}{clock} %#z"), true));
        }
        Self { day, patterns }
    }

    /// The error is the first cell that does not fit, with its line. Compact dates must have one length.
    fn read_all<'a>(
        &mut self,
        column: &'a Column,
        is_compact: bool,
    ) -> Result<Vec<NaiveDateTime>, (usize, &'a str)> {
        let digits = leading_digits(column.cell(0));
        let mut moments = Vec::with_capacity(column.len());
        for (line, cell) in column.cells() {
            match self.read(cell) {
                Some((moment, _)) if !is_compact || leading_digits(cell) == digits => {
                    moments.push(moment)
                }
                _ => return Err((line, cell)),
            }
        }
        Ok(moments)
    }

    /// In UTC where the cell names its zone, and whether it does.
    fn read(&mut self, written: &str) -> Option<(NaiveDateTime, bool)> {
        let cell = written.trim_matches(['[', ']']).trim_end_matches(" UTC");
        for (index, &(ref pattern, has_zone)) in self.patterns.iter().enumerate() {
            let moment = if has_zone {
                DateTime::parse_from_str(cell, pattern).map(|moment| moment.naive_utc())
            } else {
                NaiveDateTime::parse_from_str(cell, pattern)
            };
            if let Ok(moment) = moment {
                self.patterns.swap(0, index);
                let has_zone = has_zone || written.contains(" UTC");
                return has_whole_year(moment.date()).then_some((moment, has_zone));
            }
        }
        let day = NaiveDate::parse_from_str(cell, self.day).ok()?;
        has_whole_year(day).then_some((day.into(), false))
    }
}

/// `01/02/24` could be read in too many ways.
fn has_whole_year(day: NaiveDate) -> bool {
    chrono::Datelike::year(&day) >= 1000
}
