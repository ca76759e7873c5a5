//! What each node remembers. Only the node's own handle opens its part, and the engine resets that part
//! when the node leaves.

use super::ids::ItemId;
use super::time::Time;
use super::{Node, Scheme};
use crate::cache::Table;
use crate::world::{Issue, Topology, Way};
use std::cell::{RefCell, RefMut};
use std::rc::Rc;

/// At how many nodes of a request's way its values are loaded ahead.
const STOPS_AHEAD: usize = 4;

/// What the engine does to every table of a scheme.
pub(super) trait NodeTables {
    fn forget(&self, node: u32);

    /// Frees what no longer matters.
    fn prune(&self, _now: Time) {}

    /// Has the CPU load the values that these requests will meet first. It waits for many loads at once
    /// hardly longer than for one, which gains 4 % under `cache-path`.
    fn load_ahead(&self, _requests: &[(Issue, Way)], _topology: &Topology) {}
}

pub(super) struct States<T> {
    initial: T,
    values: Box<[RefCell<T>]>,
}

impl<T: Clone> NodeTables for States<T> {
    fn forget(&self, node: u32) {
        self.values[node as usize].replace(self.initial.clone());
    }
}

/// A value of any size for each node, made by [`Setup::state`](super::Setup::state).
pub struct NodeState<T>(pub(super) Rc<States<T>>);

impl<T: Clone> NodeState<T> {
    pub(super) fn new(nodes: u32, initial: T) -> Self {
        let values = vec![RefCell::new(initial.clone()); nodes as usize].into();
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
    table: RefCell<Table<T>>,
    is_spent: Option<IsSpent<T>>,
}

impl<T: Copy + Default + PartialEq> NodeTables for Entries<T> {
    fn forget(&self, node: u32) {
        self.table.borrow_mut().clear(node);
    }

    fn prune(&self, now: Time) {
        if let Some(is_spent) = &self.is_spent {
            self.table.borrow_mut().prune(|value| !is_spent(value, now));
        }
    }

    fn load_ahead(&self, requests: &[(Issue, Way)], topology: &Topology) {
        let table = self.table.borrow();
        for &(issue, way) in requests {
            for node in topology.stops_from(way).take(STOPS_AHEAD) {
                table.load_ahead(node, issue.item);
            }
        }
    }
}

/// A small value for each node and item, `T::default()` until set. [`Setup::table`](super::Setup::table)
/// makes it.
///
/// It is a flat array in a small network. In a large one it holds only what differs from the default.
pub struct ItemTable<T>(pub(super) Rc<Entries<T>>);

impl<T: Copy + Default + PartialEq> ItemTable<T> {
    pub(super) fn new(nodes: u32, items: u32, is_spent: Option<IsSpent<T>>) -> Self {
        Self(Rc::new(Entries { table: RefCell::new(Table::new(nodes, items)), is_spent }))
    }

    /// The node's value for the item.
    #[inline(always)]
    pub fn get<S: Scheme>(&self, node: &Node<S>, item: ItemId) -> T {
        self.0.table.borrow().get(node.id, item.number())
    }

    /// Replaces the node's value for the item.
    #[inline(always)]
    pub fn set<S: Scheme>(&self, node: &Node<S>, item: ItemId, value: T) {
        self.0.table.borrow_mut().set(node.id, item.number(), value);
    }
}
