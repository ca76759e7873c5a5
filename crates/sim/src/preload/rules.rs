//! The preloads that do not look at the links.

use super::shelves::Shelves;
use crate::world::{ItemId, NodeId, Purpose, Stream};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) fn popular(shelves: &mut Shelves, caches: &[NodeId], ranking: &[ItemId]) {
    for &node in caches {
        for &item in ranking {
            if shelves.is_full(node) {
                break;
            }
            shelves.offer(node, item);
        }
    }
}

/// Each item goes to the cache with the most room, so equal caches take turns.
pub(super) fn spread(shelves: &mut Shelves, caches: &[NodeId], ranking: &[ItemId]) {
    let mut by_room = BinaryHeap::new();
    for &node in caches {
        by_room.push((shelves.room(node), Reverse(node)));
    }
    for &item in ranking {
        // The second is for an item that the first owns.
        let roomiest = [by_room.pop(), by_room.pop()];
        let mut is_placed = false;
        for (_, Reverse(node)) in roomiest.into_iter().flatten() {
            is_placed = is_placed || shelves.offer(node, item);
            if !shelves.is_full(node) {
                by_room.push((shelves.room(node), Reverse(node)));
            }
        }
    }
}

pub(super) fn random(shelves: &mut Shelves, caches: &[NodeId], seed: u64) {
    for &node in caches {
        let mut random = Stream::new(seed, Purpose::Preload, node.into());
        let mut pool = Vec::from_iter(0..shelves.catalogue.len() as ItemId);
        while !pool.is_empty() && !shelves.is_full(node) {
            shelves.offer(node, random.take(&mut pool));
        }
    }
}
