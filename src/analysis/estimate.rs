//! A mean over seeds, with its Student-t interval.

use statrs::distribution::{ContinuousCDF, StudentsT};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub n: usize,
    pub mean: f64,
    /// `None` for one value.
    pub sd: Option<f64>,
    /// Of the 95 % interval; `None` for one value.
    pub half_width: Option<f64>,
}

impl Estimate {
    pub(crate) fn new(n: usize, mean: f64, sd: Option<f64>) -> Self {
        // A spread at the level of rounding errors is none.
        let sd = sd.filter(|_| n > 1).map(|sd| if sd <= 1e-13 * mean.abs() { 0.0 } else { sd });
        let half_width = sd.map(|sd| critical_t(n - 1) * sd / (n as f64).sqrt());
        Self { n, mean, sd, half_width }
    }

    pub(crate) fn low(&self) -> Option<f64> {
        self.half_width.map(|half| self.mean - half)
    }

    pub(crate) fn high(&self) -> Option<f64> {
        self.half_width.map(|half| self.mean + half)
    }

    /// The same in a unit of this size.
    pub(crate) fn per(self, size: f64) -> Self {
        let scaled = |spread: Option<f64>| spread.map(|spread| spread / size);
        Self {
            n: self.n,
            mean: self.mean / size,
            sd: scaled(self.sd),
            half_width: scaled(self.half_width),
        }
    }
}

/// The mean of the values that are defined, with its 95 % interval.
pub(crate) fn interval(values: &[f64]) -> Option<Estimate> {
    let defined = || values.iter().copied().filter(|value| value.is_finite());
    let n = defined().count();
    let mean = defined().sum::<f64>() / n as f64;
    let squares: f64 = defined().map(|value| (value - mean) * (value - mean)).sum();
    (n > 0).then(|| Estimate::new(n, mean, Some((squares / (n as f64 - 1.0)).sqrt())))
}

pub(super) fn student(freedom: usize) -> StudentsT {
    StudentsT::new(0.0, 1.0, freedom as f64).expect("at least one degree of freedom")
}

/// The 97.5 % quantile of Student's distribution.
fn critical_t(freedom: usize) -> f64 {
    static KNOWN: [OnceLock<f64>; 1000] = [const { OnceLock::new() }; 1000];
    match KNOWN.get(freedom) {
        Some(known) => *known.get_or_init(|| rounded(student(freedom).inverse_cdf(0.975))),
        // Fisher's expansion, which is exact to ten digits here, where statrs' search is not.
        None => {
            let x = 1.0 / freedom as f64;
            1.959_963_984_54 + x * (2.372_271_230_3 + x * (2.822_498_6 + x * 2.555_85))
        }
    }
}

/// To ten significant digits. statrs uses the platform's `exp` and `ln`, whose last bits vary.
pub(super) fn rounded(value: f64) -> f64 {
    // Counts and their differences are common, and the slowest of all numbers to format.
    if value.fract() == 0.0 && value.abs() < 1e10 {
        return value + 0.0;
    }
    format!("{value:.9e}").parse().unwrap_or(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    #[test]
    fn quantiles_agree_with_scipy() {
        // scipy.stats.t.ppf(0.975, freedom)
        for (freedom, expected) in [
            (1, 12.7062047362),
            (2, 4.30265272975),
            (9, 2.2621571628),
            (99, 1.98421695159),
            (999, 1.96234146113),
            (1000, 1.96233908083),
            (1000000, 1.95996635681),
        ] {
            assert!((critical_t(freedom) / expected - 1.0).abs() < 1e-9, "{freedom}");
        }
    }

    #[test]
    fn one_value_has_no_interval_and_undefined_values_are_skipped() {
        assert_eq!(interval(&[]), None);
        assert_eq!(interval(&[f64::NAN]), None);
        assert_eq!(
            interval(&[f64::NAN, 3.0]),
            Some(Estimate { n: 1, mean: 3.0, sd: None, half_width: None })
        );
        assert_eq!(interval(&[0.1; 7]).and_then(|constant| constant.sd), Some(0.0));
    }

    #[test]
    fn the_interval_covers_the_true_mean_95_times_in_100() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut unit = move || ((random.next_u64() >> 11) as f64 + 0.5) / (1u64 << 53) as f64;
        let mut normal =
            move || (-2.0 * unit().ln()).sqrt() * (std::f64::consts::TAU * unit()).cos();
        for seeds in [2, 3, 10, 30] {
            let covers = |_: &u32| {
                let sample: Vec<f64> = (0..seeds).map(|_| 5.0 + 2.0 * normal()).collect();
                let estimate = interval(&sample).unwrap();
                (estimate.mean - 5.0).abs() <= estimate.half_width.unwrap()
            };
            let coverage = (0..40_000).filter(covers).count() as f64 / 40_000.0;
            // The coverage's own standard error is 0.0011.
            assert!((coverage - 0.95).abs() < 0.004, "{coverage} with {seeds} seeds");
        }
    }
}
