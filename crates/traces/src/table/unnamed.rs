//! Tables whose columns a key or a format states, whatever stands above their rows.

use super::column::is_missing;
use super::header::{LINES_SEARCHED, time_unit_of};
use super::layout::{ColumnPlace, Layout, is_numeric, is_time, plain, starts_like_a_number};
use super::records::{first_row, from_line, says_something};
use super::separator::{Separator, TAB};
use hopsweep_sim::problem::Problem;

/// Logs mix tabs with blanks, and align with several. Only tabs that make even columns are separators alone.
fn for_log(separator: Separator, body: &str) -> Separator {
    let mut rows = body.lines().filter(|line| says_something(line)).take(LINES_SEARCHED);
    let first = TAB.split(rows.next().unwrap_or("").trim_end());
    let is_even = first.iter().copied().all(is_one_value)
        && rows.all(|row| TAB.split(row.trim_end()).len() == first.len());
    if separator == TAB && !is_even { Separator::Blanks } else { separator }
}

fn is_one_value(cell: &str) -> bool {
    let numbers = cell.split(' ').filter(|word| starts_like_a_number(word)).count();
    !cell.is_empty() && (cell.contains(':') || numbers < 2)
}

/// The number and the cells of each line, for telling what a table without a header holds.
pub(crate) fn unnamed_rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let separator = first_row(text).and_then(|(_, row)| Separator::of_row(row.trim_end(), 3));
    let separator = separator.map_or(Separator::Blanks, |separator| for_log(separator, text));
    let rows = (1..).zip(text.lines()).filter(|(_, line)| says_something(line));
    rows.map(move |(line, row)| (line, separator.split(row.trim_end())))
}

impl<'a> Layout<'a> {
    /// A word for each column, or `-`, whatever a header says. Further columns are skipped.
    pub fn stated(text: &'a str, words: &[&'static str]) -> Result<Self, Problem> {
        Self::below_titles(text, 0, words)
    }

    /// The same for the log of a format whose columns are known, from the line after `skipped`.
    pub(crate) fn unnamed(
        text: &'a str,
        skipped: usize,
        words: &[&'static str],
    ) -> Result<Self, Problem> {
        let layout = Self::below_titles(text, skipped, words)?;
        let separator = for_log(layout.separator, layout.body);
        let width = first_row(layout.body).map_or(0, |(_, row)| separator.split(row).len());
        Ok(Self { separator, width: width.max(layout.width), notes: Vec::new(), ..layout })
    }

    fn below_titles(
        text: &'a str,
        skipped: usize,
        words: &[&'static str],
    ) -> Result<Self, Problem> {
        let mut places = Vec::new();
        for (index, &word) in words.iter().enumerate() {
            if word != "-" {
                places.push(ColumnPlace::new(word, index));
            }
        }
        places.sort_by_key(|place| (!is_time(place.name), !is_numeric(place.name)));
        let numeric =
            Vec::from_iter(places.iter().filter(|at| is_numeric(at.name)).map(|at| at.index));

        let lines = top_lines(text, skipped);
        let Some((sound, shape)) = first_sound_row(&lines, words.len(), &numeric) else {
            let message =
                format!("no row holds `{}`, with numbers in their places", words.join(" "));
            let first = lines.iter().position(|line| says_something(line));
            return Err(Problem::in_line(first.map_or(1, |at| skipped + at + 1), message));
        };
        // A damaged row above it is no title, and is refused in its turn.
        let mut titles =
            lines[..sound].iter().position(|line| shape.is_damaged_row(line)).unwrap_or(sound);
        while titles > 0 && shape.is_row_like_a_comment(lines[titles - 1]) {
            titles -= 1;
        }
        let header = shape.header_among(&lines[..titles]);
        for place in &mut places {
            if is_time(place.name)
                && let Some(name) = header.get(place.index)
            {
                place.units_per_second = time_unit_of(name);
            }
        }
        let first_line = skipped + titles + 1;
        let mut notes = Vec::new();
        if titles > 0 {
            notes.push(format!("its rows start in line {first_line}"));
        }
        Ok(Self {
            notes,
            places,
            body: from_line(text, first_line),
            first_line,
            separator: shape.separator,
            width: shape.width.max(header.len()),
            names: header.into_iter().map(plain).collect(),
            is_loose: false,
        })
    }
}

/// Those among which the first row is sought, from the line after `skipped`.
fn top_lines(text: &str, skipped: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut said = 0;
    for line in text.split_inclusive('\n') {
        said += usize::from(says_something(line));
        lines.push(line);
        if said == LINES_SEARCHED {
            break;
        }
    }
    lines.split_off(skipped.min(lines.len()))
}

/// The first line that has at least so many cells, and numbers where they belong.
fn first_sound_row<'a>(
    lines: &[&str],
    least: usize,
    numeric: &'a [usize],
) -> Option<(usize, RowShape<'a>)> {
    for (at, line) in lines.iter().enumerate() {
        if says_something(line)
            && let Some(separator) = Separator::of_row(line, least)
        {
            let cells = separator.split(line);
            let shape = RowShape { separator, width: cells.len(), numeric };
            if shape.fits(&cells) {
                return Some((at, shape));
            }
        }
    }
    None
}

/// What a table's rows look like, by which they are told from its titles.
struct RowShape<'a> {
    separator: Separator,
    width: usize,
    /// The indices of the cells that hold numbers.
    numeric: &'a [usize],
}

impl RowShape<'_> {
    fn fits(&self, cells: &[&str]) -> bool {
        cells.len() == self.width && self.numeric.iter().all(|&at| starts_like_a_number(cells[at]))
    }

    fn is_damaged_row(&self, line: &str) -> bool {
        let cells = self.separator.split(line);
        let numbers = cells.iter().filter(|cell| starts_like_a_number(cell)).count();
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_mostly_numbers = cells.len() > 1 && 2 * numbers >= cells.len();
        let is_nearly_sound = cells.len() == self.width
            && filled > 1
            && self
                .numeric
                .iter()
                .any(|&at| starts_like_a_number(cells[at]) || is_missing(cells[at]));
        says_something(line) && (is_mostly_numbers || is_nearly_sound)
    }

    /// A name may begin as a comment does.
    fn is_row_like_a_comment(&self, line: &str) -> bool {
        let cells = self.separator.split(line);
        line.starts_with(['#', '%']) && cells[0].len() > 1 && self.fits(&cells)
    }

    /// The cells of the last title that is not empty, if it is as wide as a row. Else none.
    fn header_among<'t>(&self, titles: &[&'t str]) -> Vec<&'t str> {
        for line in titles.iter().rev() {
            let cells = self.separator.split(line.trim_start_matches(['#', '%']));
            if cells.iter().any(|cell| !cell.is_empty()) {
                let has_more_names =
                    cells.len() > self.width && self.separator != Separator::Blanks;
                return if cells.len() == self.width || has_more_names {
                    cells
                } else {
                    Vec::new()
                };
            }
        }
        Vec::new()
    }
}
