//! Contact traces: The ONE's connection events, and tables of spans, of events or of sightings.

use super::parsed::Parsed;
use super::track::{LARGEST_NUMBER, Sampled, Track, not_negative};
use super::{ids, sightings};
use crate::names;
use crate::reading::short;
use crate::table::{self, Column, Layout, Origin, Table, Times, UNIX, to_microseconds};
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
pub(super) struct Row<'a> {
    pub ids: [&'a str; 2],
    pub start: f64,
    pub end: f64,
}

/// A time, two ids with their interface, and whether that link goes up.
type Event<'a> = (f64, ([&'a str; 2], &'a str), bool);

fn is_up(state: &str) -> Option<bool> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(state));
    (is_among(&UP) || is_among(&DOWN)).then(|| is_among(&UP))
}

/// The two states that are never anything else.
pub(super) fn is_up_or_down(word: &str) -> bool {
    ["up", "down"].contains(&&*word.to_lowercase())
}

/// `time CONN a b up` and `down`.
pub(super) fn of_events(text: &str) -> Result<Parsed, Problem> {
    let (mut events, mut of_messages) = (Vec::new(), 0);
    for (line, words) in table::unnamed_rows(text) {
        match words[..] {
            [time, "CONN", a, b, state, ref interface @ ..]
                if interface.len() <= 1 && is_up_or_down(state) =>
            {
                let link = ([a.min(b), a.max(b)], interface.first().copied().unwrap_or(""));
                events.push((not_negative(line, time, "time")?, link, is_up(state) == Some(true)));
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
fn paired<'a>(mut events: Vec<Event<'a>>, notes: &mut Vec<String>) -> Vec<Row<'a>> {
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut up, mut rows, mut idle) = (BTreeMap::new(), Vec::new(), 0);
    for (time, link, is_up) in events {
        if is_up {
            up.entry(link).or_insert(time);
        } else if let Some(start) = up.remove(&link) {
            rows.push(Row { ids: link.0, start, end: time });
        } else {
            idle += 1;
        }
    }
    rows.extend(up.into_iter().map(|((ids, _), start)| Row { ids, start, end: f64::INFINITY }));
    if idle > 0 {
        notes.push(format!("{} that took down no link left out", counted(idle, "event")));
    }
    rows
}

pub(super) fn of_table(layout: Layout, interval: Option<f64>) -> Result<Parsed, Problem> {
    let table = layout.read()?;
    let time = table.get("start").or(table.get("time")).unwrap_or_else(|| &table["end"]);
    let Times { seconds, origin } = time.times()?;
    let (a, b) = (&table["a"], &table["b"]);
    let spell = ids::spelling(&[a, b]);
    let ids = |row| [spell(a.cell(row)), spell(b.cell(row))];
    let mut parsed = Parsed { origin, notes: layout.notes.clone(), ..Parsed::default() };
    let spans = |starts: &[f64], ends: &[f64]| {
        let row = |(row, (&start, &end))| match () {
            () if end < start => {
                Err(Problem::in_line(a.line(row), "this contact ends before its start"))
            }
            () if end > LARGEST_NUMBER => {
                Err(Problem::in_line(a.line(row), "this time is too late; give seconds"))
            }
            () => Ok(Row { ids: ids(row), start, end }),
        };
        starts.iter().zip(ends).enumerate().map(row).collect::<Result<Vec<_>, _>>()
    };
    let (columns, rows) = if time.name == "start" && layout.has("end") {
        ("id, id, start, end", spans(&seconds, &since(&table["end"], origin)?)?)
    } else if let Some(durations) = table.get("duration") {
        let is_finer = origin.is_some_and(|origin| origin.written_as.contains(" in "));
        if durations.units_per_second.is_none()
            && (is_finer || time.units_per_second.is_some_and(|units| units != 1.0))
        {
            let warning = "its durations were read as seconds, though its times have another unit; \
                           head their column `duration_s` or `duration_ms`";
            parsed.warnings.push((None, warning.to_owned()));
        }
        let sign = if time.name == "end" { -1.0 } else { 1.0 };
        let other = Vec::from_iter(
            seconds.iter().zip(durations.seconds()?).map(|(at, lasts)| at + sign * lasts),
        );
        if time.name == "end" {
            ("id, id, end, duration", spans(&other, &seconds)?)
        } else {
            ("id, id, start, duration", spans(&seconds, &other)?)
        }
    } else if let Some(states) = states(&layout, &table, &mut parsed)? {
        let event = |(row, is_up)| {
            let [a, b] = ids(row);
            (seconds[row], ([a.min(b), a.max(b)], ""), is_up)
        };
        let events = states.into_iter().enumerate().map(event).collect();
        ("time, id, id, state", paired(events, &mut parsed.notes))
    } else {
        let mut rows = spans(&seconds, &seconds)?;
        let (interval, doubt) =
            interval.map_or_else(|| sightings::interval(&rows), |given| (given, None));
        rows.iter_mut().for_each(|row| row.start -= interval);
        parsed.notes.push(format!("a row lasts {} s", short(interval)));
        parsed.warnings.extend(doubt.map(|doubt| (None, doubt)));
        parsed.has_sightings = true;
        ("time, id, id", rows)
    };
    Ok(with_contacts(parsed, rows).called(format!("table of {columns}")))
}

/// The column's times, counted from another column's origin.
fn since(column: &Column, origin: Option<Origin>) -> Result<Vec<f64>, Problem> {
    let Some(origin) = origin else { return column.seconds() };
    let times = column.times()?;
    let later = times.origin.map_or(0.0, |own| own.unix_time) - origin.unix_time;
    Ok(times.seconds.iter().map(|time| to_microseconds(time + later)).collect())
}

/// Whether each row takes its link up. A column that only a header calls a state may hold something else.
fn states(
    layout: &Layout,
    table: &Table,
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
            parsed.warnings.push((None, warning));
            Ok(None)
        }
    }
}

