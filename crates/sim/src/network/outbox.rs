//! What the routing protocols want done with packets, now or after a delay.

use super::packet::{Advert, Content, Packet};
use super::pool::Pool;
use crate::world::{NEVER, NodeId, Stream, Time};
use slab::Slab;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Spreads the broadcasts that one event sets off in many nodes.
const JITTER: u32 = 10_000_000;

pub(crate) enum Order {
    Send(NodeId, Packet),
    /// Every packet that is not handed on ends here, so that its datagram or list is released.
    Discard(Packet),
    /// Drops all that `node` has queued for `neighbour`.
    Purge {
        node: NodeId,
        neighbour: NodeId,
    },
}

pub(crate) struct Outbox {
    pub orders: VecDeque<Order>,
    pub lists: Pool<Vec<Advert>>,
    pub random: Stream,
    due: BinaryHeap<Reverse<(Time, usize)>>,
    delayed: Slab<Option<(NodeId, Packet)>>,
}

impl Outbox {
    pub(crate) fn new(random: Stream) -> Self {
        let (orders, lists, due, delayed) = Default::default();
        Self { orders, lists, random, due, delayed }
    }

    pub(crate) fn send(&mut self, node: NodeId, packet: Packet) {
        self.orders.push_back(Order::Send(node, packet));
    }

    pub(crate) fn discard(&mut self, packet: Packet) {
        self.orders.push_back(Order::Discard(packet));
    }

    pub(crate) fn send_at(&mut self, time: Time, node: NodeId, packet: Packet) {
        let number = self.delayed.insert(Some((node, packet)));
        self.due.push(Reverse((time, number)));
    }

    pub(crate) fn send_jittered(&mut self, now: Time, node: NodeId, packet: Packet) {
        let delay = Time::from(self.random.below(JITTER));
        self.send_at(now + delay, node, packet);
    }

    pub(crate) fn next_time(&self) -> Time {
        self.due.peek().map_or(NEVER, |first| first.0.0)
    }

    /// The delayed packet that is first due, and its sender, unless that has left.
    pub(crate) fn take_first(&mut self) -> Option<(NodeId, Packet)> {
        let Reverse((_, number)) = self.due.pop()?;
        self.delayed.remove(number)
    }

    pub(crate) fn forget_delayed(&mut self, node: NodeId) {
        for &Reverse((_, number)) in &self.due {
            if let Some((_, packet)) = self.delayed[number].take_if(|(sender, _)| *sender == node) {
                self.orders.push_back(Order::Discard(packet));
            }
        }
    }

    /// A packet of these routes, each of which takes `bytes_each`.
    pub(crate) fn listing(
        &mut self,
        routes: &[Advert],
        bytes_each: u32,
        body: fn(u32) -> Content,
    ) -> Packet {
        let list = self.lists.take();
        routes.clone_into(&mut self.lists[list]);
        Packet::broadcast(routes.len() as u32 * bytes_each, body(list))
    }
}
