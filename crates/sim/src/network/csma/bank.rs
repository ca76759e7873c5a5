//! The radios of 128 seats, as an array for each field, and the loops over them that become vector code.
//!
//! When a frame starts, a radio works out at once when the channel will next be idle, and revises
//! that if another frame comes. So the ends of frames and of reservations cost listeners no events.

use super::channel::{LANES, Signals};
use super::clock::Clock;
use super::timing::Timing;
use crate::world::NodeId;
use std::hint::select_unpredictable as select;

pub(super) const SEATS: usize = 128;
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
pub(super) struct Bank<C, const N: usize = SEATS> {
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

impl<C: Clock, const N: usize> Bank<C, N> {
    pub(super) fn new(first_node: NodeId) -> Self {
        let zeros = [C::from(0); N];
        Self {
            node: std::array::from_fn(|seat| first_node + seat as NodeId),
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

    /// One radio, as a bank of its own.
    #[inline]
    pub(super) fn get(&self, seat: usize) -> Bank<C, 1> {
        let mut radio = Bank::new(0);
        radio.copy(0, self, seat);
        radio
    }

    #[inline]
    pub(super) fn copy<const M: usize>(&mut self, seat: usize, bank: &Bank<C, M>, from: usize) {
        self.node[seat] = bank.node[from];
        self.timer[seat] = bank.timer[from];
        self.in_exchange[seat] = bank.in_exchange[from];
        self.backoff[seat] = bank.backoff[from];
        self.idle_at[seat] = bank.idle_at[from];
        self.reserved_until[seat] = bank.reserved_until[from];
        self.receiving_until[seat] = bank.receiving_until[from];
        self.sending_until[seat] = bank.sending_until[from];
        self.receiving_from[seat] = bank.receiving_from[from];
        self.loss[seat] = bank.loss[from];
    }
}

impl<C: Clock> Bank<C> {
    #[inline(always)]
    pub(super) fn backoff_end(&self, seat: usize, timing: &Timing) -> C {
        self.idle_at[seat] + C::of(timing.difs) + self.backoff[seat]
    }

    #[inline(always)]
    pub(super) fn wait_until(&mut self, seat: usize, time: C) {
        self.reserved_until[seat] = self.reserved_until[seat].max(time);
        self.idle_at[seat] = self.idle_at[seat].max(time);
    }

    /// A frame starts. Where another is being received, the new one is drowned by it or garbles it;
    /// of two that collide, a radio follows the one that ends later.
    #[inline(always)]
    pub(super) fn sense(&mut self, now: C, frame: MacFrame<C>, signals: &Signals, timing: &Timing) {
        let (zero, difs, eifs) = (C::from(0), C::of(timing.difs), C::of(timing.eifs));
        let first_seat = signals.block as usize % (SEATS / LANES) * LANES;
        // This is the simulator's hottest code. It must stay free of branches to become vector code.
        for lane in 0..LANES {
            let seat = first_seat + lane;
            let (idle_at, backoff) = (self.idle_at[seat], self.backoff[seat]);
            let (reserved, until) = (self.reserved_until[seat], self.receiving_until[seat]);
            let senses = signals.loss[lane] != 0;
            let is_free = self.in_exchange[seat] == 0;

            let idle_for = now - difs - idle_at;
            let passed = C::from(timing.whole_slots(idle_for.max(zero).nanos() as u32) as i32);
            let left = select(idle_for >= backoff, C::from(NO_BACKOFF), backoff - passed);
            let counts = senses & is_free & (idle_for >= zero);
            let backoff = select(counts, left, backoff);

            let is_first = senses & (now >= until);
            let is_drowned = senses & !is_first & (self.loss[seat] <= signals.drowned_by[lane]);
            let is_taken = senses & !is_drowned;
            let decodes = signals.decodes & (1 << lane) != 0;
            let is_legible = is_first & decodes & (now >= self.sending_until[seat]);
            let is_followed = is_taken & (frame.end > until);

            let reserved = select(is_first, idle_at, reserved);
            let reserved = select(is_drowned, reserved.max(frame.end + eifs), reserved);
            let until = select(is_followed, frame.end, until);
            let nav = select(self.node[seat] == frame.to, zero, frame.nav);
            let quiet_until = until + select(is_legible, nav, eifs);
            let idle_at = reserved.max(select(is_taken, quiet_until, idle_at));
            let from = select(is_legible, frame.from, GARBLED);
            let contends = is_free & (self.timer[seat] != C::NEVER);

            self.timer[seat] = select(contends, idle_at + difs + backoff, self.timer[seat]);
            (self.idle_at[seat], self.backoff[seat]) = (idle_at, backoff);
            (self.reserved_until[seat], self.receiving_until[seat]) = (reserved, until);
            self.receiving_from[seat] = select(is_taken, from, self.receiving_from[seat]);
            self.loss[seat] = select(is_followed, signals.loss[lane], self.loss[seat]);
        }
    }

    /// The first timer, and the lowest and the highest node whose timer that is.
    #[inline(always)]
    pub(super) fn first_timer(&self) -> (C, NodeId, NodeId) {
        let first = self.timer.iter().fold(C::NEVER, |first, &timer| first.min(timer));
        let (mut lowest, mut highest) = (NodeId::MAX, 0);
        for (&timer, &node) in self.timer.iter().zip(&self.node) {
            lowest = lowest.min(select(timer == first, node, NodeId::MAX));
            highest = highest.max(select(timer == first, node, 0));
        }
        (first, lowest, highest)
    }
}
