//! The radios' own time: nanoseconds since a recent epoch. In 32 bits, twice as many fit a vector,
//! and a run takes about half the time.

use crate::world::Time;
use std::ops::{Add, Sub};

/// Signed, since every instruction set compares those.
pub(crate) trait Clock:
    Copy + Ord + From<i32> + Add<Output = Self> + Sub<Output = Self>
{
    const NEVER: Self;
    /// How far the present may be from the epoch, and a planned time from the present.
    const SPAN: Time;

    fn of(nanos: Time) -> Self;

    fn nanos(self) -> Time;
}

macro_rules! clock {
    ($integer:ty) => {
        impl Clock for $integer {
            const NEVER: Self = Self::MAX;
            const SPAN: Time = Self::MAX as Time / 2;

            #[inline]
            fn of(nanos: Time) -> Self {
                nanos as Self
            }

            #[inline]
            fn nanos(self) -> Time {
                self as Time
            }
        }
    };
}

clock!(i32);
clock!(i64);
