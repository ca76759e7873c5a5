//! From runs to tables, intervals, paired tests and verdicts.

mod answered;
mod caveats;
pub mod comparison;
mod estimate;
mod frames;
mod grid;
mod judge;
mod paired;
mod results;
mod runs_file;
mod sheet;
mod significance;
pub mod verdict;

pub use answered::unequal_shares;
pub use caveats::caveats;
pub use estimate::{Estimate, interval};
pub use frames::{Summary, runs_table};
pub use grid::Grid;
pub use judge::{Finding, Outcome};
pub use paired::Paired;
pub use results::Results;
pub use sheet::Sheet;
