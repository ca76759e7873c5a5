//! CachePath's rule: a relay notes who has cached an item, and sends later requests there.

use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{NodeId, Time, nanos};

pub const SAVING: Key = Key::count(
    "saving",
    "2",
    "A cache is noted when it is at least so many hops nearer than the owner",
)
.label("Hops saved");
pub const NOTE_LIFE: Key =
    Key::duration("note_life", "300 s", "How long a relay trusts a note").label("Life of a note");

#[derive(Clone, Copy, Default, PartialEq)]
struct Note {
    holder: NodeId,
    until: Time,
}

pub struct PathNotes {
    notes: Table<Note>,
    saving: u32,
    life: f64,
}

impl PathNotes {
    pub fn new(setup: &Setup) -> Self {
        Self {
            notes: setup.table(),
            saving: setup.number(SAVING.name) as u32,
            life: setup.number(NOTE_LIFE.name),
        }
    }

    /// At a relay. A reply from anyone but the noted node shows that the note did not help.
    #[inline]
    pub fn note<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) {
        let Reply { node, requester, copy, .. } = *reply;
        let to_owner = net.hops(node, net.owner(copy.item)).unwrap_or(copy.hops);
        if to_owner > self.saving
            && net.hops(node, requester).is_some_and(|hops| hops + self.saving <= to_owner)
        {
            let until = net.clock() + nanos(self.life.min(net.life_left(&copy)));
            self.notes.set(node, copy.item, Note { holder: requester, until });
        } else if self.notes.get(node, copy.item).holder != reply.answered_by {
            self.notes.set(node, copy.item, Note::default());
        }
    }

    /// Redirects a request once, if the noted node is still nearer than the owner.
    #[inline]
    pub fn forward<S: Scheme>(&self, net: &mut Net<S>, request: Request) {
        let Note { holder, until } = self.notes.get(request.node, request.item);
        if until > net.clock()
            && !request.redirected
            && ![request.requester, request.previous].contains(&holder)
            && net.may_reach(request.node, holder)
            && net.hops(request.node, holder).unwrap_or(0)
                < net.hops(request.node, request.target).unwrap_or(u32::MAX)
        {
            return net.redirect(request, holder);
        }
        net.forward(request);
    }

    pub fn clear(&mut self, node: NodeId) {
        self.notes.clear(node);
    }
}
