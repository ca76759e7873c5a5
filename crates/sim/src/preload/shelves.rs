//! The caches while their preloads are chosen.

use crate::scenario::Scenario;
use crate::world::{Item, ItemId, NodeId, World};

pub(super) struct Shelves {
    pub catalogue: Vec<Item>,
    /// By node, in the order of choice.
    pub items: Vec<Vec<ItemId>>,
    rooms: Vec<u64>,
    smallest_item: u64,
}

impl Shelves {
    pub(super) fn new(scenario: &Scenario, world: &World) -> Self {
        let catalogue = world.catalogue();
        let own_sizes = world.by_node(scenario.class_cache_bytes.iter().copied());
        Self {
            items: vec![Vec::new(); own_sizes.len()],
            rooms: own_sizes.into_iter().map(|bytes| scenario.capacity(bytes)).collect(),
            smallest_item: catalogue.iter().map(|item| item.size.into()).min().unwrap_or(0),
            catalogue,
        }
    }

    pub(super) fn room(&self, node: NodeId) -> u64 {
        self.rooms[node as usize]
    }

    pub(super) fn is_full(&self, node: NodeId) -> bool {
        self.room(node) < self.smallest_item
    }

    pub(super) fn owns(&self, node: NodeId, item: ItemId) -> bool {
        self.catalogue[item as usize].owner == node
    }

    pub(super) fn size(&self, item: ItemId) -> u64 {
        self.catalogue[item as usize].size.into()
    }

    pub(super) fn would_take(&self, node: NodeId, item: ItemId) -> bool {
        !self.owns(node, item) && self.size(item) <= self.room(node)
    }

    /// The node must not have the item yet. Returns whether it took it.
    pub(super) fn offer(&mut self, node: NodeId, item: ItemId) -> bool {
        let takes = self.would_take(node, item);
        if takes {
            self.rooms[node as usize] -= self.size(item);
            self.items[node as usize].push(item);
        }
        takes
    }
}
