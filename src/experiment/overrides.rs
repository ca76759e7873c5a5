//! What the command line changes in a file's sweeps.

use super::file::Quick;
use super::grid::{Axis, Grid};
use super::problem::{Origin, Problem, unknown};
use super::values::{Assignment, Given, Place};
use super::{Catalog, Seeds, VARIANT};
use crate::scenario::Value;

const DURATION: &str = "time.duration";
const WARMUP: &str = "time.warmup";
const QUICK_SEEDS: u64 = 2;
const QUICK_DURATION: f64 = 300.0;

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// `KEY=VALUE`.
    pub set: Vec<String>,
    /// Only these sweeps; all when empty.
    pub sweeps: Vec<String>,
    pub seeds: Option<u64>,
    pub quick: bool,
}

impl Overrides {
    /// The `--set` and `--sweep` arguments.
    pub fn narrowing(&self) -> Vec<String> {
        let set = self.set.iter().map(|value| ("--set", value));
        let all = set.chain(self.sweeps.iter().map(|name| ("--sweep", name)));
        all.flat_map(|(flag, value)| [flag.to_owned(), value.clone()]).collect()
    }

    /// The arguments that ask for these overrides.
    pub fn arguments(&self) -> Vec<String> {
        let mut words = self.narrowing();
        words.extend(self.seeds.iter().flat_map(|seeds| ["--seeds".to_owned(), seeds.to_string()]));
        words.extend(self.quick.then(|| "--quick".to_owned()));
        words
    }

    fn seeds(&self, usual: Seeds, quick: Option<Seeds>) -> Seeds {
        let quick = self.quick.then(|| quick.unwrap_or(Seeds::exactly(QUICK_SEEDS)));
        self.seeds.map(Seeds::exactly).or(quick).unwrap_or(usual)
    }

    /// Returns warnings about what it could not do as asked.
    pub(super) fn apply(
        &self,
        grids: &mut Vec<Grid>,
        quick: &Quick,
        origin: &Origin,
        catalog: &Catalog,
    ) -> Result<Vec<String>, Problem> {
        let is_known = |name: &&String| grids.iter().any(|grid| grid.is_named(name));
        if let Some(name) = self.sweeps.iter().find(|name| !is_known(name)) {
            return Err(Problem::new(unknown("sweep", name, grids.iter().map(|grid| &grid.name))));
        }
        grids.retain(|grid| {
            self.sweeps.is_empty() || self.sweeps.iter().any(|name| grid.is_named(name))
        });
        let mut flags: Vec<Given> = Vec::new();
        for flag in &self.set {
            let given = Given::from_flag(catalog, flag)?;
            flags.retain(|earlier| earlier.key != given.key);
            flags.push(given);
        }

        let mut warnings = Vec::new();
        let asked = flags.iter().find(|given| *given.key == *DURATION);
        let sets_warmup = flags.iter().any(|given| *given.key == *WARMUP);
        for grid in grids.iter_mut() {
            grid.seeds = self.seeds(grid.seeds, grid.quick.seeds.or(quick.seeds));
            if self.quick {
                make_quick(grid, quick, asked.map(shortest), catalog, &mut warnings);
            } else if let Some(duration) = asked.map(shortest)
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
            set_everywhere(grids, given, &mut warnings)?;
        }
        warnings.dedup();
        Ok(warnings)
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
            return Err(absent.place.problem("no variant has this label"));
        }
    }
    for grid in grids {
        let only_where_swept = *given.key == *VARIANT || given.values.len() > 1 && is_swept;
        if grid.sweeps(&given.key) || !only_where_swept {
            set(grid, given, warnings);
        } else {
            warnings.push(format!(
                "sweep `{}` does not vary {}, and stays as it is",
                grid.name, given.key
            ));
        }
    }
    Ok(())
}

fn set(grid: &mut Grid, given: &Given, warnings: &mut Vec<String>) {
    let Some(index) = grid.axes.iter().position(|axis| axis.has(&given.key)) else {
        match &given.values[..] {
            [single] => grid.fixed.push(single.clone()),
            _ => grid.axes.push(Axis::of(given)),
        }
        return;
    };
    let axis = &mut grid.axes[index];
    let fallback = grid.fixed.iter().rfind(|set| set.key == given.key);
    let is_given = |row: &Vec<Assignment>| {
        let own = row.iter().find(|set| set.key == given.key);
        own.or(fallback).is_some_and(|set| given.contains(&set.value))
    };
    let on_axis = |wanted: &Assignment| {
        axis.rows.iter().flatten().any(|set| set.key == wanted.key && set.value == wanted.value)
    };
    if axis.is_variants() {
        // A label must stay true to its values, so variants are selected and never altered.
        if axis.rows.iter().any(is_given) {
            axis.rows.retain(is_given);
        } else if *given.key != *VARIANT {
            *axis = Axis::of(given);
            warnings.push(format!(
                "no variant of sweep `{}` has this {}, so it replaces them",
                grid.name, given.key
            ));
        }
    } else if axis.rows[0].len() == 1 {
        *axis = Axis::of(given);
    } else if given.values.iter().all(on_axis) {
        axis.rows.retain(is_given);
    } else {
        axis.rows.iter_mut().for_each(|row| row.retain(|set| set.key != given.key));
        grid.axes.insert(index, Axis::of(given));
        warnings.push(format!("in sweep `{}`, {} is no longer zipped", grid.name, given.key));
    }
}

fn make_quick(
    grid: &mut Grid,
    quick: &Quick,
    asked: Option<f64>,
    catalog: &Catalog,
    warnings: &mut Vec<String>,
) {
    let own = std::mem::take(&mut grid.quick.keys);
    let usual = longest(grid, DURATION, catalog);
    let of_file = own.iter().chain(&quick.keys).find(|given| *given.key == *DURATION).map(shortest);
    let duration = asked.or(of_file).unwrap_or(usual.min(QUICK_DURATION));
    let place = Place::File(grid.span.clone().unwrap_or(0..0));
    let default = Value::Number(default_number(DURATION, catalog));
    grid.fixed.insert(0, Assignment { key: DURATION.into(), value: default, place });
    scale(grid, DURATION, duration, usual);
    scale(grid, WARMUP, duration, usual);
    for given in &quick.keys {
        if !grid.sweeps(&given.key) {
            set(grid, given, warnings);
        }
    }
    own.iter().for_each(|given| set(grid, given, warnings));
}

fn scale(grid: &mut Grid, key: &str, times: f64, over: f64) {
    for set in grid.assignments_mut(key) {
        let scaled = if number(set) == over { times } else { number(set) * times / over };
        set.value = Value::Number(scaled);
    }
}

fn longest(grid: &Grid, key: &str, catalog: &Catalog) -> f64 {
    let of = |set: &&Assignment| *set.key == *key;
    let fixed = grid.fixed.iter().rfind(of).map_or(default_number(key, catalog), number);
    let rows = grid.axes.iter().filter(|axis| axis.has(key)).flat_map(|axis| &axis.rows);
    rows.map(|row| row.iter().find(of).map_or(fixed, number)).reduce(f64::max).unwrap_or(fixed)
}

fn shortest(given: &Given) -> f64 {
    given.values.iter().map(number).fold(f64::INFINITY, f64::min)
}

fn number(set: &Assignment) -> f64 {
    if let Value::Number(number) = set.value { number } else { 0.0 }
}

fn default_number(key: &str, catalog: &Catalog) -> f64 {
    match catalog.get(key).map(|column| column.key.default_value()) {
        Some(Ok(Value::Number(number))) => number,
        _ => 0.0,
    }
}
