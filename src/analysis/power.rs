//! About how many seeds would decide an inconclusive claim, if its effects are as measured.

use super::estimate::{Estimate, rounded};
use super::judge::{CheckFinding, CheckOutcome};
use crate::experiment::LEVEL;
use crate::experiment::claims::Expectation;
use statrs::distribution::{ContinuousCDF, Normal};

/// The chance that so many seeds do decide a check.
const POWER: f64 = 0.8;

/// It takes all open checks to support a claim, but only one to refute a point.
pub(super) fn seeds_needed(expectation: Expectation, findings: &[CheckFinding]) -> Option<usize> {
    let mut to_hold = 0.0_f64;
    let mut to_fail = f64::INFINITY;
    for finding in findings.iter().filter(|finding| finding.outcome == CheckOutcome::Open) {
        let effect = finding.effect?;
        let lead = expectation.lead(effect.mean);
        if matches!(expectation, Expectation::Equal { .. })
            && (effect.mean, effect.sd) == (0.0, Some(0.0))
        {
            // Sides that are equal at every seed pass a one-sided sign test.
            to_hold = to_hold.max((-libm::log2(LEVEL)).ceil().max(effect.n as f64 + 1.0));
        } else if lead > 0.0 {
            to_hold = to_hold.max(seeds_to_show(effect, lead, LEVEL)?);
        } else {
            // A refutation must also pass Holm's correction.
            to_hold = f64::INFINITY;
            to_fail = to_fail.min(seeds_to_show(effect, lead, LEVEL / findings.len() as f64)?);
        }
    }
    let seeds = to_hold.min(to_fail);
    seeds.is_finite().then_some(seeds as usize)
}

/// Guenther's approximation for a two-sided t test.
fn seeds_to_show(effect: Estimate, distance: f64, level: f64) -> Option<f64> {
    let quantile = |share: f64| rounded(Normal::standard().inverse_cdf(share));
    let critical = quantile(1.0 - level / 2.0);
    let root = match effect.sd? {
        // Equal differences are judged by their signs.
        0.0 => return Some((1.0 - libm::log2(level)).ceil().max(effect.n as f64 + 1.0)),
        sd => (critical + quantile(POWER)) * sd / distance,
    };
    Some((root * root + critical * critical / 2.0).ceil().max(effect.n as f64 + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needed(expectation: Expectation, means: &[f64]) -> Option<usize> {
        let open = |&mean: &f64| CheckFinding {
            outcome: CheckOutcome::Open,
            goes_as_claimed: false,
            effect: Some(Estimate::new(5, mean, Some(1.0))),
            p: None,
            p_holm: None,
        };
        seeds_needed(expectation, &means.iter().map(open).collect::<Vec<_>>())
    }

    #[test]
    fn the_seeds_are_those_of_the_tables_of_power() {
        // A paired t test with a power of 80 % needs 34 pairs for d = 0.5, and 199 for d = 0.2.
        let above = Expectation::Differs { sign: 1.0, least: None, most: None };
        assert_eq!(needed(above, &[0.5]), Some(34));
        assert_eq!(needed(above, &[-0.5]), Some(34));
        assert_eq!(needed(above, &[0.5, 0.2]), Some(199));
        let between = Expectation::Differs { sign: -1.0, least: Some(1.0), most: Some(3.0) };
        assert_eq!(needed(between, &[-2.5]), Some(34));
        assert_eq!(needed(Expectation::Equal { margin: 1.0 }, &[0.8]), Some(199));
        assert_eq!(needed(above, &[0.0]), None);
    }

    #[test]
    fn five_seeds_show_that_identical_sides_are_equal() {
        // 2^-5 is the first power below 5 %.
        let effect = Some(Estimate::new(3, 0.0, Some(0.0)));
        let open = CheckFinding {
            outcome: CheckOutcome::Open,
            goes_as_claimed: false,
            effect,
            p: None,
            p_holm: None,
        };
        assert_eq!(seeds_needed(Expectation::Equal { margin: 1.0 }, &[open]), Some(5));
    }
}
