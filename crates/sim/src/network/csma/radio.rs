//! Every node's view of the channel: the frame that it receives, its back-off, and its timer.

use super::bank::{Bank, GARBLED, MacFrame, NO_BACKOFF, SEATS};
use super::channel::{Channel, LANES};
use super::clock::Clock;
use super::timing::Timing;
use crate::network::timers::Timers;
use crate::vectors::Vectors;
use crate::world::{NEVER, NodeId, Time, Topology};
use std::hint::select_unpredictable as select;

/// Times further back than this are all alike, since no back-off is as long.
const MEMORY: Time = 50_000_000;

pub(super) struct Radios<C> {
    vectors: Vectors,
    epoch: Time,
    banks: Vec<Bank<C>>,
    /// By node.
    seats: Vec<u32>,
    first: First,
    /// With several banks: the first timer of each, apart from those that have `changed` since.
    firsts: Timers,
    is_tied: Vec<bool>,
    changed: Vec<usize>,
}

/// The timer that ends first. The lower node wins a tie.
#[derive(Clone, Copy)]
pub(super) struct First {
    pub time: Time,
    pub node: NodeId,
    pub is_tied: bool,
}

impl<C: Clock> Radios<C> {
    pub(super) fn new(nodes: u32, vectors: Vectors) -> Self {
        let banks: Vec<_> = (0..nodes).step_by(SEATS).map(Bank::new).collect();
        Self {
            vectors,
            epoch: 0,
            firsts: Timers::new(banks.len() as u32),
            is_tied: vec![false; banks.len()],
            banks,
            seats: (0..nodes).collect(),
            first: First { time: NEVER, node: 0, is_tied: false },
            changed: Vec::new(),
        }
    }

    /// Must come before anything else is done at `now`.
    #[inline]
    pub(super) fn advance(&mut self, now: Time) {
        if now - self.epoch > C::SPAN {
            self.move_epoch(now - MEMORY);
        }
    }

    #[cold]
    fn move_epoch(&mut self, epoch: Time) {
        let shift = C::of((epoch - self.epoch).min(C::NEVER.nanos()));
        self.epoch = epoch;
        for bank in &mut self.banks {
            let Bank { timer, idle_at, reserved_until, receiving_until, sending_until, .. } = bank;
            for times in [timer, idle_at, reserved_until, receiving_until, sending_until] {
                *times = times.map(|at| if at == C::NEVER { at } else { at.max(shift) - shift });
            }
        }
    }

    #[inline(always)]
    fn clock(&self, time: Time) -> C {
        debug_assert!(time - self.epoch < C::NEVER.nanos());
        C::of(time - self.epoch)
    }

    #[inline(always)]
    fn time(&self, clock: C) -> Time {
        self.epoch + clock.nanos()
    }

    #[inline(always)]
    fn radio(&mut self, node: NodeId) -> (&mut Bank<C>, usize) {
        let seat = self.seats[node as usize] as usize;
        (&mut self.banks[seat / SEATS], seat % SEATS)
    }

    #[inline(always)]
    fn note_change(&mut self, seat: usize) {
        if self.banks.len() > 1 && !self.changed.contains(&(seat / SEATS)) {
            self.changed.push(seat / SEATS);
        }
    }

    /// As of the last `find_first`.
    #[inline]
    pub(super) fn first(&self) -> First {
        self.first
    }

    #[inline(always)]
    pub(super) fn find_first(&mut self) {
        self.first = if self.banks.len() == 1 { self.first_in(0) } else { self.first_of_banks() };
    }

    #[inline(always)]
    fn first_in(&self, bank: usize) -> First {
        let bank = &self.banks[bank];
        let (first, lowest, highest) = self.vectors.run(
            #[inline(always)]
            || bank.first_timer(),
        );
        let time = if first == C::NEVER { NEVER } else { self.time(first) };
        First { time, node: lowest, is_tied: lowest != highest }
    }

    fn set_first_of(&mut self, bank: usize) {
        let first = self.first_in(bank);
        self.firsts.set_for(bank, first.time, first.node);
        self.is_tied[bank] = first.is_tied;
    }

    #[inline(never)]
    fn first_of_banks(&mut self) -> First {
        while let Some(bank) = self.changed.pop() {
            self.set_first_of(bank);
        }
        let (time, node) = self.firsts.first();
        let bank = self.seats[node as usize] as usize / SEATS;
        First { time, node, is_tied: self.is_tied[bank] | self.firsts.has_equal(bank) }
    }

    /// Stops the back-off for a step of an exchange.
    #[inline(always)]
    pub(super) fn engage(&mut self, node: NodeId, until: Time) {
        self.note_change(self.seats[node as usize] as usize);
        let until = self.clock(until);
        let (bank, seat) = self.radio(node);
        (bank.timer[seat], bank.in_exchange[seat]) = (until, 1);
    }

