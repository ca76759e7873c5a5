//! The `ideal` link under a routing protocol: one whole message at a time, with no interference.

use super::link::{LinkLayer, Repeat, Report, Reports};
use super::packet::Packet;
use super::queue::InterfaceQueue;
use super::timers::Timers;
use crate::network::airtime::{Airtime, burst_of};
use crate::observer::DropReason;
use crate::scenario::Scenario;
use crate::world::{NEVER, NodeId, Time, Topology, nanos};

#[derive(Clone, Default)]
struct Sender {
    sending: Option<Packet>,
    queue: InterfaceQueue,
    /// The airtime of all that is in the queue.
    queued: Time,
}

pub(crate) struct Ideal {
    airtime: Airtime,
    /// A message that would wait longer than a request does is dropped, which bounds the queue.
    longest_wait: Time,
    senders: Vec<Sender>,
    timers: Timers,
}

fn duration(airtime: &Airtime, packet: &Packet) -> Time {
    airtime.of(burst_of(packet.bytes), packet.is_broadcast())
}

impl Ideal {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        let nodes = scenario.setting.nodes;
        Self {
            airtime: Airtime::new(&scenario.radio),
            longest_wait: nanos(scenario.timeout),
            senders: vec![Sender::default(); nodes as usize],
            timers: Timers::new(nodes),
        }
    }

    fn send_next(&mut self, now: Time, node: NodeId) {
        let sender = &mut self.senders[node as usize];
        sender.sending = sender.queue.pop();
        let Some(packet) = &sender.sending else { return self.timers.set(node, NEVER) };
        let takes = duration(&self.airtime, packet);
        sender.queued -= takes;
        self.timers.set(node, now + takes);
    }
}

impl LinkLayer for Ideal {
    fn send(&mut self, now: Time, node: NodeId, packet: Packet) -> Option<Packet> {
        let sender = &mut self.senders[node as usize];
        let is_full = sender.queued > self.longest_wait;
        sender.queue.push(packet);
        sender.queued += duration(&self.airtime, &packet);
        if is_full {
            let last = sender.queue.pop_last()?;
            sender.queued -= duration(&self.airtime, &last);
            return Some(last);
        }
        if sender.sending.is_none() {
            self.send_next(now, node);
        }
        None
    }

    fn next_time(&self) -> Time {
        self.timers.first().0
    }

    fn step(&mut self, topology: &Topology, reports: &mut Reports) {
        let (now, from) = self.timers.first();
        if let Some(packet) = self.senders[from as usize].sending {
            reports.aired(from, packet, Repeat::No, topology, |_| true);
            if !packet.is_broadcast() {
                reports.list.push(if topology.linked(from, packet.next_hop) {
                    Report::Delivered { from, packet }
                } else {
                    Report::Failed { from, packet, loss: Some(DropReason::OutOfRange) }
                });
            }
        }
        self.send_next(now, from);
    }

    fn purge(&mut self, node: NodeId, neighbour: NodeId, mut removed: impl FnMut(Packet)) {
        let Sender { queue, queued, .. } = &mut self.senders[node as usize];
        queue.remove_for(neighbour, |packet| {
            *queued -= duration(&self.airtime, &packet);
            removed(packet);
        });
    }

    fn reset(&mut self, node: NodeId, removed: impl FnMut(Packet)) {
        let sender = &mut self.senders[node as usize];
        sender.sending.take().into_iter().chain(sender.queue.drain()).for_each(removed);
        sender.queued = 0;
        self.timers.set(node, NEVER);
    }

    fn backlog(&self, now: Time, node: NodeId) -> Time {
        let sender = &self.senders[node as usize];
        match sender.sending {
            Some(_) => sender.queued + self.timers.get(node).saturating_sub(now),
            None => sender.queued,
        }
    }
}
