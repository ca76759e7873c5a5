//! What the readers of movement files and request files share.

use hopsweep_sim::problem::Problem;
use std::path::Path;

const LARGEST_FILE: u64 = 500_000_000;

/// A problem gets the file's name.
pub(crate) fn parse_file<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let text = crate::text::read(path, LARGEST_FILE).map_err(|problem| problem.in_file(path))?;
    parse(&text).map_err(|problem| problem.in_file(path))
}

/// A time in a message, to the millisecond.
pub(crate) fn short(seconds: f64) -> f64 {
    (seconds * 1e3).round() / 1e3
}
