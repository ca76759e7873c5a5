//! What a run is stored under: everything that decides its result.

use super::simulator;
use crate::experiment::Point;
use crate::{Error, schemes::Entry};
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
    pub kind: Kind,
    /// Roughly proportional to the time that it takes.
    pub cost: u64,
}

/// The estimated costs of the runs of one kind err by about the same factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    pub scheme: &'static str,
    pub sends_packets: bool,
}

/// Of the scenario, the content of its input files and the code that simulates it.
pub(super) fn point_digest(point: &Point, scheme: &Entry) -> Result<Digest, Error> {
    let mut code = [simulator::SHARED_HASH.as_str(), simulator::scheme_hash(scheme)?].concat();
    if scheme.evicts_by_added_policy(&point.scenario) {
        code += simulator::executable_hash()?;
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
