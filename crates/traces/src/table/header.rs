//! Finds a table's header, and where the wanted columns stand in it.

use super::layout::{ColumnPlace, Layout, is_time, plain};
use super::records::first_row;
use super::separator::{self, Separator};
use hopsweep_sim::problem::{Problem, quoted};

/// A column that a reader needs.
pub struct WantedColumn {
    pub name: &'static str,
    /// What else it may be called. A later list counts only where no column has an earlier name.
    pub other_names: &'static [&'static [&'static str]],
}

impl WantedColumn {
    pub(crate) const TIME: Self = Self {
        name: "time",
        other_names: &[
            &["timestamp", "t", "seconds"],
            &["datetime", "date", "ts", "unixtime", "epoch"],
        ],
    };

    pub const fn called(name: &'static str) -> Self {
        Self { name, other_names: &[] }
    }

    /// Its place, if the header's `name` at `index` is one of the stems, perhaps with a unit.
    fn place_if_named(&self, stems: &[&str], name: &str, index: usize) -> Option<ColumnPlace> {
        let place = ColumnPlace::new(self.name, index);
        for stem in stems {
            let Some(unit) = name.strip_prefix(stem) else { continue };
            if unit.is_empty() || unit == "m" && matches!(self.name, "x" | "y") {
                return Some(place);
            }
            if is_time(self.name)
                && let Some(units) = units_per_second(unit)
            {
                return Some(ColumnPlace { units_per_second: Some(units), ..place });
            }
        }
        None
    }
}

/// The endings of a time column's name, and how many of that unit make a second.
const TIME_UNITS: [(&[&str], f64); 6] = [
    (&["s", "sec", "secs", "seconds"], 1.0),
    (&["ms", "milliseconds"], 1e3),
    (&["us", "µs", "μs", "microseconds"], 1e6),
    (&["ns", "nanoseconds"], 1e9),
    (&["min", "minutes"], 1.0 / 60.0),
    (&["h", "hours"], 1.0 / 3600.0),
];
/// These end in `id`, and name no node and no item.
const NO_IDS: [&str; 8] =
    ["valid", "invalid", "grid", "id", "rowid", "recordid", "requestid", "eventid"];
pub(super) const LINES_SEARCHED: usize = 200;
const LONGEST_HEADER: usize = 1 << 16;

/// A line that may name a table's columns.
pub struct Header<'a> {
    pub line: usize,
    /// In lower case, with letters and digits only.
    pub names: Vec<String>,
    pub written: Vec<&'a str>,
    content: &'a str,
    above: &'a str,
    body: &'a str,
    pub(super) separator: Separator,
}

/// A header may be written as a comment.
pub(super) fn without_comment_mark(line: &str) -> &str {
    line.strip_prefix("# ").or(line.strip_prefix("% ")).unwrap_or(line)
}

fn units_per_second(ending: &str) -> Option<f64> {
    TIME_UNITS.iter().find(|(endings, _)| endings.contains(&ending)).map(|&(_, units)| units)
}

/// The unit with which a name of any kind ends, as in `Zeit (ms)` or `timeMs`.
pub(super) fn time_unit_of(written: &str) -> Option<f64> {
    if let Some((_, last)) = written.trim_end_matches([')', ']']).rsplit_once(['(', '[', '_', ' '])
        && let Some(units) = units_per_second(&plain(last))
    {
        return Some(units);
    }
    let name = plain(written);
    let stems = ["timestamp", "time", "start", "end", "duration"];
    stems.iter().find_map(|stem| units_per_second(name.rsplit_once(stem)?.1))
}

impl<'a> Header<'a> {
    /// The lines on top of a text, each under the separators that it has.
    pub fn candidates(text: &'a str) -> Vec<Self> {
        let mut headers = Self::split_by(&separator::MARKS, text);
        // Blanks come last: a title such as `Requests by time node and item` must not pass for the header.
        headers.extend(Self::split_by(&[Separator::Blanks], text));
        headers
    }

    fn split_by(separators: &[Separator], text: &'a str) -> Vec<Self> {
        let mut headers = Vec::new();
        let mut above = "";
        let mut body = text;
        for (line, content) in (1..=LINES_SEARCHED).zip(text.split_inclusive('\n')) {
            body = &body[content.len()..];
            if content.len() < LONGEST_HEADER && content.contains(char::is_alphabetic) {
                for &separator in separators {
                    let written = separator.split(without_comment_mark(content));
                    let names = written.iter().copied().map(plain).collect();
                    let header = Self { line, names, written, content, above, body, separator };
                    if header.names.len() > 1 && !header.is_prose() {
                        headers.push(header);
                    }
                }
            }
            above = content;
        }
        headers
    }

    pub(super) fn is_comment(&self) -> bool {
        self.content.starts_with(['#', '%'])
    }

