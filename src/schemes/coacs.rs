//! Artail and others: COACS, a cooperative and adaptive caching system with query directories.

use hopsweep::scheme::*;
use std::cell::OnceCell;

/// A request's tag has a bit for each directory that it has visited, and this one once it has left them.
const PAST_THE_DIRECTORIES: u32 = 1 << 31;

/// An item's holders that registered last, the latest first.
type Holders = [Option<NodeId>; 4];

#[derive(Clone, Copy)]
pub(crate) enum Registration {
    Stored(ItemId),
    Dropped(ItemId),
    /// Flooded by a directory that has been away, and has lost its index.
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
    directories: OnceCell<Vec<NodeId>>,
    has_ticked: NodeState<bool>,
    /// At a directory.
    index: ItemTable<Holders>,
    /// At a holder.
    registered_with: ItemTable<Option<NodeId>>,
}

impl Coacs {
    /// The election is not simulated: the directories are willing nodes, evenly spread over the numbers.
    fn directories(&self, node: &Node<Self>) -> &[NodeId] {
        self.directories.get_or_init(|| {
            let mut willing = self.nodes.clone();
            willing.retain(|&other| self.network.is_willing(node, other));
            let count = self.wanted.min(willing.len());
            (0..count).map(|place| willing[(2 * place + 1) * willing.len() / (2 * count)]).collect()
        })
    }

    fn register_again(&self, node: &mut Node<Self>, directory: NodeId) {
        for item in node.cached().map(|copy| copy.item()).collect::<Vec<_>>() {
            if self.registered_with.get(node, item) == Some(directory) {
                node.send_routed(directory, Registration::Stored(item));
            }
        }
    }

    fn nearest_directory(&self, node: &mut Node<Self>, visited: u32) -> Option<NodeId> {
        let unvisited = self
            .directories(node)
            .iter()
            .enumerate()
            .filter(|(place, _)| visited >> place & 1 == 0);
        nearest(node, unvisited.map(|(_, &directory)| directory))
    }
}

fn nearest(node: &mut Node<Coacs>, others: impl Iterator<Item = NodeId>) -> Option<NodeId> {
    let distance =
        |other| node.may_reach(other).then(|| (node.hops(other).unwrap_or(u32::MAX), other));
    others.filter_map(distance).min().map(|(_, other)| other)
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
        Some("which nodes are the directories, all of them willing");
    const LOOK: Option<Look> = Some(Look::hollow(Colour::GREEN, Marker::Plus, Dash::DashDot));
    type Message = Registration;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().watches_cache()
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            network: setup.whole_network(),
            nodes: setup.nodes().collect(),
            wanted: setup.count("directories") as usize,
            directories: OnceCell::new(),
            has_ticked: setup.state(false),
            index: setup.table(),
            registered_with: setup.table(),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let (here, item, mut visited) = (node.id(), request.item(), request.tag());
        if node.try_answer(request) {
            return;
        } else if visited & PAST_THE_DIRECTORIES != 0 {
            return node.forward(request);
        }
        let mut must_choose =
            here == request.target() || (request.at_requester() && !request.is_redirected());
        if let Some(place) = self.directories(node).iter().position(|&directory| directory == here)
        {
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
        let has_returned =
            !std::mem::replace(&mut *self.has_ticked.of(node), true) && node.now() > Time::ZERO;
        if has_returned && self.directories(node).contains(&node.id()) {
            node.flood(u32::MAX, Registration::Again);
        }
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        if node.is_willing()
            && let Some(directory) = self.nearest_directory(node, 0)
        {
            self.registered_with.set(node, item, Some(directory));
            node.send_routed(directory, Registration::Stored(item));
        }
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
