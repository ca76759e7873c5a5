//! Whether a sample is too skewed for Student's interval.

use super::estimate::{interval, rounded, student};
use statrs::distribution::ContinuousCDF;

/// The third standardised moment; 0 for a sample without spread.
pub(super) fn skewness(sample: &[f64]) -> f64 {
    let Some(estimate) = interval(sample).filter(|estimate| estimate.sd > Some(0.0)) else {
        return 0.0;
    };
    let moment = |power: f64| {
        let terms = sample.iter().map(|value| libm::pow(value - estimate.mean, power));
        terms.sum::<f64>() / sample.len() as f64
    };
    moment(3.0) / libm::pow(moment(2.0), 1.5)
}

/// The seeds with which Student's interval holds its level, by Cochran's rule.
pub(super) fn seeds_for(skewness: f64) -> f64 {
    (25.0 * skewness * skewness).ceil()
}

/// The two-sided p that a normal sample is this lopsided.
pub(super) fn p_of_normal(sample: &[f64]) -> Option<f64> {
    let p = match sample.len() {
        ..5 => return None,
        5..8 => grubbs(sample)?,
        _ => d_agostino(sample),
    };
    Some(rounded(p.clamp(1e-300, 1.0)))
}

fn d_agostino(sample: &[f64]) -> f64 {
    let n = sample.len() as f64;
    let scaled = skewness(sample) * ((n + 1.0) * (n + 3.0) / (6.0 * (n - 2.0))).sqrt();
    let kurtosis = 3.0 * (n * n + 27.0 * n - 70.0) * (n + 1.0) * (n + 3.0)
        / ((n - 2.0) * (n + 5.0) * (n + 7.0) * (n + 9.0));
    let width = (2.0 * (kurtosis - 1.0)).sqrt() - 1.0;
    let z = libm::asinh(scaled * ((width - 1.0) / 2.0).sqrt()) / (libm::log(width) / 2.0).sqrt();
    libm::erfc(z.abs() / std::f64::consts::SQRT_2)
}

/// In a handful of runs, skew shows as one outlier.
fn grubbs(sample: &[f64]) -> Option<f64> {
    let estimate = interval(sample)?;
    let n = sample.len() as f64;
    let furthest = sample.iter().map(|value| (value - estimate.mean).abs()).fold(0.0, f64::max);
    let score = furthest / estimate.sd.filter(|&sd| sd > 0.0)?;
    let rest = ((n - 1.0) * (n - 1.0) - n * score * score).max(1e-12);
    let t = score * (n * (n - 2.0) / rest).sqrt();
    Some(2.0 * n * student(sample.len() - 2).sf(t))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skewness_and_its_test_agree_with_scipy() {
        // scipy.stats.skew and skewtest
        let sample = [0.99, 0.97, 1.0, 0.95, 0.98, 0.41, 0.96, 1.0, 0.93, 0.88];
        assert!((skewness(&sample) + 2.4699916).abs() < 1e-6);
        assert!((p_of_normal(&sample).unwrap() / 1.733120e-04 - 1.0).abs() < 1e-5);
        assert_eq!((skewness(&[0.1; 9]), p_of_normal(&[0.1; 9])), (0.0, Some(1.0)));
    }

    #[test]
    fn one_outlier_among_five_shows_at_grubbs_critical_value() {
        // The tables give 1.715 for five values at 5 %; these have 1.699 and 1.732.
        assert!(p_of_normal(&[-1.0, -1.0, 1.0, 1.0, 6.8]).unwrap() > 0.05);
        assert!(p_of_normal(&[-1.0, -1.0, 1.0, 1.0, 8.7]).unwrap() < 0.05);
    }
}
