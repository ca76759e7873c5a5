//! Contact traces: The ONE's connection events, and tables of spans, of events or of sightings.

use super::parsed::Parsed;
use super::track::{LARGEST_NUMBER, Sampled, Track, not_negative};
use super::{ids, sightings};
use crate::names;
use crate::table::{self, Column, Columns, Layout, TimeOrigin, Times, UNIX, to_microseconds};
use hopsweep_sim::problem::{Problem, counted, quoted};
use hopsweep_sim::world::{Contact, Fix, NodeId};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::f64::consts::TAU;

/// Metres. The nodes are drawn on a circle.
const RADIUS: f64 = 50.0;
/// The ONE's events that are about messages.
const MESSAGE_EVENTS: [&str; 6] = ["C", "S", "DE", "A", "DR", "R"];
const UP: [&str; 8] = ["up", "1", "on", "true", "start", "begin", "connect", "connected"];
const DOWN: [&str; 8] = ["down", "0", "off", "false", "end", "stop", "disconnect", "disconnected"];

/// A contact as the file has it.
pub(super) struct RawContact<'a> {
    pub ids: [&'a str; 2],
    pub start: f64,
    pub end: f64,
}

/// A link goes up or down.
struct LinkEvent<'a> {
    time: f64,
    ids: [&'a str; 2],
    interface: &'a str,
    is_up: bool,
}

fn is_up(state: &str) -> Option<bool> {
    let is_it = |word: &&str| word.eq_ignore_ascii_case(state);
    if UP.iter().any(is_it) {
        Some(true)
    } else if DOWN.iter().any(is_it) {
        Some(false)
    } else {
        None
    }
}

/// The two states that are never anything else.
pub(super) fn is_up_or_down(word: &str) -> bool {
    ["up", "down"].contains(&&*word.to_lowercase())
}

/// `time CONN a b up` and `down`.
pub(super) fn of_events(text: &str) -> Result<Parsed, Problem> {
    let mut events = Vec::new();
    let mut of_messages = 0;
    for (line, words) in table::unnamed_rows(text) {
        match words[..] {
            [time, "CONN", a, b, state, ref interface @ ..]
                if interface.len() <= 1 && is_up_or_down(state) =>
            {
                events.push(LinkEvent {
                    time: not_negative(line, time, "time")?,
                    ids: [a, b],
                    interface: interface.first().copied().unwrap_or(""),
                    is_up: is_up(state) == Some(true),
                });
            }
            [_, kind, ..] if MESSAGE_EVENTS.contains(&kind) => of_messages += 1,
            _ => {
                let row = quoted(&words.join(" "));
                return Err(Problem::in_line(
                    line,
                    format!("expected `time CONN a b up` or `down`, not {row}"),
                ));
            }
        }
    }
    let mut parsed = Parsed::default();
    if of_messages > 0 {
        parsed.notes.push(format!("{} about messages left out", counted(of_messages, "event")));
    }
    let rows = paired(events, &mut parsed.notes);
    Ok(with_contacts(parsed, rows))
}

/// A link that never goes down stays up.
fn paired<'a>(mut events: Vec<LinkEvent<'a>>, notes: &mut Vec<String>) -> Vec<RawContact<'a>> {
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut up = BTreeMap::new();
    let mut rows = Vec::new();
    let mut idle = 0;
    for LinkEvent { time, ids: [a, b], interface, is_up } in events {
        let ids = [a.min(b), a.max(b)];
        let link = (ids, interface);
        if is_up {
            up.entry(link).or_insert(time);
        } else if let Some(start) = up.remove(&link) {
            rows.push(RawContact { ids, start, end: time });
        } else {
            idle += 1;
        }
    }
    for ((ids, _), start) in up {
        rows.push(RawContact { ids, start, end: f64::INFINITY });
    }
    if idle > 0 {
        notes.push(format!("{} that took down no link left out", counted(idle, "event")));
    }
    rows
}

