//! Weighs the paired evidence of a claim's checks.

use super::estimate::Estimate;
use super::paired::Paired;
use super::significance::{Tails, all_one_sign, holm, significant};
use crate::experiment::claims::Expectation;
use crate::experiment::{LEVEL, Test};

/// What the runs say of one check, or of one point against all of its baselines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CheckOutcome {
    Supported,
    /// In the claimed direction, but of another size or not steadily.
    Partly,
    Refuted,
    Open,
}

impl CheckOutcome {
    pub(crate) const ALL: [Self; 4] = [Self::Supported, Self::Partly, Self::Refuted, Self::Open];

    pub(crate) fn name(self) -> &'static str {
        ["supported", "partly", "refuted", "open"][self as usize]
    }
}

pub(crate) struct CheckFinding {
    pub outcome: CheckOutcome,
    /// Significant in the claimed direction and not refuted, even if its size is still open.
    pub goes_as_claimed: bool,
    pub effect: Option<Estimate>,
    /// Of the difference, or of equivalence.
    pub p: Option<f64>,
    pub p_holm: Option<f64>,
}

/// The places among a check's operands that are compared, the baseline last. For a difference these
/// are the two ends and then every step; for equality, all pairs.
pub(super) fn comparisons(expectation: Expectation, operands: usize) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    match expectation {
        Expectation::Differs { .. } => {
            pairs.push((operands - 1, 0));
            if operands > 2 {
                pairs.extend((1..operands).map(|later| (later, later - 1)));
            }
        }
        Expectation::Equal { .. } => {
            for later in 0..operands {
                pairs.extend((0..later).map(|earlier| (later, earlier)));
            }
        }
    }
    pairs
}

pub(super) struct Judge {
    pub(super) test: Test,
    pub(super) relative: bool,
}

impl Judge {
    /// `checks` holds each check's [`comparisons`]. Returns a finding for each, and the pooled effect.
    pub(super) fn weigh(
        &self,
        expectation: Expectation,
        checks: &[Vec<Paired>],
    ) -> (Vec<CheckFinding>, Option<Estimate>) {
        match expectation {
            Expectation::Differs { sign, least, most } => {
                let ends: Vec<&Paired> = checks.iter().map(|check| &check[0]).collect();
                let effect = Paired::averaged(&ends).effect(self.relative);
                (self.differences(checks, sign, least, most), effect)
            }
            Expectation::Equal { margin } => {
                let findings = self.equivalences(checks, margin);
                let effect = largest(findings.iter().map(|finding| finding.effect));
                (findings, effect)
            }
        }
    }

    /// The one-sided p that the difference lies on the `side` (1 or -1) of a threshold.
    fn beyond(&self, paired: &Paired, side: f64, threshold: f64) -> Option<f64> {
        let tails = paired.against(self.test, threshold, self.relative)?;
        Some(if side > 0.0 { tails.above } else { tails.below })
    }

    fn differences(
        &self,
        checks: &[Vec<Paired>],
        sign: f64,
        least: Option<f64>,
        most: Option<f64>,
    ) -> Vec<CheckFinding> {
        let mut p = Vec::new();
        let mut leans_as_claimed = Vec::new();
        let mut short = Vec::new();
        let mut over = Vec::new();
        let mut reversed = Vec::new();
        for check in checks {
            let ends = &check[0];
            let steps = &check[1..];
            let tails = ends.against(self.test, 0.0, false);
            p.push(tails.map(Tails::two_sided));
            leans_as_claimed
                .push(tails.is_some_and(|tails| (tails.above < tails.below) == (sign > 0.0)));
            let falls_short = least.and_then(|least| self.beyond(ends, -sign, sign * least));
            short.push(any_of([falls_short]));
            over.push(any_of([most.and_then(|most| self.beyond(ends, sign, sign * most))]));
            reversed.push(any_of(steps.iter().map(|step| self.beyond(step, -sign, 0.0))));
        }
        let p_holm = holm(&p);
        let differs = shown(&p, &p_holm, leans_as_claimed.iter().all(|&leans| leans));
        let short = significant(&short);
        let over = significant(&over);
        let reversed = significant(&reversed);

        let mut findings = Vec::new();
        for (at, check) in checks.iter().enumerate() {
            let effect = check[0].effect(self.relative);
            let is_nil = no_difference(&check[0]).is_some_and(|p| p < LEVEL);
            let goes_as_claimed = differs[at] && leans_as_claimed[at] && !short[at];
            let outcome = if !goes_as_claimed {
                if differs[at] || short[at] || reversed[at] || is_nil {
                    CheckOutcome::Refuted
                } else {
                    CheckOutcome::Open
                }
            } else if over[at] || reversed[at] {
                CheckOutcome::Partly
            } else if lies_within(effect, sign, least, most) {
                CheckOutcome::Supported
            } else {
                CheckOutcome::Open
            };
            findings.push(CheckFinding {
                outcome,
                goes_as_claimed,
                effect,
                p: p[at],
                p_holm: p_holm[at],
            });
        }
        findings
    }

