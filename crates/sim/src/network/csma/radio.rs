//! Every node's view of the channel: the frame that it receives, its back-off, and its timer.

use super::channel::{Channel, LANES};
use super::clock::Clock;
use super::radio_array::{ARRAY_SIZE, GARBLED, MacFrame, NO_BACKOFF, RadioArray};
use super::timing::MacTiming;
use crate::network::timers::Timers;
use crate::vectors::Vectors;
use crate::world::{NEVER, NodeId, Time, Topology};
use std::hint::select_unpredictable as select;

/// Times further back than this are all alike, since no back-off is as long.
const MEMORY: Time = 50_000_000;

pub(super) struct Radios<C> {
    vectors: Vectors,
    epoch: Time,
    arrays: Vec<RadioArray<C>>,
    /// By node, where its radio is among those of all arrays.
    indices: Vec<u32>,
    first: First,
    /// With several arrays: the first timer of each, apart from those that have `changed` since.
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
        let arrays: Vec<_> = (0..nodes).step_by(ARRAY_SIZE).map(RadioArray::new).collect();
        Self {
            vectors,
            epoch: 0,
            firsts: Timers::new(arrays.len() as u32),
            is_tied: vec![false; arrays.len()],
            arrays,
            indices: (0..nodes).collect(),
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
        for array in &mut self.arrays {
            let RadioArray {
                timer, idle_at, reserved_until, receiving_until, sending_until, ..
            } = array;
            for times in [timer, idle_at, reserved_until, receiving_until, sending_until] {
                *times = times.map(|at| if at == C::NEVER { at } else { at.max(shift) - shift });
            }
        }
    }

    #[inline]
    fn clock(&self, time: Time) -> C {
        debug_assert!(time - self.epoch < C::NEVER.nanos());
        C::of(time - self.epoch)
    }

    #[inline]
    fn time(&self, clock: C) -> Time {
        self.epoch + clock.nanos()
    }

    #[inline]
    fn radio(&mut self, node: NodeId) -> (&mut RadioArray<C>, usize) {
        let index = self.indices[node as usize] as usize;
        (&mut self.arrays[index / ARRAY_SIZE], index % ARRAY_SIZE)
    }

    #[inline]
    fn note_change(&mut self, index: usize) {
        if self.arrays.len() > 1 && !self.changed.contains(&(index / ARRAY_SIZE)) {
            self.changed.push(index / ARRAY_SIZE);
        }
    }

    /// As of the last `find_first`.
    #[inline]
    pub(super) fn first(&self) -> First {
        self.first
    }

    #[inline]
    pub(super) fn find_first(&mut self) {
        self.first = if self.arrays.len() == 1 { self.first_in(0) } else { self.first_of_arrays() };
    }

    #[inline]
    fn first_in(&self, array: usize) -> First {
        let array = &self.arrays[array];
        let (first, lowest, highest) = self.vectors.run(
            #[inline(always)]
            || array.first_timer(),
        );
        let time = if first == C::NEVER { NEVER } else { self.time(first) };
        First { time, node: lowest, is_tied: lowest != highest }
    }

    fn set_first_of(&mut self, array: usize) {
        let first = self.first_in(array);
        self.firsts.set_for(array, first.time, first.node);
        self.is_tied[array] = first.is_tied;
    }

    #[inline(never)]
    fn first_of_arrays(&mut self) -> First {
        while let Some(array) = self.changed.pop() {
            self.set_first_of(array);
        }
        let (time, node) = self.firsts.first();
        let array = self.indices[node as usize] as usize / ARRAY_SIZE;
        First { time, node, is_tied: self.is_tied[array] | self.firsts.has_equal(array) }
    }

    /// Stops the back-off for a step of an exchange.
    #[inline]
    pub(super) fn engage(&mut self, node: NodeId, until: Time) {
        self.note_change(self.indices[node as usize] as usize);
        let until = self.clock(until);
        let (array, index) = self.radio(node);
        array.timer[index] = until;
        array.in_exchange[index] = 1;
    }

    /// Goes on with the back-off, which needs a timer only if a packet waits for it.
    #[inline]
    pub(super) fn release(&mut self, now: Time, node: NodeId, contends: bool, timing: &MacTiming) {
        self.note_change(self.indices[node as usize] as usize);
        let now = self.clock(now);
        let (array, index) = self.radio(node);
        array.wait_until(index, now);
        array.timer[index] = select(contends, array.backoff_end(index, timing), C::NEVER);
        array.in_exchange[index] = 0;
    }

