//! The choice of the test behind every p value.

/// A test is significant below this p.
pub(crate) const LEVEL: f64 = 0.05;

pub(crate) const TESTS: &[(&str, Test)] = &[("t", Test::T), ("wilcoxon", Test::Wilcoxon)];

// Its `Debug` text is hashed into stored `robustness.json` files, and must not change.
/// The test behind every p value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Test {
    /// Student's paired t test
    #[default]
    T,
    /// Wilcoxon's signed-rank test
    Wilcoxon,
}

impl Test {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Test::T => "paired t test",
            Test::Wilcoxon => "Wilcoxon signed-rank test",
        }
    }

    /// The fewest seeds with which a two-sided p can stay below the level among so many tests.
    pub(crate) fn seeds_needed(self, tests: usize) -> u64 {
        match self {
            Test::T => 2,
            // The signed-rank test's least p is that of all differences having one sign.
            Test::Wilcoxon => libm::log2(2.0 * tests as f64 / LEVEL).floor() as u64 + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_signed_rank_test_needs_a_seed_more_for_twice_the_tests() {
        // 2/2^6 = 0.031 and 2/2^5 = 0.063; 40 * 2/2^11 = 0.039 and 40 * 2/2^10 = 0.078.
        assert_eq!([1, 2, 40, 80].map(|tests| Test::Wilcoxon.seeds_needed(tests)), [6, 7, 11, 12]);
    }
}
