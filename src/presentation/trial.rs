//! The claims of a file under each alternative to its values.

use super::Presentation;
use super::claim::ClaimSpec;
use crate::experiment::{Alternative, Experiment};
use crate::{Error, schemes::Registry};

/// The file as it would be with one alternative as its value.
pub(crate) struct Trial {
    pub experiment: Experiment,
    /// Has only the claims that are to be judged again.
    pub presentation: Presentation,
}

impl Trial {
    /// A trial for each alternative. Without `--robust` there are none, and the alternatives are only checked.
    pub(crate) fn all(
        experiment: &mut Experiment,
        presentation: &Presentation,
        registry: &Registry,
    ) -> Result<Vec<Self>, Error> {
        let claims = presentation.claims.iter();
        let tried = claims.filter(|claim| claim.exempt_sweep(experiment).is_none());
        let ids: Vec<&String> = tried.map(|claim| &claim.id).collect();
        if !experiment.overrides.robust || ids.is_empty() {
            experiment.check_alternatives(registry)?;
            return Ok(Vec::new());
        }
        let (mut trials, mut warnings) = (Vec::new(), Vec::new());
        let changed = experiment.under_each_alternative(registry)?;
        for (alternative, changed) in experiment.alternatives().zip(changed) {
            let mut skipped = Vec::new();
            let mut presentation = Presentation::of_claims(&changed, registry, &mut skipped)
                .map_err(|problem| experiment.refusal(alternative, &problem))?;
            presentation.claims.retain(|claim| ids.contains(&&claim.id));
            if presentation.claims.len() < ids.len() {
                let name = alternative.name();
                warnings.extend(
                    skipped.iter().map(|why| format!("under the alternative {name}: {why}")),
                );
            }
            trials.push(Self { experiment: changed, presentation });
        }
        experiment.warnings.append(&mut warnings);
        Ok(trials)
    }

    pub(crate) fn alternative(&self) -> &Alternative {
        self.experiment.under.as_ref().expect("a trial is under an alternative")
    }

    pub(crate) fn claims(&self) -> impl Iterator<Item = &ClaimSpec> {
        self.presentation.claims.iter()
    }
}
