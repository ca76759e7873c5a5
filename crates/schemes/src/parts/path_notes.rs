//! CachePath's rule: a relay notes who has cached an item, and sends later requests there.

use hopsweep::scheme::{ItemTable, Key, Node, NodeId, Reply, Request, Scheme, Setup, Time};

/// The option `saving`.
pub const SAVING: Key = Key::count(
    "saving",
    "2",
    "A relay notes a requester as an item's cache if it is at least this many hops nearer than the item's owner",
)
.label("Hops saved");
/// The option `note_life`.
pub const NOTE_LIFE: Key = Key::duration(
    "note_life",
    "300 s",
    "How long a relay keeps redirecting requests to a cache that it has noted",
)
.label("Life of a note");

/// The tag by which a requester says that it has no cache for the item.
const CANNOT_STORE: u32 = u32::MAX;

#[derive(Clone, Copy, Default, PartialEq)]
struct Note {
    holder: Option<NodeId>,
    until: Time,
}

/// Each relay's notes.
pub struct PathNotes {
    notes: ItemTable<Note>,
    saving: u32,
    life: Time,
}

impl PathNotes {
    /// Needs [`SAVING`] and [`NOTE_LIFE`].
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            notes: setup.expiring_table(|note: &Note, now| note.until <= now),
            saving: setup.count("saving"),
            life: setup.time("note_life"),
        }
    }

    /// For a reply at a relay. One from anyone but the noted node shows that the note did not help.
    #[inline]
    pub fn note<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        let item = reply.item();
        let requester = reply.requester();
        let to_owner = node.hops(node.owner(item)).unwrap_or(reply.copy().hops_from_owner());
        if to_owner > self.saving
            && reply.tag() != CANNOT_STORE
            && node.hops(requester).is_some_and(|hops| hops + self.saving <= to_owner)
        {
            let until = node.expiry(reply.copy()).min(node.now() + self.life);
            self.notes.set(node, item, Note { holder: Some(requester), until });
        } else if self.notes.get(node, item).holder != Some(reply.answered_by()) {
            self.notes.set(node, item, Note::default());
        }
    }

    /// Redirects a request once, if the noted node is still nearer than the owner; else forwards it.
    /// A requester whose cache is too small for the item says so in the tag, if that is 0.
    #[inline]
    pub fn forward<S: Scheme>(&self, node: &mut Node<S>, mut request: Request) {
        if request.at_requester()
            && request.tag() == 0
            && node.size(request.item()) > node.capacity()
        {
            request = request.with_tag(CANNOT_STORE);
        }
        if let Note { holder: Some(holder), until } = self.notes.get(node, request.item())
            && until > node.now()
            && !request.is_redirected()
            && ![request.requester(), request.previous()].contains(&holder)
            && node.may_reach(holder)
            && node.hops(holder).unwrap_or(0) < node.hops(request.target()).unwrap_or(u32::MAX)
        {
            return node.redirect(request, holder);
        }
        node.forward(request);
    }
}