    /// A title has more words than the table has columns, and a remark is a header only if it fits the rows.
    fn is_prose(&self) -> bool {
        let Some((_, row)) = first_row(self.body) else { return false };
        let is_remark = without_comment_mark(self.content) != self.content;
        let cells = self.separator.split(row).len();
        let names = self.names.len();
        match self.separator {
            Separator::Blanks if is_remark => {
                cells != names || self.content.contains(':') || self.content.contains("...")
            }
            Separator::Blanks => (2..names).contains(&cells),
            _ => is_remark && cells == 1,
        }
    }

    /// The cells of the row below.
    pub(crate) fn first_cells(&self) -> Vec<&'a str> {
        first_row(self.body).map_or(Vec::new(), |(_, row)| self.separator.split(row))
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The cells of the line above.
    pub fn titles(&self) -> Vec<&'a str> {
        self.separator.split(self.above)
    }

    pub(crate) fn find(&self, wanted: &WantedColumn) -> Result<Option<ColumnPlace>, Problem> {
        for stems in [&[wanted.name][..]].iter().chain(wanted.other_names) {
            let mut places = Vec::new();
            for (index, name) in self.names.iter().enumerate() {
                places.extend(wanted.place_if_named(stems, name, index));
            }
            match places[..] {
                [] => {}
                [place] => return Ok(Some(place)),
                _ => {
                    let message = format!("two columns could be `{}`; rename one", wanted.name);
                    return Err(Problem::in_line(self.line, message));
                }
            }
        }
        Ok(None)
    }

    /// The first line that names all these columns, and their places.
    pub fn naming(
        text: &'a str,
        wanted: &[WantedColumn],
    ) -> Result<(Self, Vec<ColumnPlace>), Problem> {
        let example = Vec::from_iter(wanted.iter().map(|column| column.name)).join(",");
        let mut nearest = Problem::new(format!("it has no header such as `{example}` on top"));
        let mut fewest_missing = wanted.len();
        for header in Self::candidates(text) {
            let mut places = Vec::new();
            let mut missing = Vec::new();
            let mut doubled = None;
            for (at, column) in wanted.iter().enumerate() {
                match header.find(column) {
                    Ok(Some(place)) => places.push(place),
                    Ok(None) => missing.push(at),
                    Err(problem) => doubled = doubled.or(Some(problem)),
                }
            }
            if let [at] = missing[..]
                && let Some(place) = header.only_spare_id(wanted[at].name, &places)
            {
                places.insert(at.min(places.len()), place);
                missing.clear();
            }
            if missing.is_empty() {
                return doubled.map_or(Ok((header, places)), Err);
            }
            if missing.len() < fewest_missing {
                let message = format!(
                    "no column is called `{}` in {}; rename one",
                    wanted[missing[0]].name,
                    quoted(header.content.trim())
                );
                nearest = Problem::in_line(header.line, message);
                fewest_missing = missing.len();
            }
        }
        Err(nearest)
    }

    /// Where a column of ids is missing and one other name ends in `id`, such as `TaxiID`, that is it.
    fn only_spare_id(&self, missing: &'static str, taken: &[ColumnPlace]) -> Option<ColumnPlace> {
        let mut spare = Vec::new();
        for (index, name) in self.names.iter().enumerate() {
            let is_taken = taken.iter().any(|place| place.index == index);
            if name.ends_with("id") && !NO_IDS.contains(&name.as_str()) && !is_taken {
                spare.push(index);
            }
        }
        match (missing, &spare[..]) {
            ("id" | "node" | "item", &[index]) => {
                Some(ColumnPlace { is_inferred: true, ..ColumnPlace::new(missing, index) })
            }
            _ => None,
        }
    }

    /// The first of the places must be a column of numbers or times.
    pub fn layout(&self, places: Vec<ColumnPlace>) -> Result<Layout<'a>, Problem> {
        let mut separator = self.separator;
        if let Some((line, row)) = first_row(self.body)
            && separator.split(row).len() == 1
            && let Some(other) = Separator::of_row(row, self.names.len())
        {
            if (separator, other) != (separator::TAB, Separator::Blanks) {
                let message = format!(
                    "the header has {} between its cells, and this row {}; use one separator",
                    separator.name(),
                    other.name()
                );
                return Err(Problem::in_line(self.line + line, message));
            }
            separator = other;
        }
        let mut notes = Vec::new();
        for place in &places {
            if place.is_inferred {
                notes.push(format!("{} is the {}", quoted(self.written[place.index]), place.name));
            }
        }
        Ok(Layout {
            notes,
            body: self.body,
            first_line: self.line + 1,
            separator,
            width: self.names.len(),
            places,
            names: self.names.clone(),
            is_loose: false,
        })
    }
}
