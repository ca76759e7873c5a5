//! Simulated time as schemes see it.

use crate::world::{NEVER, nanos, seconds};
use std::ops::{Add, Mul, Sub};

/// An instant since the start of the run, or a span. It is whole nanoseconds, so sums and ties are exact.
///
/// Sums stop at [`Time::NEVER`], and differences at [`Time::ZERO`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub(crate) u64);

impl Time {
    /// The start of the run, or no time at all.
    pub const ZERO: Self = Self(0);
    /// Later than any event.
    pub const NEVER: Self = Self(NEVER);

    /// Rounds to the nearest nanosecond.
    #[inline]
    pub fn from_seconds(seconds: f64) -> Self {
        Self(nanos(seconds))
    }

    /// In seconds.
    #[inline]
    pub fn seconds(self) -> f64 {
        seconds(self.0)
    }

    /// From whole nanoseconds.
    #[inline]
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// In whole nanoseconds.
    #[inline]
    pub const fn nanos(self) -> u64 {
        self.0
    }
}

impl Add for Time {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Time {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u32> for Time {
    type Output = Self;

    #[inline]
    fn mul(self, times: u32) -> Self {
        Self(self.0.saturating_mul(times.into()))
    }
}
