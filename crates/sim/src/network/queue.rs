//! A node's interface queue: drop-tail, with routing packets put at the front.

use super::packet::Packet;
use crate::observer::MessageKind;
use crate::world::NodeId;
use std::collections::VecDeque;

#[derive(Clone, Default)]
pub(super) struct InterfaceQueue {
    packets: VecDeque<Packet>,
}

impl InterfaceQueue {
    pub(super) fn push(&mut self, packet: Packet) {
        if packet.kind() == MessageKind::Routing {
            self.packets.push_front(packet);
        } else {
            self.packets.push_back(packet);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Packet> {
        self.packets.pop_front()
    }

    pub(super) fn pop_last(&mut self) -> Option<Packet> {
        self.packets.pop_back()
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Packet> {
        self.packets.iter()
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = Packet> {
        self.packets.drain(..)
    }

    pub(super) fn remove_for(&mut self, neighbour: NodeId, mut removed: impl FnMut(Packet)) {
        self.packets.retain(|packet| {
            if packet.next_hop == neighbour {
                removed(*packet);
            }
            packet.next_hop != neighbour
        });
    }
}
