//! The schemes and policies that a program starts with.

pub(crate) use hopsweep_schemes::built_in;
pub(crate) use hopsweep_sim::{Entry, Registry, bound, check_name};

pub(crate) fn registry() -> Registry {
    Registry::new(built_in().into_iter().map(|(entry, _)| entry).chain([bound::entry()]))
}

/// A warning where a crate's profile optimises `hopsweep` and not its inner crates.
pub(crate) fn slow_build() -> Option<String> {
    (hopsweep_sim::OPT_LEVEL == "0" && env!("OPT_LEVEL") != "0").then(|| {
        "the simulator was built unoptimised, and is many times slower than it could be; \
         in your Cargo.toml, add hopsweep-sim, hopsweep-schemes and hopsweep-traces beside hopsweep \
         under each [profile.*.package], as in hopsweep-sim = { opt-level = 3 }"
            .to_owned()
    })
}
