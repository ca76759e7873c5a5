//! When a point has seeds enough for a precision.

use super::estimate::interval;
use super::skew::{seeds_for, skewness};
use crate::experiment::Precision;

/// The seeds that a point has after its next round.
pub(crate) fn next_round(seeds: u64) -> u64 {
    seeds + seeds.div_ceil(2)
}

impl Precision {
    /// Whether the interval is narrow enough. More seeds do not help a metric that is undefined.
    pub(crate) fn is_reached_by(self, sample: &[f64]) -> bool {
        interval(sample).is_none_or(|estimate| {
            estimate.half_width.is_some_and(|half| half <= self.half_width * estimate.mean.abs())
        })
    }

    /// Whether the interval can also be trusted: the first narrow one is often that of a sample
    /// without the rare bad runs. This is Cochran's rule, with a standard error added to the skewness.
    pub(crate) fn is_settled_by(self, sample: &[f64]) -> bool {
        let count = sample.len() as f64;
        let skew = skewness(sample).abs() + (6.0 / count).sqrt();
        self.is_reached_by(sample) && (sample.is_empty() || count >= seeds_for(skew))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Metric;

    #[test]
    fn a_narrow_interval_settles_nothing_in_a_small_or_skewed_sample() {
        let goal = Precision { metric: Metric::HitRatio, half_width: 0.2 };
        // Without any skew, n >= 25 * 6 / n first holds at 13.
        assert!(goal.is_reached_by(&[1.0; 12]) && !goal.is_settled_by(&[1.0; 12]));
        assert!(goal.is_settled_by(&[1.0; 13]));
        // One run in ten fails: the skewness is -8/3, which asks for 203 seeds.
        let failing = |count| (0..count).map(|at| f64::from(at % 10 > 0)).collect::<Vec<_>>();
        assert!(goal.is_reached_by(&failing(200)) && !goal.is_settled_by(&failing(200)));
        assert!(goal.is_settled_by(&failing(210)));
    }
}
