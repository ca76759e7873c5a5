//! Which nodes belong to each class, and where the added ones stand.

use super::random::mix;
use super::{NodeId, Purpose, Stream, World};
use crate::scenario::{Class, Members, Placing};

/// A class draws by its name, so that adding another class changes none of its draws.
pub(super) fn name_key(class: &Class) -> u64 {
    class.name.bytes().fold(0, |key, byte| mix(key, byte.into()))
}

impl World {
    /// For each of the setting's classes, in ascending order.
    pub(crate) fn members(&self) -> Vec<Vec<NodeId>> {
        let classes = &self.setting.classes;
        if classes.is_empty() {
            return Vec::new();
        }
        let mut free: Vec<NodeId> = self.clients().collect();
        for class in classes {
            if let Members::Listed(nodes) = &class.members {
                free.retain(|node| nodes.binary_search(node).is_err());
            }
        }
        let mut first_added = self.setting.network_nodes;
        let mut all = Vec::new();
        for class in classes {
            let mut members: Vec<NodeId> = match &class.members {
                Members::Listed(nodes) => nodes.clone(),
                Members::Drawn(count) => {
                    let mut random = Stream::new(self.seed, Purpose::Members, name_key(class));
                    (0..*count).map(|_| random.take(&mut free)).collect()
                }
                Members::At(_) | Members::Added { .. } => {
                    (first_added..first_added + class.added()).collect()
                }
            };
            first_added += class.added();
            members.sort_unstable();
            all.push(members);
        }
        all
    }

    /// Each node's value, from one value for each class.
    pub fn by_node<T: Copy>(
        &self,
        of_classes: impl IntoIterator<Item = Option<T>>,
    ) -> Vec<Option<T>> {
        let mut values = vec![None; self.setting.nodes as usize];
        for (members, value) in self.members().into_iter().zip(of_classes) {
            for node in members {
                values[node as usize] = value;
            }
        }
        values
    }

    /// The nodes of the classes that own the items, in ascending order.
    pub(super) fn owning_nodes(&self) -> Vec<NodeId> {
        let mut owners = Vec::new();
        for (class, members) in self.setting.classes.iter().zip(self.members()) {
            if class.owns {
                owners.extend(members);
            }
        }
        owners.sort_unstable();
        owners
    }

    /// Where each node stands that the class adds, unless it moves like the others, and its random numbers.
    pub fn added(&self, class: &Class) -> impl Iterator<Item = (Option<(f64, f64)>, Stream)> {
        (0..class.added()).map(move |index| {
            let key = mix(name_key(class), index.into());
            let mut random = Stream::new(self.seed, Purpose::AddedNodes, key);
            (self.station(class, index, &mut random), random)
        })
    }

    fn station(&self, class: &Class, index: u32, random: &mut Stream) -> Option<(f64, f64)> {
        let (left, bottom) = self.setting.corner;
        let width = self.setting.width - left;
        let height = self.setting.height - bottom;
        let (x, y) = match class.members {
            Members::At(ref places) => return Some(places[index as usize]),
            Members::Added { count, placing } => match placing? {
                Placing::Grid => on_grid(index, count, width.max(1e-9), height),
                Placing::Center => (width / 2.0, height / 2.0),
                Placing::Random => (width * random.unit(), height * random.unit()),
            },
            Members::Listed(_) | Members::Drawn(_) => return None,
        };
        Some((left + x, bottom + y))
    }
}

/// The middles of cells that are about square. Where the count fills no rectangle, rows differ by one.
fn on_grid(index: u32, count: u32, width: f64, height: f64) -> (f64, f64) {
    let rows = ((f64::from(count) * height / width).sqrt().round() as u64).clamp(1, count.into());
    let index = u64::from(index);
    let count = u64::from(count);
    let row = index * rows / count;
    let first_of = |row: u64| (row * count).div_ceil(rows);
    let column = index - first_of(row);
    let columns = first_of(row + 1) - first_of(row);
    (width * (column as f64 + 0.5) / columns as f64, height * (row as f64 + 0.5) / rows as f64)
}

#[cfg(test)]
mod tests {
    use super::on_grid;

    #[test]
    fn a_grid_has_cells_that_are_about_square() {
        let grid = |count, width, height| {
            Vec::from_iter((0..count).map(|index| on_grid(index, count, width, height)))
        };
        assert_eq!(
            grid(4, 400.0, 400.0),
            [(100.0, 100.0), (300.0, 100.0), (100.0, 300.0), (300.0, 300.0)]
        );
        assert_eq!(grid(3, 1500.0, 500.0), [(250.0, 250.0), (750.0, 250.0), (1250.0, 250.0)]);
        assert_eq!(grid(3, 400.0, 400.0), [(100.0, 100.0), (300.0, 100.0), (200.0, 300.0)]);
        assert_eq!(grid(2, 10.0, 4000.0), [(5.0, 1000.0), (5.0, 3000.0)]);
    }
}
