//! Tells contact traces from tables of positions, and finds their columns.

use super::samples::rows;
use crate::scenario::Format;
use std::collections::{HashMap, HashSet};

/// Where a contact's parts stand in a row. A sighting has one time, which is its start and its end.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub ids: [usize; 2],
    pub start: usize,
    pub end: usize,
}

impl Columns {
    pub(super) const SPANS: Self = Self { ids: [0, 1], start: 2, end: 3 };
    pub(super) const SIGHTINGS: Self = Self { ids: [1, 2], start: 0, end: 0 };

    /// From a header such as `a,b,start,end` or `t i j`.
    pub(super) fn named(header: &str) -> Option<Self> {
        let plain =
            |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let names: Vec<String> = fields(header).into_iter().map(plain).collect();
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        let mut ids = None;
        for stem in ["", "id", "node", "user", "device"] {
            for ends in [
                ["1", "2"],
                ["a", "b"],
                ["i", "j"],
                ["u", "v"],
                ["source", "target"],
                ["src", "dst"],
                ["from", "to"],
            ] {
                let [first, second] = ends.map(|end| find(&[&format!("{stem}{end}")]));
                ids = ids.or(first.zip(second));
            }
        }
        let span = find(&["start", "starttime", "tstart", "begin"])
            .zip(find(&["end", "endtime", "tend", "stop"]));
        let (start, end) = span.or(find(&["t", "time", "timestamp"]).map(|time| (time, time)))?;
        // Before a start and an end stand the two ids, whatever they are called.
        let ids = ids.or((start, end).eq(&(2, 3)).then_some((0, 1)))?;
        Some(Self { ids: ids.into(), start, end })
    }
}

/// Semicolons separate the cells, or else commas do, or else blanks.
pub(super) fn fields(row: &str) -> Vec<&str> {
    match [';', ','].into_iter().find(|&separator| row.contains(separator)) {
        Some(separator) => row.split(separator).map(|cell| cell.trim().trim_matches('"')).collect(),
        None => row.split_whitespace().collect(),
    }
}

pub(super) fn has_header(first_row: &str) -> bool {
    fields(first_row).iter().all(|cell| cell.parse::<f64>().is_err())
}

/// The format if this is a contact trace, and a warning if that is a guess.
pub(super) fn recognise(text: &str) -> Option<(Format, Option<String>)> {
    let (_, first) = rows(text).next()?;
    if rows(text).take(1000).any(|(_, row)| fields(row).get(1) == Some(&"CONN")) {
        return Some((Format::Conn, None));
    }
    if has_header(first) {
        let columns = Columns::named(first)?;
        return Some((
            if columns.start == columns.end { Format::Sightings } else { Format::Spans },
            None,
        ));
    }
    let first = fields(first);
    if are_sightings(text, &first) {
        return Some((Format::Sightings, None));
    }
    // Haggle's last two columns count a pair's contacts and the time since its last. Other rows of six
    // numbers are BonnMotion's.
    if !matches!(first[..], [_, _, _, _] | [_, _, _, _, _] | [_, _, _, _, "1", "0"]) {
        return None;
    }
    let (mut pairs, mut seen) = (HashSet::new(), HashMap::new());
    let (mut count, mut with_itself) = (0, 0);
    for (_, row) in rows(text) {
        let words = fields(row);
        let [a, b, start, end, ..] = words[..] else { return None };
        let are_alike =
            is_whole(a) && is_whole(b) || [a, b].iter().all(|id| id.parse::<f64>().is_err());
        if words.len() != first.len()
            || !are_alike
            || start.parse::<f64>().ok()? > end.parse().ok()?
        {
            return None;
        }
        pairs.insert((a, b));
        *seen.entry(b).or_insert(0) += 1;
        count += 1;
        with_itself += usize::from(a == b);
    }
    let could_be_positions =
        first.len() < 6 && pairs.len() == count && seen.values().all(|&times| times > 1);
    let doubt = "its rows were read as contacts, `id id start end`; set mobility.format = \"id-id-start-end\" \
                 if so, or \"time-id-x-y\" or \"id-time-x-y\" for positions";
    (10 * with_itself < count)
        .then(|| (Format::Spans, could_be_positions.then(|| doubt.to_owned())))
}

fn is_whole(word: &str) -> bool {
    word.parse::<u64>().is_ok()
}

/// Three whole numbers, perhaps with the two nodes' groups in words. BonnMotion's fixed nodes have three
/// numbers too, but all the same time.
fn are_sightings(text: &str, first: &[&str]) -> bool {
    let (mut has_words, mut has_other_times) = (false, false);
    for (_, row) in rows(text) {
        let words = fields(row);
        let ([time, a, b] | [time, a, b, _, _]) = words[..] else { return false };
        if words.len() != first.len() || ![time, a, b].into_iter().all(is_whole) || a == b {
            return false;
        }
        has_words |= words[3..].iter().any(|group| group.parse::<f64>().is_err());
        has_other_times |= time != first[0];
    }
    if first.len() == 5 { has_words } else { has_other_times }
}
