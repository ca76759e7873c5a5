//! Judges a claim by its points.

use super::estimate::Estimate;
use super::judge::{CheckFinding, CheckOutcome, Judge, comparisons};
use super::paired::Paired;
use super::power;
use super::results::Results;
use crate::experiment::claims::{ClaimSpec, Operand};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Holds,
    HoldsInPart,
    Contradicted,
    Inconclusive,
}

impl Verdict {
    pub(crate) const ALL: [Self; 4] =
        [Self::Holds, Self::HoldsInPart, Self::Contradicted, Self::Inconclusive];

    pub(crate) fn name(self) -> &'static str {
        ["holds", "holds in part", "contradicted", "inconclusive"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|verdict| verdict.name() == name)
    }

    /// Fresh seeds alone turn a verdict into "inconclusive" and back, so that is no change.
    pub(crate) fn change_to(self, other: Self) -> Change {
        if self == Self::Inconclusive || other == Self::Inconclusive {
            Change::Undecided
        } else if self == other {
            Change::Same
        } else {
            Change::Different
        }
    }
}

/// Between the verdicts of one claim under two conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Same,
    Undecided,
    Different,
}

impl Change {
    pub(crate) fn name(self) -> &'static str {
        ["same", "undecided", "different"][self as usize]
    }
}

/// A claim's points, counted by outcome.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PointCounts {
    by_outcome: [usize; 4],
    as_claimed: usize,
    /// Whether some check is shown to be other than claimed, so that no number of seeds can make it hold.
    cannot_hold: bool,
}

impl PointCounts {
    /// Adds a point by its findings, one for each baseline. The worst of them decides.
    fn add(&mut self, findings: &[&CheckFinding]) {
        let has =
            |outcome: &CheckOutcome| findings.iter().any(|finding| finding.outcome == *outcome);
        let worst =
            [CheckOutcome::Refuted, CheckOutcome::Open, CheckOutcome::Partly].into_iter().find(has);
        self.by_outcome[worst.unwrap_or(CheckOutcome::Supported) as usize] += 1;
        self.cannot_hold |= has(&CheckOutcome::Refuted) || has(&CheckOutcome::Partly);
        self.as_claimed += usize::from(findings.iter().all(|finding| finding.goes_as_claimed));
    }

    pub(crate) fn of(self, outcome: CheckOutcome) -> usize {
        self.by_outcome[outcome as usize]
    }

    pub(crate) fn total(self) -> usize {
        self.by_outcome.iter().sum()
    }

    fn verdict(self) -> Verdict {
        let refuted = self.of(CheckOutcome::Refuted);
        if self.of(CheckOutcome::Supported) == self.total() {
            Verdict::Holds
        } else if refuted > self.as_claimed {
            Verdict::Contradicted
        } else if self.cannot_hold {
            Verdict::HoldsInPart
        } else {
            Verdict::Inconclusive
        }
    }
}

/// The checks against one baseline; for a claim along a key, those of one line.
pub(crate) struct BaselineEffects<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub refuted: usize,
    /// The mean over those checks.
    pub effect: Option<Estimate>,
}

pub(crate) struct Judgement<'a> {
    pub claim: &'a ClaimSpec,
    pub verdict: Verdict,
    pub points: PointCounts,
    /// The mean over the checks, or for independence the largest.
    pub effect: Option<Estimate>,
    /// One for each check.
    pub findings: Vec<CheckFinding>,
    /// In order of appearance.
    pub by_baseline: Vec<BaselineEffects<'a>>,
    /// What a reader must know beside the verdict.
    pub warnings: Vec<String>,
    /// The one of those that says that the sides answer different shares of the requests.
    pub unequal_shares: Option<String>,
}

impl<'a> Judgement<'a> {
    pub(crate) fn new(claim: &'a ClaimSpec, results: &Results) -> Self {
        let evidence = evidence(claim, results);
        let judge = Judge { test: results.experiment.test, relative: claim.relative };
        let (findings, effect) = judge.weigh(claim.expectation, &evidence);

        let mut by_point = vec![Vec::new(); claim.points];
        for (check, finding) in claim.checks.iter().zip(&findings) {
            by_point[check.point].push(finding);
        }
        let mut points = PointCounts::default();
        for findings in &by_point {
            points.add(findings);
        }
        let verdict = points.verdict();

        let sides: Vec<Vec<_>> = (claim.checks.iter())
            .map(|check| check.operands.iter().filter_map(Operand::point).collect())
            .collect();
        let unequal_shares = results.unequal_shares(&[claim.metric], &sides);
        let mut warnings = Vec::from_iter(unequal_shares.clone());
        if sides.iter().any(|side| side.iter().all(|&id| results.is_one_run(id))) {
            warnings.push("all seeds give the same run, which is one observation".to_owned());
        }
        if verdict == Verdict::Contradicted
            && 2 * points.of(CheckOutcome::Refuted) <= points.total()
        {
            warnings.push("the open points could still outweigh the refuted ones".to_owned());
        }
        let by_baseline = by_baseline(claim, &findings, &evidence);
        Self { claim, verdict, points, effect, findings, by_baseline, warnings, unequal_shares }
    }

