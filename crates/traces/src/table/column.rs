//! The cells of a table by column, with their lines.

use super::numbers::TableMark;
use super::spreadsheet::is_spreadsheet_error;
use hopsweep_sim::problem::{Problem, quoted};

/// What spreadsheets and data frames write for a missing value.
const MISSING: [&str; 7] = ["", "-", "na", "n/a", "nan", "null", "none"];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing)) || is_spreadsheet_error(cell)
}

pub struct Column {
    pub name: &'static str,
    /// Of a column of times whose name has a unit.
    pub units_per_second: Option<f64>,
    pub(super) table_mark: TableMark,
    /// All cells end to end, which spares an allocation for each.
    text: String,
    /// Each cell's line, and its end in `text`.
    cells: Vec<(usize, usize)>,
}

impl Column {
    pub(crate) fn new(name: &'static str) -> Self {
        let table_mark = TableMark::Usual('.');
        Self { name, units_per_second: None, table_mark, text: String::new(), cells: Vec::new() }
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
        let start = if row == 0 { 0 } else { self.cells[row - 1].1 };
        &self.text[start..self.cells[row].1]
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

    /// "the `name` `cell`", and the complaint.
    pub(crate) fn bad_cell(&self, row: usize, complaint: &str) -> Problem {
        let cell = quoted(self.cell(row));
        Problem::in_line(self.line(row), format!("the {} {cell} {complaint}", self.name))
    }

    /// Only the rows that are marked.
    pub(crate) fn filtered(&self, is_kept: &[bool]) -> Self {
        let mut kept = Self { text: String::new(), cells: Vec::new(), ..*self };
        for ((line, cell), &is_kept) in self.cells().zip(is_kept) {
            if is_kept {
                kept.push(line, cell);
            }
        }
        kept
    }
}

/// In the order of a layout's places.
pub struct Columns {
    pub(crate) all: Vec<Column>,
}

impl Columns {
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.all.iter().find(|column| column.name == name)
    }

    pub(crate) fn rows(&self) -> usize {
        self.all[0].len()
    }
}

impl std::ops::Index<&str> for Columns {
    type Output = Column;

    fn index(&self, name: &str) -> &Column {
        self.get(name).expect("a column of the layout")
    }
}
