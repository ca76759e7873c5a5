//! Finds the linked pairs in a grid of cells, at a cost that grows only with the nodes that are present.

use super::layout::Antenna;
use super::{Layout, NodeId};

#[derive(Default)]
pub(in crate::world) struct Grid {
    /// Of the nodes that are on the air.
    unsorted: Vec<Antenna>,
    /// The same cell by cell, where each node is among them, and where each cell starts.
    antennas: Vec<Antenna>,
    place_of: Vec<u32>,
    starts: Vec<u32>,
    /// Places in `antennas`. It only grows, since a pair is written before it is known to be near.
    near: Vec<(u32, u32)>,
    pairs: Vec<(NodeId, NodeId)>,
}

/// Squares that are at least as wide as the longest link, with an empty border all round.
struct Cells {
    left: f64,
    bottom: f64,
    per_metre: f64,
    columns: usize,
    rows: usize,
}

impl Cells {
    fn around(antennas: &[Antenna], longest_link: f64) -> Self {
        let (left, right) = bounds(antennas.iter().map(|antenna| antenna.x));
        let (bottom, top) = bounds(antennas.iter().map(|antenna| antenna.y));
        let width = right - left;
        let height = top - bottom;
        let most_across = 2.0 * (antennas.len() as f64).sqrt();
        let per_metre = 1.0 / longest_link.max(width.max(height) / most_across);
        let columns = (width * per_metre) as usize + 3;
        let rows = (height * per_metre) as usize + 3;
        Self { left, bottom, per_metre, columns, rows }
    }

    fn of(&self, antenna: &Antenna) -> usize {
        let column = ((antenna.x - self.left) * self.per_metre) as u32 + 1;
        let row = ((antenna.y - self.bottom) * self.per_metre) as u32 + 1;
        row as usize * self.columns + column as usize
    }
}

fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for value in values {
        if value < low {
            low = value;
        }
        if value > high {
            high = value;
        }
    }
    (low, high)
}

impl Grid {
    pub(crate) fn find(&mut self, layout: &Layout) {
        self.pairs.clear();
        self.place_of.resize(layout.x.len(), 0);
        self.unsorted.clear();
        for &node in &layout.presence.nodes {
            if layout.is_on_air(node) {
                self.unsorted.push(layout.antenna(node));
            }
        }
        if self.unsorted.is_empty() {
            return;
        }
        // The margin is for rounding.
        let longest_link = layout.rule.longest_link * 1.000_001;
        let cells = Cells::around(&self.unsorted, longest_link);
        self.sort_into(&cells);
        let count = self.find_near(&cells, longest_link);
        for &(first, second) in &self.near[..count] {
            let a = &self.antennas[first as usize];
            let b = &self.antennas[second as usize];
            if layout.in_range(a, b) {
                self.pairs.push((a.node, b.node));
            }
        }
    }

    /// Each linked pair of the last layout once, in no order.
    pub(crate) fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs
    }

    /// Whether two different nodes are among those pairs.
    #[inline]
    pub(crate) fn is_pair(&self, layout: &Layout, a: NodeId, b: NodeId) -> bool {
        let antenna = |node: NodeId| &self.antennas[self.place_of[node as usize] as usize];
        layout.is_on_air(a) && layout.is_on_air(b) && layout.in_range(antenna(a), antenna(b))
    }

    /// A counting sort.
    fn sort_into(&mut self, cells: &Cells) {
        self.starts.clear();
        self.starts.resize(cells.columns * cells.rows + 1, 0);
        for antenna in &self.unsorted {
            self.starts[cells.of(antenna)] += 1;
        }
        let mut total = 0;
        for end in &mut self.starts {
            total += *end;
            *end = total;
        }
        self.antennas.resize(self.unsorted.len(), Antenna::default());
        for antenna in &self.unsorted {
            let place = &mut self.starts[cells.of(antenna)];
            *place -= 1;
            self.antennas[*place as usize] = *antenna;
            self.place_of[antenna.node as usize] = *place;
        }
    }

    /// Finds the pairs within this distance, and returns how many there are. A node looks at those after it
    /// in its row of cells, and at the next row.
    fn find_near(&mut self, cells: &Cells, distance: f64) -> usize {
        let start = |cell: usize| self.starts[cell] as usize;
        let mut count = 0;
        for (place, antenna) in self.antennas.iter().enumerate() {
            let cell = cells.of(antenna);
            let beside = place + 1..start(cell + 2);
            let above = start(cell + cells.columns - 1)..start(cell + cells.columns + 2);
            for span in [beside, above] {
                if self.near.len() < count + span.len() {
                    self.near.resize(2 * (count + span.len()), (0, 0));
                }
                for (other_place, other) in span.clone().zip(&self.antennas[span]) {
                    self.near[count] = (place as u32, other_place as u32);
                    count += usize::from(antenna.squared_distance(other) <= distance * distance);
                }
            }
        }
        count
    }
}
