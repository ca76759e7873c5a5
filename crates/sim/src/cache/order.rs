//! The order of each node's copies, as circular lists. A use rewrites the links of four entries. Kept
//! apart from the copies, all links fit in the CPU's cache.

use super::stored::Slot;
use crate::world::NodeId;

#[derive(Clone, Copy)]
struct Links {
    newer: Slot,
    older: Slot,
}

/// By slot. A node's number is the slot of its list's head.
pub struct CopyOrder(Vec<Links>);

impl CopyOrder {
    pub(super) fn new(nodes: u32) -> Self {
        Self((0..nodes).map(|head| Links { newer: head, older: head }).collect())
    }

    pub(super) fn add_slot(&mut self) -> Slot {
        let slot = self.0.len() as Slot;
        self.0.push(Links { newer: slot, older: slot });
        slot
    }

    /// After the newest comes the head, and after that the oldest.
    #[inline]
    pub(crate) fn after(&self, slot: Slot) -> Slot {
        self.0[slot as usize].newer
    }

    pub(crate) fn oldest_first(&self, node: NodeId) -> impl Iterator<Item = Slot> + Clone {
        let after = move |slot: &Slot| Some(self.after(*slot)).filter(|&next| next != node);
        std::iter::successors(after(&node), after)
    }

    #[inline]
    pub(super) fn unlink(&mut self, slot: Slot) {
        let links = self.0.as_mut_slice();
        let Links { newer, older } = links[slot as usize];
        links[newer as usize].older = older;
        links[older as usize].newer = newer;
    }

    #[inline]
    pub(super) fn link_newest(&mut self, node: NodeId, slot: Slot) {
        let links = self.0.as_mut_slice();
        let newest = std::mem::replace(&mut links[node as usize].older, slot);
        links[newest as usize].newer = slot;
        links[slot as usize] = Links { newer: node, older: newest };
    }
}
