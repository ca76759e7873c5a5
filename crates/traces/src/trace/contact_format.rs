//! Tells contact traces from tables of positions, and finds their columns.

use super::contacts::is_up_or_down;
use crate::table::{ColumnPlace, Header, Layout, WantedColumn, any_decimal, unnamed_rows};
use hopsweep_sim::problem::Problem;
use std::collections::{HashMap, HashSet};

pub(super) const SPANS: &[&str] = &["a", "b", "start", "end"];
pub(super) const SIGHTINGS: &[&str] = &["time", "a", "b"];

const START: WantedColumn =
    WantedColumn { name: "start", other_names: &[&["starttime", "tstart", "begin"]] };
const END: WantedColumn =
    WantedColumn { name: "end", other_names: &[&["endtime", "tend", "stop"]] };
const DURATION: WantedColumn =
    WantedColumn { name: "duration", other_names: &[&["dur", "contactduration"], &["length"]] };
const STATE: WantedColumn = WantedColumn {
    name: "state",
    other_names: &[&["status"], &["event"], &["action"], &["updown"]],
};
const STEMS: [&str; 5] = ["", "id", "node", "user", "device"];
const ENDINGS: [[&str; 2]; 7] = [
    ["1", "2"],
    ["a", "b"],
    ["i", "j"],
    ["u", "v"],
    ["source", "target"],
    ["src", "dst"],
    ["from", "to"],
];

/// By a header such as `a,b,start,end` or `t i j`; `None` if there is none.
pub(super) fn named(text: &str) -> Result<Option<Layout<'_>>, Problem> {
    for header in Header::candidates(text) {
        if let Some(mut places) = time_columns(&header)
            && let Some((a, b)) = id_columns(&header, &places)
        {
            places.extend([ColumnPlace::new("a", a), ColumnPlace::new("b", b)]);
            return header.layout(places).map(Some);
        }
    }
    Ok(None)
}

/// Those that say when a contact is.
fn time_columns(header: &Header) -> Option<Vec<ColumnPlace>> {
    let find = |wanted: &WantedColumn| header.find(wanted).ok().flatten();
    let time = find(&WantedColumn::TIME);
    Some(match (find(&START), find(&END), find(&DURATION)) {
        (Some(start), Some(end), _) => vec![start, end],
        (Some(time), None, Some(duration)) | (None, Some(time), Some(duration)) => {
            vec![time, duration]
        }
        (None, Some(end), None) => vec![time?.called("start"), end],
        (Some(start), None, None) => vec![start, time?.called("end")],
        (None, None, Some(duration)) => vec![time?, duration],
        (None, None, None) => match find(&STATE).or(unnamed_state(header)) {
            Some(state) => vec![time?, state.optional()],
            None => vec![time?],
        },
    })
}

fn unnamed_state(header: &Header) -> Option<ColumnPlace> {
    Some(ColumnPlace::new("state", header.first_cells().into_iter().position(is_up_or_down)?))
}

fn id_columns(header: &Header, times: &[ColumnPlace]) -> Option<(usize, usize)> {
    for stem in STEMS {
        for [first, second] in ENDINGS {
            if let Some(a) = header.position(&format!("{stem}{first}"))
                && let Some(b) = header.position(&format!("{stem}{second}"))
            {
                return Some((a, b));
            }
        }
    }
    // Before a start and an end stand the two ids, whatever they are called.
    let are_spans =
        times.iter().map(|place| (place.name, place.index)).eq([("start", 2), ("end", 3)]);
    are_spans.then_some((0, 1))
}

/// The columns if these rows without a header are contacts, and a warning if others fit too.
pub(super) fn guess_columns(text: &str) -> Option<(&'static [&'static str], Option<String>)> {
    let (_, first) = unnamed_rows(text).next()?;
    let (words, other) = match sightings(text, &first) {
        Some(rows) if first.len() == 3 => (SIGHTINGS, other_than_sightings(&rows)),
        Some(_) => (SIGHTINGS, None),
        None => (SPANS, other_than_spans(&spans(text, &first)?, first.len())),
    };
    let taken = words.join(" ");
    let doubt = other.map(|other| {
        format!(
            "its rows were read as contacts; set mobility.columns = \"{taken}\" if so, or {other}"
        )
    });
    Some((words, doubt))
}

