//! Hit counts beside those of Icarus and libCacheSim, on the same requests.

use super::finding::{Finding, Margin, Pair, Quantity, Source};
use super::trial::{self, read_table};
use crate::error::Error;
use crate::sim::Metric;
use crate::testing::Network;
use std::path::Path;

#[derive(serde::Deserialize)]
struct Expected {
    scheme: Option<String>,
    policy: String,
    slots: u32,
    hits: f64,
    hops: Option<f64>,
}

pub(super) fn icarus(folder: &Path) -> Result<Vec<Finding>, Error> {
    compare(Source::Icarus, folder, "tree.ns")
}

pub(super) fn libcachesim(folder: &Path) -> Result<Vec<Finding>, Error> {
    compare(Source::LibCacheSim, folder, "pair.ns")
}

#[derive(serde::Deserialize)]
struct WithClasses {
    scheme: String,
    slots: u32,
    large_slots: u32,
    hits: f64,
    hops: f64,
}

/// Two owners, which in Icarus have no cache, and six large caches.
pub(super) fn icarus_classes(folder: &Path) -> Result<Vec<Finding>, Error> {
    let base = base(folder, "tree.ns")?
        .set("class.owners.nodes", "0 1")
        .set("class.owners.owns", true)
        .set("class.owners.cache.size", 0)
        .set("class.large.nodes", "2 3 4 5 6 7");
    let finding = |WithClasses { scheme, slots, large_slots, hits, hops }| {
        let network = base
            .clone()
            .set("cache.size", format!("{slots} items"))
            .set("class.large.cache.size", format!("{large_slots} items"));
        let (seeds, margins) = match scheme.as_str() {
            "prob-cache" => (10, [Margin::Difference(100.0), Margin::Difference(0.12)]),
            _ => (1, [Margin::Exact; 2]),
        };
        let run = trial::run(&network, &scheme, seeds)?;
        let of_requests = Quantity::Hits(run.mean(Metric::Requests) as u64);
        let our_hits = run.mean(Metric::LocalHits) + run.mean(Metric::PathHits);
        let pairs = vec![
            Pair::new(of_requests, hits, our_hits, margins[0]),
            Pair::new(Quantity::Hops, hops, run.mean(Metric::Hops), margins[1]),
        ];
        let case = format!("{scheme}, two owners, {slots} and {large_slots} items");
        Ok(Finding::new(Source::Icarus, case, pairs))
    };
    read_table(&folder.join("expected.csv"))?.into_iter().map(finding).collect()
}

fn base(folder: &Path, network: &str) -> Result<Network, Error> {
    Ok(trial::from_files(&folder.join(network), Some(&folder.join("requests.csv")))?
        .set("time.duration", "20000 s")
        .set("data.items", 500)
        .set("data.size", "1000 B"))
}

fn compare(source: Source, folder: &Path, network: &str) -> Result<Vec<Finding>, Error> {
    let base = base(folder, network)?.set("data.owners", "server");
    let finding = |Expected { scheme, policy, slots, hits, hops }| {
        let scheme = scheme.as_deref().unwrap_or("simple");
        let network = base.clone().set("cache.policy", &policy);
        let run = trial::run(&network.set("cache.size", format!("{slots} items")), scheme, 1)?;
        let of_requests = Quantity::Hits(run.mean(Metric::Requests) as u64);
        let our_hits = run.mean(Metric::LocalHits) + run.mean(Metric::PathHits);
        let mut pairs = vec![Pair::new(of_requests, hits, our_hits, Margin::Exact)];
        let our_hops = run.mean(Metric::Hops);
        if let Some(hops) = hops {
            pairs.push(Pair::new(Quantity::Hops, hops, our_hops, Margin::Exact));
        }
        Ok(Finding::new(source, format!("{scheme}, {policy}, {slots} items"), pairs))
    };
    read_table(&folder.join("expected.csv"))?.into_iter().map(finding).collect()
}
