//! What a run is stored under: everything that decides its result.

use super::simulator;
use crate::Error;
use crate::experiment::Point;
use crate::schemes::{Entry, bound};
use serde::Serialize;
use sha2::{Digest as _, Sha256};

pub(super) type Digest = [u8; 16];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RunKey {
    pub point: Digest,
    pub seed: u64,
}

/// A run to simulate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Job {
    /// The index in the plan's points.
    pub point: usize,
    pub key: RunKey,
    pub world: Digest,
    pub kind: JobKind,
    /// Roughly proportional to the time that it takes.
    pub cost: u64,
}

/// The estimated costs of the runs of one kind err by about the same factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JobKind {
    /// A hash of its name.
    pub scheme: u32,
    pub sends_packets: bool,
}

/// Of the scenario, the content of its input files and the code that simulates it.
pub(super) fn point_digest(point: &Point, scheme: &Entry) -> Result<Digest, Error> {
    let mut code = simulator::SHARED_HASH.clone() + simulator::hash(&scheme.fingerprint)?;
    // A user's scheme of that name has a fingerprint of its own, and may read more.
    if scheme.name == bound::NAME && scheme.fingerprint == bound::entry().fingerprint {
        return Ok(digest(&bound::parameters(&point.scenario), point, code.as_bytes()));
    }
    for policy in scheme.policies_in(&point.scenario) {
        code += simulator::hash(&policy.fingerprint)?;
    }
    Ok(digest(&point.scenario, point, code.as_bytes()))
}

/// Equal for points that can share a recorded world at each seed.
pub(super) fn world_digest(point: &Point) -> Digest {
    digest(&point.scenario.setting, point, &[])
}

fn digest(parameters: &impl Serialize, point: &Point, code: &[u8]) -> Digest {
    let mut hasher = Sha256::new_with_prefix(code);
    hasher.update(serde_json::to_vec(parameters).expect("parameters are plain data"));
    for file in &point.inputs.files {
        hasher.update(file.content_digest);
    }
    let hash = hasher.finalize();
    std::array::from_fn(|index| hash[index])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::{Experiment, Origin, Overrides, Source};
    use hopsweep_sim::Fingerprint;
    use hopsweep_sim::policy::PolicyEntry;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// The digests of `lru` and of a policy that is made here, and how often that one was asked for.
    /// `sweep` ends with the key that takes the two.
    fn with_made_policy(sweep: &str, version: &str) -> ([Digest; 2], usize) {
        let mut registry = crate::schemes::registry();
        let lru = registry.policies().find(|policy| policy.name == "lru").unwrap().clone();
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = calls.clone();
        registry.register_policy(PolicyEntry {
            name: format!("made-{}", 1 + 1),
            about: String::new(),
            options: Vec::new(),
            fingerprint: Fingerprint::Text(version.to_owned()),
            evictor: Arc::new(move |scenario| {
                counter.fetch_add(1, Ordering::Relaxed);
                (lru.evictor)(scenario)
            }),
        });
        let text = format!("seeds = 3\ntime.duration = 5\n{sweep} = ['lru', 'made-2']");
        let source = Source { name: "e".to_owned(), origin: Origin::Memory, text };
        let experiment = Experiment::load(&source, &Overrides::default(), &registry).unwrap();
        crate::sweep::run_in_memory(&experiment, &registry).unwrap();
        let scheme = registry.get("group").unwrap();
        let digests =
            [0, 1].map(|at| point_digest(&experiment.sweeps[0].points[at], scheme).unwrap());
        (digests, calls.load(Ordering::Relaxed))
    }

    #[test]
    fn a_policy_made_at_run_time_runs_and_is_stored_under_its_own_fingerprint() {
        let sweep = "[sweep.s]\ncache.policy";
        let (first, calls) = with_made_policy(sweep, "1");
        assert_eq!(calls, 3);
        assert_eq!(with_made_policy(sweep, "1").0, first);
        let (second, _) = with_made_policy(sweep, "2");
        assert!(second[0] == first[0] && second[1] != first[1]);
    }

    #[test]
    fn the_fingerprint_of_a_class_policy_is_part_of_the_key() {
        let sweep = "class.few.count = 2\n[sweep.s]\nclass.few.cache.policy";
        let (first, _) = with_made_policy(sweep, "1");
        assert_eq!(with_made_policy(sweep, "1").0, first);
        let (second, _) = with_made_policy(sweep, "2");
        assert!(second[0] == first[0] && second[1] != first[1]);
    }
}
