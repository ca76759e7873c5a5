//! Where a table's rows and columns stand in its text, and the reading of them.

use super::column::{Column, is_spreadsheet_error};
use super::header::plain;
use super::numbers::Habit;
use super::separator::{COMMA, SEMICOLON, Separator, trimmed};
use hopsweep_sim::problem::{Problem, quoted};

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

/// Neither empty, nor a comment, nor Excel's hint about the separator.
pub(super) fn says_something(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t', '"']);
    !line.trim_end().trim_matches([' ', '\t', ',', ';', '"']).is_empty()
        && !line.starts_with(['#', '%'])
        && !line.starts_with("sep=")
}

/// The first line that says something, with its number.
pub fn first_row(text: &str) -> Option<(usize, &str)> {
    (1..).zip(text.lines()).find(|(_, line)| says_something(line))
}

/// Adds to the refusal of a table what its first row is, and how to say what that holds.
pub fn with_first_row(problem: Problem, text: &str, advice: &str) -> Problem {
    let row = first_row(text).map(|(_, row)| quoted(row.trim()));
    let shown = row.filter(|row| !problem.message.contains(row));
    let shown = shown.map_or(String::new(), |row| format!(". The first row is {row}"));
    Problem { message: format!("{}{shown}. {advice}", problem.message), ..problem }
}

#[derive(Clone, Copy)]
pub struct Place {
    pub name: &'static str,
    pub index: usize,
    /// Of a column of times whose name has a unit.
    pub(super) units_per_second: Option<f64>,
    pub is_optional: bool,
    /// The header calls it something else.
    pub(super) is_inferred: bool,
}

impl Place {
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
    pub places: Vec<Place>,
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
        let word =
            |index| self.places.iter().find(|at| at.index == index).map_or("-", |at| at.name);
        let words = Vec::from_iter((0..self.names.len()).map(word));
        words.join(" ")
    }

    /// A warning if ids were taken from a column that the header calls otherwise, while another is skipped.
    pub(crate) fn doubt(&self, key: &str) -> Option<String> {
        let taken = self.places.iter().find(|place| place.is_inferred)?;
        let is_skipped = |at: usize| {
            !self.names[at].is_empty() && self.places.iter().all(|place| place.index != at)
        };
        (0..self.names.len()).any(is_skipped).then(|| {
            format!(
                "no column is called `{}`, so column {} was taken for it; set {key} = \"{}\" if so, or move that word",
                taken.name,
                taken.index + 1,
                self.statement()
            )
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.places.iter().any(|place| place.name == name)
    }

    pub fn read(&self) -> Result<Table, Problem> {
        let mut columns = Vec::from_iter(self.places.iter().map(|place| Column::new(place.name)));
        self.for_each_row(|line, cells| {
            if cells.iter().all(|cell| cell.is_empty()) || self.is_comment_or_header(cells) {
                return Ok(());
            }
            if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
                let message = format!(
                    "this row has {} cells, and the table {} columns; write decimals with a point, \
                     and quote a cell that holds the separator",
                    cells.len(),
                    self.width
                );
                return Err(Problem::in_line(line, message));
            }
            for (column, place) in columns.iter_mut().zip(&self.places) {
                match moment(cells, place) {
                    Some(moment) => column.push(line, &moment),
                    None => column.push(line, cells.get(place.index).copied().unwrap_or("")),
                }
                if !place.is_optional {
                    column.require(column.len() - 1)?;
                }
            }
            Ok(())
        })?;
        let shown =
            columns.iter().filter(|column| is_numeric(column.name)).find_map(Column::shown_mark);
        // Programs that separate cells with semicolons write decimal commas, and the others points.
        let usual = if self.separator == SEMICOLON { ',' } else { '.' };
        for (column, place) in columns.iter_mut().zip(&self.places) {
            column.habit = Habit { mark: shown.unwrap_or(usual), is_shown: shown.is_some() };
            column.units_per_second = place.units_per_second;
        }
        Ok(Table { columns })
    }

    fn for_each_row(
        &self,
        mut take: impl FnMut(usize, &[&str]) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let Separator::Byte(delimiter) = self.separator else {
            let mut rows = (self.first_line..).zip(self.body.lines());
            return rows.try_for_each(|(line, row)| take(line, &self.separator.split(row)));
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter);
        let mut reader = builder.from_reader(self.body.as_bytes());
        let mut record = csv::StringRecord::new();
        let (mut line, mut start) = (self.first_line, 0);
        while reader
            .read_record(&mut record)
            .map_err(|error| Problem::in_line(line, error.to_string()))?
        {
            let end = reader.position().byte() as usize;
            let raw = &self.body.as_bytes()[start..end];
            let count = |wanted: u8| raw.iter().filter(|&&byte| byte == wanted).count();
            let row_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
            (line, start) = (line + count(b'\n'), end);
            if record.as_slice().contains('\n') && count(b'"') % 2 == 1 {
                let message = "a quote opens here and never closes; remove it";
                return Err(Problem::in_line(row_line, message));
            }
            take(row_line, &Vec::from_iter(record.iter().map(trimmed)))?;
        }
        Ok(())
    }

    /// The header comes again in files that were joined.
    fn is_comment_or_header(&self, cells: &[&str]) -> bool {
        let is_comment = cells[0].starts_with(['#', '%'])
            && (cells.len() == 1 || !is_spreadsheet_error(cells[0]));
        let repeats = |place: &Place| {
            cells
                .get(place.index)
                .is_some_and(|cell| self.names.get(place.index) == Some(&plain(cell)))
        };
        if cells.get(self.places[0].index).is_some_and(|cell| starts_like_a_number(cell)) {
            is_comment && self.is_loose
        } else {
            is_comment || self.places.iter().all(repeats)
        }
    }
}

/// A date and its time of day, where they stand in two columns side by side and the place is one of them.
fn moment(cells: &[&str], place: &Place) -> Option<String> {
    let is_day =
        |cell: &str| (8..=11).contains(&cell.len()) && cell.matches(['-', '/', '.']).count() == 2;
    let is_clock = |cell: &str| matches!(cell.find(':'), Some(1 | 2)) && starts_like_a_number(cell);
    let own = cells.get(place.index).filter(|_| is_time(place.name) && place.name != "duration")?;
    let first = if is_clock(own) { place.index.checked_sub(1)? } else { place.index };
    let (day, clock) = (cells[first], cells.get(first + 1)?);
    (is_clock(clock) && is_day(day)).then(|| format!("{day} {clock}"))
}

pub struct Table {
    /// In the order of the layout's places.
    pub columns: Vec<Column>,
}

impl Table {
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns[0].len()
    }
}

impl std::ops::Index<&str> for Table {
    type Output = Column;

    fn index(&self, name: &str) -> &Column {
        self.get(name).expect("a column of the layout")
    }
}
