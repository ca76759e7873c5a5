//! The API of schemes: one node's handle, and what reaches it.

mod abilities;
mod host;
mod ids;
mod neighbour;
mod node;
mod own_metric;
mod payload;
mod request;
mod setup;
mod state;
mod time;
mod whole_network;

pub use crate::cache::Rank;
pub use crate::look::{Colour, Dash, Look, Marker};
pub use crate::scenario::Key;
pub use crate::world::Resources;
pub use abilities::{Abilities, Cost, ReplyRoute};
pub(crate) use host::simulate;
pub use ids::{ItemId, NodeId, RequestId};
pub use neighbour::{Listing, Neighbour, Neighbours};
pub use node::Node;
pub use own_metric::OwnMetric;
pub use payload::{BEACON_BYTES, CONTROL_BYTES, FRAGMENT_BYTES, Payload};
pub use request::{ItemCopy, Reply, Request, RequestHeader};
pub use setup::Setup;
pub use state::{ItemTable, NodeState};
pub use time::Time;
pub use whole_network::WholeNetwork;

/// A caching scheme: what a node does when something reaches it.
///
/// The value holds what all nodes have in common, such as the options, and does not change during a run.
/// What a node learns goes into a [`NodeState`] or an [`ItemTable`]. By default any cache on a request's
/// way answers, and the requester stores.
#[allow(unused_variables)]
pub trait Scheme: Sized + 'static {
    /// The value of `scheme.name`: lower-case letters, digits and hyphens.
    const NAME: &'static str;
    /// Its name in figures and tables.
    const TITLE: &'static str = Self::NAME;
    /// One line for `hopsweep list schemes`.
    const ABOUT: &'static str;
    /// Each becomes the key `scheme.<NAME>.<option>`.
    const OPTIONS: &'static [Key] = &[];
    /// Each becomes the metric `<NAME>.<metric>`. [`Node::record`] feeds them.
    const METRICS: &'static [OwnMetric] = &[];
    /// How figures draw it. Without one it gets a look that no other series has.
    const LOOK: Option<Look> = None;
    /// What a run takes, for the estimates of time and memory.
    const COST: Cost = Cost::PLAIN;
    /// What its nodes know without having been told, such as "every cache and every distance".
    /// This unlocks [`Setup::whole_network`], and is shown wherever the scheme is.
    const FREE_KNOWLEDGE: Option<&'static str> = None;

    /// What its nodes tell each other, and themselves by timers; `()` for nothing.
    type Message: Payload + Clone;
    /// What a node tells its neighbours periodically, see [`Abilities::beacons`]; `()` for nothing.
    type Beacon: Payload + Default;

    /// Refuses a scenario that the scheme cannot work in, before anything runs.
    ///
    /// # Errors
    /// The reason and the fix, for the user.
    fn check(setup: &Setup) -> Result<(), String> {
        Ok(())
    }

    /// Warns of a scenario in which the scheme runs, but not as its user would expect.
    fn caveat(setup: &Setup) -> Option<String> {
        None
    }

    /// What its nodes can do beyond the plain.
    fn abilities(setup: &Setup) -> Abilities {
        Abilities::new()
    }

    /// Reads the options and makes the nodes' tables, at the start of a run.
    fn new(setup: &mut Setup) -> Self;

    /// The node has issued a request or tries it again, or one has arrived. To count demand, see
    /// [`RequestHeader::is_new`].
    #[inline(always)]
    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            node.forward(request);
        }
    }

    /// A reply has reached a relay, which has sent it on already, or the requester.
    #[inline(always)]
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() {
            node.store(reply.copy());
        }
    }

    /// A neighbour has sent a request here by [`Node::ask`].
    fn on_asked(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            node.decline(request);
        }
    }

    /// The neighbour asked by [`Node::ask`] has declined, or was out of range.
    fn on_miss(&self, node: &mut Node<Self>, request: Request) {
        node.forward(request);
    }

    /// The wait of [`Node::hold`] is over, and nothing has released the request.
    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        node.forward(request);
    }

    /// A selfish or lazy node has turned a request down, in place of `on_request` or `on_asked`.
    fn on_refused(&self, node: &mut Node<Self>, request: RequestHeader) {}

    /// The node has overheard a neighbour forward a request. Needs [`Abilities::overhears`].
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {}

    /// The node has overheard a reply. Needs [`Abilities::overhears`].
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {}

    /// A copy sent by [`Node::push`] has arrived.
    fn on_pushed(&self, node: &mut Node<Self>, from: NodeId, copy: ItemCopy) {
        node.store(copy);
    }

    /// A message has arrived; `from` is the node that first sent it.
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Self::Message) {}

    /// A message of [`Node::flood`] has come `hops` hops. Returns whether this node passes it on.
    #[inline]
    fn on_flood(
        &self,
        node: &mut Node<Self>,
        from: NodeId,
        hops: u32,
        message: &Self::Message,
    ) -> bool {
        self.on_message(node, from, message);
        true
    }

    /// A timer of [`Node::set_timer`] is due.
    fn on_timer(&self, node: &mut Node<Self>, message: &Self::Message) {}

    /// What the node says in the beacon that is due. Needs [`Abilities::beacons`].
    fn beacon(&self, node: &mut Node<Self>) -> Self::Beacon {
        Self::Beacon::default()
    }

    /// A tick has begun, at each node that is present, up to the end of `time.duration`.
    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {}

    /// The node's cache has gained an item. Needs [`Abilities::watches_cache`].
    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {}

    /// The node's cache has lost an item, for whatever reason. Needs [`Abilities::watches_cache`].
    /// If the node has left, nothing that it sends goes out.
    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {}

    /// The node will leave at the next tick, and can still send. It then loses its cache, tables and timers.
    fn on_leaving(&self, node: &mut Node<Self>) {}
}
