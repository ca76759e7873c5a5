//! Where a table's rows and columns stand in its text, and the reading of them.

use super::column::{Column, Columns};
use super::numbers::TableMark;
use super::records::Records;
use super::separator::{COMMA, SEMICOLON, Separator, trimmed};
use super::spreadsheet::is_spreadsheet_error;
use hopsweep_sim::problem::Problem;

/// In lower case, with letters and digits only: `Time (s)` and `time_s` are both `times`.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_time(name: &str) -> bool {
    matches!(name, "time" | "start" | "end" | "duration")
}

pub(super) fn is_numeric(name: &str) -> bool {
    is_time(name) || matches!(name, "x" | "y" | "lat" | "lon")
}

pub(super) fn starts_like_a_number(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '+', '.', ',', '[']);
    unsigned.starts_with(|letter: char| letter.is_ascii_digit())
}

/// Where a column stands in a row.
#[derive(Clone, Copy)]
pub struct ColumnPlace {
    pub name: &'static str,
    pub index: usize,
    /// Of a column of times whose name has a unit.
    pub(super) units_per_second: Option<f64>,
    pub is_optional: bool,
    /// The header calls it something else.
    pub(super) is_inferred: bool,
}

impl ColumnPlace {
    pub fn new(name: &'static str, index: usize) -> Self {
        Self { name, index, units_per_second: None, is_optional: false, is_inferred: false }
    }

    pub(crate) fn called(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// Its cells may be empty.
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }
}

pub struct Layout<'a> {
    /// What a user should know of how the columns were found.
    pub notes: Vec<String>,
    pub places: Vec<ColumnPlace>,
    pub(super) body: &'a str,
    pub(super) first_line: usize,
    pub(super) separator: Separator,
    /// No row has more cells.
    pub(super) width: usize,
    /// The header's; none without one.
    pub(super) names: Vec<String>,
    /// A `#` in front always starts a comment, and no id.
    pub(super) is_loose: bool,
}

impl<'a> Layout<'a> {
    /// As programs write logs: `#` starts a comment, and a row may have so many cells. Among commas, one
    /// more cell is more likely a mark within a number.
    pub(crate) fn loose(self, cells: usize) -> Self {
        let width = if self.separator == COMMA { self.width } else { self.width.max(cells) };
        Self { width, is_loose: true, ..self }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The value of a `columns` key that states its places.
    pub(crate) fn statement(&self) -> String {
        let mut words = Vec::new();
        for index in 0..self.names.len() {
            words.push(self.place_at(index).map_or("-", |place| place.name));
        }
        words.join(" ")
    }

    pub fn place_at(&self, index: usize) -> Option<&ColumnPlace> {
        self.places.iter().find(|place| place.index == index)
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        Some(self.places.iter().find(|place| place.name == name)?.index)
    }

    /// A warning if ids were taken from a column that the header calls otherwise, while another is skipped.
    pub(crate) fn doubt(&self, key: &str) -> Option<String> {
        let taken = self.places.iter().find(|place| place.is_inferred)?;
        let is_skipped = |at: usize| !self.names[at].is_empty() && self.place_at(at).is_none();
        if !(0..self.names.len()).any(is_skipped) {
            return None;
        }
        Some(format!(
            "no column is called `{}`, so column {} was taken for it; set {key} = \"{}\" if so, or move that word",
            taken.name,
            taken.index + 1,
            self.statement()
        ))
    }

    pub fn has(&self, name: &str) -> bool {
        self.index_of(name).is_some()
    }

    /// The first column holds the times, which every row needs.
    pub(crate) fn allow_empty_cells_but_times(&mut self) {
        for place in &mut self.places[1..] {
            place.is_optional = true;
        }
    }

    pub fn read(&self) -> Result<Columns, Problem> {
        let mut columns = Vec::from_iter(self.places.iter().map(|place| Column::new(place.name)));
        let mut records = Records::new(self.body, self.first_line, self.separator);
        while records.advance()? {
            let cells = Vec::from_iter(records.cells.iter().map(trimmed));
            if !are_empty(&cells) && !self.is_comment_or_header(&cells) {
                self.add_row(records.line, &cells, &mut columns)?;
            }
        }
        let mut numeric = columns.iter().filter(|column| is_numeric(column.name));
        let table_mark = match numeric.find_map(Column::shown_mark) {
            Some(mark) => TableMark::Shown(mark),
            // Programs that separate cells with semicolons write decimal commas, and the others points.
            None if self.separator == SEMICOLON => TableMark::Usual(','),
            None => TableMark::Usual('.'),
        };
        for (column, place) in columns.iter_mut().zip(&self.places) {
            column.table_mark = table_mark;
            column.units_per_second = place.units_per_second;
        }
        Ok(Columns { all: columns })
    }

    fn add_row(&self, line: usize, cells: &[&str], columns: &mut [Column]) -> Result<(), Problem> {
        if cells.len() > self.width && !are_empty(&cells[self.width..]) {
            let message = format!(
                "this row has {} cells, and the table {} columns; write decimals with a point, \
                 and quote a cell that holds the separator",
                cells.len(),
                self.width
            );
            return Err(Problem::in_line(line, message));
        }
        for (column, place) in columns.iter_mut().zip(&self.places) {
            match date_and_time(cells, place) {
                Some(joined) => column.push(line, &joined),
                None => column.push(line, cells.get(place.index).copied().unwrap_or("")),
            }
            if !place.is_optional {
                column.require(column.len() - 1)?;
            }
        }
        Ok(())
    }

    /// The header comes again in files that were joined.
    fn is_comment_or_header(&self, cells: &[&str]) -> bool {
        let is_comment = cells[0].starts_with(['#', '%'])
            && (cells.len() == 1 || !is_spreadsheet_error(cells[0]));
        if cells.get(self.places[0].index).is_some_and(|cell| starts_like_a_number(cell)) {
            return is_comment && self.is_loose;
        }
        is_comment || self.places.iter().all(|place| self.repeats_name(cells, place.index))
    }

    fn repeats_name(&self, cells: &[&str], index: usize) -> bool {
        match (cells.get(index), self.names.get(index)) {
            (Some(cell), Some(name)) => plain(cell) == *name,
            _ => false,
        }
    }
}

fn are_empty(cells: &[&str]) -> bool {
    cells.iter().all(|cell| cell.is_empty())
}

/// A date and its time of day, where they stand in two columns side by side and the place is one of them.
fn date_and_time(cells: &[&str], place: &ColumnPlace) -> Option<String> {
    if !is_time(place.name) || place.name == "duration" {
        return None;
    }
    let is_second = is_time_of_day(cells.get(place.index)?);
    let first = if is_second { place.index.checked_sub(1)? } else { place.index };
    let [date, time, ..] = cells[first..] else { return None };
    (is_time_of_day(time) && is_date(date)).then(|| format!("{date} {time}"))
}

fn is_date(cell: &str) -> bool {
    (8..=11).contains(&cell.len()) && cell.matches(['-', '/', '.']).count() == 2
}

fn is_time_of_day(cell: &str) -> bool {
    matches!(cell.find(':'), Some(1 | 2)) && starts_like_a_number(cell)
}
