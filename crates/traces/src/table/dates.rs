//! A column of dates with times, as seconds from the earliest.

use super::column::Column;
use super::times::{Origin, Times};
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
    let digits = |cell: &str| cell.bytes().take_while(u8::is_ascii_digit).count();
    // No Unix time of our days has so many digits and begins so.
    let is_compact = matches!(digits(first), 8 | 12 | 14 | 17)
        && (first.starts_with("19") || first.starts_with("20"))
        && column.units_per_second.is_none();
    let (days, clocks) = if is_compact {
        (&[COMPACT_DAY][..], &COMPACT_CLOCKS[..])
    } else {
        (&DAYS[..], &CLOCKS[..])
    };
    let mut readings: Vec<Times> = Vec::new();
    let mut misfit: Option<(usize, &str)> = None;
    for day in days {
        let mut reader = Reader::new(day, clocks);
        let Some((_, has_zone)) = reader.read(first) else { continue };
        let moment = |(line, cell)| match reader.read(cell) {
            Some((moment, _)) if !is_compact || digits(cell) == digits(first) => Ok(moment),
            _ => Err((line, cell)),
        };
        match column.cells().map(moment).collect() {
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

fn since_earliest(moments: Vec<NaiveDateTime>, has_zone: bool) -> Times {
    let earliest = moments.iter().min().copied().unwrap_or_default();
    let unix_time = (earliest - NaiveDateTime::default()).as_seconds_f64();
    Times {
        seconds: moments.iter().map(|&moment| (moment - earliest).as_seconds_f64()).collect(),
        origin: Some(Origin { unix_time, has_zone, written_as: "dates" }),
    }
}

struct Reader {
    day: &'static str,
    /// Whole patterns, and whether each has a time zone. The one that last fitted stands first.
    patterns: Vec<(String, bool)>,
}

impl Reader {
    fn new(day: &'static str, clocks: &[&str]) -> Self {
        let mut patterns = Vec::new();
        for clock in clocks {
            patterns.push((format!("{day}{clock}"), false));
            patterns.push((format!("{day}{clock} %#z"), true));
        }
        Self { day, patterns }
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
        has_whole_year(day).then(|| (day.into(), false))
    }
}

/// `01/02/24` could be read in too many ways.
fn has_whole_year(day: NaiveDate) -> bool {
    chrono::Datelike::year(&day) >= 1000
}
