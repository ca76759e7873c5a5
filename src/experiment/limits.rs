//! The limits on work and memory past which an experiment is refused.

use super::workload::{Workload, total};
use crate::problem::Problem;
use crate::scenario::Scenario;
use crate::schemes::Entry;
use crate::world::Inputs;

pub(crate) const MOST_POINTS: u64 = 200_000;
pub(crate) const MOST_RUNS: u64 = 1_000_000;
pub(crate) const MOST_FILE_BYTES: u64 = 4_000_000;
const MOST_EVENTS: f64 = 2e10;
const MOST_BYTES: f64 = 8e9;
/// Measured: in the store, the tables and their summaries.
const BYTES_PER_WINDOW: f64 = 470.0;

pub(crate) fn check_run(
    scenario: &Scenario,
    inputs: &Inputs,
    scheme: &Entry,
) -> Result<(), Problem> {
    let workload = Workload::of(scenario, inputs);
    let events = workload.events(scheme);
    if total(&events) > MOST_EVENTS {
        let excess =
            format!("about {:.0e} events, above the limit of {MOST_EVENTS:.0e}", total(&events));
        return Err(workload.blame(&events, &excess));
    }
    let memory = workload.memory(scheme.cost);
    if total(&memory) > MOST_BYTES {
        let excess = format!(
            "about {:.0} GB, above the limit of {} GB",
            total(&memory) / 1e9,
            MOST_BYTES / 1e9
        );
        return Err(workload.blame(&memory, &excess));
    }
    Ok(())
}

/// For the windows of all runs of a call.
pub(crate) fn check_windows(count: f64) -> Result<(), Problem> {
    let needed = count * BYTES_PER_WINDOW;
    let most = address_space().unwrap_or(MOST_BYTES).min(MOST_BYTES);
    if needed <= most {
        return Ok(());
    }
    let message = format!(
        "the runs have {count:.0} windows in all, which would take about {:.1} GB of memory, above the limit of \
         {:.1} GB; make the windows longer, or run fewer seeds or points",
        needed / 1e9,
        most / 1e9
    );
    Err(Problem::of_key("time.window", message))
}

/// The bytes that `ulimit -v` allows, on Linux.
fn address_space() -> Option<f64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    line.split_whitespace().next()?.parse().ok()
}
