//! Accessibility and latency beside those that `fetch.tcl` measured in ns-2.

use super::case::{self, read_table};
use super::finding::{Finding, Margin, Pair, Quantity, Reference};
use crate::error::Error;
use crate::network::FRAGMENT_BYTES;
use crate::sim::Metric;
use crate::testing::Network;
use rayon::prelude::*;
use std::path::Path;

const SEEDS: u64 = 5;
/// A mean latency above this marks an overloaded channel.
const OVERLOAD_SECONDS: f64 = 0.5;

/// The keys of `fetch.tcl`, and what it measured.
#[derive(serde::Deserialize)]
struct Case {
    case: String,
    moves: String,
    requests: Option<String>,
    nodes: u32,
    range: f64,
    sense: f64,
    mbit: f64,
    routing: String,
    duration: f64,
    warmup: f64,
    size: u32,
    owners: String,
    rate: Option<f64>,
    hot: Option<u8>,
    slots: Option<u32>,
    cbr: Option<u8>,
    accessibility: f64,
    latency: f64,
}

pub(super) fn all(table: &Path) -> Result<Vec<Finding>, Error> {
    let folder = table.parent().unwrap_or(table);
    let compare = |case: &Case| {
        let place = format!("{}, case {}", table.display(), case.case);
        case.compare(folder).map_err(|error| Error::input(format!("{place}: {error}")))
    };
    read_table(table)?.par_iter().map(compare).collect()
}

impl Case {
    fn network(&self, folder: &Path) -> Result<Network, Error> {
        let requests = self.requests.as_ref().map(|file| folder.join(file));
        let network = case::from_files(&folder.join(&self.moves), requests.as_deref())?
            .set("network.nodes", self.nodes)
            .set("network.link", "csma")
            .set("network.range", self.range)
            .set("network.sense_range", self.sense)
            .set("network.bandwidth", format!("{} Mbit/s", self.mbit))
            .set("network.routing", self.routing.to_lowercase())
            .set("time.duration", self.duration)
            .set("time.warmup", self.warmup)
            .set("data.size", self.size)
            .set("data.owners", &self.owners)
            .set("requests.rate", self.rate.unwrap_or(0.2))
            .set("requests.popularity", if self.hot == Some(1) { "hot" } else { "uniform" });
        Ok(network.set("cache.size", format!("{} items", self.slots.unwrap_or(0))))
    }

    /// The keys that make hopsweep do what ns-2 did in this case, where that is not the default.
    fn like_for_like(&self, network: &Network) -> Vec<(&str, &str)> {
        let mut keys = Vec::new();
        if self.routing == "AODV" && self.cbr == Some(1) {
            keys.push(("network.breaks", "any"));
        } else if self.routing == "AODV" && network.has_movement() {
            // Where nothing moves no neighbour is ever gone, so `ignored` would be the default's run again.
            keys.push(("network.breaks", "ignored"));
        }
        if self.size > FRAGMENT_BYTES {
            keys.push(("network.buffering", "packet"));
        }
        keys
    }

    fn margins(&self) -> (Margin, Margin) {
        if self.latency > OVERLOAD_SECONDS {
            (Margin::Difference(0.15), Margin::Factor(2.0))
        } else if self.case.starts_with("chain") {
            (Margin::Difference(0.05), Margin::Share(0.1))
        } else {
            (Margin::Difference(0.08), Margin::Factor(1.3))
        }
    }

    fn compare(&self, folder: &Path) -> Result<Finding, Error> {
        let mut network = self.network(folder)?;
        let ours = case::run(&network, "simple", SEEDS)?;
        let keys = self.like_for_like(&network);
        let mut alike = None;
        if !keys.is_empty() {
            for (key, value) in keys {
                network = network.set(key, value);
            }
            alike = Some(case::run(&network, "simple", SEEDS)?);
        }
        let pair = |quantity, metric, theirs, margin| Pair {
            like_for_like: alike.as_ref().map(|runs| runs.mean(metric)),
            ..Pair::new(quantity, theirs, ours.mean(metric), margin)
        };
        let (of_accessibility, of_latency) = self.margins();
        let pairs = vec![
            pair(
                Quantity::Accessibility,
                Metric::Accessibility,
                self.accessibility,
                of_accessibility,
            ),
            pair(Quantity::Latency, Metric::Latency, self.latency, of_latency),
        ];
        Ok(Finding::new(Reference::Ns2, &self.case, pairs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::validation::Agreement;

    fn stored(table: &str) -> Vec<Finding> {
        all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("validation/ns2").join(table)).unwrap()
    }

    #[test]
    fn the_default_model_agrees_with_ns2() {
        let findings = stored("measured.csv");
        assert_eq!(findings.len(), 25);
        for finding in findings {
            assert_eq!(finding.agreement(), Agreement::Agrees, "{finding:?}");
        }
    }

    #[test]
    fn further_cases_agree_when_breaks_and_buffers_are_as_in_ns2() {
        let findings = stored("more.csv");
        assert!(findings.len() >= 17);
        for finding in findings {
            assert_ne!(finding.agreement(), Agreement::Differs, "{finding:?}");
        }
    }
}
