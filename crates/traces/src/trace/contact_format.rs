//! Tells contact traces from tables of positions, and finds their columns.

use super::contacts::is_up_or_down;
use crate::table::{Header, Layout, Place, Wanted, any_decimal, unnamed_rows};
use hopsweep_sim::problem::Problem;
use hopsweep_sim::scenario::Format;
use std::collections::{HashMap, HashSet};

const START: Wanted = Wanted { name: "start", other_names: &[&["starttime", "tstart", "begin"]] };
const END: Wanted = Wanted { name: "end", other_names: &[&["endtime", "tend", "stop"]] };
const DURATION: Wanted =
    Wanted { name: "duration", other_names: &[&["dur", "contactduration"], &["length"]] };
const STATE: Wanted =
    Wanted { name: "state", other_names: &[&["status"], &["event"], &["action"], &["updown"]] };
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
pub(super) fn named(text: &str) -> Option<Result<Layout<'_>, Problem>> {
    Header::candidates(text).find_map(|header| {
        let find = |wanted: &Wanted| header.find(wanted).ok().flatten();
        let is_state = |cell: &&str| is_up_or_down(cell);
        let state = || {
            find(&STATE).or_else(|| {
                Some(Place::new("state", header.first_cells().iter().position(is_state)?))
            })
        };
        let time = || find(&Wanted::TIME);
        let mut places = match (find(&START), find(&END), find(&DURATION)) {
            (Some(start), Some(end), _) => vec![start, end],
            (Some(time), None, Some(duration)) | (None, Some(time), Some(duration)) => {
                vec![time, duration]
            }
            (None, Some(end), None) => vec![time()?.called("start"), end],
            (Some(start), None, None) => vec![start, time()?.called("end")],
            (None, None, Some(duration)) => vec![time()?, duration],
            (None, None, None) => {
                [time()?].into_iter().chain(state().map(Place::optional)).collect()
            }
        };
        let mut pairs = STEMS
            .iter()
            .flat_map(|stem| ENDINGS.map(|ends| ends.map(|end| format!("{stem}{end}"))));
        let ids = pairs.find_map(|[a, b]| header.position(&a).zip(header.position(&b)));
        // Before a start and an end stand the two ids, whatever they are called.
        let are_spans =
            places.iter().map(|place| (place.name, place.index)).eq([("start", 2), ("end", 3)]);
        let (a, b) = ids.or(are_spans.then_some((0, 1)))?;
        places.extend([Place::new("a", a), Place::new("b", b)]);
        Some(header.layout(places))
    })
}

/// The format if this is a contact trace, and a warning if that is a guess.
pub(super) fn recognise(text: &str) -> Option<(Format, Option<String>)> {
    if unnamed_rows(text).take(1000).any(|(_, row)| row.get(1) == Some(&"CONN")) {
        return Some((Format::Conn, None));
    }
    if named(text).is_some() {
        return Some((Format::Spans, None));
    }
    let (_, first) = unnamed_rows(text).next()?;
    let doubt = |taken: &str, other: &str| {
        format!(
            "its rows were read as contacts; set mobility.columns = \"{taken}\" if so, or {other}"
        )
    };
    if let Some(rows) = sightings(text, &first) {
        let other = other_than_sightings(&rows).filter(|_| first.len() == 3);
        return Some((Format::Sightings, other.map(|other| doubt("time a b", other))));
    }
    let other = other_than_spans(&spans(text, &first)?, first.len());
    Some((Format::Spans, other.map(|other| doubt("a b start end", other))))
}

fn whole(word: &str) -> Option<i64> {
    word.parse().ok()
}

/// Three whole numbers, perhaps with the two nodes' groups in words. BonnMotion's fixed nodes have three
/// numbers too, but all the same time.
fn sightings(text: &str, first: &[&str]) -> Option<Vec<[i64; 3]>> {
    let (mut rows, mut has_words) = (Vec::new(), false);
    for (_, words) in unnamed_rows(text) {
        let ([time, a, b] | [time, a, b, _, _]) = words[..] else { return None };
        if words.len() != first.len() || a == b {
            return None;
        }
        rows.push([whole(time)?, whole(a)?, whole(b)?]);
        has_words |= words[3..].iter().any(|group| group.parse::<f64>().is_err());
    }
    let has_other_times = rows.iter().any(|row| row[0] != rows[0][0]);
    (if first.len() == 5 { has_words } else { has_other_times }).then_some(rows)
}

fn other_than_sightings(rows: &[[i64; 3]]) -> Option<&'static str> {
    let [first, second, third] =
        [0, 1, 2].map(|at| HashSet::<i64>::from_iter(rows.iter().map(|row| row[at])));
    let shared = |a: &HashSet<i64>, b| a.intersection(b).count() as f64 / a.union(b).count() as f64;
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
    rows.iter().for_each(|row| *seen.entry(row[1]).or_insert(0) += 1);
    let could_be_positions =
        width < 6 && pairs.len() == rows.len() && seen.values().all(|&times| times > 1);
    could_be_positions.then_some("\"time id x y\" or \"id time x y\" for positions")
}
