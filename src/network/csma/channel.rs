//! Who senses whose frames in this tick, and how strongly.

use crate::world::{NodeId, Topology};
use std::f64::consts::PI;
use std::ops::Range;

/// Free-space loss holds up to here and two-ray ground beyond, for 914 MHz and antennas at 1.5 m.
const CROSSOVER: f64 = 4.0 * PI * 1.5 * 1.5 / (3e8 / 914e6);
/// A frame survives a later one that arrives this many times weaker (10 dB).
const CAPTURE: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub node: NodeId,
    /// Inversely proportional to the received power: the bits of an `f32`, which compare as it does.
    pub loss: u32,
    /// A frame that is being received with at most this loss survives this one.
    pub drowned_by: u32,
    /// Whether it is near enough to decode a frame, and not only to sense it.
    pub decodes: bool,
}

pub(super) struct Channel {
    sense_range: f64,
    /// No node further away than this senses or decodes.
    reach: f64,
    /// The present nodes from west to east; empty until the tick's first frame.
    by_x: Vec<(f64, f64, NodeId)>,
    /// Each node's part of `listeners`, found at its first frame of the tick.
    parts: Vec<Option<Range<usize>>>,
    listeners: Vec<Listener>,
}

impl Channel {
    pub(super) fn new(nodes: u32, sense_range: f64, longest_range: f64) -> Self {
        Self {
            sense_range,
            reach: sense_range.max(longest_range) * (1.0 + 1e-6),
            by_x: Vec::new(),
            parts: vec![None; nodes as usize],
            listeners: Vec::new(),
        }
    }

    pub(super) fn forget_positions(&mut self) {
        self.by_x.clear();
        self.parts.fill(None);
        self.listeners.clear();
    }

    #[inline]
    pub(super) fn listeners(&mut self, sender: NodeId, topology: &Topology) -> &[Listener] {
        let part = self.parts[sender as usize].clone();
        let part = part.unwrap_or_else(|| self.survey(sender, topology));
        &self.listeners[part]
    }

    #[cold]
    fn survey(&mut self, sender: NodeId, topology: &Topology) -> Range<usize> {
        if self.by_x.is_empty() {
            self.by_x.extend(topology.present_nodes().iter().map(|&node| {
                let (x, y) = topology.position(node);
                (x, y, node)
            }));
            self.by_x.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
        }
        let start = self.listeners.len();
        let (x, y) = topology.position(sender);
        let west = self.by_x.partition_point(|other| other.0 < x - self.reach);
        let strip = self.by_x[west..].iter().take_while(|other| other.0 <= x + self.reach);
        for &(other_x, other_y, node) in strip {
            let squared = (other_x - x) * (other_x - x) + (other_y - y) * (other_y - y);
            if squared > self.reach * self.reach || node == sender {
                continue;
            }
            let decodes = topology.linked(sender, node);
            if decodes || squared <= self.sense_range * self.sense_range {
                // Two senders on one spot still collide, if neither's loss is zero.
                let loss = squared.max(1e-4) * squared.max(CROSSOVER * CROSSOVER);
                let [loss, drowned_by] = [loss, loss / CAPTURE].map(|loss| (loss as f32).to_bits());
                self.listeners.push(Listener { node, loss, drowned_by, decodes });
            }
        }
        self.parts[sender as usize] = Some(start..self.listeners.len());
        start..self.listeners.len()
    }
}
