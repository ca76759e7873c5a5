//! What the engine calls when something happens at a node.

use super::mail::Mail;
use super::manet::Manet;
use super::request::{Reply, Request};
use crate::cache::ItemCopy;
use crate::world::{Issue, ItemId, NodeId, Way};

/// A scheme together with the network that it runs in. `scheme::Scheme` says what each hook means.
pub(crate) trait Hooks {
    type Message: Clone;

    fn manet(&mut self) -> &mut Manet;
    fn mail(&mut self) -> &mut Mail<Self::Message>;
    /// Has the CPU load what the scheme keeps on these requests' items. It changes nothing else.
    fn load_ahead(&self, _requests: &[(Issue, Way)]) {}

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
