//! One column of a request file. A cell such as `1,250` or `n3` is read in the light of the others.

use crate::world::inputs::{Flaw, quoted};
use crate::world::names;
use std::collections::{BTreeMap, BTreeSet};

/// What spreadsheets and data frames write for a missing value.
const MISSING: [&str; 7] = ["", "-", "na", "n/a", "nan", "null", "none"];

/// `#N/A`, `#VALUE!` and their translations, or the `####` of a column that was too narrow.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|letter: char| letter.is_uppercase() || "#¡¿".contains(letter))
            && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
    })
}

pub struct Column {
    name: &'static str,
    /// All cells end to end, which spares an allocation for each.
    text: String,
    /// Each cell's line, and its end in `text`.
    cells: Vec<(usize, usize)>,
}

impl Column {
    pub fn new(name: &'static str) -> Self {
        Self { name, text: String::new(), cells: Vec::new() }
    }

    pub fn push(&mut self, line: usize, cell: &str) -> Result<(), Flaw> {
        let is_missing = MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing));
        if is_missing || is_spreadsheet_error(cell) {
            let only =
                if cell.is_empty() { String::new() } else { format!(", only {}", quoted(cell)) };
            let problem =
                format!("this row has no {}{only}; fill it in or remove the row", self.name);
            return Err(Flaw::at(line, problem));
        }
        self.text.push_str(cell);
        self.cells.push((line, self.text.len()));
        Ok(())
    }

    fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().scan(0, |start, &(line, end)| {
            Some((line, &self.text[std::mem::replace(start, end)..end]))
        })
    }

    pub fn seconds(&self, delimiter: u8, units_per_second: f64) -> Result<Vec<f64>, Flaw> {
        let mark = self.decimal_mark(delimiter)?;
        let parse = |(line, cell): (usize, &str)| match decimal(cell, mark) {
            Some(time) if time >= 0.0 => Ok(time / units_per_second + 0.0),
            _ => {
                let problem = format!(
                    "the time {} is not a number of seconds from the start, such as 12{mark}5",
                    quoted(cell)
                );
                Err(Flaw::at(line, problem))
            }
        };
        self.cells().map(parse).collect()
    }

    fn decimal_mark(&self, delimiter: u8) -> Result<char, Flaw> {
        let mut unclear = None;
        let mut has_bare_numbers = false;
        for (line, cell) in self.cells() {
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
                let problem = format!(
                    "the `{mark}` in the time {} may mark decimals or thousands; \
                     write decimals with `{usual}` and thousands with no mark",
                    quoted(cell)
                );
                Err(Flaw::at(line, problem))
            }
            Some((_, _, mark)) => Ok(mark),
            None => Ok(usual),
        }
    }

    /// Whole numbers as they are, and names by [`names::numbers`].
    pub fn ids(&self) -> Result<Vec<u32>, Flaw> {
        let is_number = |cell: &str| {
            cell.contains(|letter: char| letter.is_ascii_digit())
                && (decimal(cell, '.').is_some() || decimal(cell, ',').is_some())
        };
        let Some((name_line, name)) = self.cells().find(|(_, cell)| !is_number(cell)) else {
            return self.whole_numbers();
        };
        // Among hashes, which are all of one length, some have only digits.
        let hashes = name.len() >= 6 && self.cells().all(|(_, cell)| cell.len() == name.len());
        if let Some((line, number)) = self.cells().find(|(_, cell)| !hashes && is_number(cell)) {
            let problem = format!(
                "the {} {} is a name, but {} in line {line} is a number; \
                 use only numbers or only names in this column",
                self.name,
                quoted(name),
                quoted(number)
            );
            return Err(Flaw::at(name_line, problem));
        }
        let distinct: BTreeSet<&str> = self.cells().map(|(_, cell)| cell).collect();
        let distinct: Vec<&str> = distinct.into_iter().collect();
        let numbers: BTreeMap<_, _> = distinct.iter().zip(names::numbers(&distinct)).collect();
        Ok(self.cells().map(|(_, cell)| numbers[&cell]).collect())
    }

    fn whole_numbers(&self) -> Result<Vec<u32>, Flaw> {
        // `3.0` is 3, but `1.000` is a thousand unless the whole column ends so.
        let zeros_are_decimals =
            self.cells().all(|(_, cell)| cell.ends_with(".000") || cell.ends_with(",000"));
        let parse = |(line, cell): (usize, &str)| {
            let whole = match [decimal(cell, '.'), decimal(cell, ',')] {
                [Some(a), Some(b)] => Some(if zeros_are_decimals { a.min(b) } else { a.max(b) }),
                [a, b] => a.or(b),
            };
            whole.filter(|&id| f64::from(id as u32) == id).map(|id| id as u32).ok_or_else(|| {
                let problem = format!(
                    "the {} {} is no plain whole number from 0 to {}; \
                     write it as one, or put a letter before every {0} to have them numbered",
                    self.name,
                    quoted(cell),
                    u32::MAX
                );
                Flaw::at(line, problem)
            })
        };
        self.cells().map(parse).collect()
    }
}

/// A finite number with this decimal mark, and perhaps with marks between its thousands.
fn decimal(cell: &str, mark: char) -> Option<f64> {
    let is_grouping =
        |letter: char| letter != mark && ".,' \u{a0}\u{202f}\u{2019}".contains(letter);
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    if !cell.contains(|letter| letter == ',' || is_grouping(letter)) {
        return finite(cell);
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(is_grouping).collect();
    let grouped_rightly = groups.len() == 1
        || (matches!(groups[0].len(), 1..=3)
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    grouped_rightly.then(|| finite(&format!("{}.{fraction}", groups.concat())))?
}
