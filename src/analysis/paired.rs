//! Two samples, matched by seed.

use super::estimate::{Estimate, interval};
use super::significance::{Tails, tails};
use crate::experiment::Test;
use std::collections::BTreeMap;

/// The rows of two runs with one seed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub seed: u64,
    pub row: usize,
    pub baseline_row: usize,
}

#[derive(Clone, Copy, Debug)]
struct Pair {
    seed: u64,
    value: f64,
    baseline: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Paired(Vec<Pair>);

/// From seeds, each with its value and the baseline's.
impl FromIterator<(u64, f64, f64)> for Paired {
    fn from_iter<I: IntoIterator<Item = (u64, f64, f64)>>(pairs: I) -> Self {
        Self(
            pairs
                .into_iter()
                .map(|(seed, value, baseline)| Pair { seed, value, baseline })
                .collect(),
        )
    }
}

impl Paired {
    /// Of the matches at which both sides are defined. `baseline` gives the value in a row.
    pub(super) fn new(matches: &[Match], values: &[f64], baseline: impl Fn(usize) -> f64) -> Self {
        let mut pairs = Vec::with_capacity(matches.len());
        for found in matches {
            let pair = Pair {
                seed: found.seed,
                value: values[found.row],
                baseline: baseline(found.baseline_row),
            };
            if !pair.value.is_nan() && !pair.baseline.is_nan() {
                pairs.push(pair);
            }
        }
        Self(pairs)
    }

    /// Seed by seed, the mean of several comparisons, over the seeds that all of them have.
    /// One seed's results at different points share a world, so they are not independent.
    pub(crate) fn averaged(parts: &[&Paired]) -> Self {
        let parts: Vec<_> = parts.iter().filter(|part| !part.0.is_empty()).collect();
        let mut sums: BTreeMap<u64, (usize, f64, f64)> = BTreeMap::new();
        for pair in parts.iter().flat_map(|part| &part.0) {
            let sum = sums.entry(pair.seed).or_default();
            *sum = (sum.0 + 1, sum.1 + pair.value, sum.2 + pair.baseline);
        }
        let mut means = Vec::new();
        for (seed, (count, value, baseline)) in sums {
            if count == parts.len() {
                means.push(Pair {
                    seed,
                    value: value / count as f64,
                    baseline: baseline / count as f64,
                });
            }
        }
        Self(means)
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_identical(&self) -> bool {
        self.0.iter().all(|pair| pair.value == pair.baseline)
    }

    /// The differences less a threshold, which may be a fraction of the baseline.
    fn excesses(&self, threshold: f64, relative: bool) -> Vec<f64> {
        let excess = |pair: &Pair| {
            pair.value
                - pair.baseline
                - threshold * if relative { pair.baseline.abs() } else { 1.0 }
        };
        self.0.iter().map(excess).collect()
    }

    pub(crate) fn difference(&self) -> Option<Estimate> {
        interval(&self.excesses(0.0, false))
    }

    fn baseline_mean(&self) -> f64 {
        self.0.iter().map(|pair| pair.baseline).sum::<f64>() / self.0.len() as f64
    }

    /// What a relative difference is a fraction of, unless that is zero.
    pub(super) fn baseline_size(&self) -> Option<f64> {
        Some(self.baseline_mean().abs()).filter(|&size| size > 0.0)
    }

    /// The mean difference over the baseline's mean, with an interval by the delta method.
    pub(crate) fn relative(&self) -> Option<Estimate> {
        let base = self.baseline_mean();
        let size = self.baseline_size()?;
        let difference = self.difference()?.mean;
        let residual = |pair: &Pair| pair.value - pair.baseline - difference / base * pair.baseline;
        let spread = interval(&self.0.iter().map(residual).collect::<Vec<_>>())?;
        Some(Estimate::new(spread.n, difference, spread.sd).per(size))
    }

    pub(crate) fn effect(&self, relative: bool) -> Option<Estimate> {
        if relative { self.relative() } else { self.difference() }
    }

    /// Tests the difference against a threshold, which may be a fraction of the baseline.
    pub(super) fn against(&self, test: Test, threshold: f64, relative: bool) -> Option<Tails> {
        tails(test, &self.excesses(threshold, relative))
    }

    /// The two-sided p of "no difference".
    pub(crate) fn p(&self, test: Test) -> Option<f64> {
        self.against(test, 0.0, false).map(Tails::two_sided)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_seeds_at_which_both_sides_are_defined_are_paired() {
        let matches =
            [0, 1, 2, 3].map(|row| Match { seed: row as u64, row, baseline_row: 3 - row });
        let baselines = [22.0, 0.0, f64::NAN, 10.0];
        let paired = Paired::new(&matches, &[12.0, 99.0, f64::NAN, 26.0], |row| baselines[row]);
        assert_eq!(paired.difference().map(|estimate| (estimate.n, estimate.mean)), Some((2, 3.0)));
        assert_eq!(paired.relative().map(|estimate| estimate.mean), Some(3.0 / 16.0));
    }

    #[test]
    fn a_baseline_of_zero_has_no_relative_change() {
        assert_eq!(Paired::from_iter([(1, 1.0, 0.0), (2, 2.0, 0.0)]).relative(), None);
        assert_eq!(Paired::default().relative(), None);
    }
}