    /// Of an inconclusive claim, if its runs allow an estimate.
    pub(crate) fn seeds_needed(&self) -> Option<usize> {
        if self.verdict != Verdict::Inconclusive {
            return None;
        }
        power::seeds_needed(self.claim.expectation, &self.findings)
    }

    pub(crate) fn checks_with(&self, outcome: CheckOutcome) -> usize {
        self.findings.iter().filter(|finding| finding.outcome == outcome).count()
    }

    /// The least and the greatest effect of a check.
    pub(crate) fn range(&self) -> Option<(f64, f64)> {
        self.findings.iter().fold(None, widened)
    }

    /// The baselines that refute a point, the most frequent first.
    pub(crate) fn refuted_by(&self) -> Vec<&BaselineEffects<'a>> {
        let mut refuting: Vec<_> = self.by_baseline.iter().filter(|one| one.refuted > 0).collect();
        refuting.sort_by_key(|one| std::cmp::Reverse(one.refuted));
        refuting
    }
}

/// For each check, its [`comparisons`]. One join serves them all.
fn evidence(claim: &ClaimSpec, results: &Results) -> Vec<Vec<Paired>> {
    let mut pairs = Vec::new();
    let mut counts = Vec::new();
    for check in &claim.checks {
        let before = pairs.len();
        for (at, baseline) in comparisons(claim.expectation, check.operands.len()) {
            // Only a baseline can be a constant.
            if let Operand::Measured(id, metric) = check.operands[at] {
                pairs.push((id, metric, check.operands[baseline]));
            }
        }
        counts.push(pairs.len() - before);
    }
    let mut paired = results.paired(&pairs).into_iter();
    counts.into_iter().map(|count| paired.by_ref().take(count).collect()).collect()
}

fn by_baseline<'a>(
    claim: &'a ClaimSpec,
    findings: &[CheckFinding],
    evidence: &[Vec<Paired>],
) -> Vec<BaselineEffects<'a>> {
    let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
    let mut places = rustc_hash::FxHashMap::default();
    for (at, check) in claim.checks.iter().enumerate() {
        let is_named_by_line = claim.is_along_key && !check.subject.is_empty();
        let name = if is_named_by_line { &check.subject } else { &check.against };
        let place = *places.entry(name).or_insert(groups.len());
        if place == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[place].1.push(at);
    }
    let mut baselines = Vec::new();
    for (name, checks) in groups {
        let refuted = checks.iter().filter(|&&at| findings[at].outcome == CheckOutcome::Refuted);
        let ends: Vec<&Paired> = checks.iter().map(|&at| &evidence[at][0]).collect();
        let effect = Paired::averaged(&ends).effect(claim.relative);
        let label = &claim.checks[checks[0]].against_label;
        baselines.push(BaselineEffects { name, label, refuted: refuted.count(), effect });
    }
    baselines
}

fn widened(range: Option<(f64, f64)>, finding: &CheckFinding) -> Option<(f64, f64)> {
    let Some(effect) = finding.effect else { return range };
    let (low, high) = range.unwrap_or((effect.mean, effect.mean));
    Some((low.min(effect.mean), high.max(effect.mean)))
}

#[cfg(test)]
mod tests {
    use super::CheckOutcome::*;
    use super::Verdict::*;
    use super::*;

    /// Each point is its outcomes against its baselines.
    fn verdict(points: &[&[CheckOutcome]]) -> Verdict {
        let mut counts = PointCounts::default();
        for outcomes in points {
            let finding = |&outcome: &CheckOutcome| CheckFinding {
                outcome,
                goes_as_claimed: matches!(outcome, Supported | Partly),
                effect: None,
                p: None,
                p_holm: None,
            };
            let findings: Vec<CheckFinding> = outcomes.iter().map(finding).collect();
            counts.add(&findings.iter().collect::<Vec<_>>());
        }
        counts.verdict()
    }

    #[test]
    fn points_decide_and_each_needs_all_of_its_baselines() {
        assert_eq!(verdict(&[&[Supported, Supported], &[Supported]]), Holds);
        assert_eq!(verdict(&[&[Supported, Supported, Refuted]]), Contradicted);
        assert_eq!(verdict(&[&[Supported], &[Refuted], &[Refuted]]), Contradicted);
        assert_eq!(verdict(&[&[Supported, Open], &[Refuted]]), Contradicted);
        assert_eq!(verdict(&[&[Supported], &[Refuted]]), HoldsInPart);
        assert_eq!(verdict(&[&[Partly], &[Refuted], &[Open]]), HoldsInPart);
        assert_eq!(verdict(&[&[Supported, Partly]]), HoldsInPart);
        assert_eq!(verdict(&[&[Supported], &[Open]]), Inconclusive);
        assert_eq!(verdict(&[&[Partly], &[Open]]), HoldsInPart);
        assert_eq!(verdict(&[&[Partly, Open]]), HoldsInPart);
    }
}
