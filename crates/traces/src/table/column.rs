//! The cells of one column, with their lines.

use super::numbers::Habit;
use hopsweep_sim::problem::{Problem, quoted};

/// What spreadsheets and data frames write for a missing value.
const MISSING: [&str; 7] = ["", "-", "na", "n/a", "nan", "null", "none"];

/// `#N/A`, `#VALUE!` and their translations, or the `####` of a column that was too narrow.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|letter: char| letter.is_uppercase() || "#¡¿".contains(letter))
            && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
    })
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing)) || is_spreadsheet_error(cell)
}

pub struct Column {
    pub name: &'static str,
    /// Of a column of times whose name has a unit.
    pub units_per_second: Option<f64>,
    pub(super) habit: Habit,
    /// All cells end to end, which spares an allocation for each.
    text: String,
    /// Each cell's line, and its end in `text`.
    cells: Vec<(usize, usize)>,
}

impl Column {
    pub(crate) fn new(name: &'static str) -> Self {
        let habit = Habit { mark: '.', is_shown: false };
        Self { name, units_per_second: None, habit, text: String::new(), cells: Vec::new() }
    }

    pub(crate) fn push(&mut self, line: usize, cell: &str) {
        self.text.push_str(cell);
        self.cells.push((line, self.text.len()));
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.cells[row].0
    }

    pub fn cell(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.cells[above].1)..self.cells[row].1]
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.len()).map(|row| (self.line(row), self.cell(row)))
    }

    /// The cell, unless it is a missing value.
    pub fn require(&self, row: usize) -> Result<&str, Problem> {
        let cell = self.cell(row);
        if !is_missing(cell) {
            return Ok(cell);
        }
        let only = if cell.is_empty() { String::new() } else { format!(", only {}", quoted(cell)) };
        let message = format!("this row has no {}{only}; fill it in or remove the row", self.name);
        Err(Problem::in_line(self.line(row), message))
    }

    /// Only the rows that are marked.
    pub(crate) fn filtered(&self, is_kept: &[bool]) -> Self {
        let mut kept = Self { text: String::new(), cells: Vec::new(), ..*self };
        for ((line, cell), _) in self.cells().zip(is_kept).filter(|(_, is_kept)| **is_kept) {
            kept.push(line, cell);
        }
        kept
    }
}
