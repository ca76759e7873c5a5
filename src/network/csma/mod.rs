//! The `csma` link: 802.11's distributed coordination function, with RTS and CTS before every unicast.
//!
//! An exchange takes five events: the end of the back-off, and the end of each of its four frames.
//! For that, the SIFS before a response counts as part of the response.

mod channel;
mod radio;
mod timing;

use super::link::{Link, Report, Reports};
use super::packet::{EVERYONE, Packet};
use super::queue::InterfaceQueue;
use super::timers::Timers;
use crate::network::airtime::{Airtime, Burst};
use crate::scenario::Scenario;
use crate::world::{NEVER, NodeId, Stream, Time, Topology};
use channel::{Channel, Listener};
use radio::{Countdown, MacFrame, Transceiver};
use timing::Timing;

const WIDEST_WINDOW: u16 = 1023;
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

pub(crate) struct Csma {
    timing: Timing,
    airtime: Airtime,
    /// Packets per node, the one being sent included.
    room: usize,
    channel: Channel,
    radios: Vec<Transceiver>,
    stations: Vec<Station>,
    timers: Timers,
    /// They go on the air once all stations have acted at this instant, so equal back-offs collide.
    starting: Vec<MacFrame>,
    random: Stream,
}

impl Csma {
    pub(crate) fn new(scenario: &Scenario, sense_range: f64, room: usize, random: Stream) -> Self {
        let (setting, timing) = (&scenario.setting, Timing::new(&scenario.radio));
        let station = Station { window: timing.least_window, ..Station::default() };
        Self {
            timing,
            airtime: Airtime::new(&scenario.radio),
            room,
            channel: Channel::new(setting.nodes, sense_range, setting.longest_link()),
            radios: vec![Transceiver::default(); setting.nodes as usize],
            stations: vec![station; setting.nodes as usize],
            timers: Timers::new(setting.nodes),
            starting: Vec::new(),
            random,
        }
    }

    fn enter(&mut self, node: NodeId, phase: Phase, until: Time) {
        self.stations[node as usize].phase = phase;
        self.radios[node as usize].countdown = Countdown::Stopped;
        self.timers.set(node, until);
    }

    fn transmit(&mut self, phase: Phase, frame: MacFrame) {
        self.enter(frame.from, phase, frame.end);
        self.starting.push(frame);
    }

    fn draw_backoff(&mut self, node: NodeId) {
        let window = self.stations[node as usize].window;
        self.radios[node as usize].slots = Some(self.random.below(window.into()) as u16);
    }

    /// Leaves an exchange, and goes on with the back-off.
    fn resume(&mut self, now: Time, node: NodeId) {
        let (station, radio) = (&mut self.stations[node as usize], &mut self.radios[node as usize]);
        station.phase = Phase::Free;
        radio.wait_until(now);
        radio.countdown = match (&station.attempt, radio.slots) {
            (Some(_), _) => Countdown::Contending,
            (None, Some(_)) => Countdown::Resting,
            (None, None) => Countdown::Stopped,
        };
        let contends = radio.countdown == Countdown::Contending;
        self.timers.set(node, if contends { radio.backoff_end(&self.timing) } else { NEVER });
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
        self.radios[to as usize].has_decoded(from, now) && self.stations[to as usize].phase == phase
    }

    fn may_respond(&self, now: Time, node: NodeId) -> bool {
        self.radios[node as usize].idle_at <= now + self.timing.sifs
    }

    /// A SIFS, and then a CTS or an ACK.
    fn turn(&self) -> Time {
        self.timing.sifs + self.timing.response
    }

    /// The timer of a station ends that is in an exchange as its sender, or about to start one.
    fn act_as_sender(&mut self, now: Time, node: NodeId, topology: &Topology, out: &mut Reports) {
        let (turn, sifs) = (self.turn(), self.timing.sifs);
        let deadline = now + turn + self.timing.round_trip;
        let station = &mut self.stations[node as usize];
        let Some(attempt) = &mut station.attempt else { return self.resume(now, node) };
        let Attempt { packet, airtime, arrived, .. } = *attempt;
        let to = packet.next_hop;
        match station.phase {
            Phase::Free => {
                self.radios[node as usize].slots = None;
                let (phase, takes, nav) = match to {
                    EVERYONE => (Phase::SendsData, airtime, 0),
                    _ => (Phase::SendsRts, self.timing.rts, turn + sifs + airtime + turn),
                };
                self.transmit(phase, MacFrame { from: node, to, end: now + takes, nav });
            }
            Phase::SendsRts => {
                self.enter(node, Phase::AwaitsCts, deadline);
                if self.reaches(now, node, to, Phase::Free) && self.may_respond(now, to) {
                    let callee = &mut self.stations[to as usize];
                    (callee.caller, callee.expected) = (node, airtime);
                    let nav = sifs + airtime + turn;
                    let cts = MacFrame { from: to, to: node, end: now + turn, nav };
                    self.transmit(Phase::SendsCts, cts);
                }
            }
            Phase::SendsData => {
                // A duplicate is only noise: its datagram may be finished, and its number in use again.
                let decodes = |hearer: NodeId| {
                    !arrived && self.radios[hearer as usize].has_decoded(node, now)
                };
                out.aired(node, packet, attempt.failed_data > 0, topology, decodes);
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
                out.list.push(Report::Failed { from: node, packet, arrived });
                self.finish(now, node);
            }
        }
    }

