//! A movement file, read under the keys that say how.

use super::track::{Sampled, Track};
use super::{coordinates, format, ns2, presence, samples};
use crate::problem::Problem;
use crate::scenario::{Coordinates, Format, Presence, TraceOptions};
use crate::world::ids::ChurnEvent;
use crate::world::paths::{Trace, position};
use crate::world::reading::parse_file;
use std::{path::Path, sync::Arc};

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
    pub(super) format: Format,
    pub(super) options: TraceOptions,
    pub(super) sampled: Vec<Option<Sampled>>,
    /// Why the format or the coordinates may have been misread.
    pub(super) doubt: Option<String>,
}

/// The movement alone, with every key at its default.
pub(crate) fn read(path: &Path) -> Result<Trace, Problem> {
    Ok(Arc::unwrap_or_clone(TraceFile::read(path, TraceOptions::default())?.trace))
}

impl TraceFile {
    pub(crate) fn read(path: &Path, options: TraceOptions) -> Result<Self, Problem> {
        parse_file(path, |text| Self::parse(text, options))
    }

    /// Takes the nodes' presence from SUMO's activity file.
    pub(crate) fn read_activity(&mut self, path: &Path) -> Result<(), Problem> {
        let parse = |text: &str| presence::of_activity(text, &self.ids, self.options.start);
        self.presence = Some(Arc::new(parse_file(path, parse)?));
        Ok(())
    }

    pub(in crate::world) fn parse(text: &str, options: TraceOptions) -> Result<Self, Problem> {
        let (format, mut doubt) = match options.format {
            Some(format) => (format, None),
            None => format::recognise(text)?,
        };
        let mut tracks = match format {
            Format::Ns2 => ns2::parse(text),
            Format::BonnMotion => samples::parse_bonnmotion(text),
            Format::One | Format::TimeFirst => samples::parse_rows(text, false),
            Format::Table => samples::parse_named(text),
            Format::IdFirst => samples::parse_rows(text, true),
        }
        .map_err(|problem| match &doubt {
            Some(doubt) => Problem { message: format!("{}; {doubt}", problem.message), ..problem },
            None => problem,
        })?;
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
        if doubt.is_none()
            && options.coordinates.is_none()
            && coordinates::look_like_degrees(&tracks)
        {
            let degrees = "its coordinates look like degrees, and were read as metres; \
                           set mobility.coordinates = \"lon-lat\" or \"lat-lon\" to project them, or \"metres\"";
            doubt = Some(degrees.to_owned());
        }
        coordinates::to_metres(&mut tracks, options.coordinates.unwrap_or(Coordinates::Metres))?;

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
        let is_plain_table = match format {
            Format::Ns2 | Format::BonnMotion | Format::One => false,
            Format::Table => true,
            Format::TimeFirst | Format::IdFirst => {
                !samples::rows(text).next().is_some_and(|(_, row)| samples::is_bounds(row))
            }
        };
        let is_traced = options.presence.map_or(is_plain_table, |given| given == Presence::Traced);
        let presence = is_traced.then(|| Arc::new(presence::of_samples(&sampled)));
        Ok(Self { trace: Arc::new(trace), ids, presence, format, options, sampled, doubt })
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
