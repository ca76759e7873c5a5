//! Finds a table's header: its line, its separator, and where the wanted columns stand.

use super::column::is_spreadsheet_error;
use crate::problem::Problem;
use crate::world::reading::quoted;

/// A column that a reader needs.
pub(crate) struct Wanted {
    pub name: &'static str,
    /// What else it may be called. A later list counts only where no column has an earlier name.
    pub other_names: &'static [&'static [&'static str]],
}

impl Wanted {
    pub(crate) const TIME: Self = Self {
        name: "time",
        other_names: &[
            &["timestamp", "t", "seconds"],
            &["datetime", "date", "ts", "unixtime", "epoch"],
        ],
    };
}

/// The endings of a time column's name, and how many of that unit make a second.
const TIME_UNITS: [(&[&str], f64); 6] = [
    (&["", "s", "sec", "secs", "seconds"], 1.0),
    (&["ms", "milliseconds"], 1e3),
    (&["us", "µs", "μs", "microseconds"], 1e6),
    (&["ns", "nanoseconds"], 1e9),
    (&["min", "minutes"], 1.0 / 60.0),
    (&["h", "hours"], 1.0 / 3600.0),
];
const LINES_SEARCHED: usize = 200;

pub(crate) struct Header<const N: usize> {
    pub line: usize,
    pub delimiter: u8,
    pub width: usize,
    pub wanted: &'static [Wanted; N],
    /// Where they stand.
    pub places: [usize; N],
    pub time_units_per_second: f64,
    names: Vec<String>,
}

pub(super) fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// A row's cells, trimmed. Where blanks separate them, any run of blanks is one separator.
pub(super) fn cells(record: &csv::StringRecord, delimiter: u8) -> Vec<&str> {
    let is_padding = |letter: char| letter.is_whitespace() || "\"'\u{200b}".contains(letter);
    let cells = record.iter().map(|cell| cell.trim_matches(is_padding));
    cells.filter(|cell| delimiter != b' ' || !cell.is_empty()).collect()
}

/// `Time (s)` and `time_s` are both `times`.
fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn units_per_second(ending: &str) -> Option<f64> {
    TIME_UNITS.iter().find(|(endings, _)| endings.contains(&ending)).map(|&(_, units)| units)
}

/// The places among `names` that could be this column, each with its time unit.
fn candidates(names: &[String], column: &Wanted) -> Vec<(usize, f64)> {
    let called = |wanted: &[&str]| -> Vec<(usize, f64)> {
        let matches = |(place, name): (usize, &String)| {
            let mut endings = wanted.iter().filter_map(|wanted| name.strip_prefix(wanted));
            let unit = endings.find_map(|ending| match column.name {
                "time" => units_per_second(ending),
                "x" | "y" => ["", "m"].contains(&ending).then_some(1.0),
                _ => ending.is_empty().then_some(1.0),
            });
            Some((place, unit?))
        };
        names.iter().enumerate().filter_map(matches).collect()
    };
    for wanted in [&[column.name][..]].iter().chain(column.other_names) {
        let found = called(wanted);
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

fn example(wanted: &[Wanted]) -> String {
    wanted.iter().map(|column| column.name).collect::<Vec<_>>().join(",")
}

impl<const N: usize> Header<N> {
    /// The first line that names all the columns, and the text below it.
    pub(crate) fn find<'a>(
        text: &'a str,
        wanted: &'static [Wanted; N],
    ) -> Result<(Self, &'a str), Problem> {
        let mut nearest =
            (0, Problem::new(format!("it has no header; expected `{}` on top", example(wanted))));
        // A title such as `Requests by time node and item` must not pass for the header.
        for delimiters in [&b",;\t|"[..], b" "] {
            let mut end = 0;
            for (line, content) in (1..=LINES_SEARCHED).zip(text.split_inclusive('\n')) {
                end += content.len();
                for &delimiter in
                    delimiters.iter().filter(|&byte| content.as_bytes().contains(byte))
                {
                    match Self::parse(line, content, delimiter, wanted) {
                        Ok(header) => return Ok((header, &text[end..])),
                        Err((found, problem)) if found == N => return Err(problem),
                        Err((found, problem)) if found + 1 > nearest.0 => {
                            nearest = (found + 1, problem)
                        }
                        Err(_) => {}
                    }
                }
            }
        }
        Err(nearest.1)
    }

    /// Fails with how many of the columns the line names.
    fn parse(
        line: usize,
        content: &str,
        delimiter: u8,
        wanted: &'static [Wanted; N],
    ) -> Result<Self, (usize, Problem)> {
        let uncommented = content.strip_prefix("# ").unwrap_or(content);
        let record = reader(uncommented, delimiter).into_records().find_map(Result::ok);
        let record = record.unwrap_or_default();
        let names: Vec<String> = cells(&record, delimiter).into_iter().map(plain).collect();
        let found = wanted.each_ref().map(|column| candidates(&names, column));
        if let Some(missing) = found.iter().position(Vec::is_empty) {
            let message = format!(
                "no column is called `{}` in {}; rename one, or put a header such as `{}` on top",
                wanted[missing].name,
                quoted(content.trim()),
                example(wanted)
            );
            let named = found.iter().filter(|places| !places.is_empty()).count();
            return Err((named, Problem::in_line(line, message)));
        }
        if let Some(double) = found.iter().position(|places| places.len() > 1) {
            let message = format!("two columns could be `{}`; rename one", wanted[double].name);
            return Err((N, Problem::in_line(line, message)));
        }
        let (time_units_per_second, places) = (found[0][0].1, found.map(|places| places[0].0));
        Ok(Self {
            line,
            delimiter,
            width: names.len(),
            wanted,
            places,
            time_units_per_second,
            names,
        })
    }

    /// Whether a row is a `#` comment, or the header again, as in files that were joined.
    pub(crate) fn is_comment_or_repeat(&self, cells: &[&str]) -> bool {
        let time = cells.get(self.places[0]).copied().unwrap_or("");
        let repeats =
            |&place: &usize| cells.get(place).is_some_and(|cell| plain(cell) == self.names[place]);
        let is_comment =
            cells[0].starts_with('#') && (cells.len() == 1 || !is_spreadsheet_error(cells[0]));
        !time.starts_with(|letter: char| letter.is_ascii_digit())
            && (is_comment || self.places.iter().all(repeats))
    }
}
