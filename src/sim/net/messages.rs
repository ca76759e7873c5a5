//! A scheme's own messages and timers.

use super::Net;
use crate::sim::Scheme;
use crate::sim::envelope::Body;
use crate::sim::transport::Address;
use crate::world::{NodeId, nanos};

/// Messages of `bytes` bytes. Each arrives at [`Scheme::on_message`], or is lost without notice.
impl<S: Scheme> Net<S> {
    /// Sends to a neighbour.
    #[inline]
    pub fn send(&mut self, from: NodeId, to: NodeId, bytes: u32, message: S::Message) {
        self.transmit(from, Address::Neighbour(to), bytes, Body::Note(message));
    }

    /// Sends along the route to any node.
    pub fn send_routed(&mut self, from: NodeId, to: NodeId, bytes: u32, message: S::Message) {
        if from == to {
            self.remind(from, 0, Body::Note(message));
        } else {
            self.transmit(from, Address::Toward(to), bytes, Body::Note(message));
        }
    }

    /// Sends to all neighbours at once.
    #[inline]
    pub fn broadcast(&mut self, from: NodeId, bytes: u32, message: S::Message) {
        self.transmit(from, Address::Broadcast, bytes, Body::Note(message));
    }

    /// Sends to all nodes within `radius` hops. Each hears it once and forwards it once.
    pub fn flood(&mut self, from: NodeId, radius: u32, bytes: u32, message: S::Message) {
        if radius > 0 {
            self.begin_flood(from, bytes, |flood| Body::Flood { flood, radius, message });
        }
    }

    pub(super) fn begin_flood(
        &mut self,
        from: NodeId,
        bytes: u32,
        body: impl FnOnce(u32) -> Body<S::Message>,
    ) {
        let flood = self.floods.begin(from);
        // Held open around the broadcast, so that it ends even if a full queue drops that.
        self.floods.sent(flood);
        self.transmit(from, Address::Broadcast, bytes, body(flood));
        self.floods.finished(flood);
    }

    /// Calls [`Scheme::on_timer`] at the node after `delay` seconds, unless it leaves first.
    #[inline]
    pub fn set_timer(&mut self, node: NodeId, delay: f64, message: S::Message) {
        self.remind(node, nanos(delay), Body::Timer(message));
    }
}
