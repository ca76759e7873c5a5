//! Runs hopsweep on the cases for which other programs or closed forms give the answer.

mod caches;
mod case;
mod closed_forms;
mod coverage;
mod finding;
mod ns2;
mod page;
mod sumo;
mod worlds;

pub(crate) use finding::{Agreement, Finding};
pub(crate) use page::{plot, table};

use crate::error::Error;
use std::path::Path;

/// `folder` holds `icarus/`, `icarus-classes/`, `libcachesim/`, `sumo/` and `ns2/`.
pub(crate) fn findings(folder: &Path) -> Result<Vec<Finding>, Error> {
    let parts = [
        caches::icarus(&folder.join("icarus"))?,
        caches::icarus_classes(&folder.join("icarus-classes"))?,
        caches::libcachesim(&folder.join("libcachesim"))?,
        closed_forms::all()?,
        worlds::all()?,
        coverage::all()?,
        sumo::all(&folder.join("sumo"))?,
        ns2::all(&folder.join("ns2/measured.csv"))?,
        ns2::all(&folder.join("ns2/more.csv"))?.into_iter().map(Finding::held_out).collect(),
    ];
    Ok(parts.into_iter().flatten().collect())
}
