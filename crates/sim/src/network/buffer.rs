//! The data packets that one node holds until it has a route for them.

use super::outbox::Outbox;
use super::packet::Packet;
use crate::scenario::Buffering;
use crate::world::{NodeId, Time};

/// ns-2's AODV holds a packet this long. Its DSDV holds one for ever, long past any use.
const LIFETIME: Time = 30_000_000_000;

struct Waiting {
    to: NodeId,
    since: Time,
    packet: Packet,
}

/// Oldest first.
#[derive(Default)]
pub(super) struct Buffer(Vec<Waiting>);

impl Buffer {
    pub(super) fn push(&mut self, now: Time, to: NodeId, packet: Packet) {
        self.0.push(Waiting { to, since: now, packet });
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The destination of each packet.
    pub(super) fn destinations(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().map(|waiting| waiting.to)
    }

    /// One packet; from a buffer that was lengthened for large items, enough to pay for the shift.
    pub(super) fn discard_oldest(&mut self, out: &mut Outbox) {
        self.0.drain(..=self.0.len() / 128).for_each(|waiting| out.discard(waiting.packet));
    }

    /// Discards the destination's oldest message or packet if `next` would be one more than `most`.
    pub(super) fn make_room(
        &mut self,
        to: NodeId,
        next: &Packet,
        most: usize,
        unit: Buffering,
        out: &mut Outbox,
    ) {
        let waiting =
            self.0.iter().filter(|waiting| waiting.to == to).map(|waiting| &waiting.packet);
        let Some(&oldest) = waiting.clone().next() else { return };
        let followers = waiting.clone().skip(1).chain([next]);
        let others = waiting.zip(followers).filter(|(a, b)| !a.counts_as_one_with(b, unit)).count();
        if others >= most {
            let is_part = |waiting: &mut Waiting| waiting.packet.counts_as_one_with(&oldest, unit);
            for waiting in self.0.extract_if(.., is_part) {
                out.discard(waiting.packet);
            }
        }
    }

    pub(super) fn take(&mut self, to: NodeId) -> impl Iterator<Item = Packet> {
        self.0.extract_if(.., move |waiting| waiting.to == to).map(|waiting| waiting.packet)
    }

    pub(super) fn discard_old(&mut self, now: Time, out: &mut Outbox) {
        let old = self.0.iter().take_while(|waiting| waiting.since + LIFETIME < now).count();
        self.0.drain(..old).for_each(|waiting| out.discard(waiting.packet));
    }

    pub(super) fn discard_all(&mut self, out: &mut Outbox) {
        self.0.drain(..).for_each(|waiting| out.discard(waiting.packet));
    }
}
