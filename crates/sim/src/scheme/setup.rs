//! What every node is configured with before a run.

use super::ids::{ItemId, NodeId};
use super::state::{ItemTable, NodeState, NodeTables};
use super::time::Time;
use super::whole_network::WholeNetwork;
use crate::scenario::{Link, Mobility, Scenario, Value};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// The scheme's options, the facts that all nodes are configured with, and the maker of their tables.
pub struct Setup<'a> {
    scenario: &'a Scenario,
    pub(super) tables: Vec<Rc<dyn NodeTables>>,
    pub(super) sees_whole_network: bool,
    pub(super) links_change: bool,
    /// By node, the place of its class among the scenario's. Empty before a run.
    pub(super) classes: Vec<Option<usize>>,
}

/// Options, which [`Scheme::OPTIONS`](super::Scheme::OPTIONS) declares.
///
/// Each of these panics if there is no such option of that kind.
impl<'a> Setup<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            tables: Vec::new(),
            sees_whole_network: false,
            links_change: true,
            classes: Vec::new(),
        }
    }

    /// A numeric option, in its base unit.
    pub fn number(&self, option: &str) -> f64 {
        match self.scenario.options.get(option) {
            Some(Value::Number(number)) => *number,
            _ => self.undeclared(option, "number with a default"),
        }
    }

    /// An option made by [`Key::count`](super::Key::count).
    pub fn count(&self, option: &str) -> u32 {
        self.number(option) as u32
    }

    /// An option made by [`Key::duration`](super::Key::duration).
    pub fn time(&self, option: &str) -> Time {
        Time::from_seconds(self.number(option))
    }

    /// An option made by [`Key::switch`](super::Key::switch).
    pub fn switch(&self, option: &str) -> bool {
        match self.scenario.options.get(option) {
            Some(Value::Switch(on)) => *on,
            _ => self.undeclared(option, "switch"),
        }
    }

    /// An option made by [`Key::choice`](super::Key::choice).
    pub fn word(&self, option: &str) -> &'a str {
        match self.scenario.options.get(option) {
            Some(Value::Text(word)) => word,
            _ => self.undeclared(option, "choice"),
        }
    }

    fn undeclared(&self, option: &str, kind: &str) -> ! {
        let scheme = &self.scenario.scheme;
        panic!(
            "the scheme `{scheme}` reads `{option}`, which its OPTIONS do not declare as a {kind}"
        )
    }
}

/// Tables, of which each node has its own part.
impl Setup<'_> {
    /// A value for each node. It is `initial` at the start, and again when the node has left.
    pub fn state<T: Clone + 'static>(&mut self, initial: T) -> NodeState<T> {
        let state = NodeState::new(self.scenario.setting.nodes, initial);
        self.tables.push(state.0.clone());
        state
    }

    /// A value for each node and item.
    pub fn table<T: Copy + Default + PartialEq + 'static>(&mut self) -> ItemTable<T> {
        let table = ItemTable::new(self.scenario.setting.nodes, self.item_count(), None);
        self.tables.push(table.0.clone());
        table
    }

    /// A table that saves memory in a large network by dropping the values that are spent at some time.
    /// It may also keep them, so the scheme must treat a spent value like the default.
    pub fn expiring_table<T: Copy + Default + PartialEq + 'static>(
        &mut self,
        is_spent: impl Fn(&T, Time) -> bool + 'static,
    ) -> ItemTable<T> {
        let nodes = self.scenario.setting.nodes;
        let table = ItemTable::new(nodes, self.item_count(), Some(Box::new(is_spent)));
        self.tables.push(table.0.clone());
        table
    }

    /// Lets nodes see what no message has told them.
    ///
    /// # Panics
    /// Unless [`Scheme::FREE_KNOWLEDGE`](super::Scheme::FREE_KNOWLEDGE) declares it.
    pub fn whole_network(&self) -> WholeNetwork {
        assert!(
            self.sees_whole_network,
            "the scheme `{}` looks at the whole network; say what it learns there in FREE_KNOWLEDGE",
            self.scenario.scheme
        );
        WholeNetwork(())
    }
}

