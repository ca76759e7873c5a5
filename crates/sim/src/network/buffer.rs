//! The data packets that one node holds until it has a route for them.

use super::outbox::Context;
use super::packet::Packet;
use crate::observer::DropReason;
use crate::scenario::Buffering;
use crate::world::{NodeId, Time};

/// ns-2's AODV holds a packet this long. Its DSDV holds one for ever, long past any use.
const LIFETIME: Time = 30_000_000_000;

#[derive(Clone)]
struct Buffered {
    to: NodeId,
    since: Time,
    packet: Packet,
}

/// Oldest first.
#[derive(Clone, Default)]
pub(super) struct Buffer(Vec<Buffered>);

impl Buffer {
    pub(super) fn push(&mut self, now: Time, to: NodeId, packet: Packet) {
        self.0.push(Buffered { to, since: now, packet });
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The destination of each packet.
    pub(super) fn destinations(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().map(|held| held.to)
    }

    pub(super) fn take(&mut self, to: NodeId) -> impl Iterator<Item = Packet> {
        self.0.extract_if(.., move |held| held.to == to).map(|held| held.packet)
    }

    /// Discards the destination's oldest message or packet if `next` would be one more than `most`.
    pub(super) fn make_room(
        &mut self,
        to: NodeId,
        next: &Packet,
        most: usize,
        unit: Buffering,
        context: &mut Context,
    ) {
        let mut packets = self.0.iter().filter(|held| held.to == to).map(|held| &held.packet);
        let Some(&oldest) = packets.next() else { return };
        let mut count = 1;
        let mut previous = &oldest;
        for packet in packets.chain([next]) {
            count += usize::from(!packet.counts_as_one_with(previous, unit));
            previous = packet;
        }
        if count > most {
            for held in self.0.extract_if(.., |held| held.packet.counts_as_one_with(&oldest, unit))
            {
                context.discard(held.packet, DropReason::BufferFull);
            }
        }
    }

    /// One packet; from a buffer that was lengthened for large items, enough to pay for the shift.
    pub(super) fn discard_oldest(&mut self, context: &mut Context) {
        self.discard_first(1 + self.len() / 128, DropReason::BufferFull, context);
    }

    pub(super) fn discard_old(&mut self, context: &mut Context) {
        let old = self.0.iter().take_while(|held| held.since + LIFETIME < context.now).count();
        self.discard_first(old, DropReason::BufferTimeout, context);
    }

    pub(super) fn discard_all(&mut self, context: &mut Context) {
        self.discard_first(self.len(), DropReason::NodeLeft, context);
    }

    fn discard_first(&mut self, count: usize, reason: DropReason, context: &mut Context) {
        for held in self.0.drain(..count) {
            context.discard(held.packet, reason);
        }
    }
}
