//! Admission by worth: a passing item gets in only if it is worth more than all that it displaces.

use crate::cache::{ItemCopy, Rank};
use crate::sim::{Net, Scheme, Setup};
use crate::world::{ItemId, NodeId};

pub struct Candidate {
    pub node: NodeId,
    pub copy: ItemCopy,
    pub rank: Rank,
    pub worth: f32,
    /// Worths only rise within a period, unless `doubt` is called.
    pub period: u32,
}

pub struct Contest {
    /// For each node, a period and a worth that none of its copies is below. It spares most scans.
    floors: Vec<(u32, f32)>,
    rivals: Vec<(f32, ItemId, u32)>,
}

impl Contest {
    pub fn new(setup: &Setup) -> Self {
        Self { floors: vec![(0, 0.0); setup.nodes() as usize], rivals: Vec::new() }
    }

    /// One of the node's copies may have lost worth.
    #[inline]
    pub fn doubt(&mut self, node: NodeId) {
        self.floors[node as usize].1 = 0.0;
    }

    #[inline]
    pub fn enter<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        candidate: Candidate,
        worth_of: impl Fn(ItemId, Rank) -> f32,
    ) {
        let Candidate { node, copy, rank, worth, period } = candidate;
        let missing = u64::from(copy.size).saturating_sub(net.room(node));
        let (floor_period, floor) = self.floors[node as usize];
        if (missing > 0 && floor_period == period && worth <= floor) || !net.could_store(node, copy)
        {
            return;
        }
        if missing > 0 {
            self.rivals.clear();
            self.rivals.extend(
                net.cached_with_rank(node)
                    .map(|(copy, rank)| (worth_of(copy.item, rank), copy.item, copy.size)),
            );
            let (mut losers, mut freed, mut lost) = (0, 0, 0.0);
            while freed < missing {
                let weaker = |a: &usize, b: &usize| self.rivals[*a].0.total_cmp(&self.rivals[*b].0);
                let Some(weakest) = (losers..self.rivals.len()).min_by(weaker) else { return };
                self.rivals.swap(losers, weakest);
                (freed, lost) =
                    (freed + u64::from(self.rivals[losers].2), lost + self.rivals[losers].0);
                losers += 1;
            }
            self.floors[node as usize] = (period, self.rivals[0].0);
            if worth <= lost {
                return;
            }
            self.rivals[..losers].iter().for_each(|&(_, item, _)| net.remove(node, item));
        }
        let floor = &mut self.floors[node as usize].1;
        *floor = floor.min(worth);
        net.store_as(node, copy, rank);
    }
}
