//! The messages and timers that are under way.

use super::envelope::{Body, Envelope};
use super::queue::Queue;
use crate::network::Packets;
use crate::network::airtime::Airtime;
use crate::scenario::Scenario;
use crate::world::{NodeId, Time};

/// All that is on the air, in a queue or on a timer.
pub(super) struct Air {
    pub queue: Queue,
    pub envelopes: Vec<Envelope>,
    pub packets: Option<Box<Packets>>,
    /// Whether each message takes the whole-message link by radio, and no node is muted.
    pub is_plain: bool,
    /// While the hooks of a node that has left are called: it cannot send.
    pub is_muted: bool,
    /// The way back of the reply that is being sent.
    pub way: Vec<NodeId>,
    spare: Vec<u32>,
    pub airtime: Airtime,
    pub busy_until: Vec<Time>,
}

impl Air {
    pub(super) fn new(scenario: &Scenario, seed: u64) -> Self {
        let sends_packets = scenario.radio.sends_packets();
        Self {
            queue: Queue::default(),
            envelopes: Vec::with_capacity(256),
            packets: sends_packets.then(|| Box::new(Packets::new(scenario, seed))),
            is_plain: !sends_packets && !scenario.setting.has_backhaul(),
            is_muted: false,
            way: Vec::new(),
            spare: Vec::with_capacity(256),
            airtime: Airtime::new(&scenario.radio),
            busy_until: vec![0; scenario.setting.nodes as usize],
        }
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, envelope: Envelope) -> u32 {
        if let Some(id) = self.spare.pop() {
            self.envelopes[id as usize] = envelope;
            id
        } else {
            self.envelopes.push(envelope);
            self.envelopes.len() as u32 - 1
        }
    }

    #[inline]
    pub(super) fn discard(&mut self, id: u32) {
        self.spare.push(id);
    }

    pub(super) fn reset_node(&mut self, now: Time, node: NodeId) {
        self.busy_until[node as usize] = 0;
        for envelope in &mut self.envelopes {
            if envelope.from == node && envelope.address.is_none() {
                envelope.body = Body::Cancelled;
            }
        }
        if let Some(packets) = &mut self.packets {
            packets.reset_node(now, node);
        }
    }
}
