//! How many copies the nodes keep of what their neighbours keep too.

use crate::cache::Caches;
use crate::world::{NodeId, Topology};

/// The copies and the different items in each group, summed. A group is a node with its neighbours.
pub(super) fn count_in_groups(topology: &Topology, caches: &Caches, items: u32) -> (u64, u64) {
    let group = |node| topology.neighbours(node).chain([node]);
    let members = topology.present_nodes().iter().flat_map(|&node| group(node));
    let copies = members.map(|member| u64::from(caches.count(member))).sum();
    let mut different = 0;
    if let Some(rows) = caches.content_bits() {
        let mut union = vec![0; rows[0].len()];
        for &node in topology.present_nodes() {
            for member in group(node) {
                union.iter_mut().zip(rows[member as usize]).for_each(|(all, own)| *all |= own);
            }
            let words = union.iter_mut().map(std::mem::take);
            different += words.map(|word: u64| u64::from(word.count_ones())).sum::<u64>();
        }
    } else {
        let (held, mut counted_for) = (caches.contents(), vec![NodeId::MAX; items as usize]);
        for &node in topology.present_nodes() {
            for &item in group(node).flat_map(|member| &held[member as usize]) {
                let last = std::mem::replace(&mut counted_for[item as usize], node);
                different += u64::from(last != node);
            }
        }
    }
    (copies, different)
}
