//! Judges the claims under each alternative, once the runs of `--robust` are there.

use super::key::RunKey;
use super::plan::{self, Plan, Planned};
use super::store::StoredRuns;
use crate::Error;
use crate::analysis::robustness::Record;
use crate::analysis::{Results, verdict::Judgement};
use crate::presentation::claim::ClaimSpec;

/// `own` holds the results of the file as it stands.
pub(super) fn judge(plan: &Plan, stored: &StoredRuns, own: &Results) -> Result<Record, Error> {
    let claims = &own.presentation.claims;
    let mut record = Record::new(claims.iter().map(|claim| Judgement::new(claim, own)), own);
    for (trial, points) in plan.of_trials() {
        let runs = plan::runs(points, stored);
        let results =
            Results::new(&trial.experiment, &trial.presentation, &runs).map_err(Error::failed)?;
        for claim in trial.claims() {
            let mut as_it_stands = claims.iter().filter(|known| known.id == claim.id);
            let affects =
                as_it_stands.any(|known| !evidence(known, plan.own()).eq(evidence(claim, points)));
            record.add(trial.alternative(), &Judgement::new(claim, &results), affects);
        }
    }
    Ok(record)
}

/// The runs that decide a claim. `points` are in the order of their sweeps and places.
fn evidence(claim: &ClaimSpec, points: &[Planned]) -> impl Iterator<Item = RunKey> {
    claim.measured().flat_map(|id| {
        let at = points.partition_point(|point| (point.sweep, point.index) < (id.sweep, id.point));
        points[at].keys()
    })
}
