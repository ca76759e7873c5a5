//! How often each node has seen each item requested, with the past fading.

use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{Net, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId, Time, nanos};

pub const MEMORY: Key = Key::duration("memory", "300 s", "Request counts are halved this often")
    .within(1.0, 1e8)
    .label("Memory");

#[derive(Clone, Copy, Default, PartialEq)]
struct Seen {
    count: f32,
    period: u32,
    /// One more than the last request's number.
    last: u32,
}

pub struct Demand {
    seen: Table<Seen>,
    memory: Time,
    period: u32,
}

impl Demand {
    pub fn new(setup: &Setup) -> Self {
        Self { seen: setup.table(), memory: nanos(setup.number(MEMORY.name)), period: 0 }
    }

    pub fn tick<S: Scheme>(&mut self, net: &Net<S>) {
        let period = (net.clock() / self.memory) as u32;
        if period != self.period {
            self.period = period;
            self.seen.prune(|seen| seen.period + FORGOTTEN > period);
        }
    }

    /// Changes whenever the counts are halved.
    pub fn period(&self) -> u32 {
        self.period
    }

    /// A request that is heard again right away, on its next hop, counts once.
    #[inline]
    pub fn see(&mut self, node: NodeId, request: &Request) {
        let (seen, last) = (self.seen.get(node, request.item), request.ticket.wrapping_add(1));
        if seen.last != last {
            self.seen.set(
                node,
                request.item,
                Seen { count: self.faded(seen) + 1.0, period: self.period, last },
            );
        }
    }

    #[inline]
    pub fn of(&self, node: NodeId, item: ItemId) -> f32 {
        self.faded(self.seen.get(node, item))
    }

    #[inline]
    fn faded(&self, seen: Seen) -> f32 {
        const FADING: [f32; FORGOTTEN as usize + 1] =
            [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125, 0.0];
        seen.count * FADING[(self.period - seen.period).min(FORGOTTEN) as usize]
    }

    pub fn clear(&mut self, node: NodeId) {
        self.seen.clear(node);
    }
}

/// Periods without a request after which an item's count is 0.
const FORGOTTEN: u32 = 8;
