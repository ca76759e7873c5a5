//! The `csma` link: 802.11's distributed coordination function, with RTS and CTS before every unicast.
//!
//! An exchange takes five events: the end of the back-off, and the end of each of its four frames.
//! For that, the SIFS before a response counts as part of the response.

mod channel;
mod clock;
mod radio;
mod radio_array;
mod timing;

use super::link::{LinkLayer, Repeat, Report, Reports};
use super::packet::{EVERYONE, Packet};
use super::queue::InterfaceQueue;
use crate::network::airtime::{Airtime, burst_of};
use crate::observer::DropReason;
use crate::scenario::Scenario;
use crate::vectors::Vectors;
use crate::world::{NodeId, Stream, Time, Topology};
use channel::Channel;
pub(crate) use clock::Clock;
use radio::{First, Radios};
use radio_array::MacFrame;
use timing::{MacTiming, WIDEST_WINDOW};

const RTS_ATTEMPTS: u8 = 7;
const DATA_ATTEMPTS: u8 = 4;

/// What a station does until its timer ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    /// In no exchange: idle, or backing off.
    #[default]
    Free,
    SendsRts,
    AwaitsCts,
    SendsData,
    AwaitsAck,
    SendsCts,
    AwaitsData,
    SendsAck,
}

/// The packet that a station is trying to send.
#[derive(Clone, Copy)]
struct Attempt {
    packet: Packet,
    airtime: Time,
    failed_rts: u8,
    failed_data: u8,
    /// Whether the next hop has it, so that a repeat is a duplicate.
    arrived: bool,
}

#[derive(Clone, Default)]
struct Station {
    phase: Phase,
    window: u16,
    /// Whose RTS it answers, and how long that one's data will take.
    caller: NodeId,
    expected: Time,
    attempt: Option<Attempt>,
    queue: InterfaceQueue,
}

pub(crate) struct Csma<C> {
    timing: MacTiming,
    airtime: Airtime,
    /// Packets per node, the one being sent included.
    room: usize,
    channel: Channel,
    radios: Radios<C>,
    stations: Vec<Station>,
    /// They go on the air once all stations have acted at this instant, so equal back-offs collide.
    starting: Vec<MacFrame<Time>>,
    random: Stream,
}

#[inline]
fn backoff(window: u16, timing: &MacTiming, random: &mut Stream) -> Time {
    Time::from(random.below(window.into())) * timing.slot
}

/// Whether the clock `C` is wide enough for a scenario whose largest packet has these bytes.
pub(crate) fn suffices<C: Clock>(scenario: &Scenario, bytes: u32) -> bool {
    MacTiming::new(&scenario.radio).horizon(bytes) < C::SPAN
}

impl<C: Clock> Csma<C> {
    pub(crate) fn new(scenario: &Scenario, sense_range: f64, room: usize, random: Stream) -> Self {
        Self::with(Vectors::default(), scenario, sense_range, room, random)
    }

    fn with(
        vectors: Vectors,
        scenario: &Scenario,
        sense_range: f64,
        room: usize,
        random: Stream,
    ) -> Self {
        let setting = &scenario.setting;
        let timing = MacTiming::new(&scenario.radio);
        let station = Station { window: timing.least_window, ..Station::default() };
        Self {
            timing,
            airtime: Airtime::new(&scenario.radio),
            room,
            channel: Channel::new(setting, sense_range, vectors),
            radios: Radios::new(setting.nodes, vectors),
            stations: vec![station; setting.nodes as usize],
            starting: Vec::new(),
            random,
        }
    }

    #[inline]
    fn enter(&mut self, node: NodeId, phase: Phase, until: Time) {
        self.stations[node as usize].phase = phase;
        self.radios.engage(node, until);
    }

    #[inline]
    fn transmit(&mut self, phase: Phase, frame: MacFrame<Time>) {
        self.enter(frame.from, phase, frame.end);
        self.starting.push(frame);
    }

    fn draw_backoff(&mut self, node: NodeId) {
        let window = self.stations[node as usize].window;
        self.radios.set_backoff(node, Some(backoff(window, &self.timing, &mut self.random)));
    }

