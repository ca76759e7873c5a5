//! A sweep as written: fixed values, axes and exclusions.

use super::values::{Assignment, Given};
use super::{Seeds, VARIANT, file::Quick, problem::Span};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Grid {
    pub name: String,
    pub span: Option<Span>,
    pub description: String,
    pub seeds: Seeds,
    pub quick: Quick,
    /// The base scenario's values, then the sweep's own; the last one of a key counts.
    pub fixed: Vec<Assignment>,
    pub axes: Vec<Axis>,
    /// A point is left out when it meets all conditions of one of these.
    pub exclusions: Vec<Vec<Given>>,
}

/// A row for each step: one value, the values of zipped keys, or a variant's label and values.
#[derive(Clone, Debug)]
pub struct Axis {
    pub rows: Vec<Vec<Assignment>>,
}

impl Axis {
    pub fn of(given: &Given) -> Self {
        Self { rows: given.values.iter().map(|value| vec![value.clone()]).collect() }
    }

    pub fn has(&self, key: &str) -> bool {
        self.rows.iter().flatten().any(|set| *set.key == *key)
    }

    pub fn is_variants(&self) -> bool {
        *self.rows[0][0].key == *VARIANT
    }

    pub fn keys(&self) -> Vec<Rc<str>> {
        let mut keys = Vec::new();
        for set in self.rows.iter().flatten() {
            if !keys.contains(&set.key) {
                keys.push(set.key.clone());
            }
        }
        keys
    }
}

impl Grid {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    pub fn sweeps(&self, key: &str) -> bool {
        self.axes.iter().any(|axis| axis.has(key))
    }

    /// The points of the product, excluded ones too.
    pub fn size(&self) -> u64 {
        self.axes.iter().fold(1, |size, axis| size.saturating_mul(axis.rows.len() as u64))
    }

    /// Everything set at one point of the product, or `None` if it is excluded.
    pub fn point(&self, index: u64) -> Option<Vec<&Assignment>> {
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
    pub fn corners(&self) -> Vec<u64> {
        let mut corners = vec![0, self.size() - 1];
        let mut stride = self.size();
        for axis in &self.axes {
            let steps = axis.rows.len() as u64;
            stride /= steps;
            corners.push((steps - 1) * stride);
        }
        corners
    }

    /// Every value that a key is given, on an axis or not.
    pub fn assignments_mut(&mut self, key: &str) -> impl Iterator<Item = &mut Assignment> {
        let swept = self.axes.iter_mut().flat_map(|axis| axis.rows.iter_mut().flatten());
        self.fixed.iter_mut().chain(swept).filter(move |set| *set.key == *key)
    }
}
