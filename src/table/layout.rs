//! Where a table's rows and columns stand in its text, and the reading of them.

use super::column::{Column, is_spreadsheet_error};
use super::header::{LINES_SEARCHED, plain, time_unit_of};
use super::numbers::Habit;
use super::separator::{COMMA, SEMICOLON, Separator, TAB, trimmed};
use crate::problem::{Problem, quoted};

pub(super) fn is_time(name: &str) -> bool {
    matches!(name, "time" | "start" | "end" | "duration")
}

fn is_numeric(name: &str) -> bool {
    is_time(name) || matches!(name, "x" | "y" | "lat" | "lon")
}

fn starts_like_a_number(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '+', '.', ',', '[']);
    unsigned.starts_with(|letter: char| letter.is_ascii_digit())
}

/// Neither empty, nor a comment, nor Excel's hint about the separator.
fn says_something(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t', '"']);
    !line.trim_end().trim_matches([' ', '\t', ',', ';', '"']).is_empty()
        && !line.starts_with(['#', '%'])
        && !line.starts_with("sep=")
}

/// The first line that says something, with its number.
pub(crate) fn first_row(text: &str) -> Option<(usize, &str)> {
    (1..).zip(text.lines()).find(|(_, line)| says_something(line))
}

/// Of a table that nobody has described. Logs mix tabs and blanks.
fn unnamed_separator(row: &str, least: usize) -> Option<Separator> {
    let separator = Separator::of_row(row, least)?;
    Some(if separator == TAB && !row.contains(':') { Separator::Blanks } else { separator })
}

/// The number and the cells of each line, for telling what a table without a header holds.
pub(crate) fn unnamed_rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let separator = first_row(text).and_then(|(_, row)| unnamed_separator(row, 3));
    let rows = (1..).zip(text.lines()).filter(|(_, line)| says_something(line));
    rows.map(move |(line, row)| (line, separator.unwrap_or(Separator::Blanks).split(row)))
}

/// Adds to the refusal of a table what its first row is, and how to say what that holds.
pub(crate) fn with_first_row(problem: Problem, text: &str, advice: &str) -> Problem {
    let row = first_row(text).map(|(_, row)| quoted(row.trim()));
    let shown = row.filter(|row| !problem.message.contains(row));
    let shown = shown.map_or(String::new(), |row| format!(". The first row is {row}"));
    Problem { message: format!("{}{shown}. {advice}", problem.message), ..problem }
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub name: &'static str,
    pub index: usize,
    pub(super) units_per_second: f64,
    pub is_optional: bool,
    /// The header calls it something else.
    pub(super) is_inferred: bool,
}

impl Place {
    pub(crate) fn new(name: &'static str, index: usize) -> Self {
        Self { name, index, units_per_second: 1.0, is_optional: false, is_inferred: false }
    }

    /// Its cells may be empty.
    pub(crate) fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }
}

pub(crate) struct Layout<'a> {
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
    /// A word for each column, or `-`, whatever a header says. Further columns are skipped.
    pub(crate) fn stated(text: &'a str, words: &[&'static str]) -> Result<Self, Problem> {
        Self::below_titles(text, 0, words, Separator::of_row)
    }

    /// The same for a format whose columns are known, from the line after `skipped`.
    pub(crate) fn unnamed(
        text: &'a str,
        skipped: usize,
        words: &[&'static str],
    ) -> Result<Self, Problem> {
        Self::below_titles(text, skipped, words, unnamed_separator)
    }

    fn below_titles(
        text: &'a str,
        skipped: usize,
        words: &[&'static str],
        separator_of: fn(&str, usize) -> Option<Separator>,
    ) -> Result<Self, Problem> {
        let named = words.iter().enumerate().filter(|(_, word)| **word != "-");
        let mut places: Vec<Place> = named.map(|(index, word)| Place::new(word, index)).collect();
        places.sort_by_key(|place| (!is_time(place.name), !is_numeric(place.name)));
        let numeric = Vec::from_iter(places.iter().filter(|place| is_numeric(place.name)).copied());
        let mut lines = Vec::new();
        let mut start = 0;
        for (line, content) in (1..).zip(text.split_inclusive('\n')) {
            if line > skipped && says_something(content) {
                lines.push((line, start, content));
            }
            start += content.len();
            if lines.len() == LINES_SEARCHED {
                break;
            }
        }
        let numbers = |separator: Separator, row: &str| {
            let cells = separator.split(row);
            let is_number =
                |at: &&Place| cells.get(at.index).is_some_and(|cell| starts_like_a_number(cell));
            numeric.iter().filter(is_number).count()
        };
        let separator = |at: usize| separator_of(lines[at].2, words.len());
        let whole = (0..lines.len()).find_map(|at| {
            Some((at, separator(at).filter(|&by| numbers(by, lines[at].2) == numeric.len())?))
        });
        let Some((mut first, separator)) = whole else {
            let message =
                format!("no row holds `{}`, with numbers in their places", words.join(" "));
            return Err(lines
                .first()
                .map_or(Problem::new(&message), |at| Problem::in_line(at.0, &message)));
        };
        let width = separator.split(lines[first].2).len();
        // A damaged row above it is no title, and is refused in its turn.
        let is_row = |row: &str| {
            let cells = separator.split(row);
            let figures = cells.iter().filter(|cell| starts_like_a_number(cell)).count();
            cells.len() > 1
                && (2 * figures >= cells.len()
                    || cells.len() == width && numbers(separator, row) > 0)
        };
        first = (0..first).find(|&at| is_row(lines[at].2)).unwrap_or(first);
        let header = first.checked_sub(1).map(|above| separator.split(lines[above].2));
        let header = header.filter(|cells| cells.len() >= width).unwrap_or_default();
        for place in places.iter_mut().filter(|place| is_time(place.name)) {
            place.units_per_second = header.get(place.index).map_or(1.0, |name| time_unit_of(name));
        }
        let (first_line, start, _) = lines[first];
        Ok(Self {
            notes: Vec::new(),
            places,
            body: &text[start..],
            first_line,
            separator,
            width: width.max(header.len()),
            names: header.into_iter().map(plain).collect(),
            is_loose: false,
        })
    }

    /// As programs write logs: `#` starts a comment, and a row may have so many cells. Among commas, one
    /// more cell is more likely a mark within a number.
    pub(crate) fn loose(self, cells: usize) -> Self {
        let width = if self.separator == COMMA { self.width } else { self.width.max(cells) };
        Self { width, is_loose: true, ..self }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The value of a `columns` key that states its places.
    pub(crate) fn statement(&self) -> String {
        let word =
            |index| self.places.iter().find(|at| at.index == index).map_or("-", |at| at.name);
        let words = Vec::from_iter((0..self.names.len()).map(word));
        words.join(" ")
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.places.iter().any(|place| place.name == name)
    }

    pub(crate) fn read(&self) -> Result<Table, Problem> {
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
                column.push(line, cells.get(place.index).copied().unwrap_or(""));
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

pub(crate) struct Table {
    /// In the order of the layout's places.
    pub columns: Vec<Column>,
}

impl Table {
    pub(crate) fn get(&self, name: &str) -> Option<&Column> {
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
