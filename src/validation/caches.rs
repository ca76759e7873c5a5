//! Hit counts beside those of Icarus and libCacheSim, on the same requests.

use super::finding::{Finding, Margin, Pair, Quantity, Source};
use super::trial::{self, read_table};
use crate::error::Error;
use crate::sim::Metric;
use std::path::Path;

#[derive(serde::Deserialize)]
struct Expected {
    scheme: Option<String>,
    policy: String,
    slots: u32,
    hits: f64,
    hops: Option<f64>,
}

pub fn icarus(folder: &Path) -> Result<Vec<Finding>, Error> {
    compare(Source::Icarus, folder, "tree.ns")
}

pub fn libcachesim(folder: &Path) -> Result<Vec<Finding>, Error> {
    compare(Source::LibCacheSim, folder, "pair.ns")
}

fn compare(source: Source, folder: &Path, network: &str) -> Result<Vec<Finding>, Error> {
    let base = trial::from_files(&folder.join(network), Some(&folder.join("requests.csv")))?
        .set("time.duration", "20000 s")
        .set("data.owners", "server")
        .set("data.items", 500)
        .set("data.size", "1000 B");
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
        Ok(Finding { source, case: format!("{scheme}, {policy}, {slots} items"), pairs })
    };
    read_table(&folder.join("expected.csv"))?.into_iter().map(finding).collect()
}
