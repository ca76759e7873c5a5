//! CacheData's rule: a relay stores what fits, or what several neighbours have asked for lately.

use hopsweep::scheme::{ItemTable, Key, Node, NodeId, Reply, RequestHeader, Scheme, Setup, Time};

/// The option `requests`.
pub const REQUESTS: Key =
    Key::count("requests", "2", "An item counts as popular at a relay that has forwarded this many requests for it, from more than one neighbour")
        .positive()
        .label("Popularity threshold");
/// The option `window`.
pub const WINDOW: Key = Key::duration(
    "window",
    "300 s",
    "A relay's count of the requests for an item starts again after this time without one",
)
.label("Window");

#[derive(Clone, Copy, Default, PartialEq)]
struct Forwarded {
    last: Time,
    neighbour: Option<NodeId>,
    count: u16,
    from_several: bool,
}

/// What each relay has forwarded.
pub struct PopularRelay {
    forwarded: ItemTable<Forwarded>,
    enough: u32,
    window: Time,
}

impl PopularRelay {
    /// Needs [`REQUESTS`] and [`WINDOW`].
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            forwarded: setup.table(),
            enough: setup.count("requests"),
            window: setup.time("window"),
        }
    }

    /// Counts a request that the node is about to forward, unless it may have counted an earlier try.
    #[inline]
    pub fn count<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        let before = self.forwarded.get(node, request.item());
        if request.is_retry() && before.count > 0 && node.issued(request.id()) <= Some(before.last)
        {
            return;
        }
        let is_recent = before.count > 0 && node.now() - before.last <= self.window;
        let neighbour = Some(request.previous());
        let forwarded = Forwarded {
            last: node.now(),
            neighbour,
            count: if is_recent { before.count.saturating_add(1) } else { 1 },
            from_several: is_recent && (before.from_several || before.neighbour != neighbour),
        };
        self.forwarded.set(node, request.item(), forwarded);
    }

    /// Whether the relay should keep a passing item.
    #[inline]
    pub fn should_store<S: Scheme>(&self, node: &Node<S>, reply: Reply) -> bool {
        let forwarded = self.forwarded.get(node, reply.item());
        node.room() >= reply.copy().size()
            || (u32::from(forwarded.count) >= self.enough && forwarded.from_several)
    }
}
