//! From grids to checked points.

use super::grid::{self, Grid};
use super::input_files::Files;
use super::resolver::Resolver;
use super::rivals::Rivals;
use super::unused_keys::Narrowing;
use super::{Catalog, FullKey, Sweep, VARIANT};
use crate::problem::Problem;
use crate::schemes::Registry;
use std::collections::{BTreeSet, HashSet};

pub(super) struct Expansion {
    pub columns: Vec<FullKey>,
    pub sweeps: Vec<Sweep>,
    /// A line for each input file.
    pub inputs: Vec<String>,
    pub warnings: Vec<String>,
    /// Keys of the experiment file that gave way to a movement file from the command line.
    pub displaced: BTreeSet<&'static str>,
}

pub(super) fn expand(
    grids: &[Grid],
    narrowing: &Narrowing,
    files: &mut Files,
    catalog: &Catalog,
    registry: &Registry,
) -> Result<Expansion, Problem> {
    grid::check_size(grids)?;
    let columns = columns(grids, catalog);
    let mut resolver = Resolver::new(&columns, files, registry);
    resolver.corners(grids)?;
    let mut sweeps = Vec::new();
    for grid in grids {
        sweeps.push(sweep(grid, &columns, &mut resolver)?);
    }
    let displaced = std::mem::take(&mut resolver.displaced);
    let of_points = resolver.into_warnings(narrowing);
    let (inputs, mut warnings) = files.review();
    warnings.extend(of_points);
    for set in grids.iter().flat_map(Grid::assignments) {
        if let Some(doubt) = &set.doubt {
            warnings.push(format!("{}: {doubt}", set.key));
        }
    }
    Ok(Expansion { columns, sweeps, inputs, warnings, displaced })
}

/// Finds most of what [`expand`] would refuse, in far less time.
pub(super) fn check_corners(
    grids: &[Grid],
    files: &mut Files,
    catalog: &Catalog,
    registry: &Registry,
) -> Result<(), Problem> {
    grid::check_size(grids)?;
    Resolver::new(&columns(grids, catalog), files, registry).corners(grids)
}

fn sweep(grid: &Grid, columns: &[FullKey], resolver: &mut Resolver) -> Result<Sweep, Problem> {
    let mut seen = HashSet::new();
    let mut points = Vec::new();
    for index in 0..grid.size() {
        let Some(assignments) = grid.point(index) else { continue };
        let point = resolver.point(grid, &assignments)?;
        if seen.insert(point.values.clone()) {
            points.push(point);
        }
    }
    let mut axes = Vec::new();
    for axis in &grid.axes {
        let mut indices = Vec::new();
        for key in axis.keys() {
            indices.extend(columns.iter().position(|column| column.name == *key));
        }
        axes.push(indices);
    }
    Ok(Sweep {
        name: grid.name.clone(),
        description: grid.description.clone(),
        seeds: grid.seeds.clone(),
        is_robust: grid.is_robust,
        digest: grid.digest(),
        axes,
        points,
        rivals: Rivals::default(),
    })
}

fn columns(grids: &[Grid], catalog: &Catalog) -> Vec<FullKey> {
    let mut names = vec!["scheme.name".into()];
    if grids.iter().any(|grid| grid.sweeps(VARIANT)) {
        names.push(VARIANT.into());
    }
    for axis in grids.iter().flat_map(|grid| &grid.axes) {
        for key in axis.keys() {
            if !names.contains(&key) {
                names.push(key);
            }
        }
    }
    names.iter().flat_map(|name| catalog.find_column(name)).collect()
}
