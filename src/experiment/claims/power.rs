//! Warns before anything runs of tests that cannot reach significance with the file's seeds.

use super::{ClaimSpec, Expectation};
use crate::experiment::paired_test::Test;
use crate::experiment::{Experiment, PointId};
use crate::problem::counted;

fn seeds_of(experiment: &Experiment, sweep: usize) -> u64 {
    experiment.sweeps[sweep].seeds.max
}

pub(crate) fn warnings(experiment: &Experiment) -> Vec<String> {
    let test = experiment.test;
    let mut warnings = Vec::new();
    let mut with_one_seed = Vec::new();
    for claim in &experiment.claims {
        let seeds = claim.checks.iter().map(|check| seeds_of(experiment, check.sweep)).min();
        match seeds {
            Some(1) if test == Test::T => with_one_seed.push(claim.id.as_str()),
            Some(seeds) => warnings.extend(of_claim(claim, test, seeds)),
            None => {}
        }
    }
    if !with_one_seed.is_empty() {
        warnings.push(format!(
            "claim {}: no test can reach significance with 1 seed; it needs at least 2 seeds",
            with_one_seed.join(", ")
        ));
    }
    if test == Test::Wilcoxon {
        for sweep in 0..experiment.sweeps.len() {
            warnings.extend(of_sweep(experiment, sweep));
        }
    }
    warnings
}

fn of_claim(claim: &ClaimSpec, test: Test, seeds: u64) -> Option<String> {
    let (tests, to_hold) = match claim.expectation {
        Expectation::Differs { .. } => (claim.checks.len(), test.seeds_needed(1)),
        Expectation::Equal { .. } => {
            let most = claim.checks.iter().map(|check| check.operands.len()).max()?;
            // Equivalence takes one-sided tests, whose least p is half as large.
            (claim.checks.len() * most * (most - 1) / 2, (test.seeds_needed(1) - 1).max(2))
        }
    };
    let needed = test.seeds_needed(tests);
    if seeds >= needed {
        return None;
    }
    let consequence = if seeds < to_hold {
        "can neither hold nor be refuted"
    } else {
        "can hold as a whole, but no point of it can be refuted"
    };
    Some(format!(
        "claim {}: with {} the {} cannot reach significance after Holm's correction \
         over {tests} tests, so the claim {consequence}; it needs {needed} seeds",
        claim.id,
        counted(seeds as usize, "seed"),
        test.title()
    ))
}

/// Of the comparisons between a sweep's rivals.
fn of_sweep(experiment: &Experiment, sweep: usize) -> Option<String> {
    let points: Vec<PointId> = experiment.points_of(sweep).collect();
    let rivals = experiment.grouped(&points, &[experiment.sweeps[sweep].rivals.key]).len();
    let pairs = rivals * (rivals - 1) / 2;
    let seeds = seeds_of(experiment, sweep);
    let needed = Test::Wilcoxon.seeds_needed(pairs.max(1));
    if pairs == 0 || seeds >= needed {
        return None;
    }
    Some(format!(
        "sweep {}: with {} no p_holm in comparisons.csv can reach significance under \
         the {}; it needs {needed} seeds",
        experiment.sweeps[sweep].name,
        counted(seeds as usize, "seed"),
        Test::Wilcoxon.title()
    ))
}
