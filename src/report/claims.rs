//! `claims.csv` and `claim-checks.csv`.

use super::verdicts::VerdictLine;
use crate::analysis::verdict::Judgement;
use crate::analysis::{CheckOutcome, Sheet};
use crate::experiment::Experiment;
use crate::experiment::claims::ClaimSpec;
use std::io::{self, Write};

fn scale(claim: &ClaimSpec) -> &'static str {
    if claim.relative { "relative" } else { "absolute" }
}

#[rustfmt::skip]
const CLAIM_COLUMNS: [&str; 27] = [
    "claim", "verdict", "metric", "scale", "effect", "ci_low", "ci_high", "effect_min", "effect_max",
    "checks", "supported", "partly", "refuted", "open", "statement", "source",
    "points", "points_supported", "points_partly", "points_refuted", "points_open",
    "refuted_by", "repeats", "under", "otherwise", "warning", "seeds_needed",
];

pub(super) fn write_claims(
    judgements: &[Judgement],
    lines: &[VerdictLine],
    experiment: &Experiment,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(out, CLAIM_COLUMNS)?;
    for (judgement, line) in judgements.iter().zip(lines) {
        let claim = judgement.claim;
        for text in [
            &claim.id,
            judgement.verdict.name(),
            &experiment.metric(claim.metric).name,
            scale(claim),
        ] {
            sheet.text(text)?;
        }
        sheet.estimate(judgement.effect)?;
        let (least, most) = judgement.range().unzip();
        sheet.derived(least)?;
        sheet.derived(most)?;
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
        sheet.verbatim(&line.seeds_needed.map(|seeds| seeds.to_string()).unwrap_or_default())?;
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
