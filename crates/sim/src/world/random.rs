//! Seeded random streams, one for each purpose.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Keeps the draws of one mechanism from shifting those of another. The numbers are part of every result.
#[derive(Clone, Copy)]
pub enum Purpose {
    Movement = 1,
    Straying = 2,
    Ranges = 3,
    Churn = 4,
    Requests = 5,
    Periods = 6,
    Updates = 7,
    Sizes = 8,
    Behaviour = 9,
    Resources = 10,
    Replacement = 11,
    Scheme = 12,
    Channel = 13,
    Beacons = 14,
    Members = 15,
    AddedNodes = 16,
    Interests = 17,
    Shifts = 18,
    Lifetimes = 19,
    Shadowing = 20,
    Preload = 21,
}

/// A random number that follows from two others, where a stream for each case would cost too much.
/// It is the last step of SplitMix64.
#[inline]
pub(super) fn mix(key: u64, value: u64) -> u64 {
    let mut bits = key ^ value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

#[derive(Clone)]
pub struct Stream(ChaCha8Rng);

impl Stream {
    pub fn new(seed: u64, purpose: Purpose, index: u64) -> Self {
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_exact_mut(8).zip([seed, purpose as u64, index]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform on `0..bound`, with a bias below 2⁻³².
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u32
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// `libm` rather than the platform's logarithm, which differs between CPUs in the last bit.
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.unit())
    }

    /// A key for [`mix`].
    pub(super) fn key(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Standard Gaussian, by Box and Muller's method.
    pub(super) fn gaussian(&mut self) -> f64 {
        self.exponential(2.0).sqrt() * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// Standard Gaussian, redrawn beyond two deviations.
    pub(crate) fn cut_gaussian(&mut self) -> f64 {
        loop {
            let value = self.between(-2.0, 2.0);
            if self.unit() < libm::exp(-value * value / 2.0) {
                return value;
            }
        }
    }

    /// Takes a random element out of `pool`, which must not be empty.
    pub(crate) fn take<T>(&mut self, pool: &mut Vec<T>) -> T {
        pool.swap_remove(self.below(pool.len() as u32) as usize)
    }
}
