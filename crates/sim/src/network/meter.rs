//! Counts the traffic and the energy that it takes.

use super::airtime::Burst;
use crate::scenario::{Cost, Energy};
use crate::world::{NodeId, Topology};

#[derive(Clone, Copy, Default)]
struct Total {
    packets: u64,
    bytes: u64,
}

impl Total {
    #[inline]
    fn add(&mut self, burst: Burst, times: u32) {
        self.packets += burst.packets * u64::from(times);
        self.bytes += burst.bytes * u64::from(times);
    }

    fn minus(self, other: Self) -> Self {
        Self { packets: self.packets - other.packets, bytes: self.bytes - other.bytes }
    }
}

fn joules(cost: Cost, packets: u64, bytes: u64) -> f64 {
    (cost.per_packet * packets as f64 + cost.per_byte * bytes as f64) * 1e-6
}

#[derive(Default)]
struct Totals {
    send: Total,
    /// Of unicasts, once for each neighbour of the sender.
    heard: Total,
    /// The unicasts whose addressee was out of range.
    missed: Total,
    broadcast_send: Total,
    broadcast_receive: Total,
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
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            messages: self.messages + other.messages,
            bytes: self.bytes + other.bytes,
            item_bytes: self.item_bytes + other.item_bytes,
            joules: self.joules + other.joules,
            wire_bytes: self.wire_bytes + other.wire_bytes,
        }
    }

    pub(crate) fn since(self, earlier: Self) -> Self {
        Self {
            messages: self.messages - earlier.messages,
            bytes: self.bytes - earlier.bytes,
            item_bytes: self.item_bytes - earlier.item_bytes,
            joules: self.joules - earlier.joules,
            wire_bytes: self.wire_bytes - earlier.wire_bytes,
        }
    }
}

pub(crate) struct Meter {
    warm_up: Traffic,
    costs: Energy,
    /// What a unicast costs each other neighbour of its sender: to overhear it, or to discard it.
    bystander: Cost,
    totals: Totals,
    pub(crate) messages: u64,
    item_bytes: u64,
    wire_bytes: u64,
    pub(crate) bytes_by_node: Vec<u64>,
    /// Joules of each node since time 0; empty unless the scheme reads batteries.
    pub(crate) drained: Vec<f64>,
}

impl Meter {
    pub(crate) fn new(costs: Energy, nodes: u32, nodes_listen: bool) -> Self {
        let bytes_by_node = vec![0; nodes as usize];
        Self {
            warm_up: Traffic::default(),
            costs,
            bystander: if nodes_listen { costs.overhear } else { costs.discard },
            totals: Totals::default(),
            messages: 0,
            item_bytes: 0,
            wire_bytes: 0,
            bytes_by_node,
            drained: Vec::new(),
        }
    }

    /// One more message goes over one hop, however many fragments and attempts it takes.
    #[inline]
    pub(crate) fn count_message(&mut self) {
        self.messages += 1;
    }

    /// Payload goes on the air, for the first time or again.
    #[inline(always)]
    pub(crate) fn count_bytes(&mut self, from: NodeId, bytes: u32, carries_item: bool) {
        self.bytes_by_node[from as usize] += u64::from(bytes);
        self.item_bytes += if carries_item { bytes.into() } else { 0 };
    }

    /// Payload goes over a wire, which takes no airtime and no battery.
    pub(crate) fn count_wire(&mut self, bytes: u32) {
        self.wire_bytes += u64::from(bytes);
    }

    /// Charges the sender and all its neighbours. `to` is `None` for a broadcast.
    /// The costs per packet cover RTS, CTS and ACK.
    #[inline(always)]
    pub(crate) fn count_energy(
        &mut self,
        topology: &Topology,
        from: NodeId,
        to: Option<NodeId>,
        burst: Burst,
    ) {
        if to.is_some_and(|to| !topology.linked(from, to)) {
            self.totals.missed.add(burst, 1);
        }
        self.count_energy_in_range(topology, from, to, burst);
    }

    /// The same where `to` is known to be in range.
    #[inline(always)]
    pub(crate) fn count_energy_in_range(
        &mut self,
        topology: &Topology,
        from: NodeId,
        to: Option<NodeId>,
        burst: Burst,
    ) {
        let listeners = topology.degree(from);
        if to.is_some() {
            self.totals.send.add(burst, 1);
            self.totals.heard.add(burst, listeners);
        } else {
            self.totals.broadcast_send.add(burst, 1);
            self.totals.broadcast_receive.add(burst, listeners);
        }
        if !self.drained.is_empty() {
            self.drain(topology, from, to, burst);
        }
    }

    #[inline(never)]
    fn drain(&mut self, topology: &Topology, from: NodeId, to: Option<NodeId>, burst: Burst) {
        let Energy { send, receive, broadcast_send, broadcast_receive, .. } = self.costs;
        let costs = if to.is_some() {
            [send, receive, self.bystander]
        } else {
            [broadcast_send, broadcast_receive, broadcast_receive]
        };
        let [send, receive, listen] = costs.map(|cost| joules(cost, burst.packets, burst.bytes));
        self.drained[from as usize] += send;
        for node in topology.neighbours(from) {
            self.drained[node as usize] += if Some(node) == to { receive } else { listen };
        }
    }

    /// Forgets the warm-up. Batteries stay as drained as they are.
    pub(crate) fn restart(&mut self) {
        self.warm_up = self.measured();
        (self.totals, self.messages, self.item_bytes) = (Totals::default(), 0, 0);
        self.wire_bytes = 0;
        self.bytes_by_node.fill(0);
    }

    pub(crate) fn measured(&self) -> Traffic {
        Traffic {
            messages: self.messages,
            bytes: self.bytes_by_node.iter().sum(),
            item_bytes: self.item_bytes,
            joules: self.joules(),
            wire_bytes: self.wire_bytes,
        }
    }

    pub(crate) fn since_time_zero(&self) -> Traffic {
        self.warm_up.plus(self.measured())
    }

    fn joules(&self) -> f64 {
        let (costs, totals) = (&self.costs, &self.totals);
        let received = totals.send.minus(totals.missed);
        let parts = [
            (costs.send, totals.send),
            (costs.receive, received),
            (self.bystander, totals.heard.minus(received)),
            (costs.broadcast_send, totals.broadcast_send),
            (costs.broadcast_receive, totals.broadcast_receive),
        ];
        parts.iter().map(|&(cost, total)| joules(cost, total.packets, total.bytes)).sum()
    }
}
