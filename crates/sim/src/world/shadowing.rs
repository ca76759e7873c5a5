//! Log-normal shadowing. A pair's draw follows from the squares in which its two nodes stand, so it is
//! the same in both directions, lasts while they stay, and takes no memory.

use super::random::mix;
use super::{NodeId, Purpose, Stream};
use crate::scenario::Shadowing;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::sync::LazyLock;

const LEVELS: usize = 1 << 14;

/// The middles of equally likely slices of a standard Gaussian, the positive half only.
static DEVIATIONS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let mut deviation = 0.0;
    let mut all = Vec::new();
    for level in 0..LEVELS / 2 {
        let wanted = (level as f64 + 0.5) / LEVELS as f64;
        // Newton's method, from the slice before.
        for _ in 0..6 {
            let density = libm::exp(-deviation * deviation / 2.0) / TAU.sqrt();
            deviation += (wanted - libm::erf(deviation * FRAC_1_SQRT_2) / 2.0) / density;
        }
        all.push(deviation);
    }
    all
});

pub(super) struct Shadows {
    key: u64,
    size: f64,
    /// The squares of the factors on a range, each as likely.
    stretches: Vec<f64>,
}

impl Shadows {
    pub(super) fn new(law: Shadowing, seed: u64) -> Self {
        let mut stretches = Vec::with_capacity(LEVELS);
        for &deviation in DEVIATIONS.iter() {
            let stretch = law.stretch(2.0 * deviation);
            stretches.extend([stretch, 1.0 / stretch]);
        }
        Self { key: Stream::new(seed, Purpose::Shadowing, 0).key(), size: law.size, stretches }
    }

    /// Stands for the node in its square.
    pub(super) fn spot(&self, node: NodeId, x: f64, y: f64) -> u64 {
        let square = |coordinate: f64| (coordinate / self.size) as u64;
        mix(mix(mix(self.key, node.into()), square(x)), square(y))
    }

    #[inline]
    pub(super) fn squared_stretch(&self, spot: u64, other_spot: u64) -> f64 {
        self.stretches[mix(spot ^ other_spot, 0) as usize % LEVELS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slices_are_a_gaussians_and_lie_within_the_cut() {
        assert!((DEVIATIONS[(0.475 * LEVELS as f64) as usize] - 1.96).abs() < 0.001);
        assert!((4.0..Shadowing::CUT).contains(&DEVIATIONS[LEVELS / 2 - 1]));
    }
}
