//! The contacts of a trace that are up in each tick.

use super::ids::Contact;
use super::links::Layout;
use super::{NodeId, Time, nanos};
use std::sync::Arc;

pub(super) struct ContactLinks {
    contacts: Arc<Vec<Contact>>,
    /// The time in the file at which the run starts.
    start: f64,
    next: usize,
    up: Vec<Contact>,
    pairs: Vec<(NodeId, NodeId)>,
    /// The file's nodes from this number on are not run.
    nodes: u32,
}

impl ContactLinks {
    pub(super) fn new(contacts: Arc<Vec<Contact>>, start: f64, nodes: u32) -> Self {
        Self { contacts, start, next: 0, up: Vec::new(), pairs: Vec::new(), nodes }
    }

    /// Moves on to the tick that begins at `time`, and returns whether the links may have changed.
    /// A contact that is over before the tick after its start still gets that one tick.
    pub(super) fn advance(&mut self, time: Time) -> bool {
        let before = (self.up.len(), self.next);
        self.up.retain(|contact| nanos(contact.end - self.start) > time);
        while let Some(&contact) = self.contacts.get(self.next)
            && nanos((contact.start - self.start).max(0.0)) <= time
        {
            self.next += 1;
            if contact.nodes.1 < self.nodes && !contact.is_over_by(self.start) {
                self.up.push(contact);
            }
        }
        before != (self.up.len(), self.next)
    }

    /// Sorted, and each once, though both its nodes may have logged the contact.
    pub(super) fn pairs(&mut self, layout: &Layout) -> &[(NodeId, NodeId)] {
        self.pairs.clear();
        for &Contact { nodes: (a, b), .. } in &self.up {
            if layout.is_on_air(a) && layout.is_on_air(b) {
                self.pairs.push((a, b));
            }
        }
        self.pairs.sort_unstable();
        self.pairs.dedup();
        &self.pairs
    }
}

impl Contact {
    pub fn is_over_by(&self, time: f64) -> bool {
        self.end <= time && self.start < time
    }
}
