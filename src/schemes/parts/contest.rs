//! Admission by worth: a passing item gets in only if it is worth more than all that it displaces.

use crate::cache::{ItemCopy, Rank};
use crate::sim::{Net, Scheme, Setup};
use crate::world::{ItemId, NodeId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Candidate {
    pub node: NodeId,
    pub copy: ItemCopy,
    pub rank: Rank,
    /// Not negative.
    pub worth: f32,
    /// Within a period a copy's worth only rises, unless `doubt` is called.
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
#[derive(Clone, Default)]
struct Standings {
    bounds: BinaryHeap<Reverse<Bound>>,
    period: u32,
    entered: u64,
}

impl Standings {
    fn enter(&mut self, item: ItemId, least_worth: f32) {
        self.entered += 1;
        self.bounds.push(Reverse(Bound {
            least_worth: least_worth.to_bits(),
            order: self.entered,
            item,
        }));
    }
}

pub struct Contest {
    standings: Vec<Standings>,
    losers: Vec<Bound>,
}

impl Contest {
    pub fn new(setup: &Setup) -> Self {
        Self { standings: vec![Standings::default(); setup.nodes() as usize], losers: Vec::new() }
    }

    pub fn clear(&mut self, node: NodeId) {
        self.standings[node as usize] = Standings::default();
    }

    /// The node's copy of the item may have lost worth.
    #[inline]
    pub fn doubt<S: Scheme>(&mut self, net: &Net<S>, node: NodeId, item: ItemId) {
        let standings = &mut self.standings[node as usize];
        if standings.bounds.len() > 2 * net.cached_count(node) as usize {
            standings.period = u32::MAX;
        } else {
            standings.enter(item, 0.0);
        }
    }

    #[inline(always)]
    pub fn enter<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        candidate: Candidate,
        worth_of: impl Fn(ItemId, Rank) -> f32,
    ) {
        let Candidate { node, copy, worth, period, .. } = candidate;
        let standings = &self.standings[node as usize];
        let missing = u64::from(copy.size).saturating_sub(net.room(node));
        let is_hopeless = standings.period == period
            && standings.bounds.peek().is_some_and(|top| worth.to_bits() <= top.0.least_worth);
        if !(missing > 0 && is_hopeless) && net.could_store(node, copy) {
            self.decide(net, candidate, worth_of);
        }
    }

    #[inline(never)]
    fn decide<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        candidate: Candidate,
        worth_of: impl Fn(ItemId, Rank) -> f32,
    ) {
        let Candidate { node, copy, rank, worth, period } = candidate;
        let standings = &mut self.standings[node as usize];
        let missing = u64::from(copy.size).saturating_sub(net.room(node));
        if standings.period != period
            || standings.bounds.len() > 2 * net.cached_count(node) as usize
        {
            standings.period = period;
            standings.bounds.clear();
            net.cached_with_rank(node)
                .for_each(|(copy, rank)| standings.enter(copy.item, worth_of(copy.item, rank)));
        }
        let (mut freed, mut lost) = (0, 0.0);
        while freed < missing && lost < worth {
            let Some(Reverse(bound)) = standings.bounds.pop() else { break };
            let is_counted = self.losers.iter().any(|loser| loser.item == bound.item);
            let Some(rank) = net.rank(node, bound.item).filter(|_| !is_counted) else { continue };
            let true_worth = worth_of(bound.item, rank);
            if true_worth.to_bits() > bound.least_worth {
                standings.enter(bound.item, true_worth);
            } else {
                self.losers.push(bound);
                (freed, lost) = (freed + u64::from(net.size(bound.item)), lost + true_worth);
            }
        }
        if missing == 0 || (freed >= missing && lost < worth) {
            self.losers.drain(..).for_each(|loser| net.remove(node, loser.item));
            standings.enter(copy.item, worth);
            net.store_as(node, copy, rank);
        } else {
            standings.bounds.extend(self.losers.drain(..).map(Reverse));
        }
    }
}
