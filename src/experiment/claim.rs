//! The `[[claim]]` entries of an experiment file.

use super::{Experiment, Problem, document::Table};

#[derive(Clone, Debug)]
pub struct ClaimSpec {}

/// One `[[claim]]`. `experiment` has its sweeps, and the claims before this one.
pub fn parse(_entry: &Table, _experiment: &Experiment) -> Result<ClaimSpec, Problem> {
    Ok(ClaimSpec {})
}
