//! Finds a table's header, and where the wanted columns stand in it.

use super::layout::{Layout, Place, first_row, is_time};
use super::separator::{self, Separator};
use hopsweep_sim::problem::{Problem, quoted};

/// A column that a reader needs.
pub struct Wanted {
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

    pub const fn called(name: &'static str) -> Self {
        Self { name, other_names: &[] }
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
    /// In lower case, with letters and digits only: `Time (s)` and `time_s` are both `times`.
    pub names: Vec<String>,
    pub written: Vec<&'a str>,
    content: &'a str,
    above: &'a str,
    body: &'a str,
    separator: Separator,
}

pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn units_per_second(ending: &str) -> Option<f64> {
    TIME_UNITS.iter().find(|(endings, _)| endings.contains(&ending)).map(|&(_, units)| units)
}

/// The unit with which a name of any kind ends, as in `Zeit (ms)` or `timeMs`.
pub(super) fn time_unit_of(written: &str) -> Option<f64> {
    let words = written.trim_end_matches([')', ']']).rsplit_once(['(', '[', '_', ' ']);
    let name = plain(written);
    let stems = ["timestamp", "time", "start", "end", "duration"];
    let joined = stems.iter().find_map(|stem| units_per_second(name.rsplit_once(stem)?.1));
    words.and_then(|(_, last)| units_per_second(&plain(last))).or(joined)
}

impl<'a> Header<'a> {
    /// The lines on top of a text, each under the separators that it has.
    pub fn candidates(text: &'a str) -> impl Iterator<Item = Self> {
        // Blanks come last: a title such as `Requests by time node and item` must not pass for the header.
        [&separator::MARKS[..], &[Separator::Blanks]].into_iter().flat_map(move |separators| {
            let lines = (1..=LINES_SEARCHED).zip(text.split_inclusive('\n'));
            let placed = lines.scan((0, ""), move |(end, last), (line, content)| {
                *end += content.len();
                Some((line, content, std::mem::replace(last, content), &text[*end..]))
            });
            placed
                .filter(|(_, content, ..)| {
                    content.len() < LONGEST_HEADER && content.contains(char::is_alphabetic)
                })
                .flat_map(move |(line, content, above, body)| {
                    separators.iter().filter_map(move |&separator| {
                        let remark = content.strip_prefix("# ").or(content.strip_prefix("% "));
                        let written = separator.split(remark.unwrap_or(content));
                        let names = written.iter().copied().map(plain).collect();
                        let header = Self { line, names, written, content, above, body, separator };
                        (header.names.len() > 1 && !header.is_prose(remark.is_some()))
                            .then_some(header)
                    })
                })
        })
    }

    /// A title has more words than the table has columns, and a remark is a header only if it fits the rows.
    fn is_prose(&self, is_remark: bool) -> bool {
        let Some((_, row)) = first_row(self.body) else { return false };
        let (cells, names) = (self.separator.split(row).len(), self.names.len());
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

    pub(crate) fn find(&self, wanted: &Wanted) -> Result<Option<Place>, Problem> {
        for names in [&[wanted.name][..]].iter().chain(wanted.other_names) {
            let place = |(index, name): (usize, &String)| {
                let mut endings = names.iter().filter_map(|stem| name.strip_prefix(stem));
                let units_per_second = endings.find_map(|ending| match wanted.name {
                    _ if ending.is_empty() => Some(None),
                    name if is_time(name) => units_per_second(ending).map(Some),
                    "x" | "y" if ending == "m" => Some(None),
                    _ => None,
                })?;
                Some(Place { units_per_second, ..Place::new(wanted.name, index) })
            };
            let mut places = self.names.iter().enumerate().filter_map(place);
            match (places.next(), places.next()) {
                (None, _) => {}
                (found, None) => return Ok(found),
                _ => {
                    let message = format!("two columns could be `{}`; rename one", wanted.name);
                    return Err(Problem::in_line(self.line, message));
                }
            }
        }
        Ok(None)
    }

    /// The first line that names all these columns, and their places.
    pub fn naming(text: &'a str, wanted: &[Wanted]) -> Result<(Self, Vec<Place>), Problem> {
        let example = Vec::from_iter(wanted.iter().map(|column| column.name)).join(",");
        let mut nearest = (0, Problem::new(format!("it has no header such as `{example}` on top")));
        for header in Self::candidates(text) {
            let mut found = Vec::from_iter(wanted.iter().map(|column| header.find(column)));
            header.take_only_id(wanted, &mut found);
            let named = found.iter().filter(|place| !matches!(place, Ok(None))).count();
            let Some(missing) = found.iter().position(|place| matches!(place, Ok(None))) else {
                let places = found.into_iter().filter_map(Result::transpose);
                return Ok((header, places.collect::<Result<_, _>>()?));
            };
            if named > nearest.0 {
                let message = format!(
                    "no column is called `{}` in {}; rename one",
                    wanted[missing].name,
                    quoted(header.content.trim())
                );
                nearest = (named, Problem::in_line(header.line, message));
            }
        }
        Err(nearest.1)
    }

    /// Where one column of ids is missing and one other name ends in `id`, such as `TaxiID`, that is it.
    fn take_only_id(&self, wanted: &[Wanted], found: &mut [Result<Option<Place>, Problem>]) {
        let missing = Vec::from_iter((0..found.len()).filter(|&at| matches!(found[at], Ok(None))));
        let spare = Vec::from_iter((0..self.names.len()).filter(|&index| {
            let name = self.names[index].as_str();
            name.ends_with("id")
                && !NO_IDS.contains(&name)
                && !found.iter().flatten().flatten().any(|place| place.index == index)
        }));
        if let (&[at], &[index]) = (&missing[..], &spare[..])
            && ["id", "node", "item"].contains(&wanted[at].name)
        {
            found[at] = Ok(Some(Place { is_inferred: true, ..Place::new(wanted[at].name, index) }));
        }
    }

    /// The first of the places must be a column of numbers or times.
    pub fn layout(&self, places: Vec<Place>) -> Result<Layout<'a>, Problem> {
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
        let inferred = places.iter().filter(|place| place.is_inferred);
        let notes =
            inferred.map(|at| format!("{} is the {}", quoted(self.written[at.index]), at.name));
        Ok(Layout {
            notes: notes.collect(),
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
