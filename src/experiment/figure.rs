//! The `[[figure]]` and `[[table]]` entries of an experiment file.

use super::{Experiment, Problem, document::Table};

#[derive(Clone, Debug)]
pub struct FigureSpec {}

/// One `[[figure]]`. `experiment` has its sweeps, and the figures before this one.
pub fn parse(_entry: &Table, _experiment: &Experiment) -> Result<FigureSpec, Problem> {
    Ok(FigureSpec {})
}

/// One `[[table]]`.
pub fn parse_table(entry: &Table, experiment: &Experiment) -> Result<FigureSpec, Problem> {
    parse(entry, experiment)
}
