//! The degree and the time on the road of one run of SUMO, beside those from SUMO's own positions.

use super::case::{self, read_table};
use super::finding::{Finding, Margin, Pair, Quantity, Reference};
use crate::error::Error;
use crate::scenario::TraceOptions;
use crate::sim::Metric;
use crate::testing::Network;
use crate::world::nanos;
use hopsweep_traces::trace::TraceFile;
use std::path::Path;

#[derive(serde::Deserialize)]
struct Expected {
    duration: f64,
    vehicle_seconds: f64,
    degree: f64,
}

pub(super) fn all(folder: &Path) -> Result<Vec<Finding>, Error> {
    let read =
        |name| TraceFile::read(&folder.join(name), TraceOptions::default()).map_err(Error::input);
    let mut findings = Vec::new();
    for expected in read_table::<Expected>(&folder.join("expected.csv"))? {
        let mut as_ns2 = read("mobility.tcl.gz")?;
        as_ns2.read_activity(&folder.join("activity.tcl.gz")).map_err(Error::input)?;
        // The ns-2 file sends a vehicle to where it already is, and so lags a step.
        for (name, file, margin) in [
            ("FCD", read("fcd.xml.gz")?, Margin::Exact),
            ("ns-2 export", as_ns2, Margin::Share(0.04)),
        ] {
            let network =
                Network::generated().following(file).set("time.duration", expected.duration);
            let degree = case::run(&network, "none", 1)?.mean(Metric::Degree);
            let figures = [
                ("degree", expected.degree, degree),
                (
                    "seconds on the road",
                    expected.vehicle_seconds,
                    seconds_present(&network, expected.duration),
                ),
            ];
            for (figure, theirs, ours) in figures {
                let pairs = vec![Pair::new(Quantity::Other, theirs, ours, margin)];
                findings.push(Finding::new(Reference::Sumo, format!("{name}, {figure}"), pairs));
            }
        }
    }
    Ok(findings)
}

/// A tick is a second.
fn seconds_present(network: &Network, duration: f64) -> f64 {
    let mut topology = network.prepare_plain().1.topology();
    let mut seconds = 0;
    while topology.time() < nanos(duration) {
        seconds += topology.link_counts().present;
        topology.advance();
    }
    seconds as f64
}