fn with_contacts(mut parsed: Parsed, mut rows: Vec<Row>) -> Parsed {
    let all = rows.len();
    rows.retain(|row| row.ids[0] != row.ids[1]);
    if rows.len() < all {
        let count = counted(all - rows.len(), "contact");
        parsed.notes.push(format!("{count} of a node with itself left out"));
    }
    let first = rows.iter().map(|row| row.start).reduce(f64::min).unwrap_or(0.0);
    let origin = parsed.origin.or((first >= UNIX).then(|| Origin::unix(0.0)));
    let zero = if origin.is_some() { first } else { 0.0 };
    parsed.origin = origin.map(|origin| Origin { unix_time: origin.unix_time + zero, ..origin });

    let ids = Vec::from_iter(rows.iter().flat_map(|row| row.ids).collect::<BTreeSet<_>>());
    let mut numbered = Vec::from_iter(names::numbers(&ids).into_iter().zip(ids));
    numbered.sort_unstable();
    let nodes: HashMap<&str, NodeId> = numbered.iter().map(|&(_, id)| id).zip(0..).collect();
    let pairs = Vec::from_iter(rows.iter().map(|row| row.ids.map(|id| nodes[id])));
    parsed.only_seen = only_seen(&pairs, nodes.len());
    let contact = |(row, [a, b]): (&Row, [NodeId; 2])| Contact {
        start: (row.start - zero).max(0.0),
        end: row.end - zero,
        nodes: (a.min(b), a.max(b)),
    };
    let mut contacts = Vec::from_iter(rows.iter().zip(pairs).map(contact));
    contacts.sort_by(|a, b| {
        a.start.total_cmp(&b.start).then(a.nodes.cmp(&b.nodes)).then(a.end.total_cmp(&b.end))
    });
    let tracks = tracks(numbered.iter().map(|&(_, id)| id), &contacts);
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

fn tracks<'a>(ids: impl ExactSizeIterator<Item = &'a str>, contacts: &[Contact]) -> Vec<Track> {
    let turn = TAU / ids.len() as f64;
    let mut tracks = Vec::new();
    for (node, id) in ids.enumerate() {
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