    /// Equivalence needs every one-sided test to reject, so the largest p decides.
    fn p_within(&self, pairs: &[Paired], margin: f64) -> Option<f64> {
        let mut largest = 0.0_f64;
        for paired in pairs {
            // A relative margin around zeros has no width.
            let p = match no_difference(paired) {
                Some(p) => p,
                None => self.beyond(paired, -1.0, margin)?.max(self.beyond(paired, 1.0, -margin)?),
            };
            largest = largest.max(p);
        }
        Some(largest)
    }

    fn equivalences(&self, checks: &[Vec<Paired>], margin: f64) -> Vec<CheckFinding> {
        let exceeds = |paired: &Paired| {
            Some(self.beyond(paired, 1.0, margin)?.min(self.beyond(paired, -1.0, -margin)?))
        };
        let p: Vec<_> = checks.iter().map(|pairs| self.p_within(pairs, margin)).collect();
        let outside: Vec<_> =
            checks.iter().map(|pairs| any_of(pairs.iter().map(exceeds))).collect();
        let p_holm = holm(&p);
        let equal = shown(&p, &p_holm, true);
        let unequal = significant(&outside);
        let mut findings = Vec::new();
        for (at, pairs) in checks.iter().enumerate() {
            let outcome = match (equal[at], unequal[at]) {
                (true, _) => CheckOutcome::Supported,
                (false, true) => CheckOutcome::Refuted,
                (false, false) => CheckOutcome::Open,
            };
            findings.push(CheckFinding {
                outcome,
                goes_as_claimed: equal[at],
                effect: largest(pairs.iter().map(|paired| paired.effect(self.relative))),
                p: p[at],
                p_holm: p_holm[at],
            });
        }
        findings
    }
}

/// Which tests are significant. Where all of them agree and each is significant alone, they need no
/// correction: one false member would have had to pass its own test (the intersection-union test).
fn shown(p: &[Option<f64>], p_holm: &[Option<f64>], all_agree: bool) -> Vec<bool> {
    let is_low = |p: &Option<f64>| p.is_some_and(|p| p < LEVEL);
    let all_pass = all_agree && p.iter().all(is_low);
    p_holm.iter().map(|p| all_pass || is_low(p)).collect()
}

/// Whether the whole interval of an effect lies in a range of sizes.
fn lies_within(effect: Option<Estimate>, sign: f64, least: Option<f64>, most: Option<f64>) -> bool {
    // Any change from a baseline of zero is infinitely many percent.
    let size = effect.map_or(f64::INFINITY, |effect| sign * effect.mean);
    let half_width = effect.and_then(|effect| effect.half_width).unwrap_or(0.0);
    least.is_none_or(|least| size - half_width >= least)
        && most.is_none_or(|most| size + half_width <= most)
}

/// The sign test's one-sided p, if the two sides are equal at every seed.
fn no_difference(paired: &Paired) -> Option<f64> {
    (paired.count() > 1 && paired.is_identical()).then(|| all_one_sign(paired.count()))
}

/// Bonferroni's two-sided p that at least one of some one-sided tests rejects.
fn any_of(tests: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let tests: Vec<f64> = tests.into_iter().flatten().collect();
    tests.iter().copied().reduce(f64::min).map(|least| 2.0 * least * tests.len() as f64)
}

fn largest(effects: impl Iterator<Item = Option<Estimate>>) -> Option<Estimate> {
    effects.flatten().max_by(|a, b| a.mean.abs().total_cmp(&b.mean.abs()))
}

#[cfg(test)]
mod tests {
    use super::CheckOutcome::*;
    use super::*;

    const ABOVE: Expectation = Expectation::Differs { sign: 1.0, least: None, most: None };

    /// The worlds of the seeds differ by far more than the levels do, so only pairing can see an effect.
    fn check(expectation: Expectation, levels: &[f64], noise: f64, seeds: usize) -> Vec<Paired> {
        let value = |at: usize, seed: usize| {
            let world = 10.0 * ((seed % 10) as f64 - 4.5);
            levels[at] + world + noise * ((seed * (2 * at * at + 1) + 3 * at) % 5) as f64
        };
        let paired = |(at, baseline): (usize, usize)| {
            (0..seeds).map(|seed| (seed as u64, value(at, seed), value(baseline, seed))).collect()
        };
        comparisons(expectation, levels.len()).into_iter().map(paired).collect()
    }

