//! Verdicts in words, and as `claims.csv` and `claim-checks.csv`.

use super::numbers::counted;
use super::robustness;
use crate::analysis::verdict::Judgement;
use crate::analysis::{CheckOutcome, Sheet};
use crate::experiment::Experiment;
use crate::presentation::Scope;
use crate::presentation::claim::ClaimSpec;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// `claims.csv` names them all.
const MOST_BASELINES_NAMED: usize = 4;

/// A verdict with all that must stand beside it. Digests of earlier releases have only the first three fields.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct VerdictLine {
    pub(super) id: String,
    pub(super) verdict: String,
    statement: String,
    /// "3 of 7 points; 4 refuted against zone".
    #[serde(default)]
    pub(super) points: String,
    /// The id of the main claim; empty for one that counts in the totals.
    #[serde(default)]
    pub(super) repeats: String,
    #[serde(default)]
    pub(super) under: String,
    /// "holds under csma with AODV", for each repeat whose verdict differs.
    #[serde(default)]
    pub(super) otherwise: Vec<String>,
    #[serde(default)]
    pub(super) warnings: Vec<String>,
    #[serde(default)]
    pub(super) robustness: robustness::Line,
}

impl VerdictLine {
    pub(super) fn new(judgement: &Judgement, all: &[Judgement]) -> Self {
        let claim = judgement.claim;
        let mut otherwise = Vec::new();
        for other in all {
            if other.claim.repeats.as_ref() == Some(&claim.id) && other.verdict != judgement.verdict
            {
                otherwise.push(format!("{} under {}", other.verdict.name(), other.claim.under));
            }
        }
        Self {
            id: claim.id.clone(),
            verdict: judgement.verdict.name().to_owned(),
            statement: claim.statement.clone(),
            points: points_in_words(judgement),
            repeats: claim.repeats.clone().unwrap_or_default(),
            under: claim.under.clone(),
            otherwise,
            warnings: judgement.warnings.clone(),
            robustness: robustness::Line::default(),
        }
    }

    pub(super) fn with(self, robustness: robustness::Line) -> Self {
        Self { robustness, ..self }
    }
}

/// How many verdicts stand under the alternatives, turn, and were not tried, without the repeats.
pub(super) fn robustness_counts(lines: &[VerdictLine]) -> Option<[usize; 3]> {
    let main = lines.iter().filter(|line| line.repeats.is_empty());
    robustness::counts(main.map(|line| &line.robustness))
}

pub(super) fn robustness_totals(lines: &[VerdictLine]) -> Option<String> {
    let [stand, turn, not_tried] = robustness_counts(lines)?;
    Some(format!(
        "Verdicts under the alternatives: standing {stand}, turning {turn}, not tried {not_tried}"
    ))
}

fn points_in_words(judgement: &Judgement) -> String {
    let points = judgement.points;
    let mut words =
        format!("{} of {}", points.of(CheckOutcome::Supported), counted(points.total(), "point"));
    for outcome in [CheckOutcome::Partly, CheckOutcome::Open, CheckOutcome::Refuted] {
        if points.of(outcome) > 0 {
            words += &format!("; {} {}", points.of(outcome), outcome.name());
        }
    }
    let baselines = judgement.refuted_by();
    let mut names = Vec::new();
    for baseline in baselines.iter().take(MOST_BASELINES_NAMED) {
        names.push(if baselines.len() == 1 || judgement.claim.is_along_key {
            baseline.name.to_owned()
        } else {
            format!("{} ({})", baseline.name, baseline.refuted)
        });
    }
    if baselines.len() > names.len() {
        names.push(format!("{} more", baselines.len() - names.len()));
    }
    if !names.is_empty() {
        words += if judgement.claim.is_along_key { " for " } else { " against " };
        words += &names.join(" and ");
    }
    words
}

fn scale(claim: &ClaimSpec) -> &'static str {
    if claim.relative { "relative" } else { "absolute" }
}

#[rustfmt::skip]
const CLAIM_COLUMNS: [&str; 26] = [
    "claim", "verdict", "metric", "scale", "effect", "ci_low", "ci_high", "effect_min", "effect_max",
    "checks", "supported", "partly", "refuted", "open", "statement", "source",
    "points", "points_supported", "points_partly", "points_refuted", "points_open",
    "refuted_by", "repeats", "under", "otherwise", "warning",
];

pub(super) fn write_claims(
    judgements: &[Judgement],
    scope: Scope,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(out, CLAIM_COLUMNS)?;
    for judgement in judgements {
        let (claim, line) = (judgement.claim, VerdictLine::new(judgement, judgements));
        for text in
            [&claim.id, judgement.verdict.name(), &scope.metric(claim.metric).name, scale(claim)]
        {
            sheet.text(text)?;
        }
        sheet.estimate(judgement.effect)?;
        sheet.derived(judgement.range().map(|range| range.0))?;
        sheet.derived(judgement.range().map(|range| range.1))?;
        sheet.count(judgement.findings.len())?;
        for outcome in CheckOutcome::ALL {
            sheet.count(judgement.checks_with(outcome))?;
        }
        sheet.text(&claim.statement)?;
        sheet.text(&claim.source)?;
        sheet.count(judgement.points.total())?;
        for outcome in CheckOutcome::ALL {
            sheet.count(judgement.points.of(outcome))?;
        }
        let baselines: Vec<&str> = judgement.refuted_by().iter().map(|share| share.name).collect();
        sheet.text(&baselines.join("; "))?;
        sheet.text(&line.repeats)?;
        sheet.text(&line.under)?;
        sheet.text(&line.otherwise.join("; "))?;
        sheet.text(&line.warnings.join(". "))?;
        sheet.end_row()?;
    }
    sheet.finish()
}

pub(super) fn write_checks(
    judgements: &[Judgement],
    experiment: &Experiment,
    out: &mut dyn Write,
) -> io::Result<()> {
    let header = [
        "claim", "sweep", "subject", "against", "outcome", "scale", "n", "effect", "ci_low",
        "ci_high", "p_holm", "p",
    ];
    let mut sheet = Sheet::new(out, header)?;
    for Judgement { claim, findings, .. } in judgements {
        for (check, finding) in claim.checks.iter().zip(findings) {
            for text in
                [&claim.id, &experiment.sweeps[check.sweep].name, &check.subject, &check.against]
            {
                sheet.text(text)?;
            }
            sheet.text(finding.outcome.name())?;
            sheet.text(scale(claim))?;
            sheet.count(finding.effect.map_or(0, |effect| effect.n))?;
            sheet.estimate(finding.effect)?;
            sheet.derived(finding.p_holm)?;
            sheet.derived(finding.p)?;
            sheet.end_row()?;
        }
    }
    sheet.finish()
}
