//! What no real node can know.

use super::ids::{ItemId, NodeId};
use super::{Node, Scheme};

/// A look at the true state of other nodes, for free, from [`Setup::whole_network`](super::Setup::whole_network).
///
/// It is for references, and for parts of a protocol that are not simulated. Each method takes the node
/// that is looking.
#[derive(Clone, Copy, Debug)]
pub struct WholeNetwork(pub(super) ());

impl WholeNetwork {
    /// The true distance. Asking many times for the same `to` is fastest.
    #[inline]
    pub fn hops<S: Scheme>(self, node: &mut Node<S>, from: NodeId, to: NodeId) -> Option<u32> {
        node.all.manet.transport.topology.hops(from.number(), to.number())
    }

    /// Whether `other` is in the network now.
    #[inline]
    pub fn is_present<S: Scheme>(self, node: &Node<S>, other: NodeId) -> bool {
        node.all.manet.transport.topology.is_present(other.number())
    }

    /// Whether `other` is willing to answer requests.
    #[inline]
    pub fn is_willing<S: Scheme>(self, node: &Node<S>, other: NodeId) -> bool {
        node.all.manet.transport.behaviours.serves(other.number())
    }

    /// Whether `other` has the item and is willing to answer.
    #[inline]
    pub fn can_serve<S: Scheme>(self, node: &Node<S>, other: NodeId, item: ItemId) -> bool {
        node.all.manet.can_serve(other.number(), item.number())
    }
}
