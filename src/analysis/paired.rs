//! Two samples, matched by seed.

use super::estimate::{Estimate, interval};
use super::significance::{Tails, tails};
use crate::experiment::presentation::Test;
use std::collections::BTreeMap;

/// The seeds at which a metric is defined, ascending, with its values.
pub type Sample = Vec<(u64, f64)>;

#[derive(Clone, Copy, Debug)]
struct Pair {
    seed: u64,
    value: f64,
    baseline: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Paired(Vec<Pair>);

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
    /// Keeps one seed where all of them gave the same two runs.
    pub fn once_if(mut self, is_one_observation: bool) -> Self {
        if is_one_observation {
            self.0.truncate(1);
        }
        self
    }

    pub fn new(sample: &[(u64, f64)], baseline: &[(u64, f64)]) -> Self {
        let pair = |&(seed, value): &(u64, f64)| {
            let at = baseline.binary_search_by_key(&seed, |other| other.0).ok()?;
            Some(Pair { seed, value, baseline: baseline[at].1 })
        };
        Self(sample.iter().filter_map(pair).collect())
    }

    /// Seed by seed, the mean of several comparisons, over the seeds that all of them have.
    /// One seed's results at different points share a world, so they are not independent.
    pub fn averaged(parts: &[&Paired]) -> Self {
        let parts: Vec<_> = parts.iter().filter(|part| !part.0.is_empty()).collect();
        let mut sums: BTreeMap<u64, (usize, f64, f64)> = BTreeMap::new();
        for pair in parts.iter().flat_map(|part| &part.0) {
            let sum = sums.entry(pair.seed).or_default();
            *sum = (sum.0 + 1, sum.1 + pair.value, sum.2 + pair.baseline);
        }
        let mean = |(seed, (count, value, baseline)): (u64, (usize, f64, f64))| {
            (count == parts.len()).then(|| Pair {
                seed,
                value: value / count as f64,
                baseline: baseline / count as f64,
            })
        };
        Self(sums.into_iter().filter_map(mean).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn is_identical(&self) -> bool {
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

    pub fn difference(&self) -> Option<Estimate> {
        interval(&self.excesses(0.0, false))
    }

    /// The mean difference over the baseline's mean, with an interval by the delta method.
    pub fn relative(&self) -> Option<Estimate> {
        let base = self.0.iter().map(|pair| pair.baseline).sum::<f64>() / self.0.len() as f64;
        let difference = self.difference().filter(|_| base != 0.0)?.mean;
        let residual = |pair: &Pair| pair.value - pair.baseline - difference / base * pair.baseline;
        let spread = interval(&self.0.iter().map(residual).collect::<Vec<_>>())?;
        Some(Estimate::new(spread.n, difference, spread.sd).per(base.abs()))
    }

    pub fn effect(&self, relative: bool) -> Option<Estimate> {
        if relative { self.relative() } else { self.difference() }
    }

    /// Tests the difference against a threshold, which may be a fraction of the baseline.
    pub(super) fn against(&self, test: Test, threshold: f64, relative: bool) -> Option<Tails> {
        tails(test, &self.excesses(threshold, relative))
    }

    /// The two-sided p of "no difference".
    pub fn p(&self, test: Test) -> Option<f64> {
        self.against(test, 0.0, false).map(Tails::two_sided)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_seeds_on_both_sides_are_paired() {
        let paired =
            Paired::new(&[(1, 12.0), (2, 99.0), (4, 26.0)], &[(1, 10.0), (3, 0.0), (4, 22.0)]);
        assert_eq!(paired.difference().map(|estimate| (estimate.n, estimate.mean)), Some((2, 3.0)));
        assert_eq!(paired.relative().map(|estimate| estimate.mean), Some(3.0 / 16.0));
    }

    #[test]
    fn a_baseline_of_zero_has_no_relative_change() {
        assert_eq!(Paired::new(&[(1, 1.0), (2, 2.0)], &[(1, 0.0), (2, 0.0)]).relative(), None);
        assert_eq!(Paired::default().relative(), None);
    }
}
