//! Hit counts beside those of Icarus and libCacheSim, on the same requests.

use super::case::{self, SeedMetrics, read_table};
use super::finding::{Finding, Margin, Pair, Quantity, Reference};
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
    compare(Reference::Icarus, folder, "tree.ns")
}

pub(super) fn libcachesim(folder: &Path) -> Result<Vec<Finding>, Error> {
    compare(Reference::LibCacheSim, folder, "pair.ns")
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
    let mut findings = Vec::new();
    for expected in read_table(&folder.join("expected.csv"))? {
        let WithClasses { scheme, slots, large_slots, hits, hops } = expected;
        let network = base
            .clone()
            .set("cache.size", format!("{slots} items"))
            .set("class.large.cache.size", format!("{large_slots} items"));
        let (seeds, hit_margin, hop_margin) = match scheme.as_str() {
            "prob-cache" => (10, Margin::Difference(100.0), Margin::Difference(0.12)),
            _ => (1, Margin::Exact, Margin::Exact),
        };
        let run = case::run(&network, &scheme, seeds)?;
        let pairs = vec![
            hit_pair(hits, &run, hit_margin),
            Pair::new(Quantity::Hops, hops, run.mean(Metric::Hops), hop_margin),
        ];
        let case = format!("{scheme}, two owners, {slots} and {large_slots} items");
        findings.push(Finding::new(Reference::Icarus, case, pairs));
    }
    Ok(findings)
}

fn hit_pair(theirs: f64, run: &SeedMetrics, margin: Margin) -> Pair {
    let ours = run.mean(Metric::LocalHits) + run.mean(Metric::PathHits);
    Pair::new(Quantity::Hits(run.mean(Metric::Requests) as u64), theirs, ours, margin)
}

fn base(folder: &Path, network: &str) -> Result<Network, Error> {
    Ok(case::from_files(&folder.join(network), Some(&folder.join("requests.csv")))?
        .set("time.duration", "20000 s")
        .set("data.items", 500)
        .set("data.size", "1000 B"))
}

fn compare(reference: Reference, folder: &Path, network: &str) -> Result<Vec<Finding>, Error> {
    let base = base(folder, network)?.set("data.owners", "server");
    let mut findings = Vec::new();
    for expected in read_table(&folder.join("expected.csv"))? {
        let Expected { scheme, policy, slots, hits, hops } = expected;
        let scheme = scheme.as_deref().unwrap_or("simple");
        let network = base.clone().set("cache.policy", &policy);
        let run = case::run(&network.set("cache.size", format!("{slots} items")), scheme, 1)?;
        let mut pairs = vec![hit_pair(hits, &run, Margin::Exact)];
        if let Some(hops) = hops {
            pairs.push(Pair::new(Quantity::Hops, hops, run.mean(Metric::Hops), Margin::Exact));
        }
        findings.push(Finding::new(reference, format!("{scheme}, {policy}, {slots} items"), pairs));
    }
    Ok(findings)
}
