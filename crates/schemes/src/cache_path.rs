//! Yin and Cao: "Supporting Cooperative Caching in Ad Hoc Networks".

use hopsweep::parts::path_notes::{self, PathNotes};
use hopsweep::scheme::*;

pub(crate) struct CachePath {
    notes: PathNotes,
}

impl Scheme for CachePath {
    const NAME: &str = "cache-path";
    const TITLE: &str = "CachePath";
    const ABOUT: &str =
        "CachePath: a relay notes a cache that is nearer than the owner, and redirects there";
    const OPTIONS: &[Key] = &[path_notes::SAVING, path_notes::NOTE_LIFE];
    const LOOK: Option<Look> = Some(Look::hollow(Colour::ORANGE, Marker::Right, Dash::LongDash));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().only_requesters_store()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { notes: PathNotes::new(setup) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            self.notes.forward(node, request);
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() {
            node.store(reply.copy());
        } else {
            self.notes.note(node, reply);
        }
    }
}
