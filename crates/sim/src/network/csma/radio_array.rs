//! 128 radios, as an array for each field, and the loops over them that become vector code.
//!
//! When a frame starts, a radio works out at once when the channel will next be idle, and revises
//! that if another frame comes. So the ends of frames and of reservations cost listeners no events.

use super::channel::{LANES, Signals};
use super::clock::Clock;
use super::timing::MacTiming;
use crate::world::NodeId;
use std::hint::select_unpredictable as select;

pub(super) const ARRAY_SIZE: usize = 128;
pub(super) const GARBLED: NodeId = NodeId::MAX;
/// In place of a back-off, where none is drawn or it has run out.
pub(super) const NO_BACKOFF: i32 = -1;

/// A frame as it goes on the air.
#[derive(Clone, Copy)]
pub(super) struct MacFrame<T> {
    pub from: NodeId,
    pub to: NodeId,
    pub end: T,
    /// How long after its end third parties must keep quiet.
    pub nav: T,
}

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct RadioArray<C, const N: usize = ARRAY_SIZE> {
    pub node: [NodeId; N],
    /// The end of the present step of an exchange, or of the back-off if a packet waits for that.
    pub timer: [C; N],
    /// 1 or 0. The back-off stands still during an exchange.
    pub in_exchange: [u32; N],
    /// What is left of the back-off, counted from a DIFS after `idle_at`.
    pub backoff: [C; N],
    /// From when the channel is idle, if no other frame comes.
    pub idle_at: [C; N],
    /// The part of `idle_at` that stands whatever becomes of the frame being received.
    pub reserved_until: [C; N],
    pub receiving_until: [C; N],
    pub sending_until: [C; N],
    pub receiving_from: [NodeId; N],
    pub loss: [i32; N],
}

impl<C: Clock, const N: usize> RadioArray<C, N> {
    pub(super) fn new(first_node: NodeId) -> Self {
        let zeros = [C::from(0); N];
        Self {
            node: std::array::from_fn(|index| first_node + index as NodeId),
            timer: [C::NEVER; N],
            in_exchange: [0; N],
            backoff: [C::from(NO_BACKOFF); N],
            idle_at: zeros,
            reserved_until: zeros,
            receiving_until: zeros,
            sending_until: zeros,
            receiving_from: [GARBLED; N],
            loss: [0; N],
        }
    }

    /// One radio, as an array of its own.
    #[inline]
    pub(super) fn get(&self, index: usize) -> RadioArray<C, 1> {
        let mut radio = RadioArray::new(0);
        radio.copy(0, self, index);
        radio
    }

    #[inline]
    pub(super) fn copy<const M: usize>(
        &mut self,
        index: usize,
        array: &RadioArray<C, M>,
        from: usize,
    ) {
        self.node[index] = array.node[from];
        self.timer[index] = array.timer[from];
        self.in_exchange[index] = array.in_exchange[from];
        self.backoff[index] = array.backoff[from];
        self.idle_at[index] = array.idle_at[from];
        self.reserved_until[index] = array.reserved_until[from];
        self.receiving_until[index] = array.receiving_until[from];
        self.sending_until[index] = array.sending_until[from];
        self.receiving_from[index] = array.receiving_from[from];
        self.loss[index] = array.loss[from];
    }
}

impl<C: Clock> RadioArray<C> {
    #[inline]
    pub(super) fn backoff_end(&self, index: usize, timing: &MacTiming) -> C {
        self.idle_at[index] + C::of(timing.difs) + self.backoff[index]
    }

    #[inline]
    pub(super) fn wait_until(&mut self, index: usize, time: C) {
        self.reserved_until[index] = self.reserved_until[index].max(time);
        self.idle_at[index] = self.idle_at[index].max(time);
    }

    /// A frame starts. Where another is being received, the new one is drowned by it or garbles it;
    /// of two that collide, a radio follows the one that ends later.
    #[inline(always)]
    pub(super) fn sense(
        &mut self,
        now: C,
        frame: MacFrame<C>,
        signals: &Signals,
        timing: &MacTiming,
    ) {
        let zero = C::from(0);
        let difs = C::of(timing.difs);
        let eifs = C::of(timing.eifs);
        let first_index = signals.block as usize % (ARRAY_SIZE / LANES) * LANES;
        // This is the simulator's hottest code. It must stay free of branches to become vector code.
        for lane in 0..LANES {
            let index = first_index + lane;
            let idle_at = self.idle_at[index];
            let backoff = self.backoff[index];
            let reserved = self.reserved_until[index];
            let until = self.receiving_until[index];
            let senses = signals.loss[lane] != 0;
            let is_free = self.in_exchange[index] == 0;

            let idle_for = now - difs - idle_at;
            let passed = C::from(timing.whole_slots(idle_for.max(zero).nanos() as u32) as i32);
            let left = select(idle_for >= backoff, C::from(NO_BACKOFF), backoff - passed);
            let counts = senses & is_free & (idle_for >= zero);
            let backoff = select(counts, left, backoff);

            let is_first = senses & (now >= until);
            let is_drowned = senses & !is_first & (self.loss[index] <= signals.drowned_by[lane]);
            let is_taken = senses & !is_drowned;
            let decodes = signals.decodes & (1 << lane) != 0;
            let is_legible = is_first & decodes & (now >= self.sending_until[index]);
            let is_followed = is_taken & (frame.end > until);

            let reserved = select(is_first, idle_at, reserved);
            let reserved = select(is_drowned, reserved.max(frame.end + eifs), reserved);
            let until = select(is_followed, frame.end, until);
            let nav = select(self.node[index] == frame.to, zero, frame.nav);
            let quiet_until = until + select(is_legible, nav, eifs);
            let idle_at = reserved.max(select(is_taken, quiet_until, idle_at));
            let from = select(is_legible, frame.from, GARBLED);
            let contends = is_free & (self.timer[index] != C::NEVER);

            self.timer[index] = select(contends, idle_at + difs + backoff, self.timer[index]);
            self.idle_at[index] = idle_at;
            self.backoff[index] = backoff;
            self.reserved_until[index] = reserved;
            self.receiving_until[index] = until;
            self.receiving_from[index] = select(is_taken, from, self.receiving_from[index]);
            self.loss[index] = select(is_followed, signals.loss[lane], self.loss[index]);
        }
    }

    /// The first timer, and the lowest and the highest node whose timer that is.
    #[inline(always)]
    pub(super) fn first_timer(&self) -> (C, NodeId, NodeId) {
        let first = self.timer.iter().fold(C::NEVER, |first, &timer| first.min(timer));
        let mut lowest = NodeId::MAX;
        let mut highest = 0;
        for (&timer, &node) in self.timer.iter().zip(&self.node) {
            lowest = lowest.min(select(timer == first, node, NodeId::MAX));
            highest = highest.max(select(timer == first, node, 0));
        }
        (first, lowest, highest)
    }
}
