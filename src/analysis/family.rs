//! Sorts the points of a sweep into families of rivals, over whose pairs Holm's correction runs.

use super::results::Results;
use super::runs::RunTable;
use crate::experiment::grouped;
use crate::experiment::rivals::{Cells, Rivals};
use std::ops::Range;

/// The points of a sweep that differ only in one key, in what goes along with it, and in the schemes' own options.
pub(crate) struct Family<'a> {
    runs: &'a RunTable,
    /// The key that is compared.
    pub key: usize,
    rivals: Rivals,
    /// For each value of that key, its points.
    sides: Vec<Vec<usize>>,
}

impl RunTable {
    /// The families of all sweeps along a key, or else of their variants or schemes.
    pub(crate) fn families(&self, by: Option<usize>) -> Vec<Family<'_>> {
        let mut families = Vec::new();
        let mut first = 0;
        for points in self.points.chunk_by(|a, b| a.sweep == b.sweep) {
            let cells = Cells {
                keys: self.keys.iter().map(String::as_str).collect(),
                points: points.iter().map(|point| point.cells.as_slice()).collect(),
                axes: None,
            };
            let rivals = Rivals::among(cells, by);
            families.extend(self.families_in(first..first + points.len(), &rivals));
            first += points.len();
        }
        families
    }

    fn families_in(&self, points: Range<usize>, rivals: &Rivals) -> Vec<Family<'_>> {
        let scheme = self.key("scheme.name").unwrap_or(0);
        let mut points: Vec<usize> = points.collect();
        points.retain(|&at| {
            !self.points[at].rows.is_empty() && rivals.has_scheme(&self.points[at].cells[scheme])
        });
        let mut families = Vec::new();
        for members in grouped(&points, |point| self.cells(point, &rivals.shared)) {
            let sides = grouped(&members, |point| &self.points[point].cells[rivals.key]);
            if sides.len() > 1 {
                families.push(Family {
                    runs: self,
                    key: rivals.key,
                    rivals: rivals.clone(),
                    sides,
                });
            }
        }
        families
    }

    fn cells(&self, point: usize, keys: &[usize]) -> Vec<&String> {
        keys.iter().map(|&key| &self.points[point].cells[key]).collect()
    }
}

impl Results<'_> {
    /// The families of one sweep.
    pub(crate) fn families(&self, sweep: usize) -> Vec<Family<'_>> {
        self.runs.families_in(self.numbers_in(sweep), &self.experiment.sweeps[sweep].rivals)
    }
}

impl<'a> Family<'a> {
    pub(crate) fn sweep(&self) -> &'a str {
        &self.runs.points[self.sides[0][0]].sweep
    }

    /// A point's value of the compared key.
    pub(crate) fn name(&self, point: usize) -> &'a str {
        &self.runs.points[point].cells[self.key]
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.sides.iter().map(|points| self.name(points[0]))
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().flatten().copied()
    }

    /// At most this many pairs have one of the first `baselines` sides as their baseline.
    pub(crate) fn pair_count(&self, baselines: usize) -> usize {
        let mut later = self.points().count();
        let mut count = 0;
        for points in self.sides.iter().take(baselines) {
            later -= points.len();
            count += points.len() * later;
        }
        count
    }

    /// Each point of the first `baselines` sides as the baseline of its rivals on all later sides.
    pub(super) fn pairs(&self, baselines: usize) -> Vec<(usize, usize)> {
        let scheme = self.runs.key("scheme.name").unwrap_or(0);
        let described = |point: usize| {
            let cells = &self.runs.points[point].cells;
            (cells[scheme].as_str(), cells.as_slice())
        };
        let mut pairs = Vec::new();
        for (place, side) in self.sides.iter().enumerate().take(baselines) {
            for &baseline in side {
                for &point in self.sides[place + 1..].iter().flatten() {
                    if self.rivals.include(described(point), described(baseline)) {
                        pairs.push((point, baseline));
                    }
                }
            }
        }
        pairs
    }

    /// Whether a key says where its points were compared, and is no part of what is compared.
    pub(crate) fn holds_fixed(&self, key: usize) -> bool {
        self.rivals.shared.contains(&key) || self.rivals.is_option(key)
    }

    /// The value of a key at which two points were compared: the one that they have in common, or an
    /// option that only one of them has. Empty if it is part of what is compared.
    pub(crate) fn shared_cell(&self, point: usize, baseline: usize, key: usize) -> &'a str {
        match [point, baseline].map(|point| self.runs.points[point].cells[key].as_str()) {
            [a, b] if a == b => a,
            [only, ""] | ["", only] if self.rivals.is_option(key) => only,
            _ => "",
        }
    }
}
