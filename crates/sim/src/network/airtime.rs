//! How long the `ideal` link takes to send something.

use crate::observer::Burst;
use crate::scenario::{Radio, Timing};
use crate::world::Time;

/// The most payload that one fragment carries.
pub const FRAGMENT_BYTES: u32 = 1460;
/// The IP and MAC headers of a fragment.
pub(crate) const HEADER_BYTES: u32 = 48;

/// The packets that carry so many bytes.
#[inline]
pub(crate) fn burst_of(payload: u32) -> Burst {
    let packets = u64::from(payload.saturating_sub(1) / FRAGMENT_BYTES + 1);
    Burst { packets, bytes: u64::from(payload) + packets * u64::from(HEADER_BYTES) }
}

#[derive(Clone, Copy)]
pub(crate) struct Airtime {
    unicast_overhead: Time,
    broadcast_overhead: Time,
    nanos_per_byte: f64,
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
        Self { unicast_overhead, broadcast_overhead, nanos_per_byte: 8e9 / radio.bandwidth }
    }

    #[inline]
    pub(crate) fn of(&self, burst: Burst, is_broadcast: bool) -> Time {
        let overhead = if is_broadcast { self.broadcast_overhead } else { self.unicast_overhead };
        // Through i64, which converts in one instruction.
        let payload = (burst.bytes as i64 as f64 * self.nanos_per_byte + 0.5) as i64 as Time;
        burst.packets * overhead + payload
    }
}
