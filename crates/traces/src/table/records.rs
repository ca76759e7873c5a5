//! Splits a table's text into rows and cells, and counts its lines.

use super::separator::Separator;
use csv::StringRecord;
use hopsweep_sim::problem::{Problem, quoted};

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

/// The text from the start of this line on.
pub(super) fn from_line(text: &str, line: usize) -> &str {
    let above: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    &text[above..]
}

/// Adds to the refusal of a table what its first row is, and how to say what that holds.
pub fn with_first_row(mut problem: Problem, text: &str, advice: &str) -> Problem {
    if let Some((_, row)) = first_row(text) {
        let row = quoted(row.trim());
        if !problem.message.contains(&row) {
            problem.message += &format!(". The first row is {row}");
        }
    }
    problem.message += &format!(". {advice}");
    problem
}

/// The rows of a text, one at a time.
pub(super) struct Records<'a> {
    /// Those of the current row.
    pub cells: StringRecord,
    /// Where the current row starts.
    pub line: usize,
    next_line: usize,
    rest: &'a str,
    separator: Separator,
    /// With a separator of one byte, where a cell in quotes may span lines.
    csv: Option<csv::Reader<&'a [u8]>>,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, first_line: usize, separator: Separator) -> Self {
        let mut csv = None;
        if let Separator::Byte(delimiter) = separator {
            let mut builder = csv::ReaderBuilder::new();
            builder.has_headers(false).flexible(true).delimiter(delimiter);
            csv = Some(builder.from_reader(text.as_bytes()));
        }
        let cells = StringRecord::new();
        Self { cells, line: first_line, next_line: first_line, rest: text, separator, csv }
    }

    /// Goes to the next row, which has at least one cell. False at the end.
    pub(super) fn advance(&mut self) -> Result<bool, Problem> {
        let Some(csv) = &mut self.csv else { return Ok(self.advance_by_line()) };
        let start = csv.position().byte();
        match csv.read_record(&mut self.cells) {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) => return Err(Problem::in_line(self.next_line, error.to_string())),
        }
        let (raw, rest) = self.rest.split_at((csv.position().byte() - start) as usize);
        self.rest = rest;
        let empty_lines = raw.len() - raw.trim_start_matches('\n').len();
        self.line = self.next_line + empty_lines;
        self.next_line += raw.bytes().filter(|&byte| byte == b'\n').count();
        // The rows below would be lost in this cell.
        if self.cells.as_slice().trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
            let message = "a quote opens here and never closes; remove it";
            return Err(Problem::in_line(self.line, message));
        }
        Ok(true)
    }

    fn advance_by_line(&mut self) -> bool {
        if self.rest.is_empty() {
            return false;
        }
        let (row, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        self.rest = rest;
        self.line = self.next_line;
        self.next_line += 1;
        self.cells.clear();
        self.cells.extend(self.separator.split(row));
        true
    }
}
