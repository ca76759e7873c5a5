use super::parts::path_notes::{self, PathNotes};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct CachePath {
    notes: PathNotes,
}

impl Scheme for CachePath {
    const NAME: &str = "cache-path";
    const ABOUT: &str =
        "CachePath: a relay notes a cache that is nearer than the owner, and redirects there";
    const OPTIONS: &[Key] = &[path_notes::SAVING, path_notes::NOTE_LIFE];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        Self { notes: PathNotes::new(setup) }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            self.notes.forward(net, request);
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if reply.at_requester() {
            net.store(reply.node, reply.copy);
        } else {
            self.notes.note(net, &reply);
        }
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.notes.clear(node);
    }
}
