//! A scheme's own messages and timers.

use super::Node;
use crate::scheme::{NodeId, Payload, Scheme, Time};

/// Its messages. Each arrives at [`Scheme::on_message`], or is lost without notice.
impl<S: Scheme> Node<'_, S> {
    /// Sends to a neighbour.
    #[inline]
    pub fn send(&mut self, to: NodeId, message: S::Message) {
        let sent = self.all.manet.transport.unicast(self.id, to.number(), message.bytes());
        self.all.mail.put(sent, message);
    }

    /// Sends along the route to any node.
    pub fn send_routed(&mut self, to: NodeId, message: S::Message) {
        let sent = self.all.manet.transport.route(self.id, to.number(), message.bytes());
        self.all.mail.put(sent, message);
    }

    /// Sends to all neighbours at once.
    #[inline]
    pub fn broadcast(&mut self, message: S::Message) {
        let sent = self.all.manet.transport.broadcast(self.id, message.bytes());
        self.all.mail.put(sent, message);
    }

    /// Sends to all nodes within `radius` hops. Each hears it once, at [`Scheme::on_flood`].
    pub fn flood(&mut self, radius: u32, message: S::Message) {
        let sent = self.all.manet.transport.flood(self.id, radius, message.bytes());
        self.all.mail.put_flood(sent, message);
    }

    /// Calls [`Scheme::on_timer`] at this node after the delay, unless it leaves first.
    #[inline]
    pub fn set_timer(&mut self, delay: Time, message: S::Message) {
        let timer = self.all.manet.transport.set_timer(self.id, delay.0);
        self.all.mail.put(Some(timer), message);
    }
}