fn whole(word: &str) -> Option<i64> {
    word.parse().ok()
}

/// Three whole numbers, perhaps with the two nodes' groups in words. BonnMotion's fixed nodes have three
/// numbers too, but all the same time.
fn sightings(text: &str, first: &[&str]) -> Option<Vec<[i64; 3]>> {
    let mut rows = Vec::new();
    let mut has_words = false;
    for (_, words) in unnamed_rows(text) {
        let ([time, a, b] | [time, a, b, _, _]) = words[..] else { return None };
        if words.len() != first.len() || a == b {
            return None;
        }
        rows.push([whole(time)?, whole(a)?, whole(b)?]);
        has_words |= words[3..].iter().any(|group| group.parse::<f64>().is_err());
    }
    let has_other_times = rows.iter().any(|row| row[0] != rows[0][0]);
    let are_sightings = if first.len() == 5 { has_words } else { has_other_times };
    are_sightings.then_some(rows)
}

fn other_than_sightings(rows: &[[i64; 3]]) -> Option<&'static str> {
    let [first, second, third] =
        [0, 1, 2].map(|at| HashSet::<i64>::from_iter(rows.iter().map(|row| row[at])));
    let rises = |at: usize| rows.is_sorted_by_key(|row| row[at]);
    // A track has one row at each time, and its numbers rarely come again.
    let steps =
        HashSet::<i64>::from_iter(rows.windows(2).map(|pair| pair[1][0].wrapping_sub(pair[0][0])));
    let is_track = rows.len() > 2
        && rises(0)
        && !steps.contains(&0)
        && (second.union(&third).count() > rows.len() || steps.len() == 1 && rows.len() >= 20);
    if is_track {
        return Some("\"time x y\" for the positions of one node");
    }
    // Two columns of ids draw on the same values.
    let is_time_last = shared(&first, &second) > shared(&second, &third) || rises(2) && !rises(0);
    is_time_last.then_some("\"a b time\", which its columns fit as well")
}

fn shared(a: &HashSet<i64>, b: &HashSet<i64>) -> f64 {
    a.intersection(b).count() as f64 / a.union(b).count() as f64
}

/// The ids and the start of each row.
fn spans<'a>(text: &'a str, first: &[&str]) -> Option<Vec<[&'a str; 3]>> {
    // Haggle's last two columns count a pair's contacts and the time since its last. Other rows of six
    // numbers are BonnMotion's.
    if !matches!(first, [_, _, _, _] | [_, _, _, _, _] | [_, _, _, _, "1", "0"]) {
        return None;
    }
    let mut rows = Vec::new();
    for (_, words) in unnamed_rows(text) {
        let [a, b, start, end, ..] = words[..] else { return None };
        let are_alike =
            whole(a).and(whole(b)).is_some() || any_decimal(a).or(any_decimal(b)).is_none();
        if words.len() != first.len() || !are_alike || any_decimal(start)? > any_decimal(end)? {
            return None;
        }
        rows.push([a, b, start]);
    }
    (10 * rows.iter().filter(|row| row[0] == row[1]).count() < rows.len()).then_some(rows)
}

fn other_than_spans(rows: &[[&str; 3]], width: usize) -> Option<&'static str> {
    // A pair does not meet again at the very time at which it met before.
    let repeats = rows.len() - HashSet::<_>::from_iter(rows).len();
    if 4 * repeats > rows.len() || rows.len() > 2 && rows.iter().all(|row| row[2] == "1") {
        return Some("\"a b - time\" if the third column is a weight");
    }
    let pairs = HashSet::<_>::from_iter(rows.iter().map(|row| (row[0], row[1])));
    let mut seen = HashMap::new();
    for row in rows {
        *seen.entry(row[1]).or_insert(0) += 1;
    }
    let could_be_positions =
        width < 6 && pairs.len() == rows.len() && seen.values().all(|&times| times > 1);
    could_be_positions.then_some("\"time id x y\" or \"id time x y\" for positions")
}
