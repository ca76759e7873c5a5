//! Verdicts in words: each with its effect, and whether it is robust.

use super::numbers::NumberFormat;
use super::robustness::RobustnessLine;
use crate::analysis::conditions::{Condition, Counts, Robustness};
use crate::analysis::verdict::{Judgement, Verdict};
use crate::analysis::{CheckOutcome, Estimate, Results};
use crate::experiment::claims::Expectation;
use crate::problem::counted;
use crate::report::presentation::math::plain_text;
use serde::{Deserialize, Serialize};

/// `claims.csv` names them all.
const MOST_BASELINES_NAMED: usize = 4;

/// A verdict with all that must stand beside it. Digests of earlier releases have only the first three fields.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct VerdictLine {
    pub(super) id: String,
    pub(super) verdict: String,
    statement: String,
    /// "+4.2 ± 0.3 points vs. ZoneCooperative", for each baseline; the least favourable comes first.
    #[serde(default)]
    pub(super) effects: Vec<String>,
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
    pub(super) robustness: RobustnessLine,
    #[serde(default)]
    pub(super) seeds_needed: Option<usize>,
    /// Of its repeats and alternatives.
    #[serde(default)]
    counts: Counts,
}

impl VerdictLine {
    pub(super) fn new(
        judgement: &Judgement,
        standing: &Robustness,
        results: &Results,
        has_math: bool,
    ) -> Self {
        let claim = judgement.claim;
        let mut otherwise = Vec::new();
        let mut counts = Counts::default();
        for (condition, outcome) in standing.affecting() {
            counts.add(judgement.verdict, outcome.verdict);
            if matches!(condition, Condition::Repeat(_)) && outcome.verdict != judgement.verdict {
                otherwise.push(format!("{} under {}", outcome.verdict.name(), condition.name()));
            }
        }
        Self {
            id: claim.id.clone(),
            verdict: judgement.verdict.name().to_owned(),
            statement: claim.statement.clone(),
            effects: effects_in_words(judgement, results, has_math),
            points: points_in_words(judgement),
            repeats: claim.repeats.clone().unwrap_or_default(),
            under: claim.under.clone(),
            otherwise,
            warnings: judgement.warnings.clone(),
            robustness: RobustnessLine::new(judgement, standing),
            counts,
            seeds_needed: judgement.seeds_needed(),
        }
    }

    pub(super) fn is_main(&self) -> bool {
        self.repeats.is_empty()
    }

    /// A repeat stands under its main claim, unless overrides have left that out.
    pub(super) fn has_own_row(&self, all: &[Self]) -> bool {
        all.iter().all(|other| other.id != self.repeats)
    }

    /// One condition changes a verdict, but it takes all of them to call it robust. `None` until then.
    pub(super) fn is_robust(&self) -> Option<bool> {
        if self.counts.changing + self.counts.undecided > 0 {
            Some(false)
        } else {
            (self.counts.tried > 0 && self.robustness.is_complete()).then_some(true)
        }
    }

    pub(super) fn robustness_in_words(&self) -> String {
        if let Some(seeds) = self.seeds_needed {
            return format!("needs about {seeds} seeds");
        }
        let Counts { tried, changing, undecided } = self.counts;
        let conditions = counted(tried, "condition");
        match self.is_robust() {
            Some(true) => "robust".to_owned(),
            Some(false) if changing == 0 => format!("undecided in {undecided} of {conditions}"),
            Some(false) => format!("changes in {changing} of {conditions}"),
            None => String::new(),
        }
    }

    /// The digests of earlier releases count only the alternatives.
    pub(super) fn count_conditions(lines: &mut [Self]) {
        for at in 0..lines.len() {
            let mut counts = lines[at].robustness.counts;
            for repeat in lines.iter().filter(|other| other.repeats == lines[at].id) {
                if let Some(own) = Verdict::named(&lines[at].verdict)
                    && let Some(other) = Verdict::named(&repeat.verdict)
                {
                    counts.add(own, other);
                }
            }
            lines[at].counts = counts;
        }
    }
}

/// The counts of an experiment's verdicts, without the repeats.
#[derive(Serialize)]
pub(super) struct Totals {
    pub(super) claims: usize,
    /// Each verdict that occurs, with its count.
    verdicts: Vec<(&'static str, usize)>,
    pub(super) robust: usize,
    /// Those of which it is not known whether they are robust.
    pub(super) untried: usize,
}

impl Totals {
    pub(super) fn of(lines: &[VerdictLine]) -> Self {
        let main: Vec<_> = lines.iter().filter(|line| line.is_main()).collect();
        let mut verdicts = Vec::new();
        for verdict in Verdict::ALL.map(Verdict::name) {
            let count = main.iter().filter(|line| line.verdict == verdict).count();
            if count > 0 {
                verdicts.push((verdict, count));
            }
        }
        let count =
            |wanted: Option<bool>| main.iter().filter(|line| line.is_robust() == wanted).count();
        Self { claims: main.len(), verdicts, robust: count(Some(true)), untried: count(None) }
    }

    /// "11 claims: holds 3, contradicted 8; robust 3".
    pub(super) fn words(&self) -> String {
        let counts: Vec<String> =
            self.verdicts.iter().map(|(verdict, count)| format!("{verdict} {count}")).collect();
        let robustness = match self.untried {
            all if all == self.claims => String::new(),
            0 => format!("; robust {}", self.robust),
            untried => format!("; robust {}, not tried {untried}", self.robust),
        };
        format!("{}: {}{robustness}", counted(self.claims, "claim"), counts.join(", "))
    }
}

/// A mean over several baselines would hide the one that refutes the claim.
fn effects_in_words(judgement: &Judgement, results: &Results, has_math: bool) -> Vec<String> {
    let claim = judgement.claim;
    let measure = results.experiment.metric(claim.metric).measure;
    let in_words = |effect: Estimate| {
        NumberFormat::new([effect].into_iter(), |size| claim.unit(measure, size)).difference(effect)
    };
    match claim.expectation {
        Expectation::Equal { .. } => {
            return Vec::from_iter(judgement.effect.map(|effect| in_words(effect) + " at most"));
        }
        _ if claim.is_along_key => return Vec::from_iter(judgement.effect.map(in_words)),
        Expectation::Differs { .. } => {}
    }
    let mut effects = Vec::new();
    for baseline in &judgement.by_baseline {
        if let Some(effect) = baseline.effect {
            effects.push((effect, baseline.label));
        }
    }
    let lead = |effect: &Estimate| claim.expectation.lead(effect.mean);
    effects.sort_by(|a, b| lead(&a.0).total_cmp(&lead(&b.0)));
    let others = effects.split_off(effects.len().min(MOST_BASELINES_NAMED));
    let mut lines = Vec::new();
    for (effect, label) in effects {
        let label = plain_text(label, has_math);
        lines.push(format!("{} vs. {label}", in_words(effect)));
    }
    if !others.is_empty() {
        lines.push(format!("and {} more", others.len()));
    }
    lines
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
