//! Who senses whose frames in this tick, and how strongly.
//!
//! The nodes are sorted into blocks of near neighbours, so that a frame reaches few blocks. That gains 30 %
//! with 100 nodes, and a factor of 3 with 1000.

use crate::scenario::Setting;
use crate::vectors::Vectors;
use crate::world::{NodeId, Topology};
use std::f64::consts::PI;
use std::hint::select_unpredictable as select;
use std::ops::Range;

/// The nodes in a block.
pub(super) const LANES: usize = 16;
/// Free-space loss holds up to here and two-ray ground beyond, for 914 MHz and antennas at 1.5 m.
const CROSSOVER: f64 = 4.0 * PI * 1.5 * 1.5 / (3e8 / 914e6);
/// A frame survives a later one that arrives this many times weaker (10 dB).
const CAPTURE: f64 = 10.0;

/// How one sender's frames arrive at the nodes of one block.
#[derive(Clone, Copy, Default)]
pub(super) struct Signals {
    /// Inversely proportional to the received power: the bits of an `f32`, which compare as it does.
    /// 0 where the frames are not sensed.
    pub loss: [i32; LANES],
    /// A frame that is being received with at most this loss survives this one.
    pub drowned_by: [i32; LANES],
    /// A bit for each node that is near enough to decode a frame, and not only to sense it.
    pub decodes: u32,
    pub block: u32,
}

/// Where the nodes of a block are. An empty lane is at NaN, which is near to nothing.
struct Block {
    x: [f64; LANES],
    y: [f64; LANES],
    /// The bounds of its column of blocks, and its own.
    west: f64,
    east: f64,
    south: f64,
    north: f64,
    /// During a survey, a bit for each of the sender's neighbours.
    linked: u32,
}

pub(super) struct Channel {
    vectors: Vectors,
    sense_range: f64,
    /// No node further away than this senses or decodes.
    reach: f64,
    /// The field's height over its width.
    aspect: f64,
    /// The present nodes, block by block; empty until the tick's first frame.
    sorted: Vec<(f64, f64, NodeId)>,
    blocks: Vec<Block>,
    /// Each node's part of `signals`, found at its first frame of the tick.
    parts: Vec<Option<Range<usize>>>,
    signals: Vec<Signals>,
}

impl Channel {
    pub(super) fn new(setting: &Setting, sense_range: f64, vectors: Vectors) -> Self {
        Self {
            vectors,
            sense_range,
            reach: sense_range.max(setting.longest_link()) * (1.0 + 1e-6),
            aspect: setting.height / setting.width,
            sorted: Vec::new(),
            blocks: Vec::new(),
            parts: vec![None; setting.nodes as usize],
            signals: Vec::new(),
        }
    }

    pub(super) fn forget_positions(&mut self) {
        self.sorted.clear();
        self.parts.fill(None);
        self.signals.clear();
    }

    pub(super) fn has_blocks(&self) -> bool {
        !self.sorted.is_empty()
    }

    /// Cuts the field into columns, and those into blocks that are about square.
    /// Gives the present nodes, block by block. The order has no bearing on results.
    pub(super) fn form_blocks(&mut self, topology: &Topology) -> impl Iterator<Item = NodeId> {
        self.sorted.extend(topology.present_nodes().iter().map(|&node| {
            let (x, y) = topology.position(node);
            (x, y, node)
        }));
        self.sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let blocks = self.sorted.len().div_ceil(LANES);
        let rows = ((blocks as f64 * self.aspect).sqrt() as usize).min(blocks).max(1);
        self.blocks.clear();
        for column in self.sorted.chunks_mut(rows * LANES) {
            let west = column[0].0;
            let east = column[column.len() - 1].0;
            column.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
            self.blocks.extend(column.chunks(LANES).map(|nodes| {
                let mut x = [f64::NAN; LANES];
                let mut y = [f64::NAN; LANES];
                for (lane, node) in nodes.iter().enumerate() {
                    x[lane] = node.0;
                    y[lane] = node.1;
                }
                Block { x, y, west, east, south: y[0], north: y[nodes.len() - 1], linked: 0 }
            }));
        }
        self.sorted.iter().map(|&(_, _, node)| node)
    }

    /// `indices` has each node's index.
    #[inline]
    pub(super) fn signals(
        &mut self,
        sender: NodeId,
        indices: &[u32],
        topology: &Topology,
    ) -> &[Signals] {
        let part = match self.parts[sender as usize].clone() {
            Some(part) => part,
            None => self.survey(sender, indices, topology),
        };
        &self.signals[part]
    }

    #[inline(never)]
    fn survey(&mut self, sender: NodeId, indices: &[u32], topology: &Topology) -> Range<usize> {
        let index_of = |node: NodeId| indices[node as usize] as usize;
        for index in topology.neighbours(sender).map(index_of) {
            self.blocks[index / LANES].linked |= 1 << (index % LANES);
        }
        let Self { vectors, sense_range, reach, .. } = *self;
        let start = self.signals.len();
        let (x, y) = topology.position(sender);
        let west = self.blocks.partition_point(|block| block.east < x - reach);
        let strip = (west..).zip(&mut self.blocks[west..]);
        for (number, block) in strip.take_while(|(_, block)| block.west <= x + reach) {
            if block.south <= y + reach && block.north >= y - reach {
                let own_lane = index_of(sender).wrapping_sub(number * LANES).min(LANES) as u32;
                let decodes = std::mem::take(&mut block.linked);
                let mut signals = Signals { decodes, block: number as u32, ..Signals::default() };
                if vectors.run(
                    #[inline(always)]
                    || block.measure((x, y), own_lane, sense_range, &mut signals),
                ) {
                    self.signals.push(signals);
                }
            }
        }
        self.parts[sender as usize] = Some(start..self.signals.len());
        start..self.signals.len()
    }
}

impl Block {
    /// Fills in the losses from a sender at `from`, and says whether any node senses it.
    #[inline(always)]
    fn measure(&self, from: (f64, f64), own_lane: u32, range: f64, signals: &mut Signals) -> bool {
        let at_least = |value: f64, least: f64| select(value > least, value, least);
        let mut any = 0;
        for lane in 0..LANES {
            let across = self.x[lane] - from.0;
            let up = self.y[lane] - from.1;
            let squared = across * across + up * up;
            let decodes = signals.decodes & (1 << lane) != 0;
            let senses = (decodes | (squared <= range * range)) & (lane as u32 != own_lane);
            // Two senders on one spot still collide, if neither's loss is zero.
            let loss = at_least(squared, 1e-4) * at_least(squared, CROSSOVER * CROSSOVER);
            signals.loss[lane] = select(senses, (loss as f32).to_bits() as i32, 0);
            signals.drowned_by[lane] = ((loss / CAPTURE) as f32).to_bits() as i32;
            any |= signals.loss[lane];
        }
        any != 0
    }
}
