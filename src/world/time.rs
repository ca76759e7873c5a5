//! Simulated time. It is whole nanoseconds, so that sums and ties are exact.

pub(crate) type Time = u64;

/// Later than any event.
pub(crate) const NEVER: Time = Time::MAX;

#[inline]
pub(crate) fn nanos(seconds: f64) -> Time {
    (seconds * 1e9 + 0.5) as Time
}

#[inline]
pub(crate) fn seconds(time: Time) -> f64 {
    time as f64 / 1e9
}
