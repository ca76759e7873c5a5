//! The envelopes of all messages and timers that are under way, and when they are due.

use super::queue::Queue;
use crate::sim::envelope::{Envelope, EnvelopeId};
use crate::world::NodeId;
use std::ops::{Index, IndexMut};

#[derive(Default)]
pub(crate) struct Agenda {
    /// Has no message of the packet-level network, which keeps its own times.
    pub queue: Queue,
    envelopes: Vec<Envelope>,
    free: Vec<EnvelopeId>,
}

impl Agenda {
    #[inline(always)]
    pub(super) fn keep(&mut self, envelope: Envelope) -> EnvelopeId {
        if let Some(id) = self.free.pop() {
            self[id] = envelope;
            id
        } else {
            self.envelopes.push(envelope);
            self.envelopes.len() as EnvelopeId - 1
        }
    }

    /// The envelope must not be read after this.
    #[inline]
    pub(crate) fn release(&mut self, id: EnvelopeId) {
        self.free.push(id);
    }

    pub(super) fn cancel_timers(&mut self, node: NodeId) {
        for envelope in &mut self.envelopes {
            if envelope.from == node && envelope.address.is_none() {
                envelope.cancel();
            }
        }
    }
}

impl Index<EnvelopeId> for Agenda {
    type Output = Envelope;

    #[inline]
    fn index(&self, id: EnvelopeId) -> &Envelope {
        &self.envelopes[id as usize]
    }
}

impl IndexMut<EnvelopeId> for Agenda {
    #[inline]
    fn index_mut(&mut self, id: EnvelopeId) -> &mut Envelope {
        &mut self.envelopes[id as usize]
    }
}
