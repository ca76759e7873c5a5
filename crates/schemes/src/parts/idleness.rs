//! Whether a node's user is idle, as far as the node can tell from its own requests.

use hopsweep::scheme::{Key, Node, NodeState, RequestHeader, Scheme, Setup, Time};

/// The option `idle_after`.
pub const IDLE_AFTER: Key = Key::duration(
    "idle_after",
    "15 s",
    "A node counts as idle, and lends its cache to others, after this time without a request of its own",
)
.label("Idle after");

/// When each node will be idle.
pub struct Idleness {
    after: Time,
    idle_from: NodeState<Time>,
}

impl Idleness {
    /// Needs [`IDLE_AFTER`]. All nodes begin idle.
    pub fn new(setup: &mut Setup) -> Self {
        Self { after: setup.time("idle_after"), idle_from: setup.state(Time::ZERO) }
    }

    /// Call this for every request; only the node's own count.
    #[inline]
    pub fn see<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        if request.is_new() {
            *self.idle_from.of(node) = node.now() + self.after;
        }
    }

    /// Whether the node has asked nothing for long enough.
    #[inline]
    pub fn is_idle<S: Scheme>(&self, node: &Node<S>) -> bool {
        node.now() >= *self.idle_from.of(node)
    }
}
