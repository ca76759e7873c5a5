//! What the command line changes in a file's sweeps.

use super::grid::{Grid, Quick};
use super::quick::{self, DURATION, WARMUP, longest, scale, shortest};
use super::source::Origin;
use super::unused_keys::Narrowing;
use super::values::Given;
use super::{Catalog, Seeds, VARIANT};
use crate::problem::{Problem, unknown};
use crate::scenario::Value;

#[derive(Clone, Debug, Default)]
pub(crate) struct Overrides {
    /// `KEY=VALUE`.
    pub set: Vec<String>,
    /// Only these sweeps; all when empty.
    pub sweeps: Vec<String>,
    pub seeds: Option<Seeds>,
    pub quick: bool,
    /// Changes no sweep, but adds the runs under each alternative.
    pub robust: bool,
}

impl Overrides {
    /// The `--set` and `--sweep` arguments.
    pub(crate) fn narrowing(&self) -> Vec<String> {
        let mut words = Vec::new();
        for value in &self.set {
            words.extend(["--set".to_owned(), value.clone()]);
        }
        for name in &self.sweeps {
            words.extend(["--sweep".to_owned(), name.clone()]);
        }
        words
    }

    /// Whether a `--set` names this key.
    pub(super) fn sets(&self, key: &str) -> bool {
        let mut names = self.set.iter().filter_map(|flag| flag.split('=').next());
        names.any(|name| name.trim().eq_ignore_ascii_case(key))
    }

    /// The arguments that ask for these overrides.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let mut words = self.narrowing();
        if let Some(seeds) = &self.seeds {
            words.extend(["--seeds".to_owned(), seeds.to_string()]);
        }
        if self.quick {
            words.push("--quick".to_owned());
        }
        if self.robust {
            words.push("--robust".to_owned());
        }
        words
    }

    fn seeds(&self, grid: &Grid, quick: &Quick) -> Seeds {
        if let Some(seeds) = &self.seeds {
            return seeds.clone();
        }
        if !self.quick {
            return grid.seeds.clone();
        }
        match grid.quick.seeds.as_ref().or(quick.seeds.as_ref()) {
            Some(seeds) => seeds.clone(),
            None => Seeds::exactly(quick::SEEDS),
        }
    }

    /// Adds warnings about what it could not do as asked.
    pub(super) fn apply(
        &self,
        grids: &mut Vec<Grid>,
        quick: &Quick,
        origin: &Origin,
        catalog: &Catalog,
        warnings: &mut Vec<String>,
    ) -> Result<Narrowing, Problem> {
        for name in &self.sweeps {
            if !grids.iter().any(|grid| grid.is_named(name)) {
                let known = grids.iter().map(|grid| &grid.name);
                return Err(Problem::new(unknown("sweep", name, known)));
            }
        }
        let all_sweeps = grids.len();
        grids.retain(|grid| {
            self.sweeps.is_empty() || self.sweeps.iter().any(|name| grid.is_named(name))
        });
        let mut narrowing =
            Narrowing { leaves_out_sweeps: grids.len() < all_sweeps, ..Narrowing::default() };
        let mut flags: Vec<Given> = Vec::new();
        for flag in &self.set {
            let given = Given::from_flag(catalog, flag)?;
            flags.retain(|earlier| earlier.key != given.key);
            narrowing.note_flag(&given.key, grids);
            flags.push(given);
        }

        let asked = flags.iter().find(|given| *given.key == *DURATION).map(shortest);
        let sets_warmup = flags.iter().any(|given| *given.key == *WARMUP);
        for grid in grids.iter_mut() {
            grid.seeds = self.seeds(grid, quick);
            if self.quick {
                quick::apply(grid, quick, asked, catalog, warnings);
            }
            if let Some(duration) = asked
                && *origin == Origin::BuiltIn
                && !sets_warmup
                && duration <= longest(grid, WARMUP, catalog)
            {
                // The user did not write this warm-up, so it is no contradiction of theirs.
                let usual = longest(grid, DURATION, catalog);
                scale(grid, WARMUP, duration, usual);
                warnings.push("the warm-up is shortened in proportion to time.duration".to_owned());
            }
        }
        for given in &flags {
            if self.quick && quick::is_time(given) && !given.is_axis {
                // The rows' times were just shortened, so this value must not select among them.
                for grid in grids.iter_mut() {
                    quick::set(grid, given, warnings);
                }
            } else {
                set_everywhere(grids, given, warnings)?;
            }
        }
        Ok(narrowing)
    }
}

/// A list goes to the sweeps that vary its key, or to all if none does.
fn set_everywhere(
    grids: &mut [Grid],
    given: &Given,
    warnings: &mut Vec<String>,
) -> Result<(), Problem> {
    let is_swept = grids.iter().any(|grid| grid.sweeps(&given.key));
    if *given.key == *VARIANT {
        let axes = grids.iter().flat_map(|grid| &grid.axes).filter(|axis| axis.is_variants());
        let labels: Vec<&Value> =
            axes.flat_map(|axis| &axis.rows).map(|row| &row[0].value).collect();
        if let Some(absent) = given.values.iter().find(|set| !labels.contains(&&set.value)) {
            return Err(absent.at.problem("no variant has this label"));
        }
    }
    for grid in grids {
        let only_where_swept = *given.key == *VARIANT || given.values.len() > 1 && is_swept;
        if grid.sweeps(&given.key) || !only_where_swept {
            grid.set(given, warnings);
        } else {
            warnings.push(format!(
                "sweep `{}` does not vary {}, and stays as it is",
                grid.name, given.key
            ));
        }
    }
    Ok(())
}
