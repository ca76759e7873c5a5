//! `robustness.json`: the outcomes of claims under the alternatives, kept between calls.

use super::estimate::{Estimate, rounded};
use super::results::Results;
use super::verdict::{Judgement, Verdict};
use crate::experiment::Alternative;
use crate::experiment::claims::Operand;
use crate::problem::Problem;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::{self, Write};

const FORMAT: u32 = 1;

/// What `--robust` found. It is kept beside the runs, for `draw` and for later calls without `--robust`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    format: u32,
    /// What simulated the runs, as in a manifest.
    #[serde(default)]
    pub program: serde_json::Value,
    /// By the name of an alternative, the path and hash of each file that only alternatives read.
    #[serde(default)]
    pub inputs: BTreeMap<String, BTreeMap<String, String>>,
    /// The alternatives whose files have changed since.
    #[serde(skip)]
    pub outdated: Vec<String>,
    /// What a reader of the outcomes should know.
    #[serde(skip)]
    pub caveat: Option<String>,
    /// By their ids. Those of earlier calls that a narrower one has left have their fingerprints there too.
    claims: BTreeMap<String, Tried>,
}

#[derive(Serialize, Deserialize)]
struct Tried {
    /// Of the claim and its evidence at the time, so that no other claim of that id takes the outcomes for its own.
    fingerprint: String,
    /// By the name of the alternative.
    outcomes: BTreeMap<String, ClaimOutcome>,
}

/// A claim under one condition. The numbers have the digits of the tables.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClaimOutcome {
    pub verdict: Verdict,
    pub effect: Option<f64>,
    pub interval: Option<(f64, f64)>,
    /// False if the claim has the very same runs and outcome as without the alternative.
    pub affects: bool,
}

impl ClaimOutcome {
    pub(crate) fn new(judgement: &Judgement, affects: bool) -> Self {
        let number = |of: fn(&Estimate) -> Option<f64>| {
            judgement.effect.as_ref().and_then(of).filter(|number| number.is_finite()).map(rounded)
        };
        Self {
            verdict: judgement.verdict,
            effect: number(|effect| Some(effect.mean)),
            interval: number(Estimate::low).zip(number(Estimate::high)),
            affects,
        }
    }
}

impl Record {
    /// For these claims as they stand, with no outcome yet.
    pub(crate) fn new(claims: &[Judgement], results: &Results) -> Self {
        let mut tried = BTreeMap::new();
        for judged in claims {
            let fingerprint = fingerprint(judged, results);
            tried.insert(judged.claim.id.clone(), Tried { fingerprint, outcomes: BTreeMap::new() });
        }
        Self {
            format: FORMAT,
            program: serde_json::Value::Null,
            inputs: BTreeMap::new(),
            outdated: Vec::new(),
            caveat: None,
            claims: tried,
        }
    }

    pub(crate) fn add(&mut self, alternative: &Alternative, judged: &Judgement, affects: bool) {
        if let Some(tried) = self.claims.get_mut(&judged.claim.id) {
            tried.outcomes.insert(alternative.name(), ClaimOutcome::new(judged, affects));
        }
    }

    /// Keeps what an earlier call found and this one, with only some sweeps or other values, did not try.
    pub(crate) fn keep(&mut self, mut earlier: Self) {
        let mut has_kept = false;
        for (key, tried) in earlier.claims {
            let id = key.strip_suffix(&format!(" {}", tried.fingerprint)).unwrap_or(&key);
            let is_current =
                self.claims.get(id).is_some_and(|now| now.fingerprint == tried.fingerprint);
            let key =
                if is_current { id.to_owned() } else { format!("{id} {}", tried.fingerprint) };
            let empty = Tried { fingerprint: tried.fingerprint, outcomes: BTreeMap::new() };
            let outcomes = &mut self.claims.entry(key).or_insert(empty).outcomes;
            for (name, outcome) in tried.outcomes {
                if !earlier.outdated.contains(&name) && !outcomes.contains_key(&name) {
                    outcomes.insert(name, outcome);
                    has_kept = true;
                }
            }
        }
        earlier.inputs.append(&mut self.inputs);
        self.inputs = earlier.inputs;
        // So that later calls still say that other code made some outcomes.
        if has_kept && earlier.caveat.is_some() {
            self.program = earlier.program;
        }
    }

    /// By the name of the alternative. `None` if the claim or its evidence is not that which was tried.
    pub(super) fn outcomes_of(
        &self,
        judged: &Judgement,
        results: &Results,
    ) -> Option<&BTreeMap<String, ClaimOutcome>> {
        let id = &judged.claim.id;
        let fingerprint = fingerprint(judged, results);
        let keys = [id.to_owned(), format!("{id} {fingerprint}")];
        let mut candidates = keys.iter().filter_map(|key| self.claims.get(key));
        Some(&candidates.find(|tried| tried.fingerprint == fingerprint)?.outcomes)
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Problem> {
        match serde_json::from_str::<Self>(text) {
            Ok(record) if record.format <= FORMAT => Ok(record),
            _ => Err(Problem::new("it is damaged, or from a newer release")),
        }
    }
}

/// Of all that decides a verdict, and of nothing that only words it.
///
/// Stored files hold this hash, so the bytes of every text below must stay as they are. The `{:?}`
/// texts include the names of the variants and fields of `Expectation` and `Test`.
fn fingerprint(judged: &Judgement, results: &Results) -> String {
    let claim = judged.claim;
    let experiment = results.experiment;
    let rule = (claim.expectation, claim.relative, experiment.test);
    let mut hasher = Sha256::new_with_prefix(format!("{rule:?}"));
    for (check, finding) in claim.checks.iter().zip(&judged.findings) {
        hasher.update(&experiment.sweeps[check.sweep].digest);
        for operand in &check.operands {
            hasher.update(match *operand {
                Operand::Measured(id, metric) => format!(
                    "{} {} {}\n",
                    experiment.sweeps[id.sweep].name,
                    experiment.describe(experiment.point(id)),
                    experiment.metric(metric).name
                ),
                Operand::Constant(constant) => format!("{constant}\n"),
            });
        }
        // A changed formula, or other runs, show here.
        let effect = finding.effect.map(|effect| (effect.n, rounded(effect.mean)));
        hasher.update(format!("{effect:?}"));
    }
    format!("{:x}", hasher.finalize())
}
