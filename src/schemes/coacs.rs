use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{CONTROL_BYTES, Net, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

/// A request's tag has a bit for each directory that it has visited, and this one once it has left them.
const PAST_THE_DIRECTORIES: u32 = 1 << 31;

/// An item's holders that registered last, the latest first.
type Holders = [Option<NodeId>; 4];

#[derive(Clone, Copy)]
pub enum Registration {
    Stored(ItemId),
    Dropped(ItemId),
}

pub struct Coacs {
    wanted: usize,
    directories: Vec<NodeId>,
    /// At a directory.
    index: Table<Holders>,
    /// At a holder.
    registered_with: Table<Option<NodeId>>,
}

impl Coacs {
    fn nearest_directory(&self, net: &mut Net<Self>, node: NodeId, visited: u32) -> Option<NodeId> {
        let unvisited =
            self.directories.iter().enumerate().filter(|(place, _)| visited >> place & 1 == 0);
        nearest(net, node, unvisited.map(|(_, &directory)| directory))
    }
}

fn nearest(
    net: &mut Net<Coacs>,
    node: NodeId,
    others: impl Iterator<Item = NodeId>,
) -> Option<NodeId> {
    let distance = |other| {
        net.may_reach(node, other).then(|| (net.hops(node, other).unwrap_or(u32::MAX), other))
    };
    others.filter_map(distance).min().map(|(_, other)| other)
}

impl Scheme for Coacs {
    const NAME: &str = "coacs";
    const ABOUT: &str =
        "COACS: a request visits the directory nodes that index the caches, then the owner";
    const OPTIONS: &[Key] =
        &[Key::count("directories", "4", "Directory nodes").within(1.0, 31.0).label("Directories")];
    type Message = Registration;

    fn new(setup: &mut Setup) -> Self {
        setup.watch_caches();
        let wanted = setup.number("directories") as usize;
        Self {
            wanted,
            directories: Vec::new(),
            index: setup.table(),
            registered_with: setup.table(),
        }
    }

    /// The directories are agreed on before the run: willing nodes, evenly spread over the numbers.
    fn on_tick(&mut self, net: &mut Net<Self>) {
        if net.clock() == 0 {
            let willing: Vec<_> = (0..net.nodes()).filter(|&node| net.serves(node)).collect();
            let count = self.wanted.min(willing.len());
            self.directories = (0..count)
                .map(|place| willing[(2 * place + 1) * willing.len() / (2 * count)])
                .collect();
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, mut request: Request) {
        let Request { node, item, .. } = request;
        if net.try_answer(request) {
            return;
        } else if request.tag & PAST_THE_DIRECTORIES != 0 {
            return net.forward(request);
        }
        let mut must_choose =
            node == request.target || (request.at_requester() && !request.redirected);
        if let Some(place) = self.directories.iter().position(|&directory| directory == node) {
            let holders = self.index.get(node, item).into_iter().flatten();
            if let Some(holder) = nearest(
                net,
                node,
                holders.filter(|&holder| ![node, request.requester].contains(&holder)),
            ) {
                request.tag |= PAST_THE_DIRECTORIES;
                return net.redirect(request, holder);
            }
            must_choose |= request.tag >> place & 1 == 0;
            request.tag |= 1 << place;
        }
        if !must_choose {
            net.forward(request);
        } else if let Some(directory) = self.nearest_directory(net, node, request.tag) {
            net.redirect(request, directory);
        } else {
            request.tag |= PAST_THE_DIRECTORIES;
            net.redirect(request, net.owner(item));
        }
    }

    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        if let Some(directory) = self.nearest_directory(net, node, 0).filter(|_| net.serves(node)) {
            self.registered_with.set(node, item, Some(directory));
            net.send_routed(node, directory, CONTROL_BYTES, Registration::Stored(item));
        }
    }

    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        if let Some(directory) = self.registered_with.get(node, item) {
            self.registered_with.set(node, item, None);
            net.send_routed(node, directory, CONTROL_BYTES, Registration::Dropped(item));
        }
    }

    fn on_message(&mut self, _: &mut Net<Self>, node: NodeId, from: NodeId, message: Registration) {
        let (item, newest) = match message {
            Registration::Stored(item) => (item, Some(from)),
            Registration::Dropped(item) => (item, None),
        };
        let others =
            self.index.get(node, item).into_iter().flatten().filter(|&holder| holder != from);
        let mut holders = newest.into_iter().chain(others);
        self.index.set(node, item, std::array::from_fn(|_| holders.next()));
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.index.clear(node);
    }
}
