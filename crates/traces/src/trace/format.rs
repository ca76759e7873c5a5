//! Tells the formats apart, and says where the content leaves a doubt.

use super::positions::SumoLayout;
use super::track::lines;
use super::{bonnmotion, contact_format, fcd, positions};
use crate::table::{self, Layout};
use hopsweep_sim::problem::{Place, Problem, quoted};
use hopsweep_sim::scenario::Format;
use std::collections::{HashMap, HashSet};

/// A file's format, with the layout that its header gives.
pub(super) enum FoundFormat<'a> {
    Ns2,
    BonnMotion,
    Fcd,
    ConnectionEvents,
    TheOne,
    /// Without a header, and with these columns.
    PositionRows(&'static [&'static str]),
    ContactRows(&'static [&'static str]),
    Positions(Layout<'a>),
    Contacts(Layout<'a>),
    SumoTable(SumoLayout<'a>),
}

pub(super) const TIME_FIRST: &[&str] = &["time", "id", "x", "y"];
const ID_FIRST: &[&str] = &["id", "time", "x", "y"];

impl<'a> FoundFormat<'a> {
    /// Under `mobility.format`.
    pub(super) fn of_format(text: &'a str, format: Format) -> Result<Self, Problem> {
        Ok(match format {
            Format::Ns2 => Self::Ns2,
            Format::BonnMotion => Self::BonnMotion,
            Format::Fcd => Self::Fcd,
            Format::Conn => Self::ConnectionEvents,
            Format::One => Self::TheOne,
            Format::TimeFirst => Self::PositionRows(TIME_FIRST),
            Format::IdFirst => Self::PositionRows(ID_FIRST),
            Format::Table => match positions::sumo_layout(text)? {
                Some(layout) => Self::SumoTable(layout),
                None => Self::Positions(positions::named(text)?),
            },
            Format::Spans | Format::Sightings => match contact_format::named(text)? {
                Some(layout) => Self::Contacts(layout),
                None if format == Format::Spans => Self::ContactRows(contact_format::SPANS),
                None => Self::ContactRows(contact_format::SIGHTINGS),
            },
        })
    }

    pub(super) fn is_table(&self) -> bool {
        !matches!(self, Self::Ns2 | Self::BonnMotion | Self::Fcd | Self::ConnectionEvents)
    }
}

pub(super) fn no_nodes() -> Problem {
    Problem::new(
        "it holds no node's position; name a movement file of ns-2, BonnMotion, The ONE or SUMO",
    )
}

/// Completes the refusal of a table.
pub(super) fn with_advice(problem: Problem, text: &str) -> Problem {
    let advice =
        "mobility.columns can say what each column holds, as in \"time id x y\" or \"a b - time\"";
    table::with_first_row(problem, text, advice)
}

/// By the content, with a warning if that is a guess.
pub(super) fn recognise(text: &str) -> Result<(FoundFormat<'_>, Option<String>), Problem> {
    let (line, first) = table::first_row(text).ok_or_else(no_nodes)?;
    if fcd::is_xml(first.as_bytes()) {
        return Ok((FoundFormat::Fcd, None));
    }
    if is_of_ns2(text) {
        return Ok((FoundFormat::Ns2, None));
    }
    if bonnmotion::has_heights(text) {
        return Ok((FoundFormat::BonnMotion, None));
    }
    if positions::bounds_of_the_one(text).is_some() {
        if !has_ids_first(text) {
            return Ok((FoundFormat::TheOne, None));
        }
        let doubt = "its rows were read as `id time x y`, since the second column holds the header's times; \
                     set mobility.format = \"id-time-x-y\" if so, or \"one\" for `time id x y`";
        return Ok((FoundFormat::PositionRows(ID_FIRST), Some(doubt.to_owned())));
    }
    let advise = |problem| with_advice(problem, text);
    if let Some(layout) = positions::sumo_layout(text).map_err(advise)? {
        return Ok((FoundFormat::SumoTable(layout), None));
    }
    let no_header = match positions::named(text) {
        Ok(layout) => return Ok((FoundFormat::Positions(layout), None)),
        Err(problem) => problem,
    };
    if table::unnamed_rows(text).take(1000).any(|(_, row)| row.get(1) == Some(&"CONN")) {
        return Ok((FoundFormat::ConnectionEvents, None));
    }
    if let Some(layout) = contact_format::named(text).map_err(advise)? {
        return Ok((FoundFormat::Contacts(layout), None));
    }
    if let Some((words, doubt)) = contact_format::guess_columns(text) {
        return Ok((FoundFormat::ContactRows(words), doubt));
    }

    let top = Vec::from_iter(lines(text).take(8).map(|(_, row)| row));
    if top.len() == 8 && top.iter().copied().all(is_number) {
        let message = "it has one number on each line, as BonnMotion's DisasterArea model writes them; \
                       give each node one line of `t x y t x y ...`, without the status";
        return Err(Problem::in_line(line, message));
    }
    let widths = Vec::from_iter(top.iter().map(|row| row.split_whitespace().count()));
    let is_of_numbers = top.first().is_some_and(|row| row.split_whitespace().all(is_number));
    if is_of_numbers && !matches!(widths[..], [4, 4, ..] | [5, 5, ..]) {
        return Ok((FoundFormat::BonnMotion, doubt_about_bonnmotion(text)));
    }
    Err(advise(unrecognised(text, line, first, no_header)))
}

/// `first` is the first row, in this line. `no_header` says why no header of positions was found.
fn unrecognised(text: &str, line: usize, first: &str, no_header: Problem) -> Problem {
    let (_, cells) = table::unnamed_rows(text).next().unwrap_or_default();
    if cells.len() > 2 && cells.iter().any(|cell| table::any_decimal(cell).is_some()) {
        let message = "this is a table with no names for its columns; put a header on top, \
                       or set mobility.format = \"time-id-x-y\" or \"id-time-x-y\"";
        return Problem::in_line(line, message);
    }
    // A header that lacks a column is told which.
    if no_header.place != Place::Unknown {
        return no_header;
    }
    let message = format!(
        "{} starts no movement file; expected ns-2's `$node_(0) set X_ 10.5`, BonnMotion's \
         `t x y t x y ...`, The ONE's `minT maxT minX maxX minY maxY` or a header `time,id,x,y`",
        quoted(first.trim())
    );
    Problem::in_line(line, message)
}

fn is_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

fn is_of_ns2(text: &str) -> bool {
    text.contains(['$', '['])
        && lines(text).any(|(_, line)| line.contains("$n") || line.contains("new Simulator"))
}

/// Under The ONE's header: whole numbers come first, and the second column rises for each up to `maxT`.
fn has_ids_first(text: &str) -> bool {
    let mut rows =
        table::unnamed_rows(text).map(|(_, row)| (row[0], row.get(1).copied().unwrap_or("")));
    let Some((start, end)) = rows.next() else { return false };
    let (Ok(start), Ok(end)) = (start.parse::<f64>(), end.parse::<f64>()) else { return false };
    let mut latest: HashMap<u32, f64> = HashMap::new();
    let mut has_decimals = false;
    for (first, second) in rows {
        let (Ok(id), Ok(time)) = (first.parse(), second.parse::<f64>()) else { return false };
        if !(start..=end).contains(&time)
            || latest.insert(id, time).is_some_and(|before| before > time)
        {
            return false;
        }
        has_decimals |= second.contains('.');
    }
    let first_is_off = (f64::from(latest.keys().copied().max().unwrap_or(0)) - end).abs();
    let second_is_off = (latest.values().copied().fold(start, f64::max) - end).abs();
    second_is_off < first_is_off && (has_decimals || second_is_off == 0.0)
}

/// BonnMotion's lines start at one time, or differ in length. The rows of a table do neither.
fn doubt_about_bonnmotion(text: &str) -> Option<String> {
    let mut width = None;
    let mut starts = HashSet::new();
    let mut devices = HashSet::new();
    let mut is_contacts = true;
    for (_, line) in lines(text) {
        let words: Vec<&str> = line.split_whitespace().take(13).collect();
        if words.len() > 12 || *width.get_or_insert(words.len()) != words.len() {
            return None;
        }
        let number = |column: usize| words.get(column)?.parse::<f64>().ok();
        starts.insert(number(0)?.to_bits());
        is_contacts &= number(3).is_some() && number(2) <= number(3);
        for word in words.iter().take(2) {
            is_contacts &= word.parse::<u64>().is_ok();
            if is_contacts {
                devices.insert(*word);
            }
        }
    }
    if starts.len() < 2 {
        return None;
    }
    let contacts = if is_contacts {
        format!(
            " As contacts (id, id, start, end) these are {} devices; for that, set mobility.format = \"id-id-start-end\".",
            devices.len()
        )
    } else {
        String::new()
    };
    Some(format!(
        "it looks like a table, yet was taken for BonnMotion's, with a node for each line.{contacts} \
             If it is BonnMotion's, set mobility.format = \"bonnmotion\"; if not, state its mobility.columns"
    ))
}
