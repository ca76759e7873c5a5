//! CacheData's rule: a relay stores what fits, or what several neighbours have asked for lately.

use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{NodeId, Time, nanos};

pub const REQUESTS: Key =
    Key::count("requests", "2", "So many forwarded requests make an item popular")
        .positive()
        .label("Popularity threshold");
pub const WINDOW: Key = Key::duration(
    "window",
    "300 s",
    "A relay's count starts again after this time without a request",
)
.label("Window");

#[derive(Clone, Copy, Default, PartialEq)]
struct Forwarded {
    last: Time,
    neighbour: NodeId,
    count: u16,
    from_several: bool,
}

pub struct PopularRelay {
    forwarded: Table<Forwarded>,
    enough: f64,
    window: Time,
}

impl PopularRelay {
    pub fn new(setup: &Setup) -> Self {
        Self {
            forwarded: setup.table(),
            enough: setup.number(REQUESTS.name),
            window: nanos(setup.number(WINDOW.name)),
        }
    }

    #[inline]
    pub fn count<S: Scheme>(&mut self, net: &Net<S>, request: &Request) {
        let before = self.forwarded.get(request.node, request.item);
        let is_recent = before.count > 0 && net.clock() - before.last <= self.window;
        let forwarded = Forwarded {
            last: net.clock(),
            neighbour: request.previous,
            count: if is_recent { before.count.saturating_add(1) } else { 1 },
            from_several: is_recent
                && (before.from_several || before.neighbour != request.previous),
        };
        self.forwarded.set(request.node, request.item, forwarded);
    }

    #[inline]
    pub fn should_store<S: Scheme>(&self, net: &Net<S>, reply: &Reply) -> bool {
        let forwarded = self.forwarded.get(reply.node, reply.copy.item);
        net.room(reply.node) >= reply.copy.size.into()
            || (f64::from(forwarded.count) >= self.enough && forwarded.from_several)
    }

    pub fn clear(&mut self, node: NodeId) {
        self.forwarded.clear(node);
    }
}
