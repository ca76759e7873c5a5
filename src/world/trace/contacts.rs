//! Contact traces: The ONE's connection events, Haggle's `id id start end`, and SocioPatterns' `t i j`.

use super::contact_format::{Columns, fields, has_header};
use super::samples::rows;
use super::track::{Sampled, Track, not_negative};
use crate::problem::Problem;
use crate::scenario::Format;
use crate::world::ids::{Contact, NodeId};
use crate::world::names;
use crate::world::paths::Fix;
use crate::world::reading::{counted, quoted, short};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::f64::consts::TAU;

/// Seconds. A file that starts later has Unix times.
const UNIX: f64 = 1e8;
/// SocioPatterns' badges report so often, in seconds.
const USUAL_INTERVAL: f64 = 20.0;
/// Metres. The nodes are drawn on a circle.
const RADIUS: f64 = 50.0;
/// The ONE's events that are about messages.
const MESSAGE_EVENTS: [&str; 6] = ["C", "S", "DE", "A", "DR", "R"];

/// A contact as the file has it.
struct Row<'a> {
    ids: [&'a str; 2],
    start: f64,
    end: f64,
}

pub(super) struct ContactFile {
    pub tracks: Vec<Track>,
    /// Sorted by their start.
    pub contacts: Vec<Contact>,
    /// What else a user should know of the reading.
    pub notes: Vec<String>,
}

pub(super) fn parse(
    text: &str,
    format: Format,
    interval: Option<f64>,
) -> Result<ContactFile, Problem> {
    let mut notes = Vec::new();
    let mut rows = if format == Format::Conn {
        read_events(text, &mut notes)?
    } else {
        read_table(text, format)?
    };
    if format == Format::Sightings {
        let interval = interval.unwrap_or_else(|| sample_interval(&rows));
        notes.push(format!("a row lasts {} s", short(interval)));
        for row in &mut rows {
            row.start -= interval;
        }
    }
    let all = rows.len();
    rows.retain(|row| row.ids[0] != row.ids[1]);
    if rows.len() < all {
        notes.push(format!(
            "{} of a node with itself left out",
            counted(all - rows.len(), "contact")
        ));
    }
    let first = rows.iter().map(|row| row.start).fold(f64::INFINITY, f64::min);
    let origin = if first >= UNIX { first } else { 0.0 };
    if origin > 0.0 {
        notes.push("Unix times, counted from the first contact".to_owned());
    }

    let ids = Vec::from_iter(rows.iter().flat_map(|row| row.ids).collect::<BTreeSet<_>>());
    let mut numbered = Vec::from_iter(names::numbers(&ids).into_iter().zip(ids));
    numbered.sort_unstable();
    let nodes: HashMap<&str, NodeId> = numbered.iter().map(|&(_, id)| id).zip(0..).collect();
    let mut contacts = Vec::new();
    for Row { ids, start, end } in rows {
        let [a, b] = ids.map(|id| nodes[id]);
        contacts.push(Contact {
            start: (start - origin).max(0.0),
            end: end - origin,
            nodes: (a.min(b), a.max(b)),
        });
    }
    contacts.sort_by(|a, b| {
        a.start.total_cmp(&b.start).then(a.nodes.cmp(&b.nodes)).then(a.end.total_cmp(&b.end))
    });
    let tracks = tracks(numbered.iter().map(|&(_, id)| id), &contacts);
    Ok(ContactFile { tracks, contacts, notes })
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

/// `time CONN a b up` and `down`. A link that never goes down stays up.
fn read_events<'a>(text: &'a str, notes: &mut Vec<String>) -> Result<Vec<Row<'a>>, Problem> {
    let (mut events, mut of_messages) = (Vec::new(), 0);
    for (line, row) in rows(text) {
        match fields(row)[..] {
            [time, "CONN", a, b, state, ref interface @ ..]
                if interface.len() <= 1
                    && ["up", "down"].iter().any(|word| word.eq_ignore_ascii_case(state)) =>
            {
                let link = ([a.min(b), a.max(b)], interface.first().copied());
                events.push((
                    not_negative(line, time, "time")?,
                    link,
                    state.eq_ignore_ascii_case("up"),
                ));
            }
            [_, kind, ..] if MESSAGE_EVENTS.contains(&kind) => of_messages += 1,
            _ => {
                return Err(Problem::in_line(
                    line,
                    format!("expected `time CONN a b up` or `down`, not {}", quoted(row)),
                ));
            }
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut up, mut contacts, mut idle) = (BTreeMap::new(), Vec::new(), 0);
    for (time, link, is_up) in events {
        if is_up {
            up.entry(link).or_insert(time);
        } else if let Some(start) = up.remove(&link) {
            contacts.push(Row { ids: link.0, start, end: time });
        } else {
            idle += 1;
        }
    }
    contacts.extend(up.into_iter().map(|((ids, _), start)| Row { ids, start, end: f64::INFINITY }));
    for (count, what) in [(of_messages, "about messages"), (idle, "that took down no link")] {
        if count > 0 {
            notes.push(format!("{} {what} left out", counted(count, "event")));
        }
    }
    Ok(contacts)
}

fn read_table(text: &str, format: Format) -> Result<Vec<Row<'_>>, Problem> {
    let (mut columns, expected) = if format == Format::Spans {
        (Columns::SPANS, "id id start end")
    } else {
        (Columns::SIGHTINGS, "t i j")
    };
    let mut rows = rows(text).peekable();
    if let Some((_, header)) = rows.next_if(|(_, row)| has_header(row)) {
        columns = Columns::named(header).unwrap_or(columns);
    }
    let mut contacts = Vec::new();
    let mut width = None;
    for (line, row) in rows {
        let words = fields(row);
        // Among commas, one more cell is more likely a mark within a number than a further column.
        let is_ragged = *width.get_or_insert(words.len()) != words.len() && row.contains(',');
        let cells = [columns.ids[0], columns.ids[1], columns.start, columns.end]
            .map(|place| words.get(place).filter(|cell| !cell.is_empty()));
        let ([Some(&a), Some(&b), Some(start), Some(end)], false) = (cells, is_ragged) else {
            return Err(Problem::in_line(
                line,
                format!("expected `{expected}`, not {}", quoted(row)),
            ));
        };
        let (start, end) = (not_negative(line, start, "time")?, not_negative(line, end, "time")?);
        if end < start {
            return Err(Problem::in_line(
                line,
                format!("this contact ends at {end}, before its start at {start}"),
            ));
        }
        contacts.push(Row { ids: [a, b], start, end });
    }
    Ok(contacts)
}

fn sample_interval(rows: &[Row]) -> f64 {
    let mut times: Vec<f64> = rows.iter().map(|row| row.end).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
    if gaps.clone().all(|gap| gap % USUAL_INTERVAL == 0.0) {
        USUAL_INTERVAL
    } else {
        gaps.fold(f64::INFINITY, f64::min)
    }
}
