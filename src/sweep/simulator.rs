//! Identifies the code that simulates: the shared simulator, its libraries, and each scheme.

use crate::world::{Purpose, Stream};
use crate::{Error, scenario::Scenario, schemes::Entry, schemes::Registry};
use hopsweep_schemes::source_hash;
use hopsweep_sim::LIBRARIES;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::{collections::BTreeMap, fs::File, io, sync::LazyLock};

/// Of all that every run depends on.
pub(super) static SHARED_HASH: LazyLock<String> = LazyLock::new(|| {
    let mut hasher = Sha256::new_with_prefix(hopsweep_sim::SOURCE_HASH);
    hasher.update(hopsweep_schemes::SHARED_HASH);
    hasher.update(LIBRARIES);
    // A build cannot always tell which lock file it follows, so what the libraries compute counts too.
    let mut random = Stream::new(0, Purpose::Movement, 0);
    for _ in 0..2000 {
        let x = random.between(0.0, 20.0);
        for result in
            [x, libm::log(x), libm::exp(-x), libm::pow(x, -0.8), libm::hypot(x, 3.0), libm::cos(x)]
        {
            hasher.update(result.to_le_bytes());
        }
    }
    format!("{:x}", hasher.finalize())
});

/// Of what only this scheme's runs depend on.
pub(super) fn scheme_hash(scheme: &Entry) -> Result<&'static str, Error> {
    if !scheme.built_in {
        return executable_hash();
    }
    // A scheme that the build did not find on its own is part of the shared hash.
    Ok(source_hash(scheme.name).unwrap_or(""))
}

/// A user's scheme or policy has no source that we could see, so any rebuild counts as a change.
pub(super) fn executable_hash() -> Result<&'static str, Error> {
    static HASH: LazyLock<io::Result<String>> = LazyLock::new(|| {
        // This is the running code even when a newer build has taken its place.
        let mut file =
            File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
        let mut hasher = Sha256::new();
        io::copy(&mut file, &mut hasher)?;
        Ok(format!("{:x}", hasher.finalize()))
    });
    HASH.as_deref().map_err(|error| {
        Error::failed(format!(
            "cannot read this program's own file to identify its schemes: {error}"
        ))
    })
}

/// What made a folder's runs, as its manifest has it. The first release wrote only the first three.
#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Program {
    name: String,
    version: String,
    simulator: String,
    libraries: String,
    schemes: BTreeMap<String, String>,
    /// Of the executable, if a run evicted by a policy that the program added.
    #[serde(skip_serializing_if = "Option::is_none")]
    added_policies: Option<String>,
}

impl Program {
    pub(super) fn with<'a>(
        points: impl Iterator<Item = (&'a Entry, &'a Scenario)>,
    ) -> Result<Self, Error> {
        let mut hashes = BTreeMap::new();
        let mut added_policies = None;
        for (scheme, scenario) in points {
            if scheme.evicts_by_added_policy(scenario) {
                added_policies = Some(executable_hash()?.to_owned());
            }
            if !hashes.contains_key(scheme.name) {
                hashes.insert(scheme.name.to_owned(), scheme_hash(scheme)?.to_owned());
            }
        }
        Ok(Self {
            name: "hopsweep".to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            simulator: SHARED_HASH.clone(),
            libraries: LIBRARIES.to_owned(),
            schemes: hashes,
            added_policies,
        })
    }

    /// Why the running program cannot stand for this one's runs; `None` if it can.
    pub(super) fn change(&self, registry: &Registry) -> Result<Option<String>, Error> {
        if self.simulator != *SHARED_HASH {
            let short = |hash: &str| hash.chars().take(8).collect::<String>();
            let (then, now) = if self.libraries.is_empty() || self.libraries == LIBRARIES {
                let version = env!("CARGO_PKG_VERSION");
                (
                    format!("{}, source {}", self.version, short(&self.simulator)),
                    format!("{version}, source {}", short(&SHARED_HASH)),
                )
            } else {
                (self.libraries.clone(), LIBRARIES.to_owned())
            };
            return Ok(Some(format!("the simulator has changed (from {then} to {now})")));
        }
        let mut changed = Vec::new();
        for (name, hash) in &self.schemes {
            if registry.get(name).map(scheme_hash).transpose()? != Some(hash) {
                changed.push(format!("`{name}`"));
            }
        }
        if let Some(hash) = &self.added_policies
            && hash != executable_hash()?
        {
            changed.push("the program's own policies".to_owned());
        }
        Ok((!changed.is_empty()).then(|| format!("the code of {} has changed", changed.join(", "))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_build_finds_every_built_in_scheme_and_the_libraries() {
        for scheme in crate::schemes::registry().iter() {
            assert!(
                source_hash(scheme.name).is_some(),
                "see `scheme_module` in crates/source-hash for {}",
                scheme.name
            );
        }
        assert!(
            LIBRARIES.starts_with("libm 0.") && LIBRARIES.contains("rand_chacha 0."),
            "{LIBRARIES}"
        );
    }
}
