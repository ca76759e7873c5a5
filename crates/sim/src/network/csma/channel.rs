//! Who senses whose frames in this tick, and how strongly.
//!
//! The nodes are seated in blocks of near neighbours, so that a frame reaches few blocks.

use crate::scenario::Setting;
use crate::vectors::Vectors;
use crate::world::{NodeId, Topology};
use std::f64::consts::PI;
use std::hint::select_unpredictable as select;
use std::ops::Range;

/// The seats of a block.
pub(super) const LANES: usize = 16;
/// Free-space loss holds up to here and two-ray ground beyond, for 914 MHz and antennas at 1.5 m.
const CROSSOVER: f64 = 4.0 * PI * 1.5 * 1.5 / (3e8 / 914e6);
/// A frame survives a later one that arrives this many times weaker (10 dB).
const CAPTURE: f64 = 10.0;

/// How one sender's frames arrive at the seats of one block.
#[derive(Clone, Copy, Default)]
pub(super) struct Signals {
    /// Inversely proportional to the received power: the bits of an `f32`, which compare as it does.
    /// 0 where the frames are not sensed.
    pub loss: [i32; LANES],
    /// A frame that is being received with at most this loss survives this one.
    pub drowned_by: [i32; LANES],
    /// A bit for each seat that is near enough to decode a frame, and not only to sense it.
    pub decodes: u32,
    pub block: u32,
}

/// Where the nodes of a block are. An empty seat is at NaN, which is near to nothing.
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
    /// The present nodes by seat; empty until the tick's first frame.
    seated: Vec<(f64, f64, NodeId)>,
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
            seated: Vec::new(),
            blocks: Vec::new(),
            parts: vec![None; setting.nodes as usize],
            signals: Vec::new(),
        }
    }

    pub(super) fn forget_positions(&mut self) {
        self.seated.clear();
        self.parts.fill(None);
        self.signals.clear();
    }

    pub(super) fn is_seated(&self) -> bool {
        !self.seated.is_empty()
    }

    /// Cuts the field into columns, and those into blocks that are about square.
    /// Gives the present nodes by seat. The seating has no bearing on results.
    pub(super) fn seat(&mut self, topology: &Topology) -> impl Iterator<Item = NodeId> {
        self.seated.extend(topology.present_nodes().iter().map(|&node| {
            let (x, y) = topology.position(node);
            (x, y, node)
        }));
        self.seated.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let blocks = self.seated.len().div_ceil(LANES);
        let rows = ((blocks as f64 * self.aspect).sqrt() as usize).min(blocks).max(1);
        self.blocks.clear();
        for column in self.seated.chunks_mut(rows * LANES) {
            let (west, east) = (column[0].0, column[column.len() - 1].0);
            column.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
            self.blocks.extend(column.chunks(LANES).map(|nodes| {
                let (mut x, mut y) = ([f64::NAN; LANES], [f64::NAN; LANES]);
                for (lane, node) in nodes.iter().enumerate() {
                    (x[lane], y[lane]) = (node.0, node.1);
                }
                Block { x, y, west, east, south: y[0], north: y[nodes.len() - 1], linked: 0 }
            }));
        }
        self.seated.iter().map(|&(_, _, node)| node)
    }

    /// `seats` has each node's seat.
    #[inline(always)]
    pub(super) fn signals(
        &mut self,
        sender: NodeId,
        seats: &[u32],
        topology: &Topology,
    ) -> &[Signals] {
        let part = match self.parts[sender as usize].clone() {
            Some(part) => part,
            None => self.survey(sender, seats, topology),
        };
        &self.signals[part]
    }

    #[inline(never)]
    fn survey(&mut self, sender: NodeId, seats: &[u32], topology: &Topology) -> Range<usize> {
        let seat_of = |node: NodeId| seats[node as usize] as usize;
        for seat in topology.neighbours(sender).map(seat_of) {
            self.blocks[seat / LANES].linked |= 1 << (seat % LANES);
        }
        let Self { vectors, sense_range, reach, .. } = *self;
        let (start, (x, y)) = (self.signals.len(), topology.position(sender));
        let west = self.blocks.partition_point(|block| block.east < x - reach);
        let strip = (west..).zip(&mut self.blocks[west..]);
        for (number, block) in strip.take_while(|(_, block)| block.west <= x + reach) {
            if block.south <= y + reach && block.north >= y - reach {
                let own_lane = seat_of(sender).wrapping_sub(number * LANES).min(LANES) as u32;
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
    /// Fills in the losses from a sender at `from`, and says whether any seat senses it.
    #[inline(always)]
    fn measure(&self, from: (f64, f64), own_lane: u32, range: f64, signals: &mut Signals) -> bool {
        let at_least = |value: f64, least: f64| select(value > least, value, least);
        let mut any = 0;
        for lane in 0..LANES {
            let (across, up) = (self.x[lane] - from.0, self.y[lane] - from.1);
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