    /// Goes on with the back-off, which needs a timer only if a packet waits for it.
    #[inline]
    pub(super) fn release(&mut self, now: Time, node: NodeId, contends: bool, timing: &Timing) {
        self.note_change(self.seats[node as usize] as usize);
        let now = self.clock(now);
        let (bank, seat) = self.radio(node);
        bank.wait_until(seat, now);
        bank.timer[seat] = select(contends, bank.backoff_end(seat, timing), C::NEVER);
        bank.in_exchange[seat] = 0;
    }

    /// A node that had no packet has one, and backs off for it: by what is left of its last
    /// back-off, or else by a new one. Keeps `first` up to date.
    #[inline]
    pub(super) fn contend(
        &mut self,
        now: Time,
        node: NodeId,
        timing: &Timing,
        draw: impl FnOnce() -> Time,
    ) {
        self.note_change(self.seats[node as usize] as usize);
        let now = self.clock(now);
        let (bank, seat) = self.radio(node);
        let is_free = bank.in_exchange[seat] == 0;
        let has_run_out = is_free & (bank.backoff_end(seat, timing) <= now);
        if has_run_out | (bank.backoff[seat] == C::from(NO_BACKOFF)) {
            bank.backoff[seat] = C::of(draw());
            bank.wait_until(seat, now);
        }
        if is_free {
            let end = bank.backoff_end(seat, timing);
            bank.timer[seat] = end;
            let (time, first) = (self.time(end), self.first);
            if time < first.time {
                self.first = First { time, node, is_tied: false };
            } else if time == first.time {
                self.first = First { time, node: node.min(first.node), is_tied: true };
            }
        }
    }

    #[inline]
    pub(super) fn set_backoff(&mut self, node: NodeId, backoff: Option<Time>) {
        let (bank, seat) = self.radio(node);
        bank.backoff[seat] = backoff.map_or(C::from(NO_BACKOFF), C::of);
    }

    #[inline]
    pub(super) fn idle_at(&self, node: NodeId) -> Time {
        let seat = self.seats[node as usize] as usize;
        self.time(self.banks[seat / SEATS].idle_at[seat % SEATS])
    }

    /// Says of a node whether the frame of `sender` that ends now came through to it.
    #[inline(always)]
    pub(super) fn decoders(&self, sender: NodeId, now: Time) -> impl Fn(NodeId) -> bool {
        let (banks, seats, now) = (self.banks.as_slice(), self.seats.as_slice(), self.clock(now));
        move |node| {
            let seat = seats[node as usize] as usize;
            let (bank, seat) = (&banks[seat / SEATS], seat % SEATS);
            (bank.receiving_from[seat] == sender) & (bank.receiving_until[seat] == now)
        }
    }

    /// These frames go on the air together.
    #[inline]
    pub(super) fn start(
        &mut self,
        now: Time,
        frames: &[MacFrame<Time>],
        channel: &mut Channel,
        topology: &Topology,
        timing: &Timing,
    ) {
        if !channel.is_seated() {
            self.reseat(channel.seat(topology));
        }
        let now = self.clock(now);
        for frame in frames {
            let end = self.clock(frame.end);
            let (bank, seat) = self.radio(frame.from);
            bank.sending_until[seat] = end;
            if now < bank.receiving_until[seat] {
                let quiet_until = bank.receiving_until[seat] + C::of(timing.eifs);
                bank.receiving_from[seat] = GARBLED;
                bank.idle_at[seat] = bank.reserved_until[seat].max(quiet_until);
            }
        }
        for &MacFrame { from, to, end, nav } in frames {
            let frame = MacFrame { from, to, end: self.clock(end), nav: C::of(nav) };
            let audience = channel.signals(from, &self.seats, topology);
            self.vectors.run(
                #[inline(always)]
                || {
                    for signals in audience {
                        let seat = signals.block as usize * LANES;
                        self.banks[seat / SEATS].sense(now, frame, signals, timing);
                    }
                },
            );
            if self.banks.len() > 1 {
                for signals in audience {
                    self.note_change(signals.block as usize * LANES);
                }
            }
        }
    }

    /// Gives the first seats to these nodes.
    #[inline(never)]
    fn reseat(&mut self, nodes: impl Iterator<Item = NodeId>) {
        for (seat, node) in nodes.enumerate() {
            let old_seat = self.seats[node as usize] as usize;
            let other = self.banks[seat / SEATS].node[seat % SEATS];
            let [radio, others] = [old_seat, seat].map(|at| self.banks[at / SEATS].get(at % SEATS));
            self.banks[seat / SEATS].copy(seat % SEATS, &radio, 0);
            self.banks[old_seat / SEATS].copy(old_seat % SEATS, &others, 0);
            self.seats.swap(node as usize, other as usize);
        }
        if self.banks.len() > 1 {
            (0..self.banks.len()).for_each(|bank| self.set_first_of(bank));
        }
    }

    pub(super) fn reset(&mut self, node: NodeId) {
        let (bank, seat) = self.radio(node);
        bank.copy(seat, &Bank::<C, 1>::new(node), 0);
        self.note_change(self.seats[node as usize] as usize);
        self.find_first();
    }
}
