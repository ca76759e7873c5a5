//! Each node's table of the neighbours whose beacons it has heard lately.

use crate::world::{LinkWatch, NodeId, Topology};
use std::collections::VecDeque;

/// A neighbour, and the round of its last beacon that arrived. Rounds count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heard {
    pub node: NodeId,
    pub round: u32,
}

/// In place of a round, for a link that has carried every round up to the current one.
const EVERY_ROUND: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Hellos {
    pub round: u32,
    missed: u32,
    tables: Vec<Vec<Heard>>,
    /// Entries to drop unless they are heard again, oldest first.
    fading: VecDeque<(NodeId, Heard)>,
    watch: LinkWatch,
}

impl Hellos {
    pub fn new(nodes: u32, missed: u32) -> Self {
        Self { missed, tables: vec![Vec::new(); nodes as usize], ..Self::default() }
    }

    #[inline]
    pub fn table(&self, node: NodeId) -> impl ExactSizeIterator<Item = Heard> + Clone {
        let round = self.round;
        self.tables[node as usize]
            .iter()
            .map(move |heard| Heard { node: heard.node, round: heard.round.min(round) })
    }

    /// Delivers all beacons of the current round at once. Only links that changed cost any work.
    pub fn deliver_round(&mut self, topology: &Topology) {
        let Self { round, tables, fading, watch, .. } = self;
        watch.look(topology, |node, other, is_linked| {
            let heard =
                Heard { node: other, round: if is_linked { EVERY_ROUND } else { *round - 1 } };
            note(&mut tables[node as usize], heard);
            if !is_linked {
                fading.push_back((node, heard));
            }
        });
        self.drop_silent(self.round);
    }

    /// Delivers one beacon.
    pub fn hear(&mut self, node: NodeId, heard: Heard) {
        note(&mut self.tables[node as usize], heard);
        self.fading.push_back((node, heard));
    }

    /// Drops the neighbours that have missed too many of the rounds up to `round`.
    pub fn drop_silent(&mut self, round: u32) {
        while let Some((node, heard)) =
            self.fading.pop_front_if(|(_, heard)| heard.round + self.missed <= round)
        {
            let table = &mut self.tables[node as usize];
            if let Some(place) = table.iter().position(|&entry| entry == heard) {
                table.swap_remove(place);
            }
        }
    }

    pub fn clear(&mut self, node: NodeId) {
        self.tables[node as usize].clear();
        self.watch.forget(node);
    }
}

#[inline]
fn note(table: &mut Vec<Heard>, heard: Heard) {
    match table.iter_mut().find(|entry| entry.node == heard.node) {
        Some(entry) => *entry = heard,
        None => table.push(heard),
    }
}
