//! A sweep as written: fixed values, axes and exclusions.

use super::limits::{MOST_POINTS, MOST_RUNS};
use super::values::{Assignment, Given};
use super::{Seeds, VARIANT};
use crate::problem::{Place, Problem, Span};
use crate::scenario::{Owner, Value};
use sha2::{Digest, Sha256};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub name: String,
    pub span: Option<Span>,
    pub description: String,
    pub seeds: Seeds,
    /// As the file has it, whichever seeds a call runs. Its movement file gives the others' their origin.
    pub first_seed: u64,
    pub is_robust: bool,
    pub quick: Quick,
    /// The base scenario's values, then the sweep's own; the last one of a key counts.
    pub fixed: Vec<Assignment>,
    pub axes: Vec<Axis>,
    /// A point is left out when it meets all conditions of one of these.
    pub exclusions: Vec<Vec<Given>>,
}

/// What `--quick` changes, where it differs from the default.
#[derive(Clone, Debug, Default)]
pub(super) struct Quick {
    pub seeds: Option<Seeds>,
    pub keys: Vec<Given>,
}

/// A row for each step: one value, the values of zipped keys, or a variant's label and values.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub rows: Vec<Vec<Assignment>>,
}

impl Axis {
    pub(super) fn of(given: &Given) -> Self {
        Self { rows: given.values.iter().map(|value| vec![value.clone()]).collect() }
    }

    /// Those of all rows.
    pub(super) fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.rows.iter().flatten()
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.assignments().any(|set| *set.key == *key)
    }

    pub(super) fn is_variants(&self) -> bool {
        *self.rows[0][0].key == *VARIANT
    }

    pub(super) fn keys(&self) -> Vec<Rc<str>> {
        let mut keys = Vec::new();
        for set in self.assignments() {
            if !keys.contains(&set.key) {
                keys.push(set.key.clone());
            }
        }
        keys
    }
}

impl Grid {
    pub(super) fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    pub(super) fn sweeps(&self, key: &str) -> bool {
        self.axes.iter().any(|axis| axis.has(key))
    }

    /// The points of the product, excluded ones too.
    pub(super) fn size(&self) -> u64 {
        self.axes.iter().fold(1, |size, axis| size.saturating_mul(axis.rows.len() as u64))
    }

    /// Everything set at one point of the product, or `None` if it is excluded.
    pub(super) fn point(&self, index: u64) -> Option<Vec<&Assignment>> {
        let mut all: Vec<&Assignment> = self.fixed.iter().collect();
        let mut stride = self.size();
        for axis in &self.axes {
            let steps = axis.rows.len() as u64;
            stride /= steps;
            all.extend(&axis.rows[(index / stride % steps) as usize]);
        }
        let meets = |condition: &Given| {
            let set = all.iter().rfind(|set| set.key == condition.key);
            set.is_some_and(|set| condition.contains(&set.value))
        };
        let excluded = self.exclusions.iter().any(|conditions| conditions.iter().all(meets));
        (!excluded).then_some(all)
    }

    /// The index of the first point, and of those with one axis or all of them at the last step.
    pub(super) fn corners(&self) -> Vec<u64> {
        let mut corners = vec![0, self.size() - 1];
        let mut stride = self.size();
        for axis in &self.axes {
            let steps = axis.rows.len() as u64;
            stride /= steps;
            corners.push((steps - 1) * stride);
        }
        corners
    }

    /// Fixes the key, replaces its axis, or selects the rows of a zip or the variants that have its values.
    pub(super) fn set(&mut self, given: &Given, warnings: &mut Vec<String>) {
        let Some(index) = self.axes.iter().position(|axis| axis.has(&given.key)) else {
            match &given.values[..] {
                [single] => self.fixed.push(single.clone()),
                _ => self.axes.push(Axis::of(given)),
            }
            return;
        };
        let axis = &mut self.axes[index];
        let fallback = self.fixed.iter().rfind(|set| set.key == given.key);
        let is_given = |row: &Vec<Assignment>| {
            let own = row.iter().find(|set| set.key == given.key);
            own.or(fallback).is_some_and(|set| given.contains(&set.value))
        };
        let on_axis = |wanted: &Assignment| {
            axis.assignments().any(|set| set.key == wanted.key && set.value == wanted.value)
        };
        if axis.is_variants() {
            if axis.rows.iter().any(is_given) {
                axis.rows.retain(is_given);
            } else if *given.key != *VARIANT {
                warnings.push(self.override_variants(index, given));
            }
        } else if axis.rows[0].len() == 1 {
            *axis = Axis::of(given);
        } else if given.values.iter().all(on_axis) {
            axis.rows.retain(is_given);
        } else {
            for row in &mut axis.rows {
                row.retain(|set| set.key != given.key);
            }
            self.axes.insert(index, Axis::of(given));
            warnings.push(format!("in sweep `{}`, {} is no longer zipped", self.name, given.key));
        }
    }

