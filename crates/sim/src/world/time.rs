//! Simulated time. It is whole nanoseconds, so that sums and ties are exact.

pub type Time = u64;

/// Later than any event.
pub const NEVER: Time = Time::MAX;

#[inline]
pub fn nanos(seconds: f64) -> Time {
    (seconds * 1e9 + 0.5) as Time
}

#[inline]
pub fn seconds(time: Time) -> f64 {
    time as f64 / 1e9
}
