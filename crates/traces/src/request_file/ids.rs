//! A column of nodes or items: whole numbers, or names.

use crate::names;
use crate::table::{Column, any_decimal, decimal};
use hopsweep_sim::problem::{Problem, counted, quoted};
use std::collections::BTreeSet;
use std::net::IpAddr;

/// The distinct ids of a column, in ascending order of their numbers.
#[derive(Debug)]
pub(super) struct Ids {
    /// What each id means if nothing else is known: the number itself, or by [`names::numbers`].
    pub numbers: Vec<u32>,
    /// Empty in a column of numbers.
    pub names: Vec<String>,
    /// The index of each row's id.
    pub of_row: Vec<u32>,
}

impl Ids {
    pub(super) fn read(column: &Column) -> Result<Self, Problem> {
        let Some((name_line, name)) = column.cells().find(|(_, cell)| !is_number(cell)) else {
            let is_digits = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
            let has_long_keys = column.cells().any(|(_, cell)| cell.parse::<u32>().is_err())
                && column.cells().all(|(_, cell)| is_digits(cell));
            return Ok(if has_long_keys {
                Self::of_names(column)
            } else {
                Self::of_numbers(&whole_numbers(column)?)
            });
        };
        // Among hashes, which are all of one length, some have only digits.
        let hashes = name.len() >= 6 && column.cells().all(|(_, cell)| cell.len() == name.len());
        if !hashes && let Some((line, number)) = column.cells().find(|(_, cell)| is_number(cell)) {
            let message = format!(
                "the {} {} is a name, but {} in line {line} is a number; \
                 use only numbers or only names in this column",
                column.name,
                quoted(name),
                quoted(number)
            );
            return Err(Problem::in_line(name_line, message));
        }
        Ok(Self::of_names(column))
    }

    pub(super) fn of_names(column: &Column) -> Self {
        let distinct: BTreeSet<&str> = column.cells().map(|(_, cell)| cell).collect();
        let numbered = names::in_order(&Vec::from_iter(distinct));
        let index: rustc_hash::FxHashMap<&str, u32> =
            numbered.iter().map(|&(_, name)| name).zip(0..).collect();
        let (numbers, names) =
            numbered.iter().map(|&(number, name)| (number, name.to_owned())).unzip();
        Self { numbers, names, of_row: column.cells().map(|(_, cell)| index[cell]).collect() }
    }

    fn of_numbers(cells: &[u32]) -> Self {
        let mut numbers = cells.to_vec();
        numbers.sort_unstable();
        numbers.dedup();
        let index = |cell: &u32| numbers.partition_point(|number| number < cell) as u32;
        let of_row = cells.iter().map(index).collect();
        Self { numbers, names: Vec::new(), of_row }
    }

    /// For each id, how many distinct numbers are below its own. `n3` and `N03` share a rank.
    pub(super) fn ranks(&self) -> Vec<u32> {
        let mut ranks = Vec::with_capacity(self.numbers.len());
        for (rank, same) in (0..).zip(self.numbers.chunk_by(|a, b| a == b)) {
            ranks.extend(std::iter::repeat_n(rank, same.len()));
        }
        ranks
    }

    /// Warns of two names that differ only in letter case. In a path on a server that is usual.
    pub(super) fn twins(&self, column: &str) -> Option<String> {
        let names = self.names.iter().map(String::as_str).filter(|name| !name.contains('/'));
        let twins = names::twins(names)?;
        let [one, other] = twins
            .map(|twin| self.names.iter().position(|name| name == twin).map(|at| self.numbers[at]));
        Some(format!(
            "{} and {} differ only in letter case, and count as {}; spell each {column} in one way",
            quoted(twins[0]),
            quoted(twins[1]),
            counted(if one == other { 1 } else { 2 }, column)
        ))
    }

    pub(super) fn count(&self) -> u32 {
        self.numbers.chunk_by(|a, b| a == b).count() as u32
    }

    pub(super) fn fit_below(&self, count: u32) -> bool {
        self.numbers.last().is_none_or(|&largest| largest < count)
    }
}

fn is_number(cell: &str) -> bool {
    cell.contains(|letter: char| letter.is_ascii_digit())
        && any_decimal(cell).is_some()
        && !is_address(cell)
}

/// `192.168.100.200` also reads as a number with marks between its thousands.
pub(super) fn is_address(cell: &str) -> bool {
    cell.parse::<IpAddr>().is_ok()
}

fn whole_numbers(column: &Column) -> Result<Vec<u32>, Problem> {
    // `3.0` is 3, but `1.000` is a thousand unless the whole column ends so.
    let zeros_are_decimals =
        column.cells().all(|(_, cell)| cell.ends_with(".000") || cell.ends_with(",000"));
    let mut numbers = Vec::with_capacity(column.len());
    for (row, (_, cell)) in column.cells().enumerate() {
        let number = match [decimal(cell, '.'), decimal(cell, ',')] {
            [Some(a), Some(b)] if zeros_are_decimals => Some(a.min(b)),
            [Some(a), Some(b)] => Some(a.max(b)),
            [a, b] => a.or(b),
        };
        match number {
            Some(id) if f64::from(id as u32) == id => numbers.push(id as u32),
            _ => {
                let complaint = format!(
                    "is no plain whole number from 0 to {}; \
                     write it as one, or put a letter before every {} to have them numbered",
                    u32::MAX,
                    column.name
                );
                return Err(column.bad_cell(row, &complaint));
            }
        }
    }
    Ok(numbers)
}
