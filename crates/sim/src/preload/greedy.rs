//! The preload that adds, again and again, the copy that saves the most hops for its size.
//!
//! A copy's gain can only fall when others are added. So a gain is worked out again only when it has
//! reached the top of the heap, which is the lazy greedy rule.

use super::demand::{self, SAMPLES};
use super::shelves::Shelves;
use crate::scenario::Scenario;
use crate::world::{ItemId, NodeId, World};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A number for each sampled tick. Side by side they fill a vector register.
type Sampled = [f32; SAMPLES];

/// Each table has a row for each item or holder, and in it an entry for each requester.
struct Costs {
    /// How often it asks, by item.
    rates: Vec<Vec<Sampled>>,
    /// Hops, by holder.
    distances: Vec<Vec<Sampled>>,
    /// Hops to the owner or the nearest copy so far, by item.
    nearest: Vec<Vec<Sampled>>,
}

impl Costs {
    fn new(shelves: &Shelves, scenario: &Scenario, world: &World) -> Self {
        let nodes = scenario.setting.nodes as usize;
        let mut rates = vec![vec![[0.0; SAMPLES]; nodes]; shelves.catalogue.len()];
        let mut distances = vec![vec![[f32::INFINITY; SAMPLES]; nodes]; nodes];
        let mut longest = 1;
        demand::sample(scenario, world, |sample, topology, requester, of_items| {
            for (row, &rate) in rates.iter_mut().zip(of_items) {
                row[requester as usize][sample] = rate as f32;
            }
            for (holder, row) in (0..).zip(&mut distances) {
                if topology.is_present(holder)
                    && let Some(hops) = topology.hops(holder, requester)
                {
                    row[requester as usize][sample] = hops as f32;
                    longest = longest.max(hops);
                }
            }
        });
        // No path must be worse than any path, and yet have a price.
        for hops in distances.iter_mut().flatten().flatten() {
            *hops = hops.min((longest + 1) as f32);
        }
        let of_owners = shelves.catalogue.iter().map(|item| distances[item.owner as usize].clone());
        let mut costs = Self { rates, nearest: of_owners.collect(), distances };
        for (node, items) in (0..).zip(&shelves.items) {
            for &item in items {
                costs.add_copy(node, item);
            }
        }
        costs
    }

    /// The hops that a copy would save.
    fn gain(&self, node: NodeId, item: ItemId) -> f32 {
        let ways = self.nearest[item as usize].iter().zip(&self.distances[node as usize]);
        let mut sums = [0.0; SAMPLES];
        for (rate, (nearest, distance)) in self.rates[item as usize].iter().zip(ways) {
            for sample in 0..SAMPLES {
                let saved = nearest[sample] - distance[sample];
                sums[sample] += rate[sample] * if saved > 0.0 { saved } else { 0.0 };
            }
        }
        sums.iter().sum()
    }

    fn add_copy(&mut self, node: NodeId, item: ItemId) {
        let distances = self.distances[node as usize].as_flattened();
        let nearest = self.nearest[item as usize].as_flattened_mut();
        for (nearest, &distance) in nearest.iter_mut().zip(distances) {
            *nearest = nearest.min(distance);
        }
    }
}

/// The greatest has the highest gain, and of equals the lowest item and node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Per byte. The bits of a positive float are in its order.
    gain_bits: u64,
    copy: Reverse<(ItemId, NodeId)>,
}

/// `None` for a copy that does not fit or gains nothing.
fn candidate(costs: &Costs, shelves: &Shelves, node: NodeId, item: ItemId) -> Option<Candidate> {
    if !shelves.would_take(node, item) {
        return None;
    }
    let gain = f64::from(costs.gain(node, item)) / shelves.size(item) as f64;
    (gain > 0.0).then_some(Candidate { gain_bits: gain.to_bits(), copy: Reverse((item, node)) })
}

pub(super) fn fill(shelves: &mut Shelves, caches: &[NodeId], scenario: &Scenario, world: &World) {
    let mut costs = Costs::new(shelves, scenario, world);
    let mut heap = BinaryHeap::new();
    for item in 0..shelves.catalogue.len() as ItemId {
        for &node in caches {
            heap.extend(candidate(&costs, shelves, node, item));
        }
    }
    while let Some(Candidate { copy: Reverse((item, node)), .. }) = heap.pop() {
        let Some(fresh) = candidate(&costs, shelves, node, item) else { continue };
        if heap.peek().is_some_and(|next| *next > fresh) {
            heap.push(fresh);
        } else {
            shelves.offer(node, item);
            costs.add_copy(node, item);
        }
    }
}
