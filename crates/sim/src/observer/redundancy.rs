//! How many copies the nodes keep of what their neighbours keep too.

use crate::cache::Caches;
use crate::world::{ItemId, NodeId, Topology};

/// The copies and the different items in each group, summed.
pub(super) fn count_in_groups(topology: &Topology, caches: &Caches, items: u32) -> (u64, u64) {
    let mut copies = 0;
    for &node in topology.present_nodes() {
        for member in group(topology, node) {
            copies += u64::from(caches.count(member));
        }
    }
    // Bits gain up to 13 % of a short run.
    let different = match caches.content_bits() {
        Some(rows) => different_by_bits(topology, &rows),
        None => different_by_lists(topology, &caches.contents(), items),
    };
    (copies, different)
}

/// A node with its neighbours.
fn group(topology: &Topology, node: NodeId) -> impl Iterator<Item = NodeId> {
    topology.neighbours(node).chain([node])
}

fn different_by_bits(topology: &Topology, rows: &[&[u64]]) -> u64 {
    let mut different = 0;
    let mut union = vec![0; rows[0].len()];
    for &node in topology.present_nodes() {
        for member in group(topology, node) {
            for (all, own) in union.iter_mut().zip(rows[member as usize]) {
                *all |= own;
            }
        }
        for word in &mut union {
            different += u64::from(u64::count_ones(std::mem::take(word)));
        }
    }
    different
}

fn different_by_lists(topology: &Topology, held: &[Vec<ItemId>], items: u32) -> u64 {
    let mut different = 0;
    let mut counted_for = vec![NodeId::MAX; items as usize];
    for &node in topology.present_nodes() {
        for member in group(topology, node) {
            for &item in &held[member as usize] {
                different += u64::from(counted_for[item as usize] != node);
                counted_for[item as usize] = node;
            }
        }
    }
    different
}
