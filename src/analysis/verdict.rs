//! Judges claims by their checks.

use super::paired::{Paired, Sample};
use super::significance::{Tails, all_one_sign, holm, significant};
use super::{Estimate, Results, Sheet};
use crate::experiment::presentation::Test;
use crate::experiment::presentation::claim::{Check, ClaimSpec, Expectation, Operand};
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    HoldsInPart,
    Contradicted,
    Inconclusive,
}

impl Verdict {
    pub const ALL: [Self; 4] =
        [Self::Holds, Self::HoldsInPart, Self::Contradicted, Self::Inconclusive];

    pub fn name(self) -> &'static str {
        ["holds", "holds in part", "contradicted", "inconclusive"][self as usize]
    }

    /// What it is called when it is about one check.
    pub fn outcome(self) -> &'static str {
        ["supported", "partly", "refuted", "open"][self as usize]
    }

    fn of(outcomes: impl Iterator<Item = Self> + Clone) -> Self {
        let any = |wanted: Self| outcomes.clone().any(|outcome| outcome == wanted);
        if outcomes.clone().all(|outcome| outcome == Self::Holds) {
            Self::Holds
        } else if any(Self::Holds) || any(Self::HoldsInPart) {
            Self::HoldsInPart
        } else if any(Self::Contradicted) {
            Self::Contradicted
        } else {
            Self::Inconclusive
        }
    }
}

pub struct Finding {
    pub outcome: Verdict,
    pub effect: Option<Estimate>,
    /// Of the difference, or of equivalence, after Holm's correction.
    pub p: Option<f64>,
}

pub struct Judgement<'a> {
    pub claim: &'a ClaimSpec,
    pub verdict: Verdict,
    /// The mean over the checks, or for independence the largest.
    pub effect: Option<Estimate>,
    /// One for each check.
    pub findings: Vec<Finding>,
}

impl<'a> Judgement<'a> {
    pub fn new(claim: &'a ClaimSpec, results: &Results) -> Self {
        let lines: Vec<Vec<Sample>> =
            claim.checks.iter().map(|check| samples(check, results)).collect();
        let judge = Judge { test: results.experiment.presentation.test, relative: claim.relative };
        let (findings, effect) = judge.weigh(claim.expectation, &lines);
        Self {
            claim,
            verdict: Verdict::of(findings.iter().map(|finding| finding.outcome)),
            effect,
            findings,
        }
    }

    pub fn count(&self, outcome: Verdict) -> usize {
        self.findings.iter().filter(|finding| finding.outcome == outcome).count()
    }

    /// The least and the greatest effect of a check.
    pub fn range(&self) -> Option<(f64, f64)> {
        let effects = self.findings.iter().filter_map(|finding| Some(finding.effect?.mean));
        effects.clone().reduce(f64::min).zip(effects.reduce(f64::max))
    }
}

fn samples(check: &Check, results: &Results) -> Vec<Sample> {
    let measured = |operand: &Operand| match *operand {
        Operand::Measured(id, metric) => Some(results.sample(id, metric)),
        Operand::Constant(_) => None,
    };
    let sample = |operand: &Operand| match *operand {
        Operand::Measured(id, metric) => results.sample(id, metric),
        Operand::Constant(value) => {
            let other = check.operands.iter().find_map(measured).unwrap_or_default();
            other.into_iter().map(|(seed, _)| (seed, value)).collect()
        }
    };
    check.operands.iter().map(sample).collect()
}

struct Judge {
    test: Test,
    relative: bool,
}

