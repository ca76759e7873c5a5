//! Runs hopsweep on the cases for which other programs or closed forms give the answer.

mod caches;
mod closed_forms;
mod finding;
mod ns2;
mod page;
mod trial;

pub use finding::{Finding, Verdict};
pub use page::{plot, table};

use crate::error::Error;
use std::path::Path;

/// `folder` holds `icarus/`, `libcachesim/` and `ns2/`.
pub fn findings(folder: &Path) -> Result<Vec<Finding>, Error> {
    let parts = [
        caches::icarus(&folder.join("icarus"))?,
        caches::libcachesim(&folder.join("libcachesim"))?,
        closed_forms::all()?,
        ns2::all(&folder.join("ns2/measured.csv"))?,
        ns2::all(&folder.join("ns2/more.csv"))?,
    ];
    Ok(parts.into_iter().flatten().collect())
}
