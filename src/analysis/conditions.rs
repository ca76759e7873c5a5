//! A claim under other conditions. A file gives one as a claim that `repeats` it, or as an `or` value.

use super::results::Results;
use super::robustness::{ClaimOutcome, Record};
use super::verdict::{Change, Judgement, Verdict};
use crate::experiment::Alternative;
use crate::experiment::claims::ClaimSpec;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy)]
pub(crate) enum Condition<'a> {
    Repeat(&'a ClaimSpec),
    Alternative(&'a Alternative),
}

impl Condition<'_> {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Repeat(claim) => claim.under.clone(),
            Self::Alternative(alternative) => alternative.name(),
        }
    }
}

/// How far a claim was judged under the alternatives, which only `--robust` runs.
pub(crate) enum Coverage<'a> {
    /// No value has an `or`.
    NoAlternative,
    NotAsked,
    /// The claim covers this sweep, which has `robust = false`.
    Exempt(&'a str),
    /// The claim or its sweeps are not those that were tried.
    Changed,
    /// Under all alternatives but so many.
    Tried {
        untried: usize,
    },
}

/// How a claim's verdict fares under other conditions.
pub(crate) struct Robustness<'a> {
    /// Its repeats, and then the alternatives, in the file's order.
    outcomes: Vec<(Condition<'a>, ClaimOutcome)>,
    pub coverage: Coverage<'a>,
}

impl<'a> Robustness<'a> {
    /// `all` are the experiment's claims.
    pub(crate) fn new(
        judged: &Judgement,
        all: &[Judgement<'a>],
        results: &Results<'a>,
        record: Option<&Record>,
    ) -> Self {
        let mut outcomes = Vec::new();
        for other in all {
            if other.claim.repeats.as_ref() == Some(&judged.claim.id) {
                outcomes.push((Condition::Repeat(other.claim), ClaimOutcome::new(other, true)));
            }
        }
        let coverage = add_alternatives(&mut outcomes, judged, results, record);
        Self { outcomes, coverage }
    }

    /// Only these put the verdict to a test.
    pub(crate) fn affecting(&self) -> impl Iterator<Item = (Condition<'a>, ClaimOutcome)> {
        self.outcomes.iter().copied().filter(|(_, outcome)| outcome.affects)
    }

    pub(crate) fn alternatives(&self) -> impl Iterator<Item = (&'a Alternative, ClaimOutcome)> {
        self.outcomes.iter().filter_map(|&(condition, outcome)| match condition {
            Condition::Alternative(alternative) => Some((alternative, outcome)),
            Condition::Repeat(_) => None,
        })
    }
}

fn add_alternatives<'a>(
    outcomes: &mut Vec<(Condition<'a>, ClaimOutcome)>,
    judged: &Judgement,
    results: &Results<'a>,
    record: Option<&Record>,
) -> Coverage<'a> {
    let experiment = results.experiment;
    if let Some(sweep) = judged.claim.exempt_sweep(experiment) {
        return Coverage::Exempt(sweep);
    } else if experiment.alternatives().next().is_none() {
        return Coverage::NoAlternative;
    }
    let Some(record) = record else { return Coverage::NotAsked };
    let Some(recorded) = record.outcomes_of(judged, results) else { return Coverage::Changed };
    let mut untried = 0;
    for alternative in experiment.alternatives() {
        let name = alternative.name();
        match recorded.get(&name) {
            Some(&outcome) if !record.outdated.contains(&name) => {
                outcomes.push((Condition::Alternative(alternative), outcome));
            }
            _ => untried += 1,
        }
    }
    Coverage::Tried { untried }
}

/// Conditions, counted by what they do to a verdict.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Counts {
    pub tried: usize,
    /// Those that turn one decided verdict into another.
    #[serde(rename = "turning")]
    pub changing: usize,
    /// Those under which, or without which, the claim is inconclusive.
    pub undecided: usize,
}

impl Counts {
    pub(crate) fn add(&mut self, own: Verdict, under_condition: Verdict) {
        self.tried += 1;
        match own.change_to(under_condition) {
            Change::Same => {}
            Change::Undecided => self.undecided += 1,
            Change::Different => self.changing += 1,
        }
    }
}
