//! Artail and others: COACS, a cooperative and adaptive caching system with query directories.

use hopsweep::scheme::*;
use std::cell::{Cell, RefCell};

/// A request's tag has a bit for each directory that it has visited, and this one once it has left them.
const PAST_THE_DIRECTORIES: u32 = 1 << 31;

/// An item's holders that registered last, the latest first.
type Holders = [Option<NodeId>; 4];

#[derive(Clone, Copy)]
pub(crate) enum Registration {
    Stored(ItemId),
    Dropped(ItemId),
    /// Flooded by a new directory, whose index is empty.
    Again,
}

impl Payload for Registration {
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

pub(crate) struct Coacs {
    network: WholeNetwork,
    nodes: Vec<NodeId>,
    wanted: usize,
    /// All nodes share these two.
    directories: RefCell<Vec<NodeId>>,
    elected_at: Cell<Time>,
    is_directory: NodeState<bool>,
    /// At a directory.
    index: ItemTable<Holders>,
    /// At a holder.
    registered_with: ItemTable<Option<NodeId>>,
}

impl Coacs {
    /// The election is not simulated. The first directories are evenly spread over the numbers of the
    /// willing nodes that are present, and one that leaves is replaced by any of those.
    fn elect(&self, node: &Node<Self>) {
        let is_present = |other: &NodeId| self.network.is_present(node, *other);
        let mut directories = self.directories.borrow_mut();
        if directories.len() == self.wanted && directories.iter().all(is_present) {
            return;
        }
        let mut willing = self.nodes.clone();
        willing.retain(|other| is_present(other) && self.network.is_willing(node, *other));
        if directories.is_empty() {
            let count = self.wanted.min(willing.len());
            for place in 0..count {
                directories.push(willing[(2 * place + 1) * willing.len() / (2 * count)]);
            }
        }
        for place in 0..self.wanted {
            if directories.get(place).is_some_and(is_present) {
                continue;
            }
            let others = willing.iter().filter(|other| !directories.contains(other));
            let Some(&successor) = node.pick(others) else { return };
            match directories.get_mut(place) {
                Some(vacancy) => *vacancy = successor,
                None => directories.push(successor),
            }
        }
    }

    fn place_of(&self, node: NodeId) -> Option<usize> {
        self.directories.borrow().iter().position(|&directory| directory == node)
    }

    fn register(&self, node: &mut Node<Self>, item: ItemId) {
        if node.is_willing()
            && let Some(directory) = self.nearest_directory(node, 0)
        {
            self.registered_with.set(node, item, Some(directory));
            node.send_routed(directory, Registration::Stored(item));
        }
    }

    /// Registers the copies whose entries were lost with a directory.
    fn register_again(&self, node: &mut Node<Self>, newcomer: NodeId) {
        for item in node.cached().map(|copy| copy.item()).collect::<Vec<_>>() {
            let directory = self.registered_with.get(node, item);
            if directory.is_none_or(|known| known == newcomer || self.place_of(known).is_none()) {
                self.register(node, item);
            }
        }
    }

    fn nearest_directory(&self, node: &mut Node<Self>, visited: u32) -> Option<NodeId> {
        let directories = self.directories.borrow();
        let unvisited =
            directories.iter().enumerate().filter(|(place, _)| visited >> place & 1 == 0);
        nearest(node, unvisited.map(|(_, &directory)| directory))
    }
}

/// Of equally near ones, the lowest-numbered.
fn nearest(node: &mut Node<Coacs>, others: impl Iterator<Item = NodeId>) -> Option<NodeId> {
    let mut nearest = None;
    for other in others {
        if node.may_reach(other) {
            let candidate = (node.hops(other).unwrap_or(u32::MAX), other);
            if nearest.is_none_or(|best| candidate < best) {
                nearest = Some(candidate);
            }
        }
    }
    nearest.map(|(_, other)| other)
}

impl Scheme for Coacs {
    const NAME: &str = "coacs";
    const TITLE: &str = "COACS";
    const ABOUT: &str =
        "COACS: a request visits the directory nodes that index the caches, then the owner";
    const OPTIONS: &[Key] = &[Key::count(
        "directories",
        "4",
        "How many nodes act as query directories, which index the caches",
    )
    .within(1.0, 31.0)
    .label("Directories")];
    const FREE_KNOWLEDGE: Option<&str> =
        Some("which nodes are the directories, all of them present and willing");
    const LOOK: Option<Look> = Some(Look::hollow(Colour::GREEN, Marker::Plus, Dash::DashDot));
    type Message = Registration;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().watches_cache().only_requesters_store().floods_over_wires()
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            network: setup.whole_network(),
            nodes: setup.nodes().collect(),
            wanted: setup.count("directories") as usize,
            directories: RefCell::default(),
            elected_at: Cell::new(Time::NEVER),
            is_directory: setup.state(false),
            index: setup.table(),
            registered_with: setup.table(),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let here = node.id();
        let item = request.item();
        let mut visited = request.tag();
        if node.try_answer(request) {
            return;
        }
        if visited & PAST_THE_DIRECTORIES != 0 {
            return node.forward(request);
        }
        let mut must_choose =
            here == request.target() || (request.at_requester() && !request.is_redirected());
        if let Some(place) = self.place_of(here) {
            let holders = self.index.get(node, item).into_iter().flatten();
            let others = holders.filter(|&holder| holder != here && holder != request.requester());
            if let Some(holder) = nearest(node, others) {
                return node.redirect(request.with_tag(visited | PAST_THE_DIRECTORIES), holder);
            }
            must_choose |= visited >> place & 1 == 0;
            visited |= 1 << place;
        }
        if !must_choose {
            node.forward(request.with_tag(visited));
        } else if let Some(directory) = self.nearest_directory(node, visited) {
            node.redirect(request.with_tag(visited), directory);
        } else {
            node.redirect(request.with_tag(visited | PAST_THE_DIRECTORIES), node.owner(item));
        }
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        if self.elected_at.replace(node.now()) != node.now() {
            self.elect(node);
        }
        let is_directory = self.place_of(node.id()).is_some();
        let was_directory = std::mem::replace(&mut *self.is_directory.of(node), is_directory);
        if is_directory && !was_directory && node.now() > Time::ZERO {
            node.flood(u32::MAX, Registration::Again);
        }
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.register(node, item);
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        if let Some(directory) = self.registered_with.get(node, item) {
            self.registered_with.set(node, item, None);
            node.send_routed(directory, Registration::Dropped(item));
        }
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Registration) {
        let (item, newest) = match *message {
            Registration::Stored(item) => (item, Some(from)),
            Registration::Dropped(item) => (item, None),
            Registration::Again => return self.register_again(node, from),
        };
        let others =
            self.index.get(node, item).into_iter().flatten().filter(|&holder| holder != from);
        let mut holders = newest.into_iter().chain(others);
        self.index.set(node, item, std::array::from_fn(|_| holders.next()));
    }
}
