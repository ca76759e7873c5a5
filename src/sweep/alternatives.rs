//! Judges the claims under each alternative, once the runs of `--robust` are there, and recalls the outcomes later.

use super::key::RunKey;
use super::plan::{Plan, PlanPart};
use super::planned::PlannedPoint;
use super::{simulator::Program, store::StoredRuns};
use crate::analysis::robustness::{ClaimOutcome, Record};
use crate::analysis::{Results, verdict::Judgement};
use crate::experiment::{Experiment, claims::ClaimSpec};
use crate::problem::Problem;
use crate::schemes::Registry;
use crate::{Error, folder, text};
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

/// Above the record of the largest experiment that can be run.
const MOST_BYTES: u64 = 4 << 30;

/// `own` holds the results of the file as it stands.
pub(super) fn judge(
    plan: &Plan,
    stored: &StoredRuns,
    own: &Results,
    program: &Program,
) -> Result<Record, Error> {
    let claims = own.experiment.claims.iter();
    let as_it_stands: Vec<_> = claims.map(|claim| Judgement::new(claim, own)).collect();
    let mut record = Record::new(&as_it_stands, own);
    record.program = serde_json::to_value(program).map_err(Error::failed)?;
    record.inputs = files_of_alternatives(plan);
    for part in plan.alternatives() {
        let runs = plan.runs(part, stored);
        let results = Results::new(part.experiment, &runs).map_err(Error::failed)?;
        for claim in &part.experiment.claims {
            let judged = Judgement::new(claim, &results);
            // The same runs can give another outcome, where a formula reads the key.
            let differs = |known: &Judgement| {
                evidence(known.claim, plan, plan.own()) != evidence(claim, plan, part)
                    || ClaimOutcome::new(known, true) != ClaimOutcome::new(&judged, true)
            };
            let affects =
                as_it_stands.iter().filter(|known| known.claim.id == claim.id).any(differs);
            record.add(part.experiment.alternative(), &judged, affects);
        }
    }
    Ok(record)
}

/// What an earlier `--robust` found, if the folder has a record of it.
pub(crate) fn recall(
    folder: &Path,
    experiment: &Experiment,
    registry: &Registry,
) -> Result<Option<Record>, Error> {
    let path = folder.join(folder::ROBUSTNESS_RECORD);
    if !path.exists() {
        return Ok(None);
    }
    let mut record = read(&path).map_err(|problem| {
        let fix = "run the experiment again with --robust to write the file anew";
        Error::input(format!("{}: {problem}; {fix}", path.display()))
    })?;
    let from = experiment.source.folder();
    for (alternative, files) in &record.inputs {
        if !files.iter().all(|(path, hash)| folder::is_unchanged(&from.join(path), hash)) {
            record.outdated.push(alternative.clone());
        }
    }
    let program: Program = serde_json::from_value(record.program.clone()).unwrap_or_default();
    record.caveat = program.change(registry)?.map(|reason| {
        format!(
            "the verdicts under the alternatives are from an earlier --robust, and {reason} since; \
             --robust judges them with the present code"
        )
    });
    Ok(Some(record))
}

fn read(path: &Path) -> Result<Record, Problem> {
    let text = text::read(path, MOST_BYTES).map_err(|error| Problem::new(error.to_string()))?;
    Record::parse(&text)
}

/// By alternative, the files that it reads and the experiment itself does not: no fingerprint shows their change.
fn files_of_alternatives(plan: &Plan) -> BTreeMap<String, BTreeMap<String, String>> {
    let own: HashSet<_> =
        plan.points_of(plan.own()).flat_map(PlannedPoint::files).map(|file| &file.path).collect();
    let from = plan.experiment.source.folder();
    let mut inputs = BTreeMap::<_, BTreeMap<_, _>>::new();
    for part in plan.alternatives() {
        for file in plan.points_of(part).flat_map(PlannedPoint::files) {
            if own.contains(&file.path) {
                continue;
            }
            let path = file.path.strip_prefix(&from).unwrap_or(&file.path).to_string_lossy();
            let files = inputs.entry(part.experiment.alternative().name()).or_default();
            files.insert(path.into_owned(), file.sha256.clone());
        }
    }
    inputs
}

/// The runs that decide a claim.
fn evidence(claim: &ClaimSpec, plan: &Plan, part: &PlanPart) -> Vec<RunKey> {
    claim.measured().flat_map(|id| plan.point(part, id).keys()).collect()
}
