//! Group tables: a node and its neighbours list their caches in their beacons, and look up items as one.
//!
//! The scheme needs [`Abilities::lists_cache`](hopsweep::scheme::Abilities::lists_cache).

use hopsweep::scheme::{ItemId, Key, Node, NodeId, Payload, Request, RequestHeader, Scheme, Time};

/// The option `placement`. The first of the two words, `unique-first` and `room-first`, is the default.
pub const fn placement(words: &'static [&'static str; 2]) -> Key {
    Key::choice(
        "placement",
        words,
        "When a copy elsewhere in the group keeps a node from placing another: always (`unique-first`), or only once the group has no free room",
    )
    .label("Placement")
}

/// What a beacon says about the room in a node's cache.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// Bytes that it can take without evicting.
    pub room: u64,
    /// When its least recently used copy was used.
    pub oldest_use: Time,
}

impl Status {
    /// Of a node that takes nothing for others.
    pub const CLOSED: Self = Self { room: 0, oldest_use: Time::NEVER };

    /// The node's own. One that will not serve offers no room.
    #[inline]
    pub fn of<S: Scheme>(node: &Node<S>) -> Self {
        if node.is_willing() {
            Self { room: node.room(), oldest_use: node.oldest_use() }
        } else {
            Self::CLOSED
        }
    }
}

impl Payload for Status {
    #[inline]
    fn bytes(&self) -> u32 {
        8
    }
}

/// A [`Status`], and how large an item the node could take at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Storage {
    /// Its room and its oldest copy.
    pub status: Status,
    /// The size of its cache. It takes no bytes: it is the room plus the sizes of the listed items.
    pub capacity: u64,
}

impl Storage {
    /// The node's own.
    #[inline]
    pub fn of<S: Scheme>(node: &Node<S>) -> Self {
        Self { status: Status::of(node), capacity: node.capacity() }
    }
}

impl Payload for Storage {
    #[inline]
    fn bytes(&self) -> u32 {
        self.status.bytes()
    }
}

/// Whether a neighbour lists the item.
#[inline]
pub fn group_has<S: Scheme>(node: &Node<S>, item: ItemId) -> bool {
    node.neighbours().any(|member| member.lists(item))
}

/// Whether the request has just been at this member, and missed.
#[inline]
pub fn has_missed_at(request: &RequestHeader, member: NodeId) -> bool {
    member == request.previous() || member == request.requester()
}

/// Of the neighbours that list the request's item, the one heard last.
#[inline]
pub fn holder<S: Scheme>(node: &Node<S>, request: &RequestHeader) -> Option<NodeId> {
    let mut holder = None;
    let mut newest = 0;
    for member in node.neighbours() {
        if member.lists(request.item())
            && member.round() > newest
            && !has_missed_at(request, member.id())
        {
            holder = Some(member.id());
            newest = member.round();
        }
    }
    holder
}

/// The node's own cache, then its group table, then the route.
#[inline]
pub fn look_up<S: Scheme>(node: &mut Node<S>, request: Request) {
    if node.try_answer(request) {
        return;
    }
    match holder(node, &request) {
        Some(member) => node.ask(request, member),
        None => node.forward(request),
    }
}