impl Judge {
    fn weigh(
        &self,
        expectation: Expectation,
        lines: &[Vec<Sample>],
    ) -> (Vec<Finding>, Option<Estimate>) {
        match expectation {
            Expectation::Differs { sign, least, most } => {
                let ends: Vec<Paired> =
                    lines.iter().map(|line| Paired::new(&line[line.len() - 1], &line[0])).collect();
                let effect =
                    Paired::averaged(&ends.iter().collect::<Vec<_>>()).effect(self.relative);
                (self.differences(lines, &ends, sign, least, most), effect)
            }
            Expectation::Equal { margin } => {
                let findings = self.equivalences(lines, margin);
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
        lines: &[Vec<Sample>],
        ends: &[Paired],
        sign: f64,
        least: Option<f64>,
        most: Option<f64>,
    ) -> Vec<Finding> {
        let tails: Vec<Option<Tails>> =
            ends.iter().map(|paired| paired.against(self.test, 0.0, false)).collect();
        let p = holm(&tails.iter().map(|tails| tails.map(Tails::two_sided)).collect::<Vec<_>>());
        let falls_short = |paired: &Paired| {
            let nil =
                (paired.count() > 1 && paired.is_identical()).then(|| all_one_sign(paired.count()));
            nil.or_else(|| self.beyond(paired, -sign, sign * least?)).map(|p| 2.0 * p)
        };
        let short = significant(&ends.iter().map(falls_short).collect::<Vec<_>>());
        let turns_back = |line: &Vec<Sample>| {
            let steps = line.windows(2).filter(|_| line.len() > 2);
            any_of(steps.map(|step| self.beyond(&Paired::new(&step[1], &step[0]), -sign, 0.0)))
        };
        let reversed = significant(&lines.iter().map(turns_back).collect::<Vec<_>>());
        let finding = |at: usize| {
            let effect = ends[at].effect(self.relative);
            let differs = p[at].is_some_and(|p| p < super::significance::LEVEL);
            let as_claimed =
                tails[at].is_some_and(|tails| (tails.above < tails.below) == (sign > 0.0));
            // Any change from a baseline of zero is infinitely many percent.
            let size = effect.map_or(f64::INFINITY, |effect| sign * effect.mean);
            let fits =
                least.is_none_or(|least| size >= least) && most.is_none_or(|most| size <= most);
            let outcome = match (differs, as_claimed) {
                (true, true) if fits && !reversed[at] => Verdict::Holds,
                (true, true) => Verdict::HoldsInPart,
                _ if differs || short[at] || reversed[at] => Verdict::Contradicted,
                _ => Verdict::Inconclusive,
            };
            Finding { outcome, effect, p: p[at] }
        };
        (0..lines.len()).map(finding).collect()
    }

    fn equivalences(&self, lines: &[Vec<Sample>], margin: f64) -> Vec<Finding> {
        let (mut within, mut outside, mut effects) = (Vec::new(), Vec::new(), Vec::new());
        for line in lines {
            let pairs =
                (0..line.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
            let pairs: Vec<Paired> =
                pairs.map(|(later, earlier)| Paired::new(&line[later], &line[earlier])).collect();
            // Equivalence needs every one-sided test to reject, so the largest p decides, uncorrected.
            let inside = |paired: &Paired| {
                // A relative margin around zeros has no width.
                if paired.count() > 1 && paired.is_identical() {
                    return Some(all_one_sign(paired.count()));
                }
                Some(self.beyond(paired, -1.0, margin)?.max(self.beyond(paired, 1.0, -margin)?))
            };
            within.push(
                pairs
                    .iter()
                    .try_fold(0.0, |highest: f64, paired| Some(highest.max(inside(paired)?))),
            );
            let exceeds = |paired: &Paired| {
                Some(self.beyond(paired, 1.0, margin)?.min(self.beyond(paired, -1.0, -margin)?))
            };
            outside.push(any_of(pairs.iter().map(exceeds)));
            effects.push(largest(pairs.iter().map(|paired| paired.effect(self.relative))));
        }
        let (p, equal, unequal) = (holm(&within), significant(&within), significant(&outside));
        let outcome = |at: usize| match (equal[at], unequal[at]) {
            (true, _) => Verdict::Holds,
            (_, true) => Verdict::Contradicted,
            _ => Verdict::Inconclusive,
        };
        (0..lines.len())
            .map(|at| Finding { outcome: outcome(at), effect: effects[at], p: p[at] })
            .collect()
    }
}

/// Bonferroni's two-sided p that at least one of some one-sided tests rejects.
fn any_of(tests: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let tests: Vec<f64> = tests.flatten().collect();
    tests.iter().copied().reduce(f64::min).map(|least| 2.0 * least * tests.len() as f64)
}

fn largest(effects: impl Iterator<Item = Option<Estimate>>) -> Option<Estimate> {
    effects.flatten().max_by(|a, b| a.mean.abs().total_cmp(&b.mean.abs()))
}

fn scale(claim: &ClaimSpec) -> &'static str {
    if claim.relative { "relative" } else { "absolute" }
}

pub fn write_claims(judgements: &[Judgement], out: &mut dyn Write) -> io::Result<()> {
    let figures = [
        "claim",
        "verdict",
        "metric",
        "scale",
        "effect",
        "ci_low",
        "ci_high",
        "effect_min",
        "effect_max",
        "checks",
    ];
    let header = figures
        .into_iter()
        .chain(Verdict::ALL.map(Verdict::outcome))
        .chain(["statement", "source"]);
    let mut sheet = Sheet::new(out, header)?;
    for judgement in judgements {
        let claim = judgement.claim;
        for text in [&claim.id, judgement.verdict.name(), claim.metric.name(), scale(claim)] {
            sheet.text(text)?;
        }
        sheet.estimate(judgement.effect)?;
        sheet.derived(judgement.range().map(|range| range.0))?;
        sheet.derived(judgement.range().map(|range| range.1))?;
        sheet.count(judgement.findings.len())?;
        Verdict::ALL.into_iter().try_for_each(|outcome| sheet.count(judgement.count(outcome)))?;
        sheet.text(&claim.statement)?;
        sheet.text(&claim.source)?;
        sheet.end_row()?;
    }
    sheet.finish()
}

pub fn write_checks(
    judgements: &[Judgement],
    results: &Results,
    out: &mut dyn Write,
) -> io::Result<()> {
    let header = [
        "claim", "sweep", "subject", "against", "outcome", "scale", "n", "effect", "ci_low",
        "ci_high", "p_holm",
    ];
    let mut sheet = Sheet::new(out, header)?;
    for Judgement { claim, findings, .. } in judgements {
        for (check, finding) in claim.checks.iter().zip(findings) {
            let sweep = &results.experiment.sweeps[check.sweep].name;
            for text in [
                &claim.id,
                sweep,
                &check.subject,
                &check.against,
                finding.outcome.outcome(),
                scale(claim),
            ] {
                sheet.text(text)?;
            }
            sheet.count(finding.effect.map_or(0, |effect| effect.n))?;
            sheet.estimate(finding.effect)?;
            sheet.derived(finding.p)?;
            sheet.end_row()?;
        }
    }
    sheet.finish()
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    /// Ten seeds at each level. Their worlds differ by far more than the levels do, so only pairing can see an effect.
    fn line(levels: &[f64], noise: f64) -> Vec<Sample> {
        let sample = |(at, level): (usize, &f64)| {
            let value = |seed: usize| {
                level
                    + 10.0 * (seed as f64 - 4.5)
                    + noise * ((seed * (2 * at * at + 1) + 3 * at) % 5) as f64
            };
            (0..10).map(|seed| (seed as u64, value(seed))).collect()
        };
        levels.iter().enumerate().map(sample).collect()
    }

    fn verdict(expectation: Expectation, relative: bool, lines: &[Vec<Sample>]) -> Verdict {
        let (findings, _) = Judge { test: Test::T, relative }.weigh(expectation, lines);
        Verdict::of(findings.iter().map(|finding| finding.outcome))
    }

    const ABOVE: Expectation = Expectation::Differs { sign: 1.0, least: None, most: None };

    #[test]
    fn a_direction_gets_each_of_the_four_verdicts() {
        let (up, down, unclear) =
            (line(&[100.0, 105.0], 0.5), line(&[100.0, 95.0], 0.5), line(&[100.0, 100.1], 5.0));
        assert_eq!(verdict(ABOVE, false, &[up.clone(), up.clone()]), Holds);
        assert_eq!(verdict(ABOVE, false, &[up.clone(), down.clone()]), HoldsInPart);
        assert_eq!(verdict(ABOVE, false, &[up, unclear.clone()]), HoldsInPart);
        assert_eq!(verdict(ABOVE, false, &[down.clone(), unclear.clone()]), Contradicted);
        assert_eq!(verdict(ABOVE, false, &[unclear]), Inconclusive);
        assert_eq!(
            verdict(Expectation::Differs { sign: -1.0, least: None, most: None }, false, &[down]),
            Holds
        );
        assert_eq!(verdict(ABOVE, false, &[line(&[100.0, 100.0], 0.0)]), Contradicted);
    }

    #[test]
    fn a_range_is_checked_in_percent_or_absolutely() {
        let by =
            |least, most| Expectation::Differs { sign: -1.0, least: Some(least), most: Some(most) };
        let lower = [line(&[200.0, 180.0], 0.5)];
        assert_eq!(verdict(by(0.05, 0.15), true, &lower), Holds);
        assert_eq!(verdict(by(0.05, 0.15), false, &lower), HoldsInPart);
        assert_eq!(verdict(by(15.0, 25.0), false, &lower), Holds);
        assert_eq!(verdict(by(0.15, 0.25), true, &lower), HoldsInPart);
        assert_eq!(verdict(by(0.15, 0.25), true, &[line(&[200.0, 200.0], 0.5)]), Contradicted);
    }

    #[test]
    fn a_trend_that_turns_back_does_not_hold() {
        assert_eq!(verdict(ABOVE, false, &[line(&[100.0, 110.0, 120.0, 120.0], 0.5)]), Holds);
        assert_eq!(verdict(ABOVE, false, &[line(&[100.0, 130.0, 120.0], 0.5)]), HoldsInPart);
        assert_eq!(verdict(ABOVE, false, &[line(&[100.0, 130.0, 100.0], 0.5)]), Contradicted);
    }

    #[test]
    fn independence_needs_evidence_and_not_just_noise() {
        let within = Expectation::Equal { margin: 2.0 };
        assert_eq!(verdict(within, false, &[line(&[100.0, 100.5, 100.2], 0.3)]), Holds);
        assert_eq!(verdict(within, false, &[line(&[100.0, 100.5, 100.2], 9.0)]), Inconclusive);
        assert_eq!(verdict(within, false, &[line(&[100.0, 106.0, 100.0], 0.3)]), Contradicted);
    }

    #[test]
    fn one_seed_or_none_decides_nothing() {
        for expectation in [ABOVE, Expectation::Equal { margin: 2.0 }] {
            assert_eq!(
                verdict(expectation, false, &[vec![vec![(1, 1.0)], vec![(1, 2.0)]]]),
                Inconclusive
            );
            assert_eq!(verdict(expectation, true, &[vec![vec![], vec![]]]), Inconclusive);
        }
    }
}
