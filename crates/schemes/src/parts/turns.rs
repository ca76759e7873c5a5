//! Something that each node does periodically, though not all at once.

use hopsweep::scheme::{Node, Scheme, Setup, Time};

/// Spreads the nodes' turns evenly over a period. All times are nanoseconds.
pub struct Turns {
    tick: u64,
    period: u64,
    between_nodes: u64,
}

impl Turns {
    /// The period is rounded up to whole ticks.
    pub fn new(setup: &Setup, period: Time) -> Self {
        let tick = setup.tick().nanos();
        let period = period.nanos().max(1);
        Self {
            tick,
            period: period.next_multiple_of(tick),
            between_nodes: period / setup.nodes().len() as u64,
        }
    }

    /// For `on_tick`: whether this tick is the node's turn.
    #[inline]
    pub fn is_due<S: Scheme>(&self, node: &Node<S>) -> bool {
        let first_turn = self.between_nodes * u64::from(node.id().number());
        (node.now().nanos() + self.period - first_turn) % self.period < self.tick
    }
}
