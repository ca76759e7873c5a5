//! Carries messages and timers. The `ideal` link with `shortest` routing is the whole-message link, which
//! takes one event per message and hop; everything else goes to the packet-level network.

mod agenda;
mod backhaul;
mod floods;
mod messages;
mod queue;
mod radio;

pub use queue::Queue;

use super::behaviours::Behaviours;
use super::envelope::{Body, Envelope, EnvelopeId};
use super::needs::Needs;
use crate::network::Packets;
use crate::network::airtime::Airtime;
use crate::network::datagram::{Address, Datagram, Surroundings};
use crate::observer::{DropReason, Label, Monitor};
use crate::scenario::Scenario;
use crate::world::{NEVER, NodeId, Time, Topology, World, nanos};
use agenda::Agenda;
use floods::Floods;

pub(crate) struct Transport {
    pub now: Time,
    pub needs: Needs,
    pub topology: Topology,
    pub behaviours: Behaviours,
    pub monitor: Monitor,
    pub(super) agenda: Agenda,
    pub(super) floods: Floods,
    pub(super) packets: Option<Box<Packets>>,
    /// The way back of the reply that is being handed to `packets`.
    pub(super) way_back: Vec<NodeId>,
    /// While the hooks of a node that has left are called: it cannot send.
    is_muted: bool,
    /// No packets, no wires, and not muted. Asking this first gains 3 %.
    has_only_radios: bool,
    has_wires: bool,
    airtime: Airtime,
    /// By node, on the whole-message link.
    busy_until: Vec<Time>,
    /// Bounds a queue under overload: nobody would still be waiting for a message after this.
    longest_wait: Time,
}

impl Transport {
    pub(super) fn new(scenario: &Scenario, world: &World, needs: Needs) -> Self {
        let nodes = scenario.setting.nodes;
        let sends_packets = scenario.radio.sends_packets();
        let has_wires = scenario.setting.has_backhaul();
        let behaviours = Behaviours::new(scenario, world, needs.restrains_greedy);
        let mut monitor = Monitor::new(scenario, behaviours.natures(), needs.overhearing);
        if needs.batteries {
            monitor.tally.meter.count_energy_by_node();
        }
        let topology = if sends_packets || needs.positions {
            world.topology()
        } else {
            world.topology_without_positions()
        };
        Self {
            now: 0,
            needs,
            topology,
            behaviours,
            monitor,
            agenda: Agenda::default(),
            floods: Floods::new(nodes),
            packets: sends_packets.then(|| Box::new(Packets::new(scenario, world.seed()))),
            way_back: Vec::new(),
            is_muted: false,
            has_only_radios: !sends_packets && !has_wires,
            has_wires,
            airtime: Airtime::new(&scenario.radio),
            busy_until: vec![0; nodes as usize],
            longest_wait: nanos(scenario.timeout),
        }
    }

    /// Sends a new message. Returns its envelope, if it went out.
    #[inline(always)]
    pub(super) fn send(
        &mut self,
        from: NodeId,
        address: Address,
        bytes: u32,
        body: Body,
    ) -> Option<EnvelopeId> {
        self.transmit(Envelope::new(from, address, bytes, body))
    }

    /// Every message starts each hop here, except a reply that can `retrace` its request.
    #[inline(always)]
    pub(super) fn transmit(&mut self, envelope: Envelope) -> Option<EnvelopeId> {
        if !self.has_only_radios {
            return self.transmit_by_any_means(envelope);
        }
        let to = match envelope.address? {
            Address::Broadcast => None,
            _ => Some(self.next_hop(&envelope)?),
        };
        self.send_by_radio(to, envelope)
    }

    #[inline(never)]
    fn transmit_by_any_means(&mut self, envelope: Envelope) -> Option<EnvelopeId> {
        let address = envelope.address?;
        if self.is_muted {
            self.drop(envelope.from, envelope.label(), DropReason::NodeLeft);
            return None;
        }
        if self.packets.is_some() {
            return Some(self.hand_to_packets(address, envelope));
        }
        if address == Address::Broadcast {
            return self.send_by_radio(None, envelope);
        }
        let next = self.next_hop(&envelope)?;
        match self.topology.wire(envelope.from, next) {
            Some(delay) => Some(self.send_by_wire(next, delay, envelope)),
            None => self.send_by_radio(Some(next), envelope),
        }
    }