/// The scenario.
impl Setup<'_> {
    /// The address of every node.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.scenario.setting.nodes).map(NodeId::new)
    }

    /// Every item. Each frame is an item.
    pub fn items(&self) -> impl ExactSizeIterator<Item = ItemId> + use<> {
        (0..self.item_count()).map(ItemId::new)
    }

    fn item_count(&self) -> u32 {
        self.scenario.setting.data.items()
    }

    /// The node that owns all items, if there is one.
    pub fn server(&self) -> Option<NodeId> {
        self.scenario.setting.server().map(NodeId::new)
    }

    /// The addresses of the stations, in ascending order: the nodes with a backhaul and a cache, apart
    /// from servers. A class that owns items is one of servers, unless it has a `cache.size` of its own
    /// and another node owns items too. A class may be drawn for each seed, so only
    /// [`Scheme::new`](super::Scheme::new) gets them; before a run, ask [`has_stations`](Self::has_stations).
    pub fn stations(&self) -> impl Iterator<Item = NodeId> {
        self.nodes()
            .zip(&self.classes)
            .filter_map(|(node, &class)| self.is_class_of_stations(class?).then_some(node))
    }

    /// Whether there is any [station](Self::stations).
    pub fn has_stations(&self) -> bool {
        (0..self.scenario.setting.classes.len()).any(|place| self.is_class_of_stations(place))
    }

    fn is_class_of_stations(&self, place: usize) -> bool {
        let class = &self.scenario.setting.classes[place];
        let bytes = self.scenario.class_cache_bytes.get(place).copied().flatten();
        let has_cache = self.scenario.capacity(bytes) > 0;
        // The users' cache size is not meant for a server, and the owner of all items has nothing to cache.
        let is_server = class.owns && (bytes.is_none() || self.server().is_some());
        class.backhaul.is_some() && class.size() > 0 && has_cache && !is_server
    }

    /// The least and the greatest size of a content, in bytes.
    pub fn content_sizes(&self) -> RangeInclusive<u32> {
        let data = self.scenario.setting.data;
        data.size..=data.size_max
    }

    /// The mean size of an item, in bytes.
    pub fn mean_item_size(&self) -> f64 {
        self.scenario.setting.data.mean_size() / f64::from(self.frames())
    }

    /// How many items each content is cut into.
    pub fn frames(&self) -> u32 {
        self.scenario.setting.data.frames
    }

    /// Width and height of the area, in metres.
    pub fn area(&self) -> (f64, f64) {
        (self.scenario.setting.width, self.scenario.setting.height)
    }

    /// The nominal radio range, in metres.
    pub fn range(&self) -> f64 {
        self.scenario.setting.range
    }

    /// The time between two calls of [`Scheme::on_tick`](super::Scheme::on_tick).
    pub fn tick(&self) -> Time {
        Time::from_seconds(self.scenario.setting.tick)
    }

    /// How long requests are issued.
    pub fn duration(&self) -> Time {
        Time::from_seconds(self.scenario.setting.duration)
    }

    /// Whether nodes may leave, by churn or as a movement file has it.
    pub fn nodes_leave(&self) -> bool {
        self.scenario.setting.churn.is_some() || self.scenario.setting.mobility == Mobility::Trace
    }

    /// How long a node waits for an answer, in each attempt.
    pub fn timeout(&self) -> Time {
        Time::from_seconds(self.scenario.timeout)
    }

    /// Whether links can change, because nodes move or leave. Before a run, in `check` and `abilities`,
    /// this is always true.
    pub fn links_change(&self) -> bool {
        self.links_change
    }

    /// Whether owners update their items.
    pub fn items_change(&self) -> bool {
        self.scenario.setting.data.update_interval.is_some()
    }

    /// Whether copies have a time to live.
    pub fn copies_expire(&self) -> bool {
        self.scenario.consistency.expires_copies()
    }

    /// How many packets a node's interface queue holds; `None` on the ideal link, where only time bounds it.
    pub fn queue_packets(&self) -> Option<u32> {
        (self.scenario.radio.link != Link::Ideal)
            .then(|| crate::network::queue_packets(self.scenario))
    }
}
