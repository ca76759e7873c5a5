//! Sorts the points of a sweep into families of rivals, over whose pairs Holm's correction runs.

use super::results::Results;
use super::runs::Runs;
use crate::experiment::VARIANT;
use crate::experiment::rivals::{Rivals, compared_without_schemes, may_go_along, owner};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The points of a sweep that differ only in one key, in what goes along with it, and in the schemes' own options.
pub(crate) struct Family<'a> {
    runs: &'a Runs,
    /// The key that is compared.
    pub key: usize,
    rivals: Rivals,
    /// For each value of that key, its points.
    sides: Vec<Vec<usize>>,
}

impl Runs {
    /// The families of all sweeps along a key, or else of their variants or schemes.
    pub(crate) fn families(&self, by: Option<usize>) -> Vec<Family<'_>> {
        let mut families = Vec::new();
        let mut first = 0;
        for points in self.points.chunk_by(|a, b| a.sweep == b.sweep) {
            families.extend(self.families_in(first..first + points.len(), by, None));
            first += points.len();
        }
        families
    }

    /// The points that agree in some keys, in order of appearance.
    fn grouped(&self, points: &[usize], keys: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut places = FxHashMap::default();
        for &point in points {
            let cells: Vec<&String> =
                keys.iter().map(|&key| &self.points[point].cells[key]).collect();
            let place = *places.entry(cells).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(point);
        }
        groups
    }

    /// `runs.csv` does not hold the axes. Without them, a key goes along with another that decides its value.
    fn families_in(
        &self,
        points: Range<usize>,
        by: Option<usize>,
        axes: Option<&[Vec<usize>]>,
    ) -> Vec<Family<'_>> {
        let cell = |point: usize, key: usize| &self.points[point].cells[key];
        let scheme = self.key("scheme.name").unwrap_or(0);
        let mut points: Vec<usize> =
            points.filter(|&point| !self.points[point].rows.is_empty()).collect();
        if let Some(owner) = by.and_then(|key| owner(&self.keys[key])) {
            points.retain(|&point| cell(point, scheme) == owner);
        }
        let Some(&first) = points.first() else { return Vec::new() };
        let is_decided = |groups: &[Vec<usize>], key: usize| {
            groups
                .iter()
                .all(|group| group.iter().all(|&point| cell(point, key) == cell(group[0], key)))
        };
        let variant = self.key(VARIANT).filter(|&variant| {
            !cell(first, variant).is_empty()
                && is_decided(&self.grouped(&points, &[variant]), scheme)
        });
        let key = by.or(variant).unwrap_or(scheme);
        let sides = self.grouped(&points, &[key]);
        let goes_along = |other: usize| {
            is_decided(&sides, other) && axes.is_none_or(|axes| may_go_along(axes, &[key], other))
        };
        let schemes_differ =
            (key == scheme || goes_along(scheme)) && self.grouped(&points, &[scheme]).len() > 1;
        let keys: Vec<&str> = self.keys.iter().map(String::as_str).collect();
        let rivals = Rivals::new(&keys, &[key], schemes_differ, goes_along);

        let mut families = Vec::new();
        for members in self.grouped(&points, &rivals.shared) {
            let sides = self.grouped(&members, &[key]);
            if sides.len() > 1 {
                families.push(Family { runs: self, key, rivals: rivals.clone(), sides });
            }
        }
        families
    }
}

impl Results<'_> {
    /// The families of one sweep.
    pub(crate) fn families(&self, sweep: usize) -> Vec<Family<'_>> {
        let by = compared_without_schemes(self.experiment, sweep);
        self.runs.families_in(self.numbers_in(sweep), by, Some(&self.experiment.sweeps[sweep].axes))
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
