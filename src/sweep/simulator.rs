//! Identifies the code that simulates: the shared simulator, its libraries, and each scheme.

use crate::Error;
use crate::scenario::Scenario;
use crate::schemes::{Entry, Registry};
use crate::world::{Purpose, Stream};
use hopsweep_sim::{Fingerprint, LIBRARIES};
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

pub(super) fn hash(fingerprint: &Fingerprint) -> Result<&str, Error> {
    match fingerprint {
        Fingerprint::Text(text) => Ok(text),
        Fingerprint::Executable => executable_hash(),
    }
}

fn executable_hash() -> Result<&'static str, Error> {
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
    /// Those that runs evicted by, unless they are built in.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    policies: BTreeMap<String, String>,
}

impl Program {
    pub(super) fn with<'a>(
        points: impl Iterator<Item = (&'a Entry, &'a Scenario)>,
    ) -> Result<Self, Error> {
        let mut schemes = BTreeMap::new();
        let mut policies = BTreeMap::new();
        for (scheme, scenario) in points {
            schemes.insert(scheme.name.clone(), hash(&scheme.fingerprint)?.to_owned());
            for policy in scheme.policies_in(scenario) {
                policies.insert(policy.name.clone(), hash(&policy.fingerprint)?.to_owned());
            }
        }
        policies.retain(|_, hash| !hash.is_empty());
        Ok(Self {
            name: "hopsweep".to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            simulator: SHARED_HASH.clone(),
            libraries: LIBRARIES.to_owned(),
            schemes,
            policies,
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
        for (name, then) in &self.schemes {
            if !is_unchanged(registry.get(name).map(|scheme| &scheme.fingerprint), then)? {
                changed.push(format!("`{name}`"));
            }
        }
        for (name, then) in &self.policies {
            let policy = registry.policies().find(|policy| policy.name == *name);
            if !is_unchanged(policy.map(|policy| &policy.fingerprint), then)? {
                changed.push(format!("the policy `{name}`"));
            }
        }
        Ok((!changed.is_empty()).then(|| format!("the code of {} has changed", changed.join(", "))))
    }
}

fn is_unchanged(now: Option<&Fingerprint>, then: &str) -> Result<bool, Error> {
    Ok(now.map(hash).transpose()? == Some(then))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_build_finds_every_built_in_scheme_and_the_libraries() {
        for scheme in hopsweep_schemes::built_in().iter().map(|(scheme, _)| scheme) {
            assert!(
                hopsweep_schemes::source_hash(&scheme.name).is_some(),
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
