//! A column of times: seconds from the start, Unix times or dates.

use super::column::Column;
use super::dates;
use super::numbers::decimal;
use hopsweep_sim::problem::Problem;

/// Seconds. No run lasts as long, so a file that starts later has Unix times.
pub const UNIX: f64 = 1e8;

/// The moment from which a file's times were counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeOrigin {
    /// A date without a time zone is taken as UTC.
    pub unix_time: f64,
    pub has_zone: bool,
    pub written_as: &'static str,
}

impl TimeOrigin {
    pub(crate) fn unix(unix_time: f64) -> Self {
        Self { unix_time, has_zone: true, written_as: "Unix times" }
    }
}

pub struct Times {
    pub seconds: Vec<f64>,
    /// That of the earliest row, unless the file itself counts from a start.
    pub origin: Option<TimeOrigin>,
}

/// A float holds a Unix time to about a microsecond; the digits beyond are noise.
pub fn to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

impl Column {
    pub(crate) fn times(&self) -> Result<Times, Problem> {
        if let Some(times) = dates::read(self)? {
            return Ok(times);
        }
        let times = self.in_own_unit()?;
        let per_second = self.units_per_second.unwrap_or(1.0);
        let first = times.iter().copied().reduce(f64::min).unwrap_or(0.0);
        // As seconds, 10^11 would lie beyond the year 5000, so the size of a Unix time tells its unit.
        let (finer, written_as) = match first / per_second {
            ..UNIX => return Ok(Times { seconds: self.seconds()?, origin: None }),
            ..1e11 => (1.0, "Unix times"),
            ..1e14 => (1e3, "Unix times in ms"),
            ..1e17 => (1e6, "Unix times in us"),
            _ => (1e9, "Unix times in ns"),
        };
        let since_first = |time: &f64| to_microseconds((time - first) / per_second / finer);
        let seconds: Vec<f64> = times.iter().map(since_first).collect();
        if seconds.iter().any(|time| !time.is_finite()) {
            return Err(Problem::new("its times are too far apart; give them in seconds"));
        }
        let origin = TimeOrigin { written_as, ..TimeOrigin::unix(first / per_second / finer) };
        Ok(Times { seconds, origin: Some(origin) })
    }

    /// As they stand, with no origin: durations, or times from a start.
    pub(crate) fn seconds(&self) -> Result<Vec<f64>, Problem> {
        let per_second = self.units_per_second.unwrap_or(1.0);
        Ok(self.in_own_unit()?.iter().map(|time| time / per_second).collect())
    }

    fn in_own_unit(&self) -> Result<Vec<f64>, Problem> {
        let mark = self.decimal_mark()?;
        let mut times = Vec::with_capacity(self.len());
        for row in 0..self.len() {
            match decimal(self.cell(row), mark) {
                // Adding zero turns -0 into 0.
                Some(time) if time >= 0.0 => times.push(time + 0.0),
                _ => return Err(self.no_time(row, mark)),
            }
        }
        Ok(times)
    }

    fn no_time(&self, row: usize, mark: char) -> Problem {
        let complaint = if self.name == "duration" {
            format!("is no number of seconds, such as 12{mark}5")
        } else {
            format!(
                "is neither a number of seconds from the start, such as 12{mark}5, \
                 nor a date with its time, such as 2024-01-31 10:00:00"
            )
        };
        self.bad_cell(row, &complaint)
    }
}
