//! What the readers of movement files and request files share.

use crate::problem::Problem;
use std::path::Path;

const LARGEST_FILE: u64 = 500_000_000;

/// A problem gets the file's name.
pub(super) fn parse_file<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, Problem>,
) -> Result<T, Problem> {
    crate::text::read(path, LARGEST_FILE)
        .map_err(|error| Problem::new(error.to_string()))
        .and_then(|text| parse(&text.content))
        .map_err(|problem| problem.in_file(path))
}

/// A time in a message, to the millisecond.
pub(super) fn short(seconds: f64) -> f64 {
    (seconds * 1e3).round() / 1e3
}

/// "1 node", "3 nodes".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
