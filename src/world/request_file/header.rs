//! Finds a request file's header: its line, its separator, and where the three columns stand.

use super::column::is_spreadsheet_error;
use crate::problem::Problem;
use crate::world::reading::quoted;

pub const COLUMNS: [&str; 3] = ["time", "node", "item"];
/// What else a column may be called, when none has its proper name.
const OTHER_NAMES: [&[&str]; 3] = [
    &["timestamp", "t", "seconds"],
    &["nodeid", "client", "clientid", "requester", "user", "userid"],
    &["itemid", "content", "contentid", "object", "objectid", "objid"],
];
/// The names of logs and data sets, which count only where no column has one of the above.
const LAST_NAMES: [&[&str]; 3] = [
    &["datetime", "date", "ts", "unixtime", "epoch"],
    &["ip", "clientip", "ipaddress", "remoteaddr", "host", "vehicle", "device"],
    &["movieid", "movie", "videoid", "video", "url", "uri", "path", "file", "key"],
];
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

pub struct Header {
    pub line: usize,
    pub delimiter: u8,
    pub width: usize,
    /// Where time, node and item stand.
    pub places: [usize; 3],
    pub time_units_per_second: f64,
    names: Vec<String>,
}

pub fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// A row's cells, trimmed. Where blanks separate them, any run of blanks is one separator.
pub fn cells(record: &csv::StringRecord, delimiter: u8) -> Vec<&str> {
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
fn candidates(names: &[String], column: usize) -> Vec<(usize, f64)> {
    let called = |wanted: &[&str]| -> Vec<(usize, f64)> {
        let matches = |(place, name): (usize, &String)| {
            let mut endings = wanted.iter().filter_map(|wanted| name.strip_prefix(wanted));
            let unit = endings.find_map(|ending| match column {
                0 => units_per_second(ending),
                _ => ending.is_empty().then_some(1.0),
            });
            Some((place, unit?))
        };
        names.iter().enumerate().filter_map(matches).collect()
    };
    for wanted in [&[COLUMNS[column]], OTHER_NAMES[column], LAST_NAMES[column]] {
        let found = called(wanted);
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

impl Header {
    /// The first line that names the three columns, and the text below it.
    pub fn find(text: &str) -> Result<(Self, &str), Problem> {
        let mut nearest = (0, Problem::new("it has no header; expected `time,node,item` on top"));
        // A title such as `Requests by time node and item` must not pass for the header.
        for delimiters in [&b",;\t|"[..], b" "] {
            let mut end = 0;
            for (line, content) in (1..=LINES_SEARCHED).zip(text.split_inclusive('\n')) {
                end += content.len();
                for &delimiter in
                    delimiters.iter().filter(|&byte| content.as_bytes().contains(byte))
                {
                    match Self::parse(line, content, delimiter) {
                        Ok(header) => return Ok((header, &text[end..])),
                        Err((3, problem)) => return Err(problem),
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
    fn parse(line: usize, content: &str, delimiter: u8) -> Result<Self, (usize, Problem)> {
        let uncommented = content.strip_prefix("# ").unwrap_or(content);
        let record = reader(uncommented, delimiter).into_records().find_map(Result::ok);
        let record = record.unwrap_or_default();
        let names: Vec<String> = cells(&record, delimiter).into_iter().map(plain).collect();
        let found = [0, 1, 2].map(|column| candidates(&names, column));
        if let Some(missing) = found.iter().position(Vec::is_empty) {
            let message = format!(
                "no column is called `{}` in {}; rename one, or put a header such as `time,node,item` on top",
                COLUMNS[missing],
                quoted(content.trim())
            );
            let named = found.iter().filter(|places| !places.is_empty()).count();
            return Err((named, Problem::in_line(line, message)));
        }
        if let Some(double) = found.iter().position(|places| places.len() > 1) {
            let message = format!("two columns could be `{}`; rename one", COLUMNS[double]);
            return Err((3, Problem::in_line(line, message)));
        }
        let (time_units_per_second, places) = (found[0][0].1, found.map(|places| places[0].0));
        Ok(Self { line, delimiter, width: names.len(), places, time_units_per_second, names })
    }

    /// Whether a row is a `#` comment, or the header again, as in files that were joined.
    pub fn is_comment_or_repeat(&self, cells: &[&str]) -> bool {
        let time = cells.get(self.places[0]).copied().unwrap_or("");
        let repeats =
            |&place: &usize| cells.get(place).is_some_and(|cell| plain(cell) == self.names[place]);
        let is_comment =
            cells[0].starts_with('#') && (cells.len() == 1 || !is_spreadsheet_error(cells[0]));
        !time.starts_with(|letter: char| letter.is_ascii_digit())
            && (is_comment || self.places.iter().all(repeats))
    }
}
