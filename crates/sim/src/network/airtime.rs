//! How long the `ideal` link takes to send something.

use crate::scenario::{Radio, Timing};
use crate::world::Time;

/// The most payload that one fragment carries.
pub const FRAGMENT_BYTES: u32 = 1460;
/// The IP and MAC headers of a fragment.
pub(crate) const HEADER_BYTES: u32 = 48;

/// A message as it goes over the air.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    pub packets: u64,
    /// Headers included.
    pub bytes: u64,
}

impl Burst {
    #[inline]
    pub(crate) fn carrying(payload: u32) -> Self {
        let packets = u64::from(payload.saturating_sub(1) / FRAGMENT_BYTES + 1);
        Self { packets, bytes: u64::from(payload) + packets * u64::from(HEADER_BYTES) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Airtime {
    unicast_overhead: Time,
    broadcast_overhead: Time,
    nanos_per_byte: f64,
    /// The same where it is a whole number, which gives the same times without rounding.
    whole_nanos_per_byte: Option<Time>,
}

impl Airtime {
    pub(crate) fn new(radio: &Radio) -> Self {
        // A broadcast is DIFS, the mean back-off and a preamble. A unicast adds RTS, CTS, ACK and three SIFS.
        let (unicast_overhead, broadcast_overhead) = match radio.timing {
            // 50 + 310 + 192 µs, then 352 + 304 + 304 + 30 µs at 1 Mbit/s.
            Timing::Dsss => (1_542_000, 552_000),
            // 34 + 67.5 + 20 µs, then 52 + 44 + 44 + 48 µs at 6 Mbit/s.
            Timing::Ofdm => (309_500, 121_500),
        };
        let nanos_per_byte = 8e9 / radio.bandwidth;
        let is_whole = nanos_per_byte.fract() == 0.0 && nanos_per_byte <= 1e6;
        let whole_nanos_per_byte = is_whole.then_some(nanos_per_byte as Time);
        Self { unicast_overhead, broadcast_overhead, nanos_per_byte, whole_nanos_per_byte }
    }

    #[inline]
    pub(crate) fn of(&self, burst: Burst, is_broadcast: bool) -> Time {
        let overhead = if is_broadcast { self.broadcast_overhead } else { self.unicast_overhead };
        let payload = match self.whole_nanos_per_byte {
            Some(nanos) => burst.bytes * nanos,
            // Through i64, which converts in one instruction.
            None => (burst.bytes as i64 as f64 * self.nanos_per_byte + 0.5) as i64 as Time,
        };
        burst.packets * overhead + payload
    }
}
