//! The likeliest items that fit into some caches together: a fractional knapsack.

use crate::world::{Item, NodeId};

/// The items in a row, by falling chance per byte, for one taste.
pub(super) struct Shelf {
    /// The bytes and the chance of all items before each place, and at last of all.
    bytes_before: Vec<u64>,
    chance_before: Vec<f64>,
    /// The owners with their items' places, sorted.
    owned: Vec<(NodeId, u32)>,
    /// Where each node's part of `owned` begins, and at last its end.
    first_owned: Vec<u32>,
    /// By node, the chance of all that it owns.
    owned_chance: Vec<f64>,
}

impl Shelf {
    pub(super) fn new(catalogue: &[Item], chances: &[f64], nodes: u32) -> Self {
        let mut order = Vec::with_capacity(catalogue.len());
        for (item, &chance) in catalogue.iter().zip(chances) {
            order.push((chance / f64::from(item.size), chance, *item));
        }
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut shelf = Self {
            bytes_before: vec![0],
            chance_before: vec![0.0],
            owned: Vec::with_capacity(order.len()),
            first_owned: vec![0; nodes as usize + 1],
            owned_chance: vec![0.0; nodes as usize],
        };
        for (place, &(_, chance, item)) in order.iter().enumerate() {
            shelf.bytes_before.push(shelf.bytes_before[place] + u64::from(item.size));
            shelf.chance_before.push(shelf.chance_before[place] + chance);
            shelf.owned.push((item.owner, place as u32));
            shelf.first_owned[item.owner as usize + 1] += 1;
            shelf.owned_chance[item.owner as usize] += chance;
        }
        shelf.owned.sort_unstable();
        for node in 0..nodes as usize {
            shelf.first_owned[node + 1] += shelf.first_owned[node];
        }
        shelf
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes_before[self.owned.len()]
    }

    pub(super) fn owned_chance(&self, node: NodeId) -> f64 {
        self.owned_chance[node as usize]
    }

    /// The chance of the first so many bytes.
    fn chance_up_to(&self, bytes: u64) -> f64 {
        let place = self.bytes_before.partition_point(|&before| before <= bytes) - 1;
        if place == self.owned.len() {
            return self.chance_before[place];
        }
        let (size, chance) = self.item_at(place);
        self.chance_before[place] + chance * (bytes - self.bytes_before[place]) as f64 / size as f64
    }

    fn item_at(&self, place: usize) -> (u64, f64) {
        let size = self.bytes_before[place + 1] - self.bytes_before[place];
        (size, self.chance_before[place + 1] - self.chance_before[place])
    }
}

/// Caches that are filled from the front of a shelf, and owners whose items need no room in them.
#[derive(Default)]
pub(super) struct Knapsack {
    /// How far along the shelf all is cached or owned.
    filled: u64,
    /// For each owner, its part of `Shelf::owned` that lies beyond.
    beyond: Vec<std::ops::Range<u32>>,
    chance_beyond: f64,
}

impl Knapsack {
    pub(super) fn clear(&mut self) {
        self.filled = 0;
        self.beyond.clear();
        self.chance_beyond = 0.0;
    }

    pub(super) fn add_room(&mut self, bytes: u64) {
        self.filled = self.filled.saturating_add(bytes);
    }

    pub(super) fn add_owner(&mut self, shelf: &Shelf, node: NodeId) {
        let owned = shelf.first_owned[node as usize]..shelf.first_owned[node as usize + 1];
        if !owned.is_empty() {
            self.beyond.push(owned);
            self.chance_beyond += shelf.owned_chance(node);
        }
    }

    /// The chance that a request is for something cached or owned.
    pub(super) fn chance(&mut self, shelf: &Shelf) -> f64 {
        // An owned item gives its room to later ones, which may be owned in turn.
        let mut before = 0;
        while before < self.filled && self.filled < shelf.bytes() {
            before = self.filled;
            for owned in &mut self.beyond {
                while owned.start < owned.end {
                    let place = shelf.owned[owned.start as usize].1 as usize;
                    if shelf.bytes_before[place] >= self.filled {
                        break;
                    }
                    let (size, chance) = shelf.item_at(place);
                    self.filled += size;
                    self.chance_beyond -= chance;
                    owned.start += 1;
                }
            }
        }
        if self.filled >= shelf.bytes() {
            return 1.0;
        }
        (shelf.chance_up_to(self.filled) + self.chance_beyond).clamp(0.0, 1.0)
    }
}
