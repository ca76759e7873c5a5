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
    /// Only ever grows, since the search writes each candidate before it knows whether to count it.
    pairs: Vec<(NodeId, NodeId)>,
    pair_count: usize,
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
        let per_metre = 1.0 / (longest_link * 1.000_001).max(width.max(height) / most_across);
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
        self.pair_count = 0;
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
        let cells = Cells::around(&self.unsorted, layout.rule.longest_link);
        self.sort_into(&cells);
        self.pair_count = self.find_pairs(&cells, layout);
    }

    /// Each linked pair of the last layout once, in no order.
    pub(crate) fn pairs(&self) -> &[(NodeId, NodeId)] {
        &self.pairs[..self.pair_count]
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

    /// A node looks at those after it in its row of cells, and at the next row. Returns how many are linked.
    fn find_pairs(&mut self, cells: &Cells, layout: &Layout) -> usize {
        let start = |cell: usize| self.starts[cell] as usize;
        let mut count = 0;
        for (place, antenna) in self.antennas.iter().enumerate() {
            let cell = cells.of(antenna);
            let beside = place + 1..start(cell + 2);
            let above = start(cell + cells.columns - 1)..start(cell + cells.columns + 2);
            for span in [beside, above] {
                if self.pairs.len() < count + span.len() {
                    self.pairs.resize(2 * (count + span.len()), (0, 0));
                }
                for other in &self.antennas[span] {
                    self.pairs[count] = (antenna.node, other.node);
                    count += usize::from(layout.in_range(antenna, other));
                }
            }
        }
        count
    }
}
