//! Reads what a scheme has declared. `hopsweep` exports those types, and a public field or method of theirs
//! would become part of its API.

use crate::look::{Colour, Look, SeriesLook};
use crate::observer::{Better, Measure};
use crate::scheme::{Abilities, Cost, OwnMetric, Time};
use crate::sim::Needs;

pub fn needs(abilities: &Abilities) -> Needs {
    abilities.needs
}

pub fn only_requesters_store(abilities: &Abilities) -> bool {
    abilities.only_requesters_store
}

/// The exception to [`only_requesters_store`].
pub fn stations_store(abilities: &Abilities) -> bool {
    abilities.stations_store
}

pub fn flood_period(abilities: &Abilities) -> Option<Time> {
    abilities.flood_period
}

pub fn time_factor(cost: Cost) -> f64 {
    cost.time
}

pub fn entries_per_request(cost: Cost) -> f64 {
    cost.entries_per_request
}

pub fn look(look: Look) -> SeriesLook {
    look.0
}

pub fn rgb(colour: Colour) -> [u8; 3] {
    [colour.0, colour.1, colour.2]
}

pub struct MetricDescription {
    pub name: &'static str,
    pub label: &'static str,
    pub about: &'static str,
    pub measure: Measure,
    pub better: Better,
}

pub fn description(metric: &OwnMetric) -> MetricDescription {
    let OwnMetric { name, label, about, measure, better, .. } = *metric;
    MetricDescription { name, label, about, measure, better }
}
