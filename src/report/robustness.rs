//! What `--robust` found, in words and as `robustness.csv`.

use super::numbers::counted;
use crate::analysis::Sheet;
use crate::analysis::robustness::Robustness;
use crate::analysis::verdict::Judgement;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// The file that keeps a [`Record`](crate::analysis::robustness::Record).
pub(crate) const RECORD: &str = "robustness.json";
pub(crate) const TABLE: &str = "robustness.csv";
/// The folder of the tornado plots.
pub(crate) const TORNADOES: &str = "robustness";

#[rustfmt::skip]
const COLUMNS: [&str; 10] =
    ["claim", "key", "value", "verdict", "effect", "ci_low", "ci_high", "affects", "sweep", "variant"];

/// What stands beside a verdict. The default is for results without `--robust`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Line {
    /// "stands under all 12 alternatives", "turns on …", "not tried …".
    pub words: String,
    /// The alternatives that change the claim's runs.
    tried: usize,
    /// Those of them that give another verdict.
    turning: usize,
    /// The alternatives under which it was not judged, beside those under which it was.
    untried: usize,
    has_plot: bool,
    /// Whether `--robust` was run on the experiment at all.
    was_asked: bool,
}

impl Default for Line {
    fn default() -> Self {
        Self::not_tried("--robust does that")
    }
}

impl Line {
    fn not_tried(reason: &str) -> Self {
        let words = format!("not tried under other assumptions: {reason}");
        Self { words, tried: 0, turning: 0, untried: 0, has_plot: false, was_asked: false }
    }

    pub(super) fn new(
        judged: &Judgement,
        standing: &Robustness,
        was_asked: bool,
        has_plot: bool,
    ) -> Self {
        Self { was_asked, has_plot, ..Self::in_words(judged, standing) }
    }

    /// Whether it rests on runs that only `--robust` makes.
    pub(super) fn is_tried(&self) -> bool {
        self.tried > 0
    }

    fn in_words(judged: &Judgement, standing: &Robustness) -> Self {
        let untried = match *standing {
            Robustness::NoAlternative => return Self::not_tried("no value in use has an `or`"),
            Robustness::NotAsked => return Self::default(),
            Robustness::Exempt(sweep) => {
                return Self::not_tried(&format!("its sweep {sweep} has robust = false"));
            }
            Robustness::Changed => {
                return Self::not_tried(
                    "the claim or its sweeps have changed since --robust was run",
                );
            }
            Robustness::Tried { untried, .. } => untried,
        };
        let tried = standing.affecting().count();
        let idle = standing.outcomes().len() - tried;
        if tried == 0 {
            return Self::not_tried(match untried {
                0 => "no alternative affects its runs",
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
        Self { words, tried, turning: turning.len(), untried, ..Self::default() }
    }
}

/// How many verdicts stand, turn, and were not tried. `None` for results without `--robust`.
pub(super) fn counts<'a>(lines: impl Iterator<Item = &'a Line> + Clone) -> Option<[usize; 3]> {
    lines.clone().find(|line| line.was_asked)?;
    let (mut stand, mut turn, mut not_tried) = (0, 0, 0);
    for line in lines {
        // One alternative turns a verdict, but it takes all of them to say that it stands.
        match (line.turning, line.tried, line.untried) {
            (1.., _, _) => turn += 1,
            (0, 1.., 0) => stand += 1,
            _ => not_tried += 1,
        }
    }
    Some([stand, turn, not_tried])
}

/// Warns of claims that `--robust` was meant for, and that lack some of its outcomes.
pub(super) fn untried(judgements: &[Judgement], standings: &[Robustness]) -> Option<String> {
    let lacking = judgements.iter().zip(standings).filter(|(_, standing)| {
        matches!(standing, Robustness::Changed | Robustness::Tried { untried: 1.., .. })
    });
    let ids: Vec<&str> = lacking.map(|(judged, _)| judged.claim.id.as_str()).collect();
    (!ids.is_empty()).then(|| {
        format!(
            "claim {}: not judged under every alternative; if the experiment has changed, \
             run it with --robust again",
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
