//! Runs one scenario of the validation over some seeds, and reads the stored tables.

use crate::analysis::interval;
use crate::error::Error;
use crate::sim::{Metric, Metrics};
use crate::testing::Network;
use hopsweep_traces::{request_file, trace};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use std::fmt::Display;
use std::path::Path;

pub(super) fn from_files(movement: &Path, requests: Option<&Path>) -> Result<Network, Error> {
    let network = Network::generated().moving(trace::read(movement).map_err(Error::input)?);
    let Some(path) = requests else { return Ok(network) };
    Ok(network.requesting(request_file::read(path).map_err(Error::input)?))
}

/// Seeds 1 to `seeds`.
pub(super) fn run(network: &Network, scheme: &str, seeds: u64) -> Result<SeedMetrics, Error> {
    let registry = crate::schemes::registry();
    let Some(scheme) = registry.get(scheme) else {
        return Err(Error::input(format!("there is no scheme `{scheme}`")));
    };
    let run = |seed| {
        let (scenario, world) =
            network.clone().seed(seed).try_prepare(scheme).map_err(Error::input)?;
        Ok(scheme.run(&scenario, &world))
    };
    (1..=seeds).into_par_iter().map(run).collect::<Result<_, Error>>().map(SeedMetrics)
}

pub(super) struct SeedMetrics(Vec<Metrics>);

impl SeedMetrics {
    /// Of the runs in which it is defined.
    pub(super) fn values(&self, metric: Metric) -> Vec<f64> {
        self.0.iter().filter_map(|run| run.get(metric)).collect()
    }

    /// NaN if there are no values.
    pub(super) fn mean(&self, metric: Metric) -> f64 {
        interval(&self.values(metric)).map_or(f64::NAN, |estimate| estimate.mean)
    }
}

pub(super) fn read_table<Row: DeserializeOwned>(path: &Path) -> Result<Vec<Row>, Error> {
    let flawed = |cause: &dyn Display| Error::input(format!("{}: {cause}", path.display()));
    let text = crate::text::read(path, 10_000_000).map_err(|cause| flawed(&cause))?;
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    rows.map(|row| row.map_err(|cause| flawed(&cause))).collect()
}
