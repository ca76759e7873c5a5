//! Tests of whether paired differences are centred on zero, and Holm's correction.

use super::estimate::{interval, rounded, student};
use crate::experiment::{LEVEL, Test};
use statrs::distribution::ContinuousCDF;

/// Up to this many pairs, the signed-rank distribution is counted out.
const EXACT_UP_TO: usize = 50;

/// One-sided p values: small `above` shows a centre above zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub(crate) fn two_sided(self) -> f64 {
        (2.0 * self.below.min(self.above)).min(1.0)
    }
}

/// `None` for fewer than two differences.
pub(crate) fn tails(test: Test, differences: &[f64]) -> Option<Tails> {
    let estimate = interval(differences)?;
    let sd = estimate.sd?;
    let tails = if test == Test::Wilcoxon {
        signed_rank(differences)
    } else if sd == 0.0 {
        // t would be infinite, and claim certainty from as few as two seeds.
        let shown = |holds: bool| if holds { all_one_sign(estimate.n) } else { 1.0 };
        Tails { below: shown(estimate.mean < 0.0), above: shown(estimate.mean > 0.0) }
    } else {
        let t = estimate.mean / sd * (estimate.n as f64).sqrt();
        let tail = student(estimate.n - 1).sf(t.abs());
        let (below, above) = if t < 0.0 { (tail, 1.0 - tail) } else { (1.0 - tail, tail) };
        Tails { below, above }
    };
    let kept = |p: f64| rounded(p.clamp(1e-300, 1.0));
    Some(Tails { below: kept(tails.below), above: kept(tails.above) })
}

/// The chance that so many fair coins all show heads: the sign test's one-sided p.
pub(crate) fn all_one_sign(count: usize) -> f64 {
    libm::exp2(-(count as f64))
}

fn signed_rank(differences: &[f64]) -> Tails {
    let mut sorted: Vec<f64> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that the mean rank of a tie is a whole number.
    let mut ranks = Vec::with_capacity(sorted.len());
    for tie in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tie.len() + 1;
        ranks.extend(tie.iter().map(|_| rank));
    }
    let mut positive = 0;
    for (&rank, &difference) in ranks.iter().zip(&sorted) {
        if difference > 0.0 {
            positive += rank;
        }
    }
    let total: usize = ranks.iter().sum();
    if ranks.len() > EXACT_UP_TO {
        let variance: f64 = ranks.iter().map(|&rank| rank as f64 * rank as f64 / 4.0).sum();
        let z = (positive as f64 - total as f64 / 2.0) / (2.0 * variance).sqrt();
        return Tails { below: libm::erfc(-z) / 2.0, above: libm::erfc(z) / 2.0 };
    }
    // The number of sign patterns that give each sum.
    let mut patterns = vec![0_u64; total + 1];
    patterns[0] = 1;
    for &rank in &ranks {
        for sum in (rank..=total).rev() {
            patterns[sum] += patterns[sum - rank];
        }
    }
    let chance = |counts: &[u64]| counts.iter().sum::<u64>() as f64 * all_one_sign(ranks.len());
    Tails { below: chance(&patterns[..=positive]), above: chance(&patterns[positive..]) }
}

/// Holm's step-down correction. Tests that have no p are not counted in the family.
pub(crate) fn holm(family: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut order: Vec<(f64, usize)> = Vec::new();
    for (at, &p) in family.iter().enumerate() {
        if let Some(p) = p {
            order.push((p, at));
        }
    }
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut corrected = vec![None; family.len()];
    let mut highest = 0.0_f64;
    for (rank, &(p, at)) in order.iter().enumerate() {
        highest = highest.max(p * (order.len() - rank) as f64);
        corrected[at] = Some(highest.min(1.0));
    }
    corrected
}

/// Which tests of a family are significant after the correction.
pub(crate) fn significant(family: &[Option<f64>]) -> Vec<bool> {
    holm(family).into_iter().map(|p| p.is_some_and(|p| p < LEVEL)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNTIED: [f64; 10] = [0.8, -0.3, 1.9, 0.4, 1.1, -0.7, 2.4, 0.9, 0.2, 1.5];
    const TIED: [f64; 11] = [1.0, -1.0, 2.0, 2.0, 0.0, 3.0, -2.0, 4.0, 4.0, 5.0, 0.0];

    fn assert_p(test: Test, differences: &[f64], below: f64, above: f64) {
        let tails = tails(test, differences).unwrap();
        let close = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-8;
        assert!(close(tails.below, below) && close(tails.above, above), "{tails:?}");
    }

    fn many() -> Vec<f64> {
        (0..80).map(|i| f64::from(i * 37 % 23 - 9)).collect()
    }

    #[test]
    fn the_t_test_agrees_with_scipy() {
        // ttest_1samp(differences, 0, alternative="less" and "greater")
        assert_p(Test::T, &UNTIED, 0.98769004578, 0.0123099542202);
        assert_p(Test::T, &TIED, 0.981782921203, 0.0182170787974);
        assert_p(Test::T, &many(), 0.989707305991, 0.010292694009);
        assert_p(Test::T, &[-10.0, -10.1, -9.9, -10.05], 8.5493866323e-08, 0.999999914506);
    }

    #[test]
    fn the_signed_rank_test_agrees_with_scipy() {
        // wilcoxon(differences, alternative=...): exact, by all permutations, and asymptotic
        assert_p(Test::Wilcoxon, &UNTIED, 0.990234375, 0.013671875);
        assert_p(Test::Wilcoxon, &TIED, 0.986328125, 0.025390625);
        assert_p(Test::Wilcoxon, &many(), 0.986555823214, 0.0134441767861);
    }

    #[test]
    fn degenerate_samples_give_no_certainty() {
        for test in [Test::T, Test::Wilcoxon] {
            let p = |differences: &[f64]| tails(test, differences).map(Tails::two_sided);
            assert_eq!((p(&[]), p(&[1.0])), (None, None));
            assert_eq!(p(&[0.0; 10]), Some(1.0));
            assert_eq!(p(&[0.3 - 0.2, 0.4 - 0.3]), Some(0.5));
            assert_eq!(p(&[-2.0; 5]), Some(0.0625));
        }
    }

    #[test]
    fn holm_steps_down_and_never_falls() {
        let family = [Some(0.25), Some(0.0625), None, Some(0.015625), Some(0.078125)];
        assert_eq!(holm(&family), [Some(0.25), Some(0.1875), None, Some(0.0625), Some(0.1875)]);
        assert_eq!(holm(&[Some(0.6), Some(0.7)]), [Some(1.0), Some(1.0)]);
    }
}