    /// Leaves an exchange, and goes on with the back-off.
    fn resume(&mut self, now: Time, node: NodeId) {
        let station = &mut self.stations[node as usize];
        station.phase = Phase::Free;
        self.radios.release(now, node, station.attempt.is_some(), &self.timing);
    }

    fn load(&mut self, node: NodeId, packet: Option<Packet>) {
        self.stations[node as usize].attempt = packet.map(|packet| Attempt {
            packet,
            airtime: self.timing.data(packet.bytes, packet.is_broadcast()),
            failed_rts: 0,
            failed_data: 0,
            arrived: false,
        });
    }

    /// Is done with the packet, sent or not, and turns to the next.
    fn finish(&mut self, now: Time, node: NodeId) {
        let station = &mut self.stations[node as usize];
        station.window = self.timing.least_window;
        let next = station.queue.pop();
        self.load(node, next);
        self.draw_backoff(node);
        self.resume(now, node);
    }

    fn retry(&mut self, now: Time, node: NodeId) {
        let window = &mut self.stations[node as usize].window;
        *window = WIDEST_WINDOW.min(2 * *window + 1);
        self.draw_backoff(node);
        self.resume(now, node);
    }

    /// Whether `to` has decoded the frame that `from` has just ended, and is in a phase to take it.
    fn reaches(&self, now: Time, from: NodeId, to: NodeId, phase: Phase) -> bool {
        self.radios.decoders(from, now)(to) && self.stations[to as usize].phase == phase
    }

    fn may_respond(&self, now: Time, node: NodeId) -> bool {
        self.radios.idle_at(node) <= now + self.timing.sifs
    }

    /// A SIFS, and then a CTS or an ACK.
    fn response(&self) -> Time {
        self.timing.sifs + self.timing.response
    }

    /// The timer of a station ends that is in an exchange as its sender, or about to start one.
    fn act_as_sender(&mut self, now: Time, node: NodeId, topology: &Topology, out: &mut Reports) {
        let response = self.response();
        let sifs = self.timing.sifs;
        let deadline = now + response + self.timing.round_trip;
        let station = &mut self.stations[node as usize];
        let Some(attempt) = &mut station.attempt else { return self.resume(now, node) };
        let Attempt { packet, airtime, arrived, .. } = *attempt;
        let to = packet.next_hop;
        match station.phase {
            Phase::Free => {
                self.radios.set_backoff(node, None);
                let (phase, takes, nav) = match to {
                    EVERYONE => (Phase::SendsData, airtime, 0),
                    _ => (Phase::SendsRts, self.timing.rts, response + sifs + airtime + response),
                };
                self.transmit(phase, MacFrame { from: node, to, end: now + takes, nav });
            }
            Phase::SendsRts => {
                self.enter(node, Phase::AwaitsCts, deadline);
                if self.reaches(now, node, to, Phase::Free) && self.may_respond(now, to) {
                    let callee = &mut self.stations[to as usize];
                    callee.caller = node;
                    callee.expected = airtime;
                    let nav = sifs + airtime + response;
                    let cts = MacFrame { from: to, to: node, end: now + response, nav };
                    self.transmit(Phase::SendsCts, cts);
                }
            }
            Phase::SendsData => {
                let repeat = match attempt.failed_data {
                    0 => Repeat::No,
                    _ if arrived => Repeat::AfterArrival,
                    _ => Repeat::AfterLoss,
                };
                let decoders = self.radios.decoders(node, now);
                let decodes = move |hearer| !arrived & decoders(hearer);
                out.aired(node, packet, repeat, topology, decodes);
                if to == EVERYONE {
                    return self.finish(now, node);
                }
                self.enter(node, Phase::AwaitsAck, deadline);
                if self.reaches(now, node, to, Phase::AwaitsData) {
                    self.acknowledge(now, node, to);
                    if !arrived {
                        out.list.push(Report::Delivered { from: node, packet });
                    }
                }
            }
            waited_in_vain => {
                let (failures, limit) = match waited_in_vain {
                    Phase::AwaitsCts => (&mut attempt.failed_rts, RTS_ATTEMPTS),
                    _ => (&mut attempt.failed_data, DATA_ATTEMPTS),
                };
                *failures += 1;
                if *failures < limit {
                    return self.retry(now, node);
                }
                let loss = (!arrived).then_some(DropReason::RetryLimit);
                out.list.push(Report::Failed { from: node, packet, loss });
                self.finish(now, node);
            }
        }
    }

