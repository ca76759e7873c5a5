//! A value for each node and item.

use crate::fast_paths::FastPath;
use crate::vectors::prefetch_at;
use crate::world::{ItemId, NodeId};
use rustc_hash::FxHashMap;

/// Bytes up to which a table is one flat array.
const FLAT_BYTES: usize = 32 << 20;

/// A value for each node and item, `T::default()` until set.
///
/// It is a flat array in a small network. In a large one it holds only what differs from the default.
#[derive(Clone, Debug)]
pub struct Table<T> {
    nodes: usize,
    /// Item by item, since a request meets one item at many nodes.
    flat: Vec<T>,
    sparse: Vec<FxHashMap<ItemId, T>>,
}

impl<T: Copy + Default + PartialEq> Table<T> {
    fn is_flat(nodes: u32, items: u32) -> bool {
        nodes as usize * items as usize * size_of::<T>() <= FLAT_BYTES
            && FastPath::FlatTables.is_on()
    }

    pub(crate) fn new(nodes: u32, items: u32) -> Self {
        let is_flat = Self::is_flat(nodes, items);
        let nodes = nodes as usize;
        if is_flat {
            Self { nodes, flat: vec![T::default(); nodes * items as usize], sparse: Vec::new() }
        } else {
            Self { nodes, flat: Vec::new(), sparse: vec![FxHashMap::default(); nodes] }
        }
    }

    /// The node's value for the item.
    #[inline]
    pub fn get(&self, node: NodeId, item: ItemId) -> T {
        match self.flat.get(item as usize * self.nodes + node as usize) {
            Some(&value) => value,
            None => self.get_sparse(node, item).unwrap_or_default(),
        }
    }

    /// Has the CPU load the value, if the table is flat.
    #[inline]
    pub(crate) fn load_ahead(&self, node: NodeId, item: ItemId) {
        prefetch_at(&self.flat, item as usize * self.nodes + node as usize);
    }

    /// This and `set_sparse` pass an `Option`. With a plain `T`, the compiler would put the flat case's
    /// value on the stack too.
    #[cold]
    fn get_sparse(&self, node: NodeId, item: ItemId) -> Option<T> {
        self.sparse[node as usize].get(&item).copied()
    }

    /// Replaces the node's value for the item.
    #[inline]
    pub fn set(&mut self, node: NodeId, item: ItemId, value: T) {
        match self.flat.get_mut(item as usize * self.nodes + node as usize) {
            Some(cell) => *cell = value,
            None => self.set_sparse(node, item, Some(value)),
        }
    }

    #[cold]
    fn set_sparse(&mut self, node: NodeId, item: ItemId, value: Option<T>) {
        match value.filter(|value| *value != T::default()) {
            Some(value) => self.sparse[node as usize].insert(item, value),
            None => self.sparse[node as usize].remove(&item),
        };
    }

    /// Resets all of one node's values, as when it leaves.
    pub fn clear(&mut self, node: NodeId) {
        for cell in self.flat.iter_mut().skip(node as usize).step_by(self.nodes) {
            *cell = T::default();
        }
        if let Some(values) = self.sparse.get_mut(node as usize) {
            values.clear();
        }
    }

    /// `change` must leave the default as it is.
    pub(crate) fn change_all(&mut self, change: impl Fn(T) -> T) {
        for value in &mut self.flat {
            *value = change(*value);
        }
        for values in &mut self.sparse {
            values.retain(|_, value| {
                *value = change(*value);
                *value != T::default()
            });
        }
    }

    /// Frees the values that no longer matter. A flat table has nothing to free and keeps them.
    pub(crate) fn prune(&mut self, matters: impl Fn(&T) -> bool) {
        for values in &mut self.sparse {
            values.retain(|_, value| matters(value));
        }
    }
}