pub(super) fn of_table(layout: Layout, interval: Option<f64>) -> Result<Parsed, Problem> {
    let table = layout.read()?;
    let time = table.get("start").or(table.get("time")).unwrap_or_else(|| &table["end"]);
    let Times { seconds, origin } = time.times()?;
    let mut parsed = Parsed { origin, notes: layout.notes.clone(), ..Parsed::default() };
    let (columns, rows) = if time.name == "start" && layout.has("end") {
        ("id, id, start, end", spans(&table, &seconds, &since(&table["end"], origin)?)?)
    } else if let Some(durations) = table.get("duration") {
        let is_finer = origin.is_some_and(|origin| origin.written_as.contains(" in "));
        let has_other_unit = is_finer || time.units_per_second.unwrap_or(1.0) != 1.0;
        if has_other_unit && durations.units_per_second.is_none() {
            parsed.warn(
                "its durations were read as seconds, though its times have another unit; \
                 head their column `duration_s` or `duration_ms`",
            );
        }
        let with_durations = seconds.iter().zip(durations.seconds()?);
        if time.name == "end" {
            let starts = Vec::from_iter(with_durations.map(|(end, lasts)| end - lasts));
            ("id, id, end, duration", spans(&table, &starts, &seconds)?)
        } else {
            let ends = Vec::from_iter(with_durations.map(|(start, lasts)| start + lasts));
            ("id, id, start, duration", spans(&table, &seconds, &ends)?)
        }
    } else if let Some(states) = states(&layout, &table, &mut parsed)? {
        let mut events = Vec::new();
        for (row, ids) in id_pairs(&table).enumerate() {
            events.push(LinkEvent { time: seconds[row], ids, interface: "", is_up: states[row] });
        }
        ("time, id, id, state", paired(events, &mut parsed.notes))
    } else {
        let mut rows = spans(&table, &seconds, &seconds)?;
        sightings::lengthen(&mut rows, interval, &mut parsed);
        ("time, id, id", rows)
    };
    Ok(with_contacts(parsed, rows).called(format!("table of {columns}")))
}

fn id_pairs(table: &Columns) -> impl Iterator<Item = [&str; 2]> {
    let a = &table["a"];
    let b = &table["b"];
    let spell = ids::spelling(&[a, b]);
    (0..table.rows()).map(move |row| [spell(a.cell(row)), spell(b.cell(row))])
}

fn spans<'a>(
    table: &'a Columns,
    starts: &[f64],
    ends: &[f64],
) -> Result<Vec<RawContact<'a>>, Problem> {
    let mut rows = Vec::with_capacity(table.rows());
    for (row, ids) in id_pairs(table).enumerate() {
        let line = table["a"].line(row);
        if ends[row] < starts[row] {
            return Err(Problem::in_line(line, "this contact ends before its start"));
        }
        if ends[row] > LARGEST_NUMBER {
            return Err(Problem::in_line(line, "this time is too late; give seconds"));
        }
        rows.push(RawContact { ids, start: starts[row], end: ends[row] });
    }
    Ok(rows)
}

/// The column's times, counted from another column's origin.
fn since(column: &Column, origin: Option<TimeOrigin>) -> Result<Vec<f64>, Problem> {
    let Some(origin) = origin else { return column.seconds() };
    let times = column.times()?;
    let later = times.origin.map_or(0.0, |own| own.unix_time) - origin.unix_time;
    Ok(times.seconds.iter().map(|time| to_microseconds(time + later)).collect())
}

/// Whether each row takes its link up. A column that only a header calls a state may hold something else.
fn states(
    layout: &Layout,
    table: &Columns,
    parsed: &mut Parsed,
) -> Result<Option<Vec<bool>>, Problem> {
    let Some(column) = table.get("state") else { return Ok(None) };
    let read = |(line, cell)| is_up(cell).ok_or((line, cell));
    let states: Result<Vec<bool>, _> = column.cells().map(read).collect();
    let is_stated = layout.places.iter().all(|place| !place.is_optional);
    match states {
        Ok(states) if is_stated || states.contains(&false) => Ok(Some(states)),
        Err((line, cell)) if is_stated => Err(Problem::in_line(
            line,
            format!("the state {} is neither `up` nor `down`", quoted(cell)),
        )),
        _ => {
            let warning = format!(
                "its column of states is ignored, since it is not one of `up` and `down`, and each row is a \
                 sighting; set mobility.columns = \"{}\" if so",
                layout.statement().replace("state", "-")
            );
            parsed.warn(warning);
            Ok(None)
        }
    }
}

