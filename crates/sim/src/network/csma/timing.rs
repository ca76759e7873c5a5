//! The intervals and frame lengths of 802.11b (`dsss`, as in ns-2.35) and 802.11a (`ofdm`).

use crate::scenario;
use crate::world::Time;

pub(super) const WIDEST_WINDOW: u16 = 1023;
const MICROSECOND: Time = 1000;
const RTS_BYTES: u32 = 20;
/// A CTS and an ACK are of one length.
const RESPONSE_BYTES: u32 = 14;
/// The IP header, the MAC header with four addresses, and the checksum.
const DATA_HEADER_BYTES: u32 = 20 + 30 + 4;
/// OFDM puts 16 bits before a frame and 6 after it.
const SERVICE_AND_TAIL_BYTES: f64 = 22.0 / 8.0;

pub(super) struct MacTiming {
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
    /// 2⁴⁰ over the slot, rounded up, since vectors have no division.
    per_slot: u32,
    frames: FrameTimes,
    /// Nanoseconds per byte of a unicast, and of the frames that all must understand.
    data_pace: f64,
    basic_pace: f64,
}

#[derive(Clone, Copy)]
struct FrameTimes {
    preamble: Time,
    /// OFDM sends whole symbols of this length.
    symbol: Option<Time>,
}

impl FrameTimes {
    fn of(self, bytes: u32, pace: f64) -> Time {
        let Some(symbol) = self.symbol else {
            return self.preamble + (f64::from(bytes) * pace) as Time;
        };
        let takes = (f64::from(bytes) + SERVICE_AND_TAIL_BYTES) * pace;
        self.preamble + (takes as Time).next_multiple_of(symbol)
    }
}

impl MacTiming {
    pub(super) fn new(radio: &scenario::Radio) -> Self {
        let (microseconds, least_window, basic_rate, symbol) = match radio.timing {
            scenario::Timing::Dsss => ([20, 10, 192], 31, 1e6, None),
            scenario::Timing::Ofdm => ([9, 16, 20], 15, 6e6, Some(4 * MICROSECOND)),
        };
        let [slot, sifs, preamble] = microseconds.map(|count| count * MICROSECOND);
        let frames = FrameTimes { preamble, symbol };
        let basic_pace = 8e9 / radio.bandwidth.min(basic_rate);
        let response = frames.of(RESPONSE_BYTES, basic_pace);
        let difs = sifs + 2 * slot;
        Self {
            slot,
            sifs,
            difs,
            eifs: sifs + response + difs,
            round_trip: 4 * MICROSECOND,
            rts: frames.of(RTS_BYTES, basic_pace),
            response,
            least_window,
            per_slot: (1u64 << 40).div_ceil(slot) as u32,
            frames,
            data_pace: 8e9 / radio.bandwidth,
            basic_pace,
        }
    }

    pub(super) fn data(&self, bytes: u32, broadcast: bool) -> Time {
        let pace = if broadcast { self.basic_pace } else { self.data_pace };
        self.frames.of(bytes + DATA_HEADER_BYTES, pace)
    }

    /// Rounds down to a multiple of the slot; exact for the length of any back-off.
    #[inline(always)]
    pub(super) fn whole_slots(&self, nanos: u32) -> u32 {
        let slots = (u64::from(nanos) * u64::from(self.per_slot)) >> 40;
        (slots as u32).wrapping_mul(self.slot as u32)
    }

    /// No station plans further ahead than this, if no packet is larger than `bytes`.
    pub(super) fn horizon(&self, bytes: u32) -> Time {
        let exchange = [self.rts, self.response, self.data(bytes, true), self.response];
        let waits =
            3 * self.sifs + self.round_trip + self.difs + Time::from(WIDEST_WINDOW) * self.slot;
        exchange.into_iter().chain([self.eifs]).fold(waits, Time::saturating_add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Breaks, Buffering, Link, Radio, Routing};

    fn timing(timing: scenario::Timing) -> MacTiming {
        MacTiming::new(&Radio {
            replies: crate::scenario::Replies::Scheme,
            bandwidth: 54e6,
            timing,
            link: Link::Ideal,
            routing: Routing::Shortest,
            breaks: Breaks::Gone,
            buffering: Buffering::Message,
        })
    }

    #[test]
    fn slots_are_counted_as_by_division() {
        for timing in [scenario::Timing::Dsss, scenario::Timing::Ofdm].map(timing) {
            let slot = timing.slot as u32;
            for start in (0..=u32::from(WIDEST_WINDOW)).map(|slots| slots * slot) {
                assert_eq!([start, start + slot - 1].map(|at| timing.whole_slots(at)), [start; 2]);
            }
        }
    }

    #[test]
    fn ofdm_frames_take_the_whole_symbols_of_the_standard() {
        let timing = timing(scenario::Timing::Ofdm);
        // 182, 134 and 12134 bits, at 24, 24 and 216 bits a symbol.
        let frames = [timing.rts, timing.response, timing.data(1460, false)];
        assert_eq!(frames, [20 + 4 * 8, 20 + 4 * 6, 20 + 4 * 57].map(|time| time * MICROSECOND));
    }
}