    /// Gives all variants a value that none of them has, and keeps their other values. A label must stay true to
    /// its values, so it changes with them. Returns a warning that says what became of the variants.
    fn override_variants(&mut self, index: usize, given: &Given) -> String {
        let rows = &mut self.axes[index].rows;
        for row in rows.iter_mut() {
            let count = row.len();
            row.retain(|set| !replaces(given, set));
            if row.len() < count
                && let Value::Text(label) = &mut row[0].value
            {
                *label += &format!(" ({} overridden)", given.key);
            }
        }
        let shared = rows[0][1..].to_vec();
        let fate = if rows.iter().all(|row| by_key(&row[1..]) == by_key(&shared)) {
            self.fixed.extend(shared);
            self.axes[index] = Axis::of(given);
            "it replaces them; the values that they share stay"
        } else {
            self.axes.insert(index + 1, Axis::of(given));
            "it overrides theirs, and their labels say so"
        };
        format!("no variant of sweep `{}` has this {}, so {fate}", self.name, given.key)
    }

    /// Of all that the file and the overrides set for its runs, however it is laid out and marked.
    ///
    /// Stored robustness.json files hold this digest, so the `Debug` texts of [`Seeds`], of its precision
    /// and metric, and of [`Value`] must keep their bytes.
    pub(super) fn digest(&self) -> String {
        let mut hasher = Sha256::new_with_prefix(format!("{:?}", self.seeds));
        hasher.update(format!("{:?}", by_key(&self.fixed)));
        for axis in &self.axes {
            hasher.update("axis");
            for row in &axis.rows {
                hasher.update(format!("{:?}", by_key(row)));
            }
        }
        for conditions in &self.exclusions {
            hasher.update("exclude");
            for given in conditions {
                hasher.update(format!("{:?}", by_key(&given.values)));
            }
        }
        format!("{:x}", hasher.finalize())
    }

    /// A problem of the sweep as a whole.
    pub(super) fn problem(&self, message: String) -> Problem {
        Problem { message, place: self.span.clone().map_or(Place::Unknown, Place::Span) }
    }

    /// The values that count: those on the axes, and the last fixed one of each key that some point lacks there.
    pub(super) fn assignments(&self) -> Vec<&Assignment> {
        let mut all: Vec<&Assignment> = self.axes.iter().flat_map(Axis::assignments).collect();
        for (index, set) in self.fixed.iter().enumerate() {
            let is_in = |row: &Vec<Assignment>| row.iter().any(|other| other.key == set.key);
            let is_swept = self.axes.iter().any(|axis| axis.rows.iter().all(is_in));
            if !is_swept && self.fixed[index + 1..].iter().all(|later| later.key != set.key) {
                all.push(set);
            }
        }
        all
    }

    /// Every value that a key is given, on an axis or not.
    pub(super) fn assignments_mut(&mut self, key: &str) -> impl Iterator<Item = &mut Assignment> {
        let swept = self.axes.iter_mut().flat_map(|axis| axis.rows.iter_mut().flatten());
        self.fixed.iter_mut().chain(swept).filter(move |set| *set.key == *key)
    }
}

/// A value replaces those of its key, and a scheme the options of other schemes.
fn replaces(given: &Given, set: &Assignment) -> bool {
    if *given.key == *"scheme.name"
        && let Some(scheme) = Owner::of(&set.key).scheme()
    {
        return !given.contains(&Value::Text(scheme.to_owned()));
    }
    set.key == given.key
}

/// The values of one key stay in their order.
fn by_key(assignments: &[Assignment]) -> Vec<(&str, &Value)> {
    let mut pairs: Vec<_> = assignments.iter().map(|set| (&*set.key, &set.value)).collect();
    pairs.sort_by_key(|pair| pair.0);
    pairs
}

pub(super) fn check_size(grids: &[Grid]) -> Result<(), Problem> {
    let mut points: u64 = 0;
    let mut runs: u64 = 0;
    for grid in grids {
        points = points.saturating_add(grid.size());
        runs = runs.saturating_add(grid.size().saturating_mul(grid.seeds.max));
        if points <= MOST_POINTS && runs <= MOST_RUNS {
            continue;
        }
        let mut factors = Vec::new();
        for axis in &grid.axes {
            factors.push(format!("{} of {}", axis.rows.len(), axis.rows[0][0].key));
        }
        factors.push(format!("{} seeds", grid.seeds.max));
        let message = format!(
            "sweep `{}` ({}) takes the experiment past the limit of {MOST_POINTS} points or \
             {MOST_RUNS} runs; shorten an axis, lower `seeds`, or split the file",
            grid.name,
            factors.join(" × "),
        );
        return Err(grid.problem(message));
    }
    Ok(())
}