    /// A node that had no packet has one, and backs off for it: by what is left of its last
    /// back-off, or else by a new one. Keeps `first` up to date.
    #[inline]
    pub(super) fn contend(
        &mut self,
        now: Time,
        node: NodeId,
        timing: &MacTiming,
        draw: impl FnOnce() -> Time,
    ) {
        self.note_change(self.indices[node as usize] as usize);
        let now = self.clock(now);
        let (array, index) = self.radio(node);
        let is_free = array.in_exchange[index] == 0;
        let has_run_out = is_free & (array.backoff_end(index, timing) <= now);
        if has_run_out | (array.backoff[index] == C::from(NO_BACKOFF)) {
            array.backoff[index] = C::of(draw());
            array.wait_until(index, now);
        }
        if is_free {
            let end = array.backoff_end(index, timing);
            array.timer[index] = end;
            let time = self.time(end);
            let first = self.first;
            if time < first.time {
                self.first = First { time, node, is_tied: false };
            } else if time == first.time {
                self.first = First { time, node: node.min(first.node), is_tied: true };
            }
        }
    }

    #[inline]
    pub(super) fn set_backoff(&mut self, node: NodeId, backoff: Option<Time>) {
        let (array, index) = self.radio(node);
        array.backoff[index] = backoff.map_or(C::from(NO_BACKOFF), C::of);
    }

    #[inline]
    pub(super) fn idle_at(&self, node: NodeId) -> Time {
        let index = self.indices[node as usize] as usize;
        self.time(self.arrays[index / ARRAY_SIZE].idle_at[index % ARRAY_SIZE])
    }

    /// Says of a node whether the frame of `sender` that ends now came through to it.
    #[inline]
    pub(super) fn decoders(&self, sender: NodeId, now: Time) -> impl Fn(NodeId) -> bool {
        let arrays = self.arrays.as_slice();
        let indices = self.indices.as_slice();
        let now = self.clock(now);
        move |node| {
            let index = indices[node as usize] as usize;
            let array = &arrays[index / ARRAY_SIZE];
            let index = index % ARRAY_SIZE;
            (array.receiving_from[index] == sender) & (array.receiving_until[index] == now)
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
        timing: &MacTiming,
    ) {
        if !channel.has_blocks() {
            self.reorder(channel.form_blocks(topology));
        }
        let now = self.clock(now);
        for frame in frames {
            let end = self.clock(frame.end);
            let (array, index) = self.radio(frame.from);
            array.sending_until[index] = end;
            if now < array.receiving_until[index] {
                let quiet_until = array.receiving_until[index] + C::of(timing.eifs);
                array.receiving_from[index] = GARBLED;
                array.idle_at[index] = array.reserved_until[index].max(quiet_until);
            }
        }
        for &MacFrame { from, to, end, nav } in frames {
            let frame = MacFrame { from, to, end: self.clock(end), nav: C::of(nav) };
            let audience = channel.signals(from, &self.indices, topology);
            self.vectors.run(
                #[inline(always)]
                || {
                    for signals in audience {
                        let index = signals.block as usize * LANES;
                        self.arrays[index / ARRAY_SIZE].sense(now, frame, signals, timing);
                    }
                },
            );
            if self.arrays.len() > 1 {
                for signals in audience {
                    self.note_change(signals.block as usize * LANES);
                }
            }
        }
    }

    /// Moves the radios of these nodes to the front, in this order.
    #[inline(never)]
    fn reorder(&mut self, nodes: impl Iterator<Item = NodeId>) {
        for (index, node) in nodes.enumerate() {
            let old_index = self.indices[node as usize] as usize;
            let other = self.arrays[index / ARRAY_SIZE].node[index % ARRAY_SIZE];
            let radio = self.arrays[old_index / ARRAY_SIZE].get(old_index % ARRAY_SIZE);
            let others = self.arrays[index / ARRAY_SIZE].get(index % ARRAY_SIZE);
            self.arrays[index / ARRAY_SIZE].copy(index % ARRAY_SIZE, &radio, 0);
            self.arrays[old_index / ARRAY_SIZE].copy(old_index % ARRAY_SIZE, &others, 0);
            self.indices.swap(node as usize, other as usize);
        }
        if self.arrays.len() > 1 {
            for array in 0..self.arrays.len() {
                self.set_first_of(array);
            }
        }
    }

    pub(super) fn reset(&mut self, node: NodeId) {
        let (array, index) = self.radio(node);
        array.copy(index, &RadioArray::<C, 1>::new(node), 0);
        self.note_change(self.indices[node as usize] as usize);
        self.find_first();
    }
}