    fn outcome(
        expectation: Expectation,
        relative: bool,
        levels: &[f64],
        noise: f64,
    ) -> CheckOutcome {
        let checks = [check(expectation, levels, noise, 10)];
        Judge { test: Test::T, relative }.weigh(expectation, &checks).0[0].outcome
    }

    #[test]
    fn a_direction_is_supported_refuted_or_open() {
        assert_eq!(outcome(ABOVE, false, &[100.0, 105.0], 0.5), Supported);
        assert_eq!(outcome(ABOVE, false, &[100.0, 95.0], 0.5), Refuted);
        assert_eq!(outcome(ABOVE, false, &[100.0, 100.1], 5.0), Open);
        assert_eq!(outcome(ABOVE, false, &[100.0, 100.0], 0.0), Refuted);
        let below = Expectation::Differs { sign: -1.0, least: None, most: None };
        assert_eq!(outcome(below, false, &[100.0, 95.0], 0.5), Supported);
    }

    #[test]
    fn no_difference_at_five_seeds_refutes_however_many_checks_there_are() {
        let judge = Judge { test: Test::T, relative: false };
        for (seeds, expected) in [(4, Open), (5, Refuted)] {
            let checks = vec![check(ABOVE, &[1.0, 1.0], 0.0, seeds); 30];
            assert!(judge.weigh(ABOVE, &checks).0.iter().all(|found| found.outcome == expected));
        }
    }

    #[test]
    fn a_size_is_judged_on_its_interval() {
        let by =
            |least, most| Expectation::Differs { sign: -1.0, least: Some(least), most: Some(most) };
        // The differences are -20 + (1.5, 0, 1, -0.5, -2) twice: -20 with a half-width of 0.92.
        let lower = [200.0, 180.0];
        assert_eq!(outcome(by(19.0, 21.0), false, &lower, 0.5), Supported);
        assert_eq!(outcome(by(19.2, 21.0), false, &lower, 0.5), Open);
        assert_eq!(outcome(by(19.0, 20.8), false, &lower, 0.5), Open);
        assert_eq!(outcome(by(21.0, 30.0), false, &lower, 0.5), Refuted);
        assert_eq!(outcome(by(5.0, 19.0), false, &lower, 0.5), Partly);
        assert_eq!(outcome(by(0.05, 0.15), true, &lower, 0.5), Supported);
        assert_eq!(outcome(by(0.15, 0.25), true, &lower, 0.5), Refuted);
    }

    #[test]
    fn an_effect_that_is_far_too_small_stays_refuted_once_its_direction_shows() {
        let by = Expectation::Differs { sign: 1.0, least: Some(50.0), most: None };
        for seeds in 2..200 {
            let checks = [check(by, &[100.0, 101.0], 1.0, seeds)];
            let findings = Judge { test: Test::T, relative: false }.weigh(by, &checks).0;
            assert_eq!(findings[0].outcome, Refuted, "{seeds} seeds");
        }
    }

    #[test]
    fn checks_that_all_pass_need_no_correction_but_a_mixed_family_does() {
        let judge = Judge { test: Test::Wilcoxon, relative: false };
        let mut checks = vec![check(ABOVE, &[100.0, 105.0], 0.5, 10); 40];
        assert!(judge.weigh(ABOVE, &checks).0.iter().all(|found| found.outcome == Supported));
        checks[0] = check(ABOVE, &[100.0, 95.0], 0.5, 10);
        assert!(judge.weigh(ABOVE, &checks).0.iter().all(|found| found.outcome == Open));
    }

    #[test]
    fn a_trend_that_turns_back_is_not_supported() {
        assert_eq!(outcome(ABOVE, false, &[100.0, 110.0, 120.0, 120.0], 0.5), Supported);
        assert_eq!(outcome(ABOVE, false, &[100.0, 130.0, 120.0], 0.5), Partly);
        assert_eq!(outcome(ABOVE, false, &[100.0, 130.0, 100.0], 0.5), Refuted);
    }

    #[test]
    fn independence_needs_evidence_and_not_just_noise() {
        let within = Expectation::Equal { margin: 2.0 };
        assert_eq!(outcome(within, false, &[100.0, 100.5, 100.2], 0.3), Supported);
        assert_eq!(outcome(within, false, &[100.0, 100.5, 100.2], 9.0), Open);
        assert_eq!(outcome(within, false, &[100.0, 106.0, 100.0], 0.3), Refuted);
    }

    #[test]
    fn one_seed_or_none_decides_nothing() {
        for expectation in [ABOVE, Expectation::Equal { margin: 2.0 }] {
            for seeds in [0, 1] {
                let checks = [check(expectation, &[1.0, 2.0], 0.0, seeds)];
                let findings =
                    Judge { test: Test::T, relative: true }.weigh(expectation, &checks).0;
                assert_eq!(findings[0].outcome, Open);
            }
        }
    }
}
