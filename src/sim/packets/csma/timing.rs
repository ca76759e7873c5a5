//! The intervals and frame lengths of 802.11b (`dsss`, as in ns-2.35) and 802.11a (`ofdm`).

use crate::scenario;
use crate::world::Time;

const MICROSECOND: Time = 1000;
const RTS_BYTES: u32 = 20;
/// A CTS and an ACK are of one length.
const RESPONSE_BYTES: u32 = 14;
/// The IP header, the MAC header with four addresses, and the checksum.
const DATA_HEADER_BYTES: u32 = 20 + 30 + 4;

pub struct Timing {
    pub slot: Time,
    pub sifs: Time,
    pub difs: Time,
    /// The wait after a frame that could not be decoded, which leaves room for its ACK.
    pub eifs: Time,
    /// What a timeout allows for the way there and back.
    pub round_trip: Time,
    pub rts: Time,
    pub response: Time,
    pub least_window: u16,
    preamble: Time,
    /// Nanoseconds per byte of a unicast, and of the frames that all must understand.
    data_pace: f64,
    basic_pace: f64,
}

impl Timing {
    pub fn new(radio: &scenario::Radio) -> Self {
        let (microseconds, least_window, basic_rate) = match radio.timing {
            scenario::Timing::Dsss => ([20, 10, 192], 31, 1e6),
            scenario::Timing::Ofdm => ([9, 16, 20], 15, 6e6),
        };
        let [slot, sifs, preamble] = microseconds.map(|count| count * MICROSECOND);
        let basic_pace = 8e9 / radio.bandwidth.min(basic_rate);
        let control = |bytes: u32| preamble + (f64::from(bytes) * basic_pace) as Time;
        let difs = sifs + 2 * slot;
        Self {
            slot,
            sifs,
            difs,
            eifs: sifs + control(RESPONSE_BYTES) + difs,
            round_trip: 4 * MICROSECOND,
            rts: control(RTS_BYTES),
            response: control(RESPONSE_BYTES),
            least_window,
            preamble,
            data_pace: 8e9 / radio.bandwidth,
            basic_pace,
        }
    }

    pub fn data(&self, bytes: u32, broadcast: bool) -> Time {
        let pace = if broadcast { self.basic_pace } else { self.data_pace };
        self.preamble + (f64::from(bytes + DATA_HEADER_BYTES) * pace) as Time
    }
}
