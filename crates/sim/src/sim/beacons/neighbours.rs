//! Each node's table of the neighbours whose beacons it has heard lately.

use crate::fast_paths::FastPath;
use crate::sim::needs::BeaconPlan;
use crate::world::{LinkChange, LinkWatch, NodeId, Topology};
use std::collections::VecDeque;

/// A neighbour, and the round of its last beacon that arrived. Rounds count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heard {
    pub node: NodeId,
    pub round: u32,
}

/// In place of a round, for a link that has carried every round up to the current one.
const EVERY_ROUND: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct HeardLately<'a> {
    entries: std::slice::Iter<'a, Heard>,
    round: u32,
}

impl Iterator for HeardLately<'_> {
    type Item = Heard;

    #[inline]
    fn next(&mut self) -> Option<Heard> {
        let heard = self.entries.next()?;
        Some(Heard { node: heard.node, round: heard.round.min(self.round) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }
}

#[derive(Default)]
pub(crate) struct NeighbourTables {
    round: u32,
    missed: u32,
    tables: Vec<Vec<Heard>>,
    /// Entries to drop unless they are heard again, oldest first.
    fading: VecDeque<(NodeId, Heard)>,
    /// Only where a round touches just the links that have changed.
    watch: Option<LinkWatch>,
}

impl NeighbourTables {
    pub(super) fn new(nodes: u32, plan: Option<BeaconPlan>, is_round_at_once: bool) -> Self {
        let Some(BeaconPlan { missed, .. }) = plan else { return Self::default() };
        let watch = (is_round_at_once && FastPath::BulkBeacons.is_on()).then(LinkWatch::default);
        Self { missed, tables: vec![Vec::new(); nodes as usize], watch, ..Self::default() }
    }

    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> HeardLately<'_> {
        let table = self.tables.get(node as usize);
        let table = table.expect("a node has neighbours only with `Abilities::beacons`");
        HeardLately { entries: table.iter(), round: self.round }
    }

    #[inline]
    pub(super) fn round(&self) -> u32 {
        self.round
    }

    /// A tick has begun.
    pub(crate) fn follow(&mut self, topology: &Topology) {
        if let Some(watch) = &mut self.watch {
            watch.note(topology);
        }
    }

    /// Begins a round whose beacons will come one by one.
    pub(super) fn begin_round(&mut self) {
        self.drop_silent(self.round);
        self.round += 1;
    }

    /// Begins a round, and delivers all its beacons at once.
    pub(super) fn deliver_round(&mut self, topology: &Topology) {
        self.round += 1;
        if self.watch.is_some() {
            self.note_changed_links();
        } else {
            for node in 0..topology.nodes() {
                for other in topology.neighbours(node) {
                    self.hear(node, Heard { node: other, round: self.round });
                }
            }
        }
        self.drop_silent(self.round);
    }

    fn note_changed_links(&mut self) {
        let Self { round, tables, fading, watch: Some(watch), .. } = self else { return };
        for LinkChange { node, other, is_linked } in watch.look() {
            let heard =
                Heard { node: other, round: if is_linked { EVERY_ROUND } else { *round - 1 } };
            note(&mut tables[node as usize], heard);
            if !is_linked {
                fading.push_back((node, heard));
            }
        }
    }

    /// Delivers one beacon, unless it has queued for so long that it would be dropped already.
    pub(crate) fn hear(&mut self, node: NodeId, heard: Heard) {
        if heard.round + self.missed < self.round {
            return;
        }
        note(&mut self.tables[node as usize], heard);
        self.fading.push_back((node, heard));
    }

    /// Drops the neighbours that have missed too many of the rounds up to `round`.
    fn drop_silent(&mut self, round: u32) {
        while let Some((node, heard)) =
            self.fading.pop_front_if(|(_, heard)| heard.round + self.missed <= round)
        {
            let table = &mut self.tables[node as usize];
            if let Some(place) = table.iter().position(|&entry| entry == heard) {
                table.swap_remove(place);
            }
        }
    }

    pub(crate) fn reset(&mut self, topology: &Topology, node: NodeId) {
        if let Some(table) = self.tables.get_mut(node as usize) {
            table.clear();
        }
        if let Some(watch) = &mut self.watch {
            watch.forget(topology, node);
        }
    }
}

#[inline]
fn note(table: &mut Vec<Heard>, heard: Heard) {
    match table.iter_mut().find(|entry| entry.node == heard.node) {
        Some(entry) => *entry = heard,
        None => table.push(heard),
    }
}
