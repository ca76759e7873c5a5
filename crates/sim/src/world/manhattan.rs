//! Movement along a grid of streets that fills the area, its border included.

use super::{Fix, Stream};
use crate::scenario::Manhattan;

/// Columns and rows: of a crossing, or of a step between two.
type Cell = (i64, i64);

const HEADINGS: [Cell; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

pub(super) struct ManhattanWalk {
    law: Manhattan,
    random: Stream,
    blocks: Cell,
    block_size: (f64, f64),
    /// The crossing ahead, and when the node gets there.
    crossing: Cell,
    arrival: f64,
    heading: Cell,
}

impl ManhattanWalk {
    pub(super) fn new(law: Manhattan, (width, height): (f64, f64), random: Stream) -> Self {
        let columns = (width / law.block).round().max(1.0);
        let rows = (height / law.block).round().max(1.0);
        Self {
            law,
            random,
            blocks: (columns as i64, rows as i64),
            block_size: (width / columns, height / rows),
            crossing: (0, 0),
            arrival: 0.0,
            heading: HEADINGS[0],
        }
    }

    fn leads_on(&self, (east, north): Cell) -> bool {
        (0..=self.blocks.0).contains(&(self.crossing.0 + east))
            && (0..=self.blocks.1).contains(&(self.crossing.1 + north))
    }

    fn street_length(&self) -> f64 {
        if self.heading.0 == 0 { self.block_size.1 } else { self.block_size.0 }
    }

    fn head_for_next_crossing(&mut self) {
        self.crossing = (self.crossing.0 + self.heading.0, self.crossing.1 + self.heading.1);
    }

    /// So many blocks short of the crossing ahead.
    fn fix(&self, time: f64, short: f64) -> Fix {
        Fix {
            time,
            x: (self.crossing.0 as f64 - short * self.heading.0 as f64) * self.block_size.0,
            y: (self.crossing.1 as f64 - short * self.heading.1 as f64) * self.block_size.1,
        }
    }

    /// The stationary state: every metre of street and both directions are as likely, and a speed is
    /// met in proportion to the time that a block takes at it.
    pub(super) fn start(&mut self) -> Fix {
        let longest = self.block_size.0.max(self.block_size.1);
        loop {
            let mut any = |blocks: i64| i64::from(self.random.below(blocks as u32 + 1));
            self.crossing = (any(self.blocks.0), any(self.blocks.1));
            self.heading = HEADINGS[self.random.below(4) as usize];
            if self.leads_on(self.heading) && self.random.unit() * longest < self.street_length() {
                break;
            }
        }
        self.head_for_next_crossing();
        let Manhattan { min_speed, max_speed, .. } = self.law;
        let speed = min_speed * libm::pow(max_speed / min_speed, self.random.unit());
        let left = self.random.unit();
        self.arrival = left * self.street_length() / speed;
        self.fix(0.0, left)
    }

    /// On the border each way on is as likely, which keeps all streets equally busy. Nobody turns back.
    pub(super) fn go_on(&mut self) -> Fix {
        let reached = self.fix(self.arrival, 0.0);
        let (east, north) = self.heading;
        let mut ways = vec![(east, north), (-north, east), (north, -east)];
        ways.retain(|&way| self.leads_on(way));
        if ways.len() == 3 {
            if self.random.unit() < self.law.turns {
                ways.remove(0);
            } else {
                ways.truncate(1);
            }
        }
        self.heading = self.random.take(&mut ways);
        self.head_for_next_crossing();
        self.arrival +=
            self.street_length() / self.random.between(self.law.min_speed, self.law.max_speed);
        reached
    }
}
