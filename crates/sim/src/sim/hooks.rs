//! What the engine calls when something happens at a node.

use super::envelope::EnvelopeId;
use super::manet::Manet;
use super::request::{Reply, Request};
use crate::cache::ItemCopy;
use crate::world::{ItemId, NodeId};

/// A scheme together with the network that it runs in. `scheme::Scheme` says what each hook means.
pub(crate) trait Hooks {
    type Message: Clone;

    fn manet(&mut self) -> &mut Manet;
    fn mail(&mut self) -> &mut Mail<Self::Message>;
    /// A hint that the state of these nodes for these items will be read soon.
    fn load_ahead(&self, _cells: &[(NodeId, ItemId)]) {}

    fn on_request(&mut self, request: Request);
    fn on_reply(&mut self, reply: Reply);
    fn on_asked(&mut self, request: Request);
    fn on_miss(&mut self, request: Request);
    fn on_waited(&mut self, request: Request);
    fn on_refused(&mut self, request: Request);
    fn on_overheard_request(&mut self, node: NodeId, request: Request);
    fn on_overheard_reply(&mut self, reply: Reply);
    fn on_pushed(&mut self, node: NodeId, from: NodeId, copy: ItemCopy);
    fn on_message(&mut self, node: NodeId, from: NodeId, message: &Self::Message);
    fn on_flood(&mut self, node: NodeId, from: NodeId, hops: u32, message: &Self::Message) -> bool;
    fn on_timer(&mut self, node: NodeId, message: &Self::Message);
    /// Returns the beacon's size, apart from its listing.
    fn on_beacon(&mut self, node: NodeId, round: u32) -> u32;
    fn on_tick(&mut self);
    fn on_stored(&mut self, node: NodeId, item: ItemId);
    fn on_dropped(&mut self, node: NodeId, item: ItemId);
    fn on_leaving(&mut self, node: NodeId);
    fn on_left(&mut self, node: NodeId);
}

/// A scheme's messages. Keeping them apart lets the network be compiled once, whatever they are.
pub(crate) struct Mail<M> {
    by_envelope: Vec<Option<M>>,
    /// Once for all its broadcasts.
    by_flood: Vec<Option<M>>,
}

impl<M> Default for Mail<M> {
    fn default() -> Self {
        Self { by_envelope: Vec::new(), by_flood: Vec::new() }
    }
}

#[inline]
fn put<M>(messages: &mut Vec<Option<M>>, place: Option<u32>, message: M) {
    let Some(place) = place.map(|place| place as usize) else { return };
    if place >= messages.len() {
        messages.resize_with(place + 1, || None);
    }
    messages[place] = Some(message);
}

impl<M> Mail<M> {
    /// `envelope` is `None` for a message that did not go out.
    #[inline]
    pub(crate) fn put(&mut self, envelope: Option<EnvelopeId>, message: M) {
        put(&mut self.by_envelope, envelope, message);
    }

    #[inline]
    pub(crate) fn put_flood(&mut self, flood: Option<u32>, message: M) {
        put(&mut self.by_flood, flood, message);
    }

    #[inline]
    pub(super) fn read(&self, envelope: EnvelopeId) -> M
    where
        M: Clone,
    {
        self.by_envelope[envelope as usize].clone().expect("a message in each envelope of a scheme")
    }

    /// It has to be put back while the flood lasts.
    #[inline]
    pub(super) fn take_flood(&mut self, flood: u32) -> M {
        self.by_flood[flood as usize].take().expect("a message in each flood of a scheme")
    }
}
