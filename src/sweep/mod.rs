//! Gets an experiment's runs done and keeps them: threads, the store, shards, Slurm, the results folder.

mod alternatives;
mod call;
mod design;
pub(crate) mod distributions;
mod earlier;
mod execute;
mod forecast;
pub(crate) mod guard;
pub(crate) mod interrupt;
mod key;
pub(crate) mod manifest;
mod plan;
mod planned;
mod progress;
mod publish;
mod record;
pub(crate) mod redraw;
mod schedule;
mod session;
mod simulator;
mod slurm;
mod staging;
mod store;

pub(crate) use alternatives::recall;
pub(crate) use call::Call;
pub(crate) use execute::{available_threads, thread_pool};
pub(crate) use progress::say;
pub(crate) use publish::lock;
pub(crate) use session::Session;
pub(crate) use slurm::Slurm;
pub(crate) use staging::Staged;

use crate::experiment::{Experiment, Run};
use crate::{Error, schemes::Registry};

/// Simulates every run, and neither reads nor writes a results folder. Also returns warnings about precisions.
pub(crate) fn run_in_memory(
    experiment: &Experiment,
    registry: &Registry,
) -> Result<(Vec<Run>, Vec<String>), Error> {
    let pool = thread_pool(available_threads())?;
    let mut plan = plan::Plan::new(experiment, registry)?;
    plan.check_memory()?;
    let mut results = store::StoredRuns::new();
    while let Some(mut round) = plan.open_round(&results)? {
        round.retain(|job| !results.contains_key(&job.key));
        execute::execute(&plan, &round, &pool, &progress::Progress::silent(), |key, finished| {
            results.insert(key, finished);
            Ok(())
        })?;
    }
    Ok((plan.runs(plan.own(), &results), plan.warnings(&results)))
}
