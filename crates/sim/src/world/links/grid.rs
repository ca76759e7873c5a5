//! Finds the links of a large network in a grid of cells, so that nothing grows with nodes × nodes.

use super::{Graph, Layout, LinkChange, NodeId};

#[derive(Clone, Copy, Default)]
struct Radio {
    x: f64,
    y: f64,
    /// The square of its range.
    reach: f64,
    node: NodeId,
}

impl Radio {
    #[inline]
    fn of(layout: &Layout, node: usize) -> Self {
        let (x, y, range) = (layout.x[node], layout.y[node], layout.ranges[node]);
        Self { x, y, reach: range * range, node: node as NodeId }
    }

    #[inline]
    fn hears(&self, other: &Self) -> bool {
        let (across, up) = (other.x - self.x, other.y - self.y);
        let squared = across * across + up * up;
        (squared <= self.reach) & (squared <= other.reach)
    }
}

#[derive(Default)]
pub(in crate::world) struct Grid {
    cell_of: Vec<u32>,
    /// The nodes that are present, cell by cell, and where each cell starts.
    radios: Vec<Radio>,
    starts: Vec<u32>,
    pairs: Vec<(NodeId, NodeId)>,
    /// How many of each node's links are still there.
    kept: Vec<u32>,
}

impl Grid {
    /// Appends, in order, how the layout's links differ from the graph's.
    pub(crate) fn find(&mut self, layout: &Layout, graph: &Graph, changes: &mut Vec<LinkChange>) {
        let columns = self.sort_into_cells(layout);
        let count = self.find_pairs(columns);
        self.kept.clear();
        self.kept.resize(graph.nodes(), 0);
        for &(a, b) in &self.pairs[..count] {
            if graph.linked(a, b) {
                self.kept[a as usize] += 1;
                self.kept[b as usize] += 1;
            } else {
                changes.extend(LinkChange::both_ends(a, b, true));
            }
        }
        for (node, _) in (0..).zip(&self.kept).filter(|&(node, &kept)| kept < graph.degree(node)) {
            let radio = Radio::of(layout, node as usize);
            for other in graph.neighbours(node) {
                let are_present =
                    layout.is_present[node as usize] & layout.is_present[other as usize];
                if !(are_present & radio.hears(&Radio::of(layout, other as usize))) {
                    changes.push(LinkChange { node, other, is_linked: false });
                }
            }
        }
        changes.sort_unstable();
    }

    /// Cells are at least one range wide, with an empty border all round. Returns the number of columns.
    fn sort_into_cells(&mut self, layout: &Layout) -> usize {
        let bounds = |values: &[f64]| {
            let widen = |(low, high): (f64, f64), &value: &f64| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            };
            values.iter().fold((f64::MAX, f64::MIN), widen)
        };
        let ((left, right), (bottom, top)) = (bounds(layout.x), bounds(layout.y));
        let most_across = 2.0 * (layout.x.len() as f64).sqrt();
        let side = (bounds(layout.ranges).1 * 1.000_001)
            .max((right - left).max(top - bottom) / most_across);
        let index = |offset: f64| (offset / side) as u32 + 1;
        let (columns, rows) = (index(right - left) + 2, index(top - bottom) + 2);

        self.cell_of.clear();
        let places = layout.x.iter().zip(layout.y);
        self.cell_of.extend(places.map(|(x, y)| index(y - bottom) * columns + index(x - left)));
        let present = (0..layout.x.len()).filter(|&node| layout.is_present[node]);
        self.starts.clear();
        self.starts.resize((columns * rows) as usize + 1, 0);
        for node in present.clone() {
            self.starts[self.cell_of[node] as usize] += 1;
        }
        let mut total = 0;
        for end in &mut self.starts {
            total += *end;
            *end = total;
        }
        self.radios.resize(total as usize, Radio::default());
        for node in present {
            let place = &mut self.starts[self.cell_of[node] as usize];
            *place -= 1;
            self.radios[*place as usize] = Radio::of(layout, node);
        }
        columns as usize
    }

    /// Each linked pair once: a node looks at those after it in its row of cells, and at the next row.
    /// Returns how many there are.
    fn find_pairs(&mut self, columns: usize) -> usize {
        let (mut count, start) = (0, |cell: usize| self.starts[cell] as usize);
        for (place, radio) in self.radios.iter().enumerate() {
            let cell = self.cell_of[radio.node as usize] as usize;
            let above = start(cell + columns - 1)..start(cell + columns + 2);
            for span in [place + 1..start(cell + 2), above] {
                if self.pairs.len() < count + span.len() {
                    self.pairs.resize(2 * (count + span.len()), (0, 0));
                }
                for other in &self.radios[span] {
                    self.pairs[count] = (radio.node, other.node);
                    count += usize::from(radio.hears(other));
                }
            }
        }
        count
    }
}
