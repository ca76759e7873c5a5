//! A movement file, read under the keys that say how.

use super::track::{Sampled, Track};
use super::{contacts, coordinates, fcd, format, ns2, presence, samples};
use crate::problem::Problem;
use crate::scenario::{Coordinates, Extent, Format, Presence, TraceOptions};
use crate::world::ids::{ChurnEvent, Contact};
use crate::world::inputs::Inputs;
use crate::world::paths::{Trace, position};
use crate::world::reading::parse_file;
use std::{io::BufRead, path::Path, sync::Arc};

const MOST_NODES: usize = 100_000;
const WIDEST: f64 = 1e7;

/// Its nodes are numbered from 0 in the order of their ids, and its times count from the run's start.
#[derive(Debug)]
pub(crate) struct TraceFile {
    pub trace: Arc<Trace>,
    /// What the file calls each node.
    pub ids: Vec<String>,
    /// `None` when all nodes are always there.
    pub presence: Option<Arc<Vec<(f64, ChurnEvent)>>>,
    /// The links of a contact trace, whose nodes stand on a circle only to be drawn.
    pub contacts: Option<Arc<Vec<Contact>>>,
    pub(super) format: Format,
    pub(super) options: TraceOptions,
    pub(super) sampled: Vec<Option<Sampled>>,
    /// Why the format or the coordinates may have been misread.
    pub(super) doubt: Option<String>,
    /// What the reading took for granted or left out.
    pub(super) notes: Vec<String>,
}

/// What a format's parser gives.
#[derive(Default)]
struct Parsed {
    tracks: Vec<Track>,
    contacts: Option<Vec<Contact>>,
    notes: Vec<String>,
    /// The file itself says that it has longitudes and latitudes.
    is_in_degrees: bool,
    /// Its nodes are there only from their first sample to their last, unless a key says otherwise.
    is_traced: bool,
}

impl Parsed {
    fn of(text: &str, format: Format, options: TraceOptions) -> Result<Self, Problem> {
        let always_there = |tracks| Self { tracks, ..Self::default() };
        Ok(match format {
            Format::Ns2 => always_there(ns2::parse(text)?),
            Format::BonnMotion => always_there(samples::parse_bonnmotion(text)?),
            Format::One => always_there(samples::parse_rows(text, false)?),
            Format::TimeFirst | Format::IdFirst => Self {
                is_traced: !samples::rows(text)
                    .next()
                    .is_some_and(|(_, row)| samples::is_bounds(row)),
                ..always_there(samples::parse_rows(text, format == Format::IdFirst)?)
            },
            Format::Table => Self::traced(samples::parse_named(text)?),
            Format::Fcd => Self::traced(fcd::parse(text.as_bytes())?),
            Format::Conn | Format::Spans | Format::Sightings => {
                let file = contacts::parse(text, format, options.sample_interval)?;
                Self {
                    contacts: Some(file.contacts),
                    notes: file.notes,
                    ..always_there(file.tracks)
                }
            }
        })
    }

    fn traced((tracks, is_in_degrees): (Vec<Track>, bool)) -> Self {
        Self { tracks, is_in_degrees, is_traced: true, ..Self::default() }
    }
}

/// The movement alone, with every key at its default.
pub(crate) fn read(path: &Path) -> Result<Trace, Problem> {
    Ok(Arc::unwrap_or_clone(TraceFile::read(path, TraceOptions::default())?.trace))
}

impl TraceFile {
    pub(crate) fn read(path: &Path, options: TraceOptions) -> Result<Self, Problem> {
        // What cannot be opened here gets its message below.
        if options.format.is_none_or(|format| format == Format::Fcd)
            && let Some(mut source) = crate::text::stream(path)
            && source.fill_buf().is_ok_and(fcd::is_xml)
        {
            let read = fcd::parse(source)
                .and_then(|file| Self::of(Parsed::traced(file), Format::Fcd, options, None));
            return read.map_err(|problem| problem.in_file(path));
        }
        parse_file(path, |text| Self::parse(text, options))
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent { is_contacts: self.contacts.is_some(), ..self.trace.extent() }
    }

