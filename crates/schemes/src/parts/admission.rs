//! Admission by worth: a passing item gets in only if it is worth more than all that it displaces.

use hopsweep::scheme::{ItemCopy, ItemId, Node, NodeState, Rank, Scheme, Setup};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A copy that wants a place in the cache.
pub struct Candidate<'hook> {
    /// The copy.
    pub copy: ItemCopy<'hook>,
    /// The rank that it would get.
    pub rank: Rank,
    /// Not negative.
    pub worth: f32,
    /// Within a period a cached copy's worth only rises, unless [`Admission::doubt`] is called.
    pub period: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bound {
    /// The bits of a float that is not negative, which sort as it does.
    least_worth: u32,
    /// Ties go against the copy that was looked at longest ago, and never by the item's number,
    /// which is its popularity.
    order: u64,
    item: ItemId,
}

/// A lower bound for each of a node's copies, and some for copies that are gone. A worth is looked
/// up again only when its bound comes to the top, which spares scanning the cache.
#[derive(Clone)]
struct Bounds {
    heap: BinaryHeap<Reverse<Bound>>,
    /// `None` when all must be looked up again.
    period: Option<u32>,
    entered: u64,
    victims: Vec<Bound>,
}

impl Bounds {
    fn enter(&mut self, item: ItemId, least_worth: f32) {
        self.entered += 1;
        let least_worth = least_worth.to_bits();
        self.heap.push(Reverse(Bound { least_worth, order: self.entered, item }));
    }
}

/// Each node's copies in order of worth.
pub struct Admission {
    bounds: NodeState<Bounds>,
}

impl Admission {
    /// All of the scheme's copies must be stored through it.
    pub fn new(setup: &mut Setup) -> Self {
        let empty =
            Bounds { heap: BinaryHeap::new(), period: Some(0), entered: 0, victims: Vec::new() };
        Self { bounds: setup.state(empty) }
    }

    /// The node's copy of the item, if it has one, may have lost worth.
    #[inline]
    pub fn doubt<S: Scheme>(&self, node: &Node<S>, item: ItemId) {
        if !node.holds(item) {
            return;
        }
        let mut bounds = self.bounds.of(node);
        if bounds.heap.len() > 2 * node.cached_count() {
            bounds.period = None;
        } else {
            bounds.enter(item, 0.0);
        }
    }

    /// Stores the candidate if there is room, or if the copies of least worth that would make room are
    /// together worth less than it. Returns whether it did. `worth_of` values a cached copy.
    #[inline]
    pub fn offer<S: Scheme>(
        &self,
        node: &mut Node<S>,
        candidate: Candidate,
        worth_of: impl Fn(&Node<S>, ItemId, Rank) -> f32,
    ) -> bool {
        let mut bounds = self.bounds.of(node);
        let is_hopeless = candidate.copy.size() > node.room()
            && bounds.period == Some(candidate.period)
            && bounds.heap.peek().is_some_and(|top| candidate.worth.to_bits() <= top.0.least_worth);
        !is_hopeless
            && node.could_store(candidate.copy)
            && decide(&mut bounds, node, candidate, worth_of)
    }
}

#[inline(never)]
fn decide<S: Scheme>(
    bounds: &mut Bounds,
    node: &mut Node<S>,
    Candidate { copy, rank, worth, period }: Candidate,
    worth_of: impl Fn(&Node<S>, ItemId, Rank) -> f32,
) -> bool {
    if bounds.period != Some(period) || bounds.heap.len() > 2 * node.cached_count() {
        bounds.period = Some(period);
        bounds.heap.clear();
        for item in node.cached().map(|copy| copy.item()) {
            bounds.enter(item, worth_of(node, item, node.rank(item).unwrap_or_default()));
        }
    }
    let missing = copy.size().saturating_sub(node.room());
    let mut freed = 0;
    let mut lost = 0.0;
    while freed < missing && lost < worth {
        let Some(Reverse(bound)) = bounds.heap.pop() else { break };
        let Some(rank) = node.rank(bound.item) else { continue };
        if bounds.victims.iter().any(|victim| victim.item == bound.item) {
            continue;
        }
        let true_worth = worth_of(node, bound.item, rank);
        if true_worth.to_bits() > bound.least_worth {
            bounds.enter(bound.item, true_worth);
        } else {
            bounds.victims.push(bound);
            freed += node.size(bound.item);
            lost += true_worth;
        }
    }
    if missing > 0 && (freed < missing || lost >= worth) {
        bounds.heap.extend(bounds.victims.drain(..).map(Reverse));
        return false;
    }
    for victim in bounds.victims.drain(..) {
        node.remove(victim.item);
    }
    bounds.enter(copy.item(), worth);
    node.store_as(copy, rank)
}
