//! Counts the traffic and the energy that it takes.

use super::event::{Label, Sending};
use crate::scenario::{Cost, Energy};
use crate::world::{NodeId, Topology};

/// Packets as they go over the air.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Burst {
    pub packets: u64,
    /// Headers included.
    pub bytes: u64,
}

impl Burst {
    #[inline]
    fn add(&mut self, other: Self, times: u32) {
        self.packets += other.packets * u64::from(times);
        self.bytes += other.bytes * u64::from(times);
    }

    fn minus(self, other: Self) -> Self {
        Self { packets: self.packets - other.packets, bytes: self.bytes - other.bytes }
    }

    /// The costs per packet cover RTS, CTS and ACK.
    fn joules(self, cost: Cost) -> f64 {
        (cost.per_packet * self.packets as f64 + cost.per_byte * self.bytes as f64) * 1e-6
    }
}

/// A message or a packet that goes over one hop by radio.
#[derive(Clone, Copy)]
pub(crate) struct Transmission {
    pub from: NodeId,
    /// `None` for a broadcast.
    pub to: Option<NodeId>,
    /// Whether `to` is out of range.
    pub is_missed: bool,
    pub label: Label,
    pub sending: Sending,
    pub burst: Burst,
}

/// What all nodes have sent in some span of time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traffic {
    pub messages: u64,
    pub bytes: u64,
    pub item_bytes: u64,
    pub joules: f64,
    pub wire_bytes: u64,
}

impl Traffic {
    fn plus(self, other: Self) -> Self {
        Self {
            messages: self.messages + other.messages,
            bytes: self.bytes + other.bytes,
            item_bytes: self.item_bytes + other.item_bytes,
            joules: self.joules + other.joules,
            wire_bytes: self.wire_bytes + other.wire_bytes,
        }
    }

    pub(super) fn since(self, earlier: Self) -> Self {
        Self {
            messages: self.messages - earlier.messages,
            bytes: self.bytes - earlier.bytes,
            item_bytes: self.item_bytes - earlier.item_bytes,
            joules: self.joules - earlier.joules,
            wire_bytes: self.wire_bytes - earlier.wire_bytes,
        }
    }
}

#[derive(Default)]
struct Totals {
    messages: u64,
    item_bytes: u64,
    wire_bytes: u64,
    unicasts: Burst,
    /// Once for each neighbour of the sender.
    unicasts_heard: Burst,
    /// Those whose addressee was out of range.
    unicasts_missed: Burst,
    broadcasts: Burst,
    broadcasts_heard: Burst,
}

pub(crate) struct Meter {
    costs: Energy,
    /// What a unicast costs each other neighbour of its sender: to overhear it, or to discard it.
    bystander: Cost,
    warm_up: Traffic,
    totals: Totals,
    bytes_by_node: Vec<u64>,
    /// Since time 0. It takes a loop over the sender's neighbours, so it is empty until asked for.
    joules_by_node: Vec<f64>,
    warm_up_joules_by_node: Vec<f64>,
}

impl Meter {
    pub(super) fn new(costs: Energy, nodes: u32, nodes_overhear: bool) -> Self {
        Self {
            costs,
            bystander: if nodes_overhear { costs.overhear } else { costs.discard },
            warm_up: Traffic::default(),
            totals: Totals::default(),
            bytes_by_node: vec![0; nodes as usize],
            joules_by_node: Vec::new(),
            warm_up_joules_by_node: Vec::new(),
        }
    }

    pub(crate) fn count_energy_by_node(&mut self) {
        self.joules_by_node = vec![0.0; self.bytes_by_node.len()];
    }

    /// Charges the sender and all its neighbours.
    #[inline(always)]
    pub(super) fn count(&mut self, topology: &Topology, sent: Transmission) {
        let Transmission { from, to, is_missed, label, sending, burst } = sent;
        let totals = &mut self.totals;
        totals.messages += u64::from(sending == Sending::First);
        self.bytes_by_node[from as usize] += u64::from(label.bytes);
        if label.carries_item() {
            totals.item_bytes += u64::from(label.bytes);
        }
        let listeners = topology.degree(from);
        if to.is_some() {
            totals.unicasts.add(burst, 1);
            totals.unicasts_heard.add(burst, listeners);
            if is_missed {
                totals.unicasts_missed.add(burst, 1);
            }
        } else {
            totals.broadcasts.add(burst, 1);
            totals.broadcasts_heard.add(burst, listeners);
        }
        if !self.joules_by_node.is_empty() {
            self.charge_each(topology, from, to, burst);
        }
    }

    /// A wire takes no airtime and no battery.
    pub(super) fn count_wire(&mut self, bytes: u32) {
        self.totals.wire_bytes += u64::from(bytes);
    }

    #[inline(never)]
    fn charge_each(&mut self, topology: &Topology, from: NodeId, to: Option<NodeId>, burst: Burst) {
        let Energy { send, receive, broadcast_send, broadcast_receive, .. } = self.costs;
        let costs = if to.is_some() {
            [send, receive, self.bystander]
        } else {
            [broadcast_send, broadcast_receive, broadcast_receive]
        };
        let [send, receive, listen] = costs.map(|cost| burst.joules(cost));
        self.joules_by_node[from as usize] += send;
        for node in topology.neighbours(from) {
            self.joules_by_node[node as usize] += if Some(node) == to { receive } else { listen };
        }
    }

    pub(crate) fn end_warm_up(&mut self) {
        self.warm_up = self.measured();
        self.warm_up_joules_by_node = self.joules_by_node.clone();
        self.totals = Totals::default();
        self.bytes_by_node.fill(0);
    }

    pub(crate) fn measured(&self) -> Traffic {
        Traffic {
            messages: self.totals.messages,
            bytes: self.bytes_by_node.iter().sum(),
            item_bytes: self.totals.item_bytes,
            joules: self.joules(),
            wire_bytes: self.totals.wire_bytes,
        }
    }

    pub(super) fn since_time_zero(&self) -> Traffic {
        self.warm_up.plus(self.measured())
    }

    /// Since time 0. Needs `count_energy_by_node`.
    #[inline]
    pub(crate) fn joules_of(&self, node: NodeId) -> f64 {
        self.joules_by_node[node as usize]
    }

    pub(crate) fn measured_joules_by_node(&self) -> Vec<f64> {
        let both = self.joules_by_node.iter().zip(&self.warm_up_joules_by_node);
        both.map(|(all, warm_up)| all - warm_up).collect()
    }

    /// Jain's index of the bytes that each node has sent.
    pub(super) fn fairness(&self) -> f64 {
        let sum = self.bytes_by_node.iter().sum::<u64>() as f64;
        let squares: f64 = self.bytes_by_node.iter().map(|&own| own as f64 * own as f64).sum();
        sum * sum / (self.bytes_by_node.len() as f64 * squares)
    }

    fn joules(&self) -> f64 {
        let totals = &self.totals;
        let received = totals.unicasts.minus(totals.unicasts_missed);
        totals.unicasts.joules(self.costs.send)
            + received.joules(self.costs.receive)
            + totals.unicasts_heard.minus(received).joules(self.bystander)
            + totals.broadcasts.joules(self.costs.broadcast_send)
            + totals.broadcasts_heard.joules(self.costs.broadcast_receive)
    }
}