fn with_contacts(mut parsed: Parsed, mut rows: Vec<RawContact>) -> Parsed {
    let all = rows.len();
    rows.retain(|row| row.ids[0] != row.ids[1]);
    if rows.len() < all {
        let count = counted(all - rows.len(), "contact");
        parsed.notes.push(format!("{count} of a node with itself left out"));
    }
    let first = rows.iter().map(|row| row.start).reduce(f64::min).unwrap_or(0.0);
    if parsed.origin.is_none() && first >= UNIX {
        parsed.origin = Some(TimeOrigin::unix(0.0));
    }
    let mut zero = 0.0;
    if let Some(origin) = &mut parsed.origin {
        zero = first;
        origin.unix_time += zero;
    }

    let ids = Vec::from_iter(rows.iter().flat_map(|row| row.ids).collect::<BTreeSet<_>>());
    let ids = Vec::from_iter(names::in_order(&ids).into_iter().map(|(_, id)| id));
    let nodes: HashMap<&str, NodeId> = ids.iter().copied().zip(0..).collect();
    let pairs = Vec::from_iter(rows.iter().map(|row| row.ids.map(|id| nodes[id])));
    parsed.only_seen = only_seen(&pairs, nodes.len());
    let mut contacts = Vec::with_capacity(rows.len());
    for (row, [a, b]) in rows.iter().zip(pairs) {
        let start = (row.start - zero).max(0.0);
        contacts.push(Contact { start, end: row.end - zero, nodes: (a.min(b), a.max(b)) });
    }
    contacts.sort_by(|a, b| {
        a.start.total_cmp(&b.start).then(a.nodes.cmp(&b.nodes)).then(a.end.total_cmp(&b.end))
    });
    let tracks = tracks(&ids, &contacts);
    Parsed { tracks, contacts: Some(contacts), ..parsed }
}

/// In Haggle's traces the first id is that of a device that logged, and the others were passers-by.
fn only_seen(pairs: &[[NodeId; 2]], nodes: usize) -> Option<String> {
    let loggers = BTreeSet::from_iter(pairs.iter().map(|pair| pair[0]));
    let seen = nodes - loggers.len();
    if seen < loggers.len().max(5) || !pairs.iter().any(|pair| loggers.contains(&pair[1])) {
        return None;
    }
    let fix = match loggers.last() {
        Some(&last) if last as usize + 1 == loggers.len() => {
            format!("set network.nodes = {} to leave them out", loggers.len())
        }
        _ => "remove their rows to leave them out".to_owned(),
    };
    Some(format!(
        "{seen} of its {nodes} ids never stand first in a row, like devices that were only seen, \
         yet would ask and relay; {fix}, or set network.nodes = {nodes}"
    ))
}

fn tracks(ids: &[&str], contacts: &[Contact]) -> Vec<Track> {
    let turn = TAU / ids.len() as f64;
    let mut tracks = Vec::new();
    for (node, &id) in ids.iter().enumerate() {
        let (up, across) = libm::sincos(turn * node as f64);
        let place = Fix { time: 0.0, x: RADIUS * (1.0 + across), y: RADIUS * (1.0 + up) };
        tracks.push(Track { id: id.to_owned(), path: vec![place], sampled: None });
    }
    for &Contact { start, end, nodes } in contacts {
        for node in [nodes.0, nodes.1] {
            let first = Sampled { first: start, last: end, last_line: start, is_trip: false };
            let sampled = tracks[node as usize].sampled.get_or_insert(first);
            sampled.last = sampled.last.max(end);
            sampled.last_line = sampled.last_line.max(if end.is_finite() { end } else { start });
        }
    }
    tracks
}
