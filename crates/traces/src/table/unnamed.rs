//! Tables whose columns a key or a format states, whatever stands above their rows.

use super::column::is_missing;
use super::header::{LINES_SEARCHED, plain, time_unit_of};
use super::layout::{
    Layout, Place, first_row, is_numeric, is_time, says_something, starts_like_a_number,
};
use super::separator::{Separator, TAB};
use hopsweep_sim::problem::Problem;

/// Logs mix tabs with blanks, and align with several. Only tabs that make even columns are separators alone.
fn for_log(separator: Separator, body: &str) -> Separator {
    let mut rows = body.lines().filter(|line| says_something(line)).take(LINES_SEARCHED);
    let first = TAB.split(rows.next().unwrap_or("").trim_end());
    let is_one = |cell: &&str| {
        let numbers = cell.split(' ').filter(|word| starts_like_a_number(word)).count();
        !cell.is_empty() && (cell.contains(':') || numbers < 2)
    };
    let is_even =
        first.iter().all(is_one) && rows.all(|row| TAB.split(row.trim_end()).len() == first.len());
    if separator == TAB && !is_even { Separator::Blanks } else { separator }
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
        let named = words.iter().enumerate().filter(|(_, word)| **word != "-");
        let mut places: Vec<Place> = named.map(|(index, word)| Place::new(word, index)).collect();
        places.sort_by_key(|place| (!is_time(place.name), !is_numeric(place.name)));
        let numeric =
            Vec::from_iter(places.iter().filter(|at| is_numeric(at.name)).map(|at| at.index));
        let count = |cells: &[&str], test: fn(&str) -> bool| {
            numeric.iter().filter(|&&at| cells.get(at).is_some_and(|cell| test(cell))).count()
        };
        let mut lines = Vec::new();
        let mut said = 0;
        for line in text.split_inclusive('\n') {
            said += usize::from(says_something(line));
            lines.push(line);
            if said == LINES_SEARCHED {
                break;
            }
        }
        let candidates = || (skipped..lines.len()).filter(|&at| says_something(lines[at]));
        let whole = candidates().find_map(|at| {
            let separator = Separator::of_row(lines[at], words.len())?;
            (count(&separator.split(lines[at]), starts_like_a_number) == numeric.len())
                .then_some((at, separator))
        });
        let Some((whole, separator)) = whole else {
            let message =
                format!("no row holds `{}`, with numbers in their places", words.join(" "));
            return Err(Problem::in_line(candidates().next().unwrap_or(0) + 1, message));
        };
        let width = separator.split(lines[whole]).len();
        // A damaged row above it is no title, and is refused in its turn.
        let is_row = |&at: &usize| {
            let cells = separator.split(lines[at]);
            let figures = cells.iter().filter(|cell| starts_like_a_number(cell)).count();
            let is_full =
                cells.len() == width && cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
            cells.len() > 1 && 2 * figures >= cells.len()
                || is_full
                    && count(&cells, |cell| starts_like_a_number(cell) || is_missing(cell)) > 0
        };
        let mut first = candidates().take_while(|&at| at < whole).find(is_row).unwrap_or(whole);
        // A name may begin as a comment does.
        let is_tagged = |line: &str| {
            let cells = separator.split(line);
            line.starts_with(['#', '%'])
                && cells[0].len() > 1
                && cells.len() == width
                && count(&cells, starts_like_a_number) == numeric.len()
        };
        while first > skipped && is_tagged(lines[first - 1]) {
            first -= 1;
        }

        let mut above = lines[skipped..first]
            .iter()
            .rev()
            .map(|line| separator.split(line.trim_start_matches(['#', '%'])));
        let header = above.find(|cells| cells.iter().any(|cell| !cell.is_empty()));
        let header = header.filter(|cells| {
            cells.len() == width || cells.len() > width && separator != Separator::Blanks
        });
        let header = header.unwrap_or_default();
        for place in places.iter_mut().filter(|place| is_time(place.name)) {
            place.units_per_second = header.get(place.index).and_then(|name| time_unit_of(name));
        }
        Ok(Self {
            notes: Vec::from_iter(
                (first > skipped).then(|| format!("its rows start in line {}", first + 1)),
            ),
            places,
            body: &text[lines[..first].iter().map(|line| line.len()).sum()..],
            first_line: first + 1,
            separator,
            width: width.max(header.len()),
            names: header.into_iter().map(plain).collect(),
            is_loose: false,
        })
    }
}
