//! What a movement file's text gives in each format.

use super::track::Track;
use super::{bonnmotion, contact_format, contacts, fcd, format, ns2, positions};
use crate::table::{self, Layout, Origin};
use hopsweep_sim::problem::Problem;
use hopsweep_sim::scenario::{Coordinates, Format, TraceOptions};
use hopsweep_sim::world::Contact;

const ADVICE: &str =
    "mobility.columns can say what each column holds, as in \"time id x y\" or \"a b - time\"";

#[derive(Default)]
pub(super) struct Parsed {
    /// What the format is called.
    pub name: String,
    pub tracks: Vec<Track>,
    pub contacts: Option<Vec<Contact>>,
    /// What the reading took for granted or left out.
    pub notes: Vec<String>,
    /// Each with the line that it is about, if any.
    pub warnings: Vec<(Option<usize>, String)>,
    /// Why the format may have been misread.
    pub doubt: Option<String>,
    /// A warning that holds unless `network.nodes` is given.
    pub only_seen: Option<String>,
    /// The degrees that the file itself says it has.
    pub coordinates: Option<Coordinates>,
    pub origin: Option<Origin>,
    /// Its nodes are there only from their first sample to their last, unless a key says otherwise.
    pub is_traced: bool,
    /// Its positions are samples, between which a node may have been anywhere.
    pub is_log: bool,
    /// The times at which it lists all nodes that are there, in order.
    pub steps: Vec<f64>,
    /// `mobility.sample_interval` applies to it.
    pub has_sightings: bool,
}

impl Parsed {
    pub(super) fn of(text: &str, options: &TraceOptions) -> Result<Self, Problem> {
        let advise = |problem| table::with_first_row(problem, text, ADVICE);
        if let Some(words) = &options.columns {
            return Self::stated(text, words, options).map_err(advise);
        }
        let (format, doubt) = match options.format {
            Some(format) => (format, None),
            None => format::recognise(text, advise)?,
        };
        let is_table =
            !matches!(format, Format::Ns2 | Format::BonnMotion | Format::Fcd | Format::Conn);
        match (Self::in_format(text, format, options), doubt) {
            (Ok(parsed), doubt) => Ok(Self { doubt, ..parsed }),
            (Err(problem), Some(doubt)) => {
                Err(advise(Problem { message: format!("{}; {doubt}", problem.message), ..problem }))
            }
            (Err(problem), None) => Err(if is_table { advise(problem) } else { problem }),
        }
    }

    pub(super) fn called(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    fn stated(text: &str, words: &[&'static str], options: &TraceOptions) -> Result<Self, Problem> {
        let parsed = if words.contains(&"a") {
            contacts::of_table(Layout::stated(text, words)?, options.sample_interval)?
        } else if format::is_of_the_one(text) && words.contains(&"x") {
            positions::of_rows(text, words, options.coordinates)?
        } else {
            positions::read(Layout::stated(text, words)?, options.coordinates)?
        };
        Ok(parsed.called(format!("table of {}", words.join(", "))))
    }

    fn in_format(text: &str, format: Format, options: &TraceOptions) -> Result<Self, Problem> {
        let always_there = |tracks| Self { tracks, ..Self::default() };
        let rows = |words| positions::of_rows(text, words, options.coordinates);
        let contact_rows = |words| {
            let unnamed = || Layout::unnamed(text, 0, words);
            let layout = contact_format::named(text).unwrap_or_else(unnamed)?;
            contacts::of_table(layout.loose(usize::MAX), options.sample_interval)
        };
        Ok(match format {
            Format::Ns2 => always_there(ns2::parse(text)?).called("ns-2"),
            Format::BonnMotion => always_there(bonnmotion::parse(text)?).called("BonnMotion"),
            Format::One => {
                let parsed = rows(&["time", "id", "x", "y"])?;
                Self { is_traced: false, is_log: false, ..parsed }.called("The ONE")
            }
            Format::TimeFirst => rows(&["time", "id", "x", "y"])?.called("table of time, id, x, y"),
            Format::IdFirst => rows(&["id", "time", "x", "y"])?.called("table of id, time, x, y"),
            Format::Table => match positions::sumo_header(text) {
                Some((header, places, kinds)) => {
                    positions::of_sumo(&header.layout(places)?, &kinds)?
                }
                None => {
                    positions::read(positions::named(text)?, options.coordinates)?.called("table")
                }
            },
            Format::Fcd => fcd::parse(text.as_bytes())?,
            Format::Conn => contacts::of_events(text)?.called("The ONE's connection events"),
            Format::Spans => contact_rows(&["a", "b", "start", "end"])?,
            Format::Sightings => contact_rows(&["time", "a", "b"])?,
        })
    }
}
