//! What each node remembers. Only the node's own handle opens its part, and the engine resets that part
//! when the node leaves.

use super::ids::ItemId;
use super::time::Time;
use super::{Node, Scheme};
use crate::cache::Table;
use crate::vectors::prefetch_at;
use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

/// What the engine does to every table of a scheme.
pub(super) trait Memory {
    fn forget(&self, node: u32);

    /// Frees what no longer matters.
    fn prune(&self, _now: Time) {}

    /// Has the CPU load the values of these nodes and items.
    fn load_ahead(&self, _cells: &[(u32, u32)]) {}
}

pub(super) struct States<T> {
    initial: T,
    values: Box<[RefCell<T>]>,
}

impl<T: Clone> Memory for States<T> {
    fn forget(&self, node: u32) {
        self.values[node as usize].replace(self.initial.clone());
    }
}

/// A value of any size for each node, made by [`Setup::state`](super::Setup::state).
pub struct NodeState<T>(pub(super) Rc<States<T>>);

impl<T: Clone> NodeState<T> {
    pub(super) fn new(nodes: u32, initial: T) -> Self {
        let values = (0..nodes).map(|_| RefCell::new(initial.clone())).collect();
        Self(Rc::new(States { initial, values }))
    }

    /// The node's value, to read or change.
    ///
    /// # Panics
    /// While the result of an earlier call for this node is still alive.
    #[inline]
    #[track_caller]
    pub fn of<S: Scheme>(&self, node: &Node<S>) -> RefMut<'_, T> {
        self.0.values[node.id as usize].borrow_mut()
    }
}

type IsSpent<T> = Box<dyn Fn(&T, Time) -> bool>;

pub(super) struct Entries<T> {
    nodes: usize,
    /// Item by item, since a request meets one item at many nodes. Empty in a large network.
    flat: Rc<[Cell<T>]>,
    sparse: RefCell<Table<T>>,
    is_spent: Option<IsSpent<T>>,
}

impl<T: Copy + Default + PartialEq> Memory for Entries<T> {
    fn forget(&self, node: u32) {
        for cell in self.flat.iter().skip(node as usize).step_by(self.nodes) {
            cell.take();
        }
        self.sparse.borrow_mut().clear(node);
    }

    fn prune(&self, now: Time) {
        if let Some(is_spent) = &self.is_spent {
            self.sparse.borrow_mut().prune(|value| !is_spent(value, now));
        }
    }

    fn load_ahead(&self, cells: &[(u32, u32)]) {
        for &(node, item) in cells {
            prefetch_at(&self.flat, item as usize * self.nodes + node as usize);
        }
    }
}

/// A small value for each node and item, `T::default()` until set. [`Setup::table`](super::Setup::table)
/// makes it.
///
/// It is a flat array in a small network. In a large one it holds only what differs from the default.
pub struct ItemTable<T> {
    /// These two repeat those of `entries`, which spares every look-up a step.
    nodes: usize,
    flat: Rc<[Cell<T>]>,
    pub(super) entries: Rc<Entries<T>>,
}

impl<T: Copy + Default + PartialEq> ItemTable<T> {
    pub(super) fn new(nodes: u32, items: u32, is_spent: Option<IsSpent<T>>) -> Self {
        let is_flat = Table::<T>::is_flat(nodes, items);
        let sparse = RefCell::new(Table::new(nodes, if is_flat { 0 } else { items }));
        let nodes = nodes as usize;
        let cells = if is_flat { nodes * items as usize } else { 0 };
        let flat: Rc<[Cell<T>]> = (0..cells).map(|_| Cell::default()).collect();
        Self {
            nodes,
            flat: flat.clone(),
            entries: Rc::new(Entries { nodes, flat, sparse, is_spent }),
        }
    }

    /// The node's value for the item.
    #[inline(always)]
    pub fn get<S: Scheme>(&self, node: &Node<S>, item: ItemId) -> T {
        match self.flat.get(item.number() as usize * self.nodes + node.id as usize) {
            Some(cell) => cell.get(),
            None => {
                self.entries.sparse.borrow().get_sparse(node.id, item.number()).unwrap_or_default()
            }
        }
    }

    /// Replaces the node's value for the item.
    #[inline(always)]
    pub fn set<S: Scheme>(&self, node: &Node<S>, item: ItemId, value: T) {
        match self.flat.get(item.number() as usize * self.nodes + node.id as usize) {
            Some(cell) => cell.set(value),
            None => {
                self.entries.sparse.borrow_mut().set_sparse(node.id, item.number(), Some(value))
            }
        }
    }
}
