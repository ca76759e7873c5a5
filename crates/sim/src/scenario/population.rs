//! `behaviour.*` and `resources.*`: what sets nodes apart.

use super::key::{Key, Need, keys};
use super::requests;
use super::settings::{KeyReader, require};
use crate::problem::Problem;
use serde::Serialize;

const WEIGHED: &[Need] =
    &[Need::Scheme(|uses| uses.resources, "a scheme.name that weighs the nodes' resources")];

keys! {
    SELFISH = Key::share("behaviour.selfish", "0", "Share of the nodes that neither forward nor answer other nodes' requests").label("Selfish nodes");
    LAZY = Key::share("behaviour.lazy", "0", "Share of the nodes that neither issue nor answer requests, but do forward them").label("Lazy nodes");
    GREEDY = Key::share("behaviour.greedy", "0", "Share of the nodes that issue requests at a higher rate").label("Greedy nodes");
    GREEDY_FACTOR = Key::number("behaviour.greedy_factor", "4", "A greedy node's request rate, as a multiple of the usual one").within(1.0, 1e3).label("Greedy factor")
        .needs(&[Need::Above(&GREEDY, 0.0), Need::Absent(&requests::FILE)]);
    BATTERY = Key::number("resources.battery", "1000", "Capacity of a full battery, in joules").positive().label("Battery (J)")
        .needs(WEIGHED);
    POOREST = Key::share("resources.poorest", "20 %", "Each node's battery charge, memory and processing power are uniform between this share and 100 %").label("Poorest node")
        .needs(WEIGHED);
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Behaviours {
    pub selfish: f64,
    pub lazy: f64,
    pub greedy: f64,
    pub greedy_factor: f64,
}

impl Behaviours {
    pub(super) fn read(keys: &KeyReader) -> Result<Self, Problem> {
        let selfish = keys.number(&SELFISH);
        let lazy = keys.number(&LAZY);
        let greedy = keys.number(&GREEDY);
        require(
            selfish + lazy + greedy <= 1.0 + 1e-9,
            if greedy > 0.0 { &GREEDY } else { &LAZY },
            "the shares of selfish, lazy and greedy nodes must add up to at most 100 %",
        )?;
        Ok(Self { selfish, lazy, greedy, greedy_factor: keys.number(&GREEDY_FACTOR) })
    }
}
