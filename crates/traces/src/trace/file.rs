//! A movement file, read under the keys that say how.

use super::parsed::Parsed;
use super::presence::{self, Changes};
use super::track::Sampled;
use super::{coordinates, fcd, format, ids};
use crate::reading::parse_file;
use crate::table::{TimeOrigin, UNIX, to_microseconds};
use hopsweep_sim::problem::Problem;
use hopsweep_sim::scenario::{Coordinates, Extent, Format, Map, Presence, TraceOptions};
use hopsweep_sim::world::{Contact, Inputs, Trace};
use std::{io::BufRead, path::Path, sync::Arc};

const MOST_NODES: usize = 100_000;
const WIDEST: f64 = 1e7;

/// Its nodes are numbered from 0 in the order of their ids. A clone shares the movement.
#[derive(Clone)]
pub struct TraceFile {
    pub trace: Arc<Trace>,
    /// What the file calls each node.
    pub ids: Arc<Vec<String>>,
    /// The links of a contact trace, whose nodes stand on a circle only to be drawn.
    pub contacts: Option<Arc<Vec<Contact>>>,
    /// `None` when all nodes are always there.
    pub(super) changes: Option<Arc<Vec<Changes>>>,
    pub(super) sampled: Arc<Vec<Option<Sampled>>>,
    pub(super) options: TraceOptions,
    pub(super) map: Map,
    /// Without its tracks and contacts.
    pub(super) parsed: Arc<Parsed>,
}

/// The Unix times of a dated movement file.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// When the run starts.
    pub zero: f64,
    pub first: f64,
    pub last: f64,
    pub has_zone: bool,
}

/// The movement alone, with every key at its default.
pub fn read(path: &Path) -> Result<Trace, Problem> {
    Ok(Arc::unwrap_or_clone(TraceFile::read(path, TraceOptions::default())?.trace))
}

impl TraceFile {
    pub fn read(path: &Path, options: TraceOptions) -> Result<Self, Problem> {
        // What cannot be opened here gets its message below.
        if options.format.is_none_or(|format| format == Format::Fcd)
            && options.columns.is_none()
            && let Some(mut source) = crate::text::stream(path)
            && source.fill_buf().is_ok_and(fcd::is_xml)
        {
            let parsed = fcd::parse(source);
            if !parsed.as_ref().is_err_and(|problem| problem.message == fcd::NOT_UTF_8) {
                let file = parsed.and_then(|parsed| Self::of(parsed, options));
                return file.map_err(|problem| problem.in_file(path));
            }
        }
        parse_file(path, |text| Self::parse(text, options))
    }

    pub fn parse(text: &str, options: TraceOptions) -> Result<Self, Problem> {
        Self::of(Parsed::of(text, &options)?, options)
    }

    /// Takes the nodes' presence from SUMO's activity file.
    pub fn read_activity(&mut self, path: &Path) -> Result<(), Problem> {
        let changes = parse_file(path, |text| presence::of_activity(text, &self.ids))?;
        self.changes = Some(Arc::new(changes));
        Ok(())
    }

    /// The same file under another `mobility.start`.
    pub fn starting_at(&self, start: f64) -> Self {
        Self { options: TraceOptions { start, ..self.options.clone() }, ..self.clone() }
    }

    /// The time in `trace` and `contacts` at which the run starts.
    pub(super) fn start(&self) -> f64 {
        match (self.parsed.origin, self.options.start) {
            (Some(origin), start @ UNIX..) => to_microseconds(start - origin.unix_time),
            (_, start) => start,
        }
    }

    pub fn clock(&self) -> Option<Clock> {
        let sampled = || self.sampled.iter().flatten();
        let first = sampled().map(|node| node.first).reduce(f64::min).unwrap_or(0.0);
        let last = sampled().map(|node| node.last_line).fold(first, f64::max);
        let origin = match self.parsed.origin {
            Some(origin) => origin,
            None if first >= UNIX => TimeOrigin::unix(0.0),
            None => return None,
        };
        let clock = Clock {
            zero: origin.unix_time + self.start(),
            first: origin.unix_time + first,
            last: origin.unix_time + last,
            has_zone: origin.has_zone,
        };
        (clock.zero >= UNIX).then_some(clock)
    }

    pub fn extent(&self) -> Extent {
        let extent = self.trace.extent_from(self.start());
        Extent { is_contacts: self.contacts.is_some(), map: self.map, ..extent }
    }

    /// What a world takes from it.
    pub fn inputs(&self) -> Inputs {
        let start = self.start();
        Inputs {
            trace: Some(self.trace.clone()),
            start,
            presence: self
                .changes
                .as_ref()
                .map(|changes| Arc::new(presence::events(changes, start))),
            contacts: self.contacts.clone(),
            requests: None,
            preload: None,
        }
    }

    fn of(mut parsed: Parsed, options: TraceOptions) -> Result<Self, Problem> {
        let mut tracks = std::mem::take(&mut parsed.tracks);
        if tracks.is_empty() {
            return Err(format::no_nodes());
        }
        if tracks.len() > MOST_NODES {
            let cause = parsed.doubt.map_or(String::new(), |doubt| format!("; {doubt}"));
            let message = format!(
                "it has {} nodes, and at most {MOST_NODES} can be run{cause}",
                tracks.len()
            );
            return Err(Problem::new(message));
        }
        let coordinates = match options.coordinates {
            _ if parsed.contacts.is_some() => Some(Coordinates::Metres),
            Some(Coordinates::Metres) => Some(Coordinates::Metres),
            given => parsed.coordinates.or(given),
        };
        if parsed.doubt.is_none()
            && coordinates.is_none()
            && coordinates::look_like_degrees(&tracks)
        {
            let degrees = "its coordinates look like degrees, and were read as metres; \
                           set mobility.coordinates = \"lon-lat\" or \"lat-lon\" to project them, or \"metres\"";
            parsed.doubt = Some(degrees.to_owned());
        }
        let map = coordinates::to_metres(&mut tracks, coordinates.unwrap_or(Coordinates::Metres))?;

        let is_traced =
            options.presence.map_or(parsed.is_traced, |given| given == Presence::Traced);
        let of_track = |track| presence::of_track(track, is_traced, &parsed.steps, options.max_gap);
        let changes: Vec<Changes> = tracks.iter().map(of_track).collect();
        let do_change = is_traced || changes.iter().any(|changes| !changes.is_empty());
        let sampled = tracks.iter().map(|track| track.sampled).collect();
        let (ids, paths): (Vec<_>, _) =
            tracks.into_iter().map(|track| (track.id, track.path)).unzip();
        let trace = Trace { paths };
        let extent = trace.extent();
        if extent.width.max(extent.height) > WIDEST {
            let fix = if map.globe.is_some() {
                "cut it to one city"
            } else {
                "give coordinates in metres"
            };
            return Err(Problem::new(format!("it spans more than 10000 km; {fix}")));
        }
        for warning in ids::warnings(&ids) {
            parsed.warn(warning);
        }
        Ok(Self {
            trace: Arc::new(trace),
            ids: Arc::new(ids),
            contacts: parsed.contacts.take().map(Arc::new),
            changes: do_change.then_some(Arc::new(changes)),
            sampled: Arc::new(sampled),
            options,
            map,
            parsed: Arc::new(parsed),
        })
    }
}
