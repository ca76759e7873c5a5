//! How often each node has seen each item requested, with the past fading.

use hopsweep::scheme::{
    ItemId, ItemTable, Key, Node, RequestHeader, RequestId, Scheme, Setup, Time,
};

/// The option `memory`.
pub const MEMORY: Key = Key::duration("memory", "300 s", "Each node's counts of the requests for each item are halved this often, so that old requests fade")
    .within(1.0, 1e8)
    .label("Memory");

/// What is left of a count after 0, 1, 2, ... periods without a request.
const FADING: [f32; 9] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125, 0.0];
const FORGOTTEN: u32 = FADING.len() as u32 - 1;

#[derive(Clone, Copy, Default, PartialEq)]
struct Seen {
    count: f32,
    period: u32,
    last: Option<RequestId>,
}

impl Seen {
    #[inline]
    fn count_in(self, period: u32) -> f32 {
        self.count * FADING[(period - self.period).min(FORGOTTEN) as usize]
    }
}

/// Each node's request counts.
pub struct Demand {
    seen: ItemTable<Seen>,
    memory: Time,
}

impl Demand {
    /// Needs [`MEMORY`].
    pub fn new(setup: &mut Setup) -> Self {
        let memory = setup.time("memory");
        let is_spent = move |seen: &Seen, now| now >= memory * (seen.period + FORGOTTEN);
        Self { seen: setup.expiring_table(is_spent), memory }
    }

    /// How often the counts have been halved so far.
    #[inline]
    pub fn period<S: Scheme>(&self, node: &Node<S>) -> u32 {
        (node.now().nanos() / self.memory.nanos()) as u32
    }

    /// Counts a request. One that is heard again, on its next hop or in a later try, counts once.
    #[inline]
    pub fn see<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader) {
        self.see_in_part(node, request, 1.0);
    }

    /// The same for a request that is worth only this share of a count.
    #[inline]
    pub fn see_in_part<S: Scheme>(&self, node: &Node<S>, request: &RequestHeader, share: f32) {
        let seen = self.seen.get(node, request.item());
        let last = Some(request.id());
        // Only the last request is remembered, so a retry of an earlier one is taken as seen.
        if seen.last != last && (last > seen.last || !request.is_retry()) {
            let period = self.period(node);
            let count = seen.count_in(period) + share;
            self.seen.set(node, request.item(), Seen { count, period, last });
        }
    }

    /// The node's count for the item.
    #[inline]
    pub fn of<S: Scheme>(&self, node: &Node<S>, item: ItemId) -> f32 {
        self.seen.get(node, item).count_in(self.period(node))
    }
}
