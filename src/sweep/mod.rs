//! Gets an experiment's runs done and keeps them: threads, the store, shards, Slurm, the results folder.

mod earlier;
mod execute;
pub mod guard;
pub mod interrupt;
mod key;
pub mod manifest;
mod plan;
mod progress;
mod publish;
mod record;
pub mod redraw;
mod schedule;
mod session;
mod simulator;
mod slurm;
mod staging;
mod store;

pub use execute::{available_threads, thread_pool};
pub use progress::say;
pub use publish::lock;
pub use session::Session;
pub use slurm::Slurm;
pub use staging::Staged;
pub use store::Call;

use crate::experiment::{Experiment, Run};
use crate::{Error, schemes::Registry};

/// Simulates every run, and neither reads nor writes a results folder.
pub fn run_in_memory(experiment: &Experiment, registry: &Registry) -> Result<Vec<Run>, Error> {
    let pool = thread_pool(available_threads())?;
    let mut plan = plan::Plan::new(experiment, registry)?;
    let mut results = store::Results::new();
    while let Some(mut round) = plan.open_round(&results) {
        round.retain(|job| !results.contains_key(&job.key));
        execute::execute(&plan, &round, &pool, &progress::Progress::silent(), |key, finished| {
            results.insert(key, finished);
            Ok(())
        })?;
    }
    Ok(plan.runs(&results))
}
