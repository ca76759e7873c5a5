//! What a run is stored under: everything that decides its result.

use crate::experiment::Point;
use crate::scenario::{Link, Routing};
use crate::{Error, schemes::Entry};
use serde::Serialize;
use sha2::{Digest as _, Sha256};
use std::{fs::File, io, sync::LazyLock};

pub const SIMULATOR_HASH: &str = env!("HOPSWEEP_SIMULATOR_HASH");

pub type Digest = [u8; 16];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunKey {
    pub point: Digest,
    pub seed: u64,
}

/// Of the scenario, the content of its input files and the code that simulates it.
pub fn point_digest(point: &Point, scheme: &Entry) -> Result<Digest, Error> {
    let own_code = if scheme.built_in { &[][..] } else { executable_hash()? };
    Ok(digest(&point.scenario, point, &[SIMULATOR_HASH.as_bytes(), own_code].concat()))
}

/// Equal for points that can share a recorded world at each seed.
pub fn world_digest(point: &Point) -> Option<Digest> {
    let radio = point.scenario.radio;
    let uses_recording = radio.link == Link::Ideal && radio.routing == Routing::Shortest;
    uses_recording.then(|| digest(&point.scenario.setting, point, &[]))
}

fn digest(parameters: &impl Serialize, point: &Point, code: &[u8]) -> Digest {
    let mut hasher = Sha256::new_with_prefix(code);
    hasher.update(serde_json::to_vec(parameters).expect("parameters are plain data"));
    point.inputs.files.iter().for_each(|file| hasher.update(file.content_digest));
    let hash = hasher.finalize();
    std::array::from_fn(|index| hash[index])
}

/// A user's scheme has no source that we could see, so any rebuild counts as a change.
fn executable_hash() -> Result<&'static [u8], Error> {
    static HASH: LazyLock<io::Result<Vec<u8>>> = LazyLock::new(|| {
        // This is the running code even when a newer build has taken its place.
        let mut file =
            File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
        let mut hasher = Sha256::new();
        io::copy(&mut file, &mut hasher)?;
        Ok(hasher.finalize().to_vec())
    });
    HASH.as_deref().map_err(|error| {
        Error::failed(format!(
            "cannot read this program's own file to identify its schemes: {error}"
        ))
    })
}
