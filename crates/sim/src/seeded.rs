//! Property tests that try the same cases every time.

use proptest::test_runner::{Config, RngSeed};

/// `HOPSWEEP_FUZZ=N` tries N times as many cases, from the seed N.
pub(crate) fn cases(usual: u32) -> Config {
    let times = std::env::var("HOPSWEEP_FUZZ").map_or(1, |times| times.parse().expect("a count"));
    Config {
        cases: usual.saturating_mul(times),
        rng_seed: RngSeed::Fixed(times.into()),
        failure_persistence: None,
        ..Config::default()
    }
}
