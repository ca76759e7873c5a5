//! Judges the claims under each alternative, once the runs of `--robust` are there, and recalls the outcomes later.

use super::key::RunKey;
use super::plan::{self, Plan, Planned};
use super::{simulator::Program, store::StoredRuns};
use crate::analysis::robustness::{Outcome, Record};
use crate::analysis::{Results, verdict::Judgement};
use crate::presentation::claim::ClaimSpec;
use crate::{Error, experiment::Experiment, folder, schemes::Registry, text};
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
    let claims = own.presentation.claims.iter();
    let as_it_stands: Vec<_> = claims.map(|claim| Judgement::new(claim, own)).collect();
    let mut record = Record::new(&as_it_stands, own);
    record.program = serde_json::to_value(program).map_err(Error::failed)?;
    record.inputs = files_of_alternatives(plan);
    for (trial, points) in plan.of_trials() {
        let runs = plan::runs(points, stored);
        let results =
            Results::new(&trial.experiment, &trial.presentation, &runs).map_err(Error::failed)?;
        for claim in trial.claims() {
            let judged = Judgement::new(claim, &results);
            // The same runs can give another outcome, where a formula reads the key.
            let differs = |known: &Judgement| {
                !evidence(known.claim, plan.own()).eq(evidence(claim, points))
                    || Outcome::new(known, true) != Outcome::new(&judged, true)
            };
            let affects =
                as_it_stands.iter().filter(|known| known.claim.id == claim.id).any(differs);
            record.add(trial.alternative(), &judged, affects);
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
    let text = text::read(&path, MOST_BYTES).map_err(|error| error.to_string());
    let mut record = text.and_then(|text| Record::parse(&text.content)).map_err(|problem| {
        let fix = "run the experiment again with --robust to write the file anew";
        Error::input(format!("{}: {problem}; {fix}", path.display()))
    })?;
    let from = experiment.source.folder();
    let is_same = |(path, hash): (&String, &String)| {
        text::sha256(&from.join(path)).is_ok_and(|now| now == *hash)
    };
    let changed = record.inputs.iter().filter(|(_, files)| !files.iter().all(is_same));
    record.outdated = changed.map(|(name, _)| name.clone()).collect();
    let program: Program = serde_json::from_value(record.program.clone()).unwrap_or_default();
    record.caveat = program.change(registry)?.map(|reason| {
        format!(
            "the verdicts under the alternatives are from an earlier --robust, and {reason} since; \
             --robust judges them with the present code"
        )
    });
    Ok(Some(record))
}

/// By alternative, the files that it reads and the experiment itself does not: no fingerprint shows their change.
fn files_of_alternatives(plan: &Plan) -> BTreeMap<String, BTreeMap<String, String>> {
    let own: HashSet<_> =
        plan.own().iter().flat_map(Planned::files).map(|file| &file.path).collect();
    let from = plan.experiment.source.folder();
    let mut inputs = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (trial, points) in plan.of_trials() {
        for file in points.iter().flat_map(Planned::files).filter(|file| !own.contains(&file.path))
        {
            let path = file.path.strip_prefix(&from).unwrap_or(&file.path).to_string_lossy();
            let files = inputs.entry(trial.alternative().name()).or_default();
            files.insert(path.into_owned(), file.sha256.clone());
        }
    }
    inputs
}

/// The runs that decide a claim. `points` are in the order of their sweeps and places.
fn evidence(claim: &ClaimSpec, points: &[Planned]) -> impl Iterator<Item = RunKey> {
    claim.measured().flat_map(|id| {
        let at = points.partition_point(|point| (point.sweep, point.index) < (id.sweep, id.point));
        points[at].keys()
    })
}