    fn acknowledge(&mut self, now: Time, sender: NodeId, receiver: NodeId) {
        if let Some(attempt) = &mut self.stations[sender as usize].attempt {
            attempt.arrived = true;
        }
        self.stations[receiver as usize].caller = sender;
        let ack = MacFrame { from: receiver, to: sender, end: now + self.response(), nav: 0 };
        self.transmit(Phase::SendsAck, ack);
    }

    fn end_cts(&mut self, now: Time, node: NodeId) {
        let Station { caller, expected, .. } = self.stations[node as usize];
        let end = now + self.timing.sifs + expected;
        self.enter(node, Phase::AwaitsData, end + self.timing.round_trip);
        if !self.reaches(now, node, caller, Phase::AwaitsCts) {
            return;
        }
        if let Some(attempt) = &mut self.stations[caller as usize].attempt {
            attempt.failed_rts = 0;
        }
        if self.may_respond(now, caller) {
            let data = MacFrame { from: caller, to: node, end, nav: self.response() };
            self.transmit(Phase::SendsData, data);
        } else {
            self.retry(now, caller);
        }
    }

    fn end_ack(&mut self, now: Time, node: NodeId) {
        let caller = self.stations[node as usize].caller;
        self.resume(now, node);
        if self.reaches(now, node, caller, Phase::AwaitsAck) {
            self.finish(now, caller);
        }
    }
}

impl<C: Clock> LinkLayer for Csma<C> {
    fn send(&mut self, now: Time, node: NodeId, packet: Packet) -> Option<Packet> {
        let station = &mut self.stations[node as usize];
        if station.attempt.is_some() {
            station.queue.push(packet);
            let overflows = station.queue.iter().len() >= self.room;
            return if overflows { station.queue.pop_last() } else { None };
        }
        self.load(node, Some(packet));
        self.radios.advance(now);
        let window = self.stations[node as usize].window;
        let draw = || backoff(window, &self.timing, &mut self.random);
        self.radios.contend(now, node, &self.timing, draw);
        None
    }

    #[inline]
    fn next_time(&self) -> Time {
        self.radios.first().time
    }

    fn step(&mut self, topology: &Topology, reports: &mut Reports) {
        let now = self.next_time();
        self.radios.advance(now);
        while self.next_time() == now {
            let First { node, is_tied, .. } = self.radios.first();
            match self.stations[node as usize].phase {
                Phase::SendsCts => self.end_cts(now, node),
                Phase::AwaitsData => self.resume(now, node),
                Phase::SendsAck => self.end_ack(now, node),
                _ => self.act_as_sender(now, node, topology, reports),
            }
            if !is_tied {
                break;
            }
            self.radios.find_first();
        }
        if !self.starting.is_empty() {
            self.radios.start(now, &self.starting, &mut self.channel, topology, &self.timing);
            self.starting.clear();
        }
        self.radios.find_first();
    }

    fn tick(&mut self) {
        self.channel.forget_positions();
    }

    fn purge(&mut self, node: NodeId, neighbour: NodeId, removed: impl FnMut(Packet)) {
        self.stations[node as usize].queue.remove_for(neighbour, removed);
    }

    fn reset(&mut self, node: NodeId, mut removed: impl FnMut(Packet)) {
        let station = &mut self.stations[node as usize];
        if let Some(Attempt { packet, arrived: false, .. }) = station.attempt.take() {
            removed(packet);
        }
        station.queue.drain().for_each(removed);
        station.phase = Phase::Free;
        station.window = self.timing.least_window;
        self.radios.reset(node);
    }

    fn backlog(&self, _now: Time, node: NodeId) -> Time {
        let station = &self.stations[node as usize];
        let all = station.attempt.iter().map(|attempt| &attempt.packet).chain(station.queue.iter());
        all.map(|packet| self.airtime.of(burst_of(packet.bytes), packet.is_broadcast())).sum()
    }
}

#[cfg(test)]
mod tests;
