mod alternatives;
mod grids;
mod mutations;
mod overrides;
mod refusals;
mod unused_keys;

use super::{Experiment, Origin, Overrides, Source};
use crate::Error;
use crate::report::presentation::Presentation;

fn load_with(text: &str, overrides: &Overrides) -> Result<Experiment, Error> {
    let source = Source { name: "test".to_owned(), origin: Origin::Memory, text: text.to_owned() };
    let registry = crate::schemes::registry();
    let mut experiment = Experiment::load(&source, overrides, &registry)?;
    Presentation::read(&mut experiment, &registry)?;
    Ok(experiment)
}

fn load(text: &str) -> Result<Experiment, Error> {
    load_with(text, &Overrides::default())
}

/// Each point of a sweep as its values, separated by spaces.
fn points(experiment: &Experiment, sweep: usize) -> Vec<String> {
    let words = |point: &super::Point| {
        let values = experiment.columns.iter().zip(&point.values);
        values.map(|(column, value)| column.write(value)).collect::<Vec<_>>().join(" ")
    };
    experiment.sweeps[sweep].points.iter().map(words).collect()
}
