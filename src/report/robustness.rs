//! What `--robust` found, in words and as `robustness.csv`.

use crate::analysis::conditions::{Counts, Coverage, Robustness};
use crate::analysis::robustness::Record;
use crate::analysis::verdict::{Change, Judgement};
use crate::analysis::{Sheet, Warning};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

#[rustfmt::skip]
const COLUMNS: [&str; 11] =
    ["claim", "key", "value", "verdict", "effect", "ci_low", "ci_high", "affects", "sweep", "variant", "change"];

/// How a verdict fares under the alternatives. The default is for results without `--robust`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct RobustnessLine {
    /// "the same verdict under all 12", "the verdict changes under …", "not tried: …".
    pub words: String,
    /// Of the alternatives that change the claim's runs.
    #[serde(flatten)]
    pub counts: Counts,
    /// The alternatives under which it was not judged, beside those under which it was.
    untried: usize,
    /// Whether the file has no alternative that could change the claim's runs.
    has_nothing_to_try: bool,
}

impl Default for RobustnessLine {
    fn default() -> Self {
        Self::not_tried("--robust does that")
    }
}

impl RobustnessLine {
    fn not_tried(reason: &str) -> Self {
        let words = format!("not tried: {reason}");
        Self { words, counts: Counts::default(), untried: 0, has_nothing_to_try: false }
    }

    fn nothing_to_try(reason: &str) -> Self {
        Self { has_nothing_to_try: true, ..Self::not_tried(reason) }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.has_nothing_to_try || self.counts.tried > 0 && self.untried == 0
    }

    pub(super) fn new(judged: &Judgement, standing: &Robustness) -> Self {
        let untried = match standing.coverage {
            Coverage::NoAlternative => {
                return Self::nothing_to_try("no value in use has an `or`");
            }
            Coverage::NotAsked => return Self::default(),
            Coverage::Exempt(sweep) => {
                return Self::not_tried(&format!("its sweep {sweep} has robust = false"));
            }
            Coverage::Changed => {
                return Self::not_tried(
                    "the claim or its sweeps have changed since --robust was run",
                );
            }
            Coverage::Tried { untried } => untried,
        };
        let mut counts = Counts::default();
        let mut changing = Vec::new();
        let mut idle = 0;
        for (alternative, outcome) in standing.alternatives() {
            if !outcome.affects {
                idle += 1;
                continue;
            }
            counts.add(judged.verdict, outcome.verdict);
            if judged.verdict.change_to(outcome.verdict) == Change::Different {
                changing.push(format!("{} ({})", alternative.name(), outcome.verdict.name()));
            }
        }
        let Counts { tried, undecided, .. } = counts;
        match (tried, untried) {
            (0, 0) => return Self::nothing_to_try("none affects its runs"),
            (0, _) => return Self::not_tried("none that affects its runs was run"),
            _ => {}
        }
        let mut parts = Vec::new();
        if !changing.is_empty() {
            let count = changing.len();
            let names = changing.join(", ");
            parts.push(format!("the verdict changes under {count} of {tried}: {names}"));
        }
        if undecided > 0 {
            parts.push(format!("undecided under {undecided} of {tried}"));
        }
        let mut words = match tried {
            _ if !parts.is_empty() => parts.join("; "),
            _ if untried > 0 => format!("the same verdict under {tried}"),
            1 => "the same verdict under the only one".to_owned(),
            _ => format!("the same verdict under all {tried}"),
        };
        if idle > 0 {
            words += &format!("; {idle} more cannot affect its runs");
        }
        if untried > 0 {
            words += &format!("; {untried} more not tried");
        }
        Self { words, counts, untried, has_nothing_to_try: false }
    }
}

/// Of claims that lack some of the outcomes that `--robust` was meant for, and of outcomes from other code.
pub(super) fn warnings(
    judgements: &[Judgement],
    standings: &[Robustness],
    record: &Record,
) -> Vec<Warning> {
    let mut ids = Vec::new();
    for (judged, standing) in judgements.iter().zip(standings) {
        if matches!(standing.coverage, Coverage::Changed | Coverage::Tried { untried: 1.. }) {
            ids.push(judged.claim.id.as_str());
        }
    }
    let mut warnings = Vec::new();
    if !ids.is_empty() {
        let text = format!(
            "claim {}: not judged under every alternative; if the experiment has changed, \
             run it with --robust again",
            ids.join(", ")
        );
        let gist = "some claims are not judged under every alternative; --robust does that";
        warnings.push(Warning::with_gist(gist, text));
    }
    if let Some(caveat) = &record.caveat
        && standings.iter().any(|standing| standing.alternatives().next().is_some())
    {
        let gist = "the verdicts under the alternatives are from other code; --robust renews them";
        warnings.push(Warning::with_gist(gist, caveat.clone()));
    }
    warnings
}

/// A row for each claim and alternative.
pub(super) fn write(
    judgements: &[Judgement],
    standings: &[Robustness],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(out, COLUMNS)?;
    for (judged, standing) in judgements.iter().zip(standings) {
        for (alternative, outcome) in standing.alternatives() {
            sheet.text(&judged.claim.id)?;
            sheet.text(&alternative.key)?;
            sheet.value(&alternative.value)?;
            sheet.text(outcome.verdict.name())?;
            let (low, high) = outcome.interval.unzip();
            for number in [outcome.effect, low, high] {
                sheet.derived(number)?;
            }
            sheet.verbatim(&outcome.affects.to_string())?;
            sheet.text(&alternative.sweep)?;
            sheet.text(&alternative.variant)?;
            sheet.text(judged.verdict.change_to(outcome.verdict).name())?;
            sheet.end_row()?;
        }
    }
    sheet.finish()
}
