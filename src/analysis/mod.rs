//! From runs to tables, intervals, paired tests and verdicts.

pub(crate) mod answered;
mod caveats;
pub(crate) mod comparison;
pub(crate) mod conditions;
mod estimate;
mod family;
mod judge;
mod paired;
mod passed_bound;
mod power;
mod results;
pub(crate) mod robustness;
mod runs;
mod runs_file;
mod sheet;
mod significance;
mod skew;
pub(crate) mod stopping;
mod stored;
pub(crate) mod tables;
pub(crate) mod verdict;

pub(crate) use caveats::{Warning, caveats};
pub(crate) use estimate::{Estimate, interval};
pub(crate) use family::Family;
pub(crate) use judge::CheckOutcome;
pub(crate) use results::Results;
pub(crate) use runs::{PointRuns, RunTable};
pub(crate) use sheet::Sheet;
pub(crate) use stored::Stored;
