//! What `--quick` changes in a sweep.

use super::Catalog;
use super::grid::{Grid, Quick};
use super::values::{Assignment, Given, GivenAt};
use crate::scenario::Value;

pub(super) const DURATION: &str = "time.duration";
pub(super) const WARMUP: &str = "time.warmup";
pub(super) const SEEDS: u64 = 2;
const LONGEST: f64 = 300.0;

/// `asked` is a duration from the command line.
pub(super) fn apply(
    grid: &mut Grid,
    quick: &Quick,
    asked: Option<f64>,
    catalog: &Catalog,
    warnings: &mut Vec<String>,
) {
    let own = std::mem::take(&mut grid.quick.keys);
    let usual = longest(grid, DURATION, catalog);
    let of_file = own.iter().chain(&quick.keys).find(|given| *given.key == *DURATION).map(shortest);
    let duration = asked.or(of_file).unwrap_or(usual.min(LONGEST));
    grid.fixed.insert(
        0,
        Assignment {
            key: DURATION.into(),
            value: Value::Number(default_number(DURATION, catalog)),
            at: GivenAt::File(grid.span.clone().unwrap_or(0..0)),
            doubt: None,
        },
    );
    scale(grid, DURATION, duration, usual);
    scale(grid, WARMUP, duration, usual);
    for given in &quick.keys {
        if !grid.sweeps(&given.key) {
            grid.set(given, warnings);
        }
    }
    for given in &own {
        set(grid, given, warnings);
    }
}

/// A single value holds in every row of a zip, where `--set` would select the rows that have it.
pub(super) fn set(grid: &mut Grid, given: &Given, warnings: &mut Vec<String>) {
    let is_zipped = grid.axes.iter().any(|axis| axis.has(&given.key) && !axis.is_variants());
    if given.is_axis || !(is_zipped || is_time(given)) {
        return grid.set(given, warnings);
    }
    grid.fixed.push(given.values[0].clone());
    for set in grid.assignments_mut(&given.key) {
        *set = given.values[0].clone();
    }
}

/// A quick run changes these even in a variant, whose label speaks of the full run.
pub(super) fn is_time(given: &Given) -> bool {
    [DURATION, WARMUP].contains(&&*given.key)
}

pub(super) fn scale(grid: &mut Grid, key: &str, times: f64, over: f64) {
    for set in grid.assignments_mut(key) {
        let scaled = if number(set) == over { times } else { number(set) * times / over };
        set.value = Value::Number(scaled);
    }
}

pub(super) fn longest(grid: &Grid, key: &str, catalog: &Catalog) -> f64 {
    let of = |set: &&Assignment| *set.key == *key;
    let fixed = grid.fixed.iter().rfind(of).map_or(default_number(key, catalog), number);
    let rows = grid.axes.iter().filter(|axis| axis.has(key)).flat_map(|axis| &axis.rows);
    rows.map(|row| row.iter().find(of).map_or(fixed, number)).reduce(f64::max).unwrap_or(fixed)
}

pub(super) fn shortest(given: &Given) -> f64 {
    given.values.iter().map(number).fold(f64::INFINITY, f64::min)
}

fn number(set: &Assignment) -> f64 {
    if let Value::Number(number) = set.value { number } else { 0.0 }
}

fn default_number(key: &str, catalog: &Catalog) -> f64 {
    match catalog.get(key).map(|column| column.default_value()) {
        Some(Ok(Value::Number(number))) => number,
        _ => 0.0,
    }
}
