//! Runs one scenario of the validation, given as keys and values, and reads the stored tables.

use crate::analysis::interval;
use crate::error::Error;
use crate::scenario::{KEYS, Scenario, Settings};
use crate::schemes::Registry;
use crate::sim::{Metric, Metrics};
use crate::world::{Inputs, World, request_file, trace};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Trial {
    settings: Settings,
    inputs: Inputs,
}

impl Trial {
    pub fn set(mut self, name: &str, value: impl Display) -> Result<Self, Error> {
        let key = KEYS.iter().find(|key| key.name == name).expect("a key of the table");
        let value = key.parse(&value.to_string());
        let value = value.map_err(|problem| Error::input(format!("{name}: {problem}")))?;
        self.settings.insert(name.to_owned(), value);
        Ok(self)
    }

    pub fn moves(mut self, path: &Path) -> Result<Self, Error> {
        self.inputs.trace = Some(Arc::new(trace::read(path).map_err(Error::input)?));
        self.set("mobility.file", path.display())
    }

    pub fn requests(mut self, path: &Path) -> Result<Self, Error> {
        self.inputs.requests = Some(Arc::new(request_file::read(path).map_err(Error::input)?));
        self.set("requests.file", path.display())
    }

    pub fn has_movement(&self) -> bool {
        self.inputs.trace.iter().flat_map(|trace| &trace.paths).any(|path| path.len() > 1)
    }

    fn scenario(&self) -> Result<Scenario, Error> {
        let extent = self.inputs.trace.as_ref().map(|trace| trace.extent());
        let scenario = Scenario::resolve(&self.settings, &[], extent).map_err(Error::input)?;
        self.inputs.check(&scenario.setting).map_err(Error::input)?;
        Ok(scenario)
    }

    pub fn world(&self, seed: u64) -> Result<World, Error> {
        Ok(World::new(&self.scenario()?.setting, &self.inputs, seed))
    }

    /// Seeds 1 to `seeds`. The scheme must be one without options.
    pub fn run(&self, seeds: u64) -> Result<Runs, Error> {
        let (scenario, registry) = (self.scenario()?, Registry::builtin());
        let unknown = || Error::input(format!("there is no scheme `{}`", scenario.scheme));
        let scheme = registry.get(&scenario.scheme).ok_or_else(unknown)?;
        let run = |seed| scheme.run(&scenario, &World::new(&scenario.setting, &self.inputs, seed));
        Ok(Runs((1..=seeds).into_par_iter().map(run).collect()))
    }
}

pub struct Runs(Vec<Metrics>);

impl Runs {
    /// Over the runs in which it is defined; NaN if there are none.
    pub fn mean(&self, metric: Metric) -> f64 {
        let values: Vec<f64> = self.0.iter().filter_map(|run| run.get(metric)).collect();
        interval(&values).map_or(f64::NAN, |estimate| estimate.mean)
    }
}

pub fn read_table<Row: DeserializeOwned>(path: &Path) -> Result<Vec<Row>, Error> {
    let flawed = |cause: &dyn Display| Error::input(format!("{}: {cause}", path.display()));
    let text = crate::text::read(path, 10_000_000).map_err(|cause| flawed(&cause))?;
    let rows = csv::Reader::from_reader(text.content.as_bytes()).into_deserialize();
    rows.map(|row| row.map_err(|cause| flawed(&cause))).collect()
}
