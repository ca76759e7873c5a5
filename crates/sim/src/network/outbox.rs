//! What the routing protocols want done with packets, now or after a delay.

use super::packet::{Advert, Content, Packet};
use super::pool::Pool;
use crate::observer::DropReason;
use crate::world::{NEVER, NodeId, Stream, Time};
use slab::Slab;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Spreads the broadcasts that one event sets off in many nodes.
const JITTER: u32 = 10_000_000;

pub(crate) enum Command {
    Send(NodeId, Packet),
    /// Every packet that is not handed on ends here, so that its datagram or list is released.
    Discard(NodeId, Packet, DropReason),
    /// Drops all that `node` has queued for `neighbour`.
    Purge {
        node: NodeId,
        neighbour: NodeId,
    },
}

pub(crate) struct Outbox {
    pub commands: VecDeque<Command>,
    pub lists: Pool<Vec<Advert>>,
    pub random: Stream,
    due: BinaryHeap<Reverse<(Time, usize)>>,
    delayed: Slab<Option<(NodeId, Packet)>>,
}

/// The node that is acting, and when.
pub(crate) struct Context<'a> {
    pub now: Time,
    pub node: NodeId,
    pub out: &'a mut Outbox,
}

impl Context<'_> {
    pub(crate) fn send(&mut self, packet: Packet) {
        self.out.send(self.node, packet);
    }

    pub(crate) fn send_after(&mut self, delay: Time, packet: Packet) {
        self.out.send_at(self.now + delay, self.node, packet);
    }

    pub(crate) fn send_jittered(&mut self, packet: Packet) {
        let delay = Time::from(self.out.random.below(JITTER));
        self.send_after(delay, packet);
    }

    pub(crate) fn discard(&mut self, packet: Packet, reason: DropReason) {
        self.out.discard(self.node, packet, reason);
    }

    pub(crate) fn purge(&mut self, neighbour: NodeId) {
        self.out.commands.push_back(Command::Purge { node: self.node, neighbour });
    }
}

impl Outbox {
    pub(crate) fn new(random: Stream) -> Self {
        Self {
            commands: VecDeque::new(),
            lists: Pool::default(),
            random,
            due: BinaryHeap::new(),
            delayed: Slab::new(),
        }
    }

    pub(crate) fn send(&mut self, node: NodeId, packet: Packet) {
        self.commands.push_back(Command::Send(node, packet));
    }

    pub(crate) fn discard(&mut self, node: NodeId, packet: Packet, reason: DropReason) {
        self.commands.push_back(Command::Discard(node, packet, reason));
    }

    pub(crate) fn send_at(&mut self, time: Time, node: NodeId, packet: Packet) {
        let number = self.delayed.insert(Some((node, packet)));
        self.due.push(Reverse((time, number)));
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
                self.commands.push_back(Command::Discard(node, packet, DropReason::NodeLeft));
            }
        }
    }

    /// A packet of these routes, each of which takes `bytes_each`.
    pub(crate) fn packet_of_routes(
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
