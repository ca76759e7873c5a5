//! What `--robust` found, in words and as `robustness.csv`.

use super::numbers::counted;
use crate::analysis::Sheet;
use crate::analysis::robustness::Robustness;
use crate::analysis::verdict::Judgement;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// The file that keeps a [`Record`](crate::analysis::robustness::Record).
pub(crate) const RECORD: &str = "robustness.json";
/// The folder of the tornado plots.
pub(crate) const TORNADOES: &str = "robustness";

#[rustfmt::skip]
const COLUMNS: [&str; 10] =
    ["claim", "key", "value", "verdict", "effect", "ci_low", "ci_high", "affects", "sweep", "variant"];

/// What stands beside a verdict. The default is for results without `--robust`.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Line {
    /// "stands under all 12 alternatives", "turns on …", "not tried …".
    pub words: String,
    /// The alternatives that change the claim's runs.
    tried: usize,
    /// Those of them that give another verdict.
    turning: usize,
    has_plot: bool,
}

impl Default for Line {
    fn default() -> Self {
        Self::not_tried("--robust does that")
    }
}

impl Line {
    fn not_tried(reason: &str) -> Self {
        let words = format!("not tried under other assumptions: {reason}");
        Self { words, tried: 0, turning: 0, has_plot: false }
    }

    pub(super) fn new(judged: &Judgement, standing: &Robustness, has_plot: bool) -> Self {
        let untried = match *standing {
            Robustness::NotAsked => return Self::default(),
            Robustness::Exempt(sweep) => {
                return Self::not_tried(&format!("its sweep {sweep} has robust = false"));
            }
            Robustness::Changed => {
                return Self::not_tried("the claim has changed since --robust was run");
            }
            Robustness::Tried { untried, .. } => untried,
        };
        let tried = standing.affecting().count();
        let idle = standing.outcomes().len() - tried;
        if tried == 0 {
            return Self::not_tried(match (idle, untried) {
                (0, 0) => "no value has an `or`",
                (_, 0) => "no alternative affects its runs",
                _ => "no alternative that affects its runs was run",
            });
        }
        let turning: Vec<String> = standing
            .affecting()
            .filter(|(_, outcome)| outcome.verdict != judged.verdict)
            .map(|(other, outcome)| format!("{} ({})", other.name(), outcome.verdict.name()))
            .collect();
        let mut words = match (turning.len(), tried) {
            (0, _) if untried > 0 => format!("stands under {}", counted(tried, "alternative")),
            (0, 1) => "stands under the only alternative".to_owned(),
            (0, _) => format!("stands under all {tried} alternatives"),
            (count, _) => format!(
                "turns on {}: {count} of {}",
                turning.join(", "),
                counted(tried, "alternative")
            ),
        };
        if idle > 0 {
            words += &format!("; {idle} more cannot affect its runs");
        }
        if untried > 0 {
            words += &format!("; {untried} more not tried");
        }
        Self { words, tried, turning: turning.len(), has_plot }
    }
}

/// Each line comes with whether its claim counts. `None` for results without `--robust`.
pub(super) fn totals<'a>(lines: impl Iterator<Item = (&'a Line, bool)> + Clone) -> Option<String> {
    lines.clone().find(|(line, _)| **line != Line::default())?;
    let (mut stand, mut turn, mut not_tried) = (0, 0, 0);
    for (line, _) in lines.filter(|(_, counts)| *counts) {
        match (line.tried, line.turning) {
            (0, _) => not_tried += 1,
            (_, 0) => stand += 1,
            _ => turn += 1,
        }
    }
    Some(format!(
        "Verdicts under the alternatives: standing {stand}, turning {turn}, not tried {not_tried}"
    ))
}

/// Warns of claims that `--robust` was meant for, and that lack some of its outcomes.
pub(super) fn untried(judgements: &[Judgement], standings: &[Robustness]) -> Option<String> {
    let lacking = judgements.iter().zip(standings).filter(|(_, standing)| {
        matches!(standing, Robustness::Changed | Robustness::Tried { untried: 1.., .. })
    });
    let ids: Vec<&str> = lacking.map(|(judged, _)| judged.claim.id.as_str()).collect();
    (!ids.is_empty()).then(|| {
        format!(
            "claim {}: not judged under every alternative; if the claim or an `or` has changed, \
             `hopsweep run --robust` does that",
            ids.join(", ")
        )
    })
}

/// A row for each claim and alternative.
pub(super) fn write(
    judgements: &[Judgement],
    standings: &[Robustness],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(out, COLUMNS)?;
    for (judged, standing) in judgements.iter().zip(standings) {
        for (alternative, outcome) in standing.outcomes() {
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
            sheet.end_row()?;
        }
    }
    sheet.finish()
}