    /// Of a unicast on the whole-message link, which is dropped if there is none.
    #[inline(always)]
    fn next_hop(&mut self, envelope: &Envelope) -> Option<NodeId> {
        let next = match (envelope.address?, &envelope.body) {
            (Address::Neighbour(next), _) => Some(next),
            (Address::Toward(end), Body::Request(request)) => {
                self.topology.next_hop_at(request.way + request.hops, envelope.from, end)
            }
            (Address::Toward(end) | Address::Stream(end), _) => {
                self.topology.next_hop(envelope.from, end)
            }
            (Address::Broadcast, _) => unreachable!("a broadcast has no next hop"),
        };
        if next.is_none() {
            self.drop(envelope.from, envelope.label(), DropReason::NoRoute);
        }
        next
    }

    /// Has `node` send the message on, if it is willing.
    pub(super) fn relay(&mut self, envelope: &Envelope, node: NodeId) -> Option<EnvelopeId> {
        if !self.behaviours.relays(node) {
            self.drop(node, envelope.label(), DropReason::Refused);
            return None;
        }
        self.transmit(Envelope { from: node, hops: envelope.hops + 1, ..*envelope })
    }

    /// A message goes no further than this node.
    #[inline(always)]
    pub(super) fn drop(&mut self, node: NodeId, label: Label, reason: DropReason) {
        self.monitor.dropped(self.now, node, label, reason);
    }

    /// Sets a timer.
    #[inline]
    pub(super) fn schedule(&mut self, node: NodeId, delay: Time, body: Body) -> EnvelopeId {
        self.wake_after(delay, Envelope::timer(node, body))
    }

    #[inline]
    fn wake_after(&mut self, delay: Time, envelope: Envelope) -> EnvelopeId {
        let id = self.agenda.keep(envelope);
        self.agenda.queue.push(self.now.saturating_add(delay), id, true);
        id
    }

    fn hand_to_packets(&mut self, address: Address, envelope: Envelope) -> EnvelopeId {
        if let Some(flood) = envelope.flood() {
            self.floods.sent(flood);
        }
        let datagram = Datagram {
            id: self.agenda.keep(envelope),
            from: envelope.from,
            address,
            origin: envelope.origin,
            hops: envelope.hops,
            label: envelope.label(),
            report_overhearing: self.needs.overhearing && envelope.can_be_overheard(),
            retraces: self.needs.retraces(),
        };
        let now = self.now;
        let mut way = std::mem::take(&mut self.way_back);
        if let Some((packets, mut around)) = self.packet_network() {
            packets.send(now, datagram, &way, &mut around);
        }
        way.clear();
        self.way_back = way;
        datagram.id
    }

    #[inline]
    pub(super) fn packet_network(&mut self) -> Option<(&mut Packets, Surroundings<'_>)> {
        let around = Surroundings {
            topology: &mut self.topology,
            monitor: &mut self.monitor,
            willingness: self.behaviours.willingness(),
        };
        Some((self.packets.as_mut()?, around))
    }

    /// The distance to `to` in the node's routing table, if it has a route.
    #[inline]
    pub(crate) fn hops(&mut self, node: NodeId, to: NodeId) -> Option<u32> {
        match &self.packets {
            Some(packets) if node != to => {
                packets.known_hops(self.now, &mut self.topology, node, to)
            }
            _ => self.topology.hops(node, to),
        }
    }

    /// How long the node needs for what it has queued.
    #[inline]
    pub(crate) fn backlog(&self, node: NodeId) -> Time {
        match &self.packets {
            Some(packets) => packets.backlog(self.now, node),
            None => self.busy_until[node as usize].saturating_sub(self.now),
        }
    }

    /// Whether no message or timer is under way.
    pub(super) fn is_idle(&self) -> bool {
        self.agenda.queue.next_time() == NEVER
            && self.packets.as_ref().is_none_or(|packets| packets.next_time() == NEVER)
    }

    /// Positions and links may have changed.
    pub(super) fn tick(&mut self) {
        let now = self.now;
        if let Some((packets, mut around)) = self.packet_network() {
            packets.tick(now, &mut around);
        }
    }

    pub(super) fn set_muted(&mut self, is_muted: bool) {
        self.is_muted = is_muted;
        self.has_only_radios = !is_muted && !self.has_wires && self.packets.is_none();
    }

    /// The node has left, and loses its queue, timers and routes.
    pub(super) fn reset(&mut self, node: NodeId) {
        self.busy_until[node as usize] = 0;
        self.agenda.cancel_timers(node);
        self.behaviours.reset(node);
        if let Some(packets) = &mut self.packets {
            packets.reset_node(self.now, node, &mut self.monitor);
        }
    }
}