    /// What a world takes from it.
    pub(crate) fn inputs(&self) -> Inputs {
        let (presence, contacts) = (self.presence.clone(), self.contacts.clone());
        Inputs { trace: Some(self.trace.clone()), presence, contacts, requests: None }
    }

    /// Takes the nodes' presence from SUMO's activity file.
    pub(crate) fn read_activity(&mut self, path: &Path) -> Result<(), Problem> {
        let parse = |text: &str| presence::of_activity(text, &self.ids, self.options.start);
        self.presence = Some(Arc::new(parse_file(path, parse)?));
        Ok(())
    }

    pub(crate) fn parse(text: &str, options: TraceOptions) -> Result<Self, Problem> {
        let (format, doubt) = match options.format {
            Some(format) => (format, None),
            None => format::recognise(text)?,
        };
        let parsed = Parsed::of(text, format, options).map_err(|problem| match &doubt {
            Some(doubt) => Problem { message: format!("{}; {doubt}", problem.message), ..problem },
            None => problem,
        })?;
        Self::of(parsed, format, options, doubt)
    }

    fn of(
        parsed: Parsed,
        format: Format,
        options: TraceOptions,
        mut doubt: Option<String>,
    ) -> Result<Self, Problem> {
        let Parsed { mut tracks, mut contacts, notes, is_in_degrees, is_traced } = parsed;
        let coordinates = match options.coordinates {
            _ if contacts.is_some() => Some(Coordinates::Metres),
            given if is_in_degrees && given != Some(Coordinates::Metres) => {
                Some(Coordinates::LonLat)
            }
            given => given,
        };
        if tracks.is_empty() {
            return Err(format::no_nodes());
        }
        if tracks.len() > MOST_NODES {
            let cause = doubt.map_or(String::new(), |doubt| format!("; {doubt}"));
            let message = format!(
                "it has {} nodes, and at most {MOST_NODES} can be run{cause}",
                tracks.len()
            );
            return Err(Problem::new(message));
        }
        if doubt.is_none() && coordinates.is_none() && coordinates::look_like_degrees(&tracks) {
            let degrees = "its coordinates look like degrees, and were read as metres; \
                           set mobility.coordinates = \"lon-lat\" or \"lat-lon\" to project them, or \"metres\"";
            doubt = Some(degrees.to_owned());
        }
        coordinates::to_metres(&mut tracks, coordinates.unwrap_or(Coordinates::Metres))?;

        let (mut ids, mut paths, mut sampled) = (Vec::new(), Vec::new(), Vec::new());
        for mut track in tracks {
            if options.start > 0.0 {
                start_at(&mut track, options.start);
            }
            ids.push(track.id);
            paths.push(track.path);
            sampled.push(track.sampled);
        }
        let trace = Trace { paths };
        let extent = trace.extent();
        if extent.width.max(extent.height) > WIDEST {
            return Err(Problem::new("it spans more than 10000 km; give coordinates in metres"));
        }
        if let Some(contacts) = &mut contacts {
            contacts
                .retain(|contact| contact.end > options.start || contact.start >= options.start);
            for contact in contacts {
                (contact.start, contact.end) =
                    ((contact.start - options.start).max(0.0), contact.end - options.start);
            }
        }
        let is_traced = options.presence.map_or(is_traced, |given| given == Presence::Traced);
        let presence = is_traced.then(|| Arc::new(presence::of_samples(&sampled)));
        Ok(Self {
            trace: Arc::new(trace),
            ids,
            presence,
            contacts: contacts.map(Arc::new),
            format,
            options,
            sampled,
            doubt,
            notes,
        })
    }
}

/// Drops what lies before `start`, and counts the time from there.
fn start_at(track: &mut Track, start: f64) {
    let first = position(&track.path, start);
    track.path.retain(|fix| fix.time > start);
    track.path.insert(0, first);
    for fix in &mut track.path {
        fix.time -= start;
    }
    if let Some(sampled) = &mut track.sampled {
        sampled.first -= start;
        sampled.last -= start;
        sampled.last_line -= start;
    }
}
