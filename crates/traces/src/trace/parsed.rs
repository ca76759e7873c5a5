//! What a movement file's text gives in each format.

use super::format::{self, FoundFormat, TIME_FIRST, with_advice};
use super::track::Track;
use super::{bonnmotion, contacts, fcd, ns2, positions};
use crate::table::{Layout, TimeOrigin};
use hopsweep_sim::problem::Problem;
use hopsweep_sim::scenario::{Coordinates, TraceOptions};
use hopsweep_sim::world::Contact;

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
    pub origin: Option<TimeOrigin>,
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
        let advise = |problem| with_advice(problem, text);
        if let Some(words) = &options.columns {
            return Self::stated(text, words, options).map_err(advise);
        }
        let (found, doubt) = match options.format {
            Some(format) => (FoundFormat::of_format(text, format).map_err(advise)?, None),
            None => format::recognise(text)?,
        };
        let is_table = found.is_table();
        match (Self::read(text, found, options), doubt) {
            (Ok(parsed), doubt) => Ok(Self { doubt, ..parsed }),
            (Err(mut problem), Some(doubt)) => {
                problem.message += &format!("; {doubt}");
                Err(advise(problem))
            }
            (Err(problem), None) if is_table => Err(advise(problem)),
            (Err(problem), None) => Err(problem),
        }
    }

    pub(super) fn called(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Of the whole file, and no one line.
    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push((None, warning.into()));
    }

    fn stated(text: &str, words: &[&'static str], options: &TraceOptions) -> Result<Self, Problem> {
        let parsed = if words.contains(&"a") {
            contacts::of_table(Layout::stated(text, words)?, options.sample_interval)?
        } else if positions::bounds_of_the_one(text).is_some() && words.contains(&"x") {
            positions::of_rows(text, words, options.coordinates)?
        } else {
            positions::read(Layout::stated(text, words)?, options.coordinates)?
        };
        Ok(parsed.called(format!("table of {}", words.join(", "))))
    }

    fn read(text: &str, found: FoundFormat, options: &TraceOptions) -> Result<Self, Problem> {
        let coordinates = options.coordinates;
        let interval = options.sample_interval;
        Ok(match found {
            FoundFormat::Ns2 => Self::always_there(ns2::parse(text)?).called("ns-2"),
            FoundFormat::BonnMotion => {
                Self::always_there(bonnmotion::parse(text)?).called("BonnMotion")
            }
            FoundFormat::Fcd => fcd::parse(text.as_bytes())?,
            FoundFormat::ConnectionEvents => {
                contacts::of_events(text)?.called("The ONE's connection events")
            }
            FoundFormat::TheOne => {
                let parsed = positions::of_rows(text, TIME_FIRST, coordinates)?;
                Self { is_traced: false, is_log: false, ..parsed }.called("The ONE")
            }
            FoundFormat::PositionRows(words) => {
                let name = format!("table of {}", words.join(", "));
                positions::of_rows(text, words, coordinates)?.called(name)
            }
            FoundFormat::ContactRows(words) => {
                contacts::of_table(Layout::unnamed(text, 0, words)?.loose(usize::MAX), interval)?
            }
            FoundFormat::Positions(layout) => positions::read(layout, coordinates)?.called("table"),
            FoundFormat::Contacts(layout) => {
                contacts::of_table(layout.loose(usize::MAX), interval)?
            }
            FoundFormat::SumoTable(layout) => positions::of_sumo(&layout)?,
        })
    }

    fn always_there(tracks: Vec<Track>) -> Self {
        Self { tracks, ..Self::default() }
    }
}