    fn acknowledge(&mut self, now: Time, sender: NodeId, receiver: NodeId) {
        if let Some(attempt) = &mut self.stations[sender as usize].attempt {
            attempt.arrived = true;
        }
        self.stations[receiver as usize].caller = sender;
        let ack = MacFrame { from: receiver, to: sender, end: now + self.turn(), nav: 0 };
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
            let data = MacFrame { from: caller, to: node, end, nav: self.turn() };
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

    /// A back-off's timer is not moved for every frame that delays it, but only when it comes up.
    fn is_put_off(&mut self, now: Time, node: NodeId) -> bool {
        let end = self.radios[node as usize].backoff_end(&self.timing);
        if end > now {
            self.timers.set(node, end);
        }
        end > now
    }

    fn start_frames(&mut self, now: Time, topology: &Topology) {
        let Self { timing, channel, radios, timers, starting, .. } = self;
        for frame in starting.iter() {
            radios[frame.from as usize].transmit(now, frame.end, timing);
        }
        for &frame in starting.iter() {
            spread(now, frame, channel.listeners(frame.from, topology), radios, timers, timing);
        }
        starting.clear();
    }
}

/// A function of its own, so that the compiler knows its arguments apart and keeps them in registers.
#[inline(never)]
fn spread(
    now: Time,
    frame: MacFrame,
    listeners: &[Listener],
    radios: &mut [Transceiver],
    timers: &mut Timers,
    timing: &Timing,
) {
    for listener in listeners {
        let radio = &mut radios[listener.node as usize];
        let was_idle_at = radio.idle_at;
        radio.count_down(now, timing);
        radio.sense(now, &frame, listener, timing);
        if radio.idle_at < was_idle_at {
            bring_forward(listener.node, radio, timers, timing);
        }
    }
}

/// A collision has garbled a reservation, so the back-off ends sooner than its timer says.
#[cold]
#[inline(never)]
fn bring_forward(node: NodeId, radio: &Transceiver, timers: &mut Timers, timing: &Timing) {
    if radio.countdown == Countdown::Contending {
        timers.set(node, radio.backoff_end(timing));
    }
}

impl Link for Csma {
    fn send(&mut self, now: Time, node: NodeId, packet: Packet) -> Option<Packet> {
        let station = &mut self.stations[node as usize];
        if station.attempt.is_some() {
            station.queue.push(packet);
            let overflows = station.queue.iter().len() >= self.room;
            return if overflows { station.queue.pop_last() } else { None };
        }
        let is_free = station.phase == Phase::Free;
        self.load(node, Some(packet));
        let radio = &self.radios[node as usize];
        if radio.slots.is_none() || (is_free && radio.backoff_end(&self.timing) <= now) {
            self.draw_backoff(node);
            self.radios[node as usize].wait_until(now);
        }
        if is_free {
            let radio = &mut self.radios[node as usize];
            radio.countdown = Countdown::Contending;
            self.timers.set(node, radio.backoff_end(&self.timing));
        }
        None
    }

    #[inline]
    fn next_time(&self) -> Time {
        self.timers.first().0
    }

    fn step(&mut self, topology: &Topology, reports: &mut Reports) {
        let now = self.next_time();
        while self.next_time() == now {
            let node = self.timers.first().1;
            let phase = self.stations[node as usize].phase;
            match phase {
                Phase::Free if self.is_put_off(now, node) => {}
                Phase::SendsCts => self.end_cts(now, node),
                Phase::AwaitsData => self.resume(now, node),
                Phase::SendsAck => self.end_ack(now, node),
                _ => self.act_as_sender(now, node, topology, reports),
            }
        }
        self.start_frames(now, topology);
        // Spares the engine the steps in which nothing would happen.
        loop {
            let (time, node) = self.timers.first();
            let contends = self.radios[node as usize].countdown == Countdown::Contending;
            if !(contends && self.is_put_off(time, node)) {
                break;
            }
        }
    }

    fn tick(&mut self) {
        self.channel.forget_positions();
    }

    fn purge(&mut self, node: NodeId, neighbour: NodeId, removed: impl FnMut(Packet)) {
        self.stations[node as usize].queue.remove_for(neighbour, removed);
    }

    fn reset(&mut self, node: NodeId, removed: impl FnMut(Packet)) {
        let fresh = Station { window: self.timing.least_window, ..Station::default() };
        let station = std::mem::replace(&mut self.stations[node as usize], fresh);
        let own = station.attempt.filter(|attempt| !attempt.arrived).map(|attempt| attempt.packet);
        own.iter().chain(station.queue.iter()).copied().for_each(removed);
        self.radios[node as usize] = Transceiver::default();
        self.timers.set(node, NEVER);
    }

    fn backlog(&self, _now: Time, node: NodeId) -> Time {
        let station = &self.stations[node as usize];
        let all = station.attempt.iter().map(|attempt| &attempt.packet).chain(station.queue.iter());
        all.map(|packet| self.airtime.of(Burst::carrying(packet.bytes), packet.is_broadcast()))
            .sum()
    }
}
