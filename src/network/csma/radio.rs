//! One node's view of the channel: the frame that it receives, and its back-off.
//!
//! When a frame starts, a radio works out at once when the channel will next be idle, and revises
//! that if another frame comes. So the ends of frames and of reservations cost listeners no events.

use super::channel::Listener;
use super::timing::Timing;
use crate::world::{NEVER, NodeId, Time};
use std::hint::select_unpredictable as select;

const GARBLED: NodeId = NodeId::MAX;

/// A frame as it goes on the air.
#[derive(Clone, Copy)]
pub(super) struct MacFrame {
    pub from: NodeId,
    pub to: NodeId,
    pub end: Time,
    /// How long after its end third parties must keep quiet.
    pub nav: Time,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Countdown {
    /// No back-off is drawn, or the node is busy with an exchange.
    #[default]
    Stopped,
    /// The back-off after a transmission, with nothing to send. It needs no timer.
    Resting,
    /// A packet goes out when the back-off ends.
    Contending,
}

#[derive(Clone, Default)]
pub(super) struct Transceiver {
    /// From when the channel is idle, if no other frame comes.
    pub idle_at: Time,
    /// The part of `idle_at` that stands whatever becomes of the frame being received.
    reserved_until: Time,
    receiving_until: Time,
    sending_until: Time,
    receiving_from: NodeId,
    loss: u32,
    /// What is left of the back-off, counted from a DIFS after `idle_at`.
    pub slots: Option<u16>,
    pub countdown: Countdown,
}

impl Transceiver {
    #[inline]
    pub(super) fn backoff_end(&self, timing: &Timing) -> Time {
        self.idle_at + timing.difs + Time::from(self.slots.unwrap_or(0)) * timing.slot
    }

    /// Takes off the slots that have passed by `now`. The caller then moves `idle_at` past them.
    #[inline]
    pub(super) fn count_down(&mut self, now: Time, timing: &Timing) {
        if now < select(self.countdown == Countdown::Stopped, NEVER, self.idle_at + timing.difs) {
            return;
        }
        if now >= self.backoff_end(timing) {
            (self.slots, self.countdown) = (None, Countdown::Stopped);
        } else {
            let passed = (now - self.idle_at - timing.difs) as u32 / timing.slot as u32;
            self.slots = self.slots.map(|slots| slots - passed as u16);
        }
    }

    #[inline]
    pub(super) fn wait_until(&mut self, time: Time) {
        self.reserved_until = self.reserved_until.max(time);
        self.idle_at = self.idle_at.max(time);
    }

    /// A frame starts. If another is being received, the new one is drowned by it or garbles it;
    /// of two that collide, the radio follows the one that ends later.
    #[inline]
    pub(super) fn sense(
        &mut self,
        now: Time,
        frame: &MacFrame,
        listener: &Listener,
        timing: &Timing,
    ) {
        // This is the simulator's hottest code, and no branch in it could be predicted.
        let is_first = now >= self.receiving_until;
        let is_drowned = !is_first & (self.loss <= listener.drowned_by);
        let is_legible = is_first & listener.decodes & (now >= self.sending_until);
        let is_followed = !is_drowned & (frame.end > self.receiving_until);

        let reserved = select(is_first, self.idle_at, self.reserved_until);
        self.reserved_until = reserved.max(select(is_drowned, frame.end + timing.eifs, 0));
        let from = select(is_legible, frame.from, GARBLED);
        self.receiving_from = select(is_drowned, self.receiving_from, from);
        self.receiving_until = select(is_followed, frame.end, self.receiving_until);
        self.loss = select(is_followed, listener.loss, self.loss);

        let nav = select(listener.node == frame.to, 0, frame.nav);
        let quiet_until = self.receiving_until + select(is_legible, nav, timing.eifs);
        self.idle_at = self.reserved_until.max(select(is_drowned, self.idle_at, quiet_until));
    }

    #[inline]
    pub(super) fn transmit(&mut self, now: Time, end: Time, timing: &Timing) {
        self.sending_until = end;
        if now < self.receiving_until {
            self.receiving_from = GARBLED;
            self.idle_at = self.reserved_until.max(self.receiving_until + timing.eifs);
        }
    }

    /// Whether the frame of `sender` that ends now came through.
    #[inline]
    pub(super) fn has_decoded(&self, sender: NodeId, now: Time) -> bool {
        self.receiving_from == sender && self.receiving_until == now
    }
}
