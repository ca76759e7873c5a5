//! Movement as positions at times.

use crate::scenario::Extent;

/// Where a node is at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub time: f64,
    pub x: f64,
    pub y: f64,
}

impl Fix {
    /// On the straight way to `to`, at a time between the two.
    pub fn towards(self, to: Fix, time: f64) -> Fix {
        let share = (time - self.time) / (to.time - self.time);
        Fix { time, x: self.x + share * (to.x - self.x), y: self.y + share * (to.y - self.y) }
    }

    pub fn distance(self, to: Fix) -> f64 {
        libm::hypot(to.x - self.x, to.y - self.y)
    }
}

/// Where the path's node is at this time; at a jump, after it.
pub fn position(path: &[Fix], time: f64) -> Fix {
    let passed = path.partition_point(|fix| fix.time <= time);
    match path.get(passed) {
        Some(&next) if passed > 0 => path[passed - 1].towards(next, time),
        Some(&first) => Fix { time, ..first },
        None => Fix { time, ..path[passed - 1] },
    }
}

/// The movement of every node.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Per node at least one fix, with times that never decrease. A node moves evenly between two
    /// fixes, jumps between two of equal time, and stands before the first and after the last.
    /// No coordinate of a file's trace is negative.
    pub paths: Vec<Vec<Fix>>,
}

impl Trace {
    /// A node's path from `start` on, with its times counted from there.
    pub fn path_from(&self, node: usize, start: f64) -> impl Iterator<Item = Fix> {
        let (first, next) = self.entry(node, start);
        let fixes = std::iter::once(first).chain(self.paths[node][next..].iter().copied());
        fixes.map(move |fix| Fix { time: fix.time - start, ..fix })
    }

    /// The first fix of a path that is followed from `start` on, and the index of the next.
    pub(super) fn entry(&self, node: usize, start: f64) -> (Fix, usize) {
        let path = &self.paths[node];
        if start <= 0.0 {
            return (path[0], 1);
        }
        (position(path, start), path.partition_point(|fix| fix.time <= start))
    }

    pub(super) fn moves_after(&self, start: f64) -> bool {
        for node in 0..self.paths.len() {
            let (first, _) = self.entry(node, start);
            if self.path_from(node, start).any(|fix| fix.x != first.x || fix.y != first.y) {
                return true;
            }
        }
        false
    }

    /// The nodes, and the area from the origin that holds every fix.
    pub fn extent(&self) -> Extent {
        self.extent_from(0.0)
    }

    pub fn extent_from(&self, start: f64) -> Extent {
        let mut least = [f64::MAX; 2];
        let mut most = [1.0_f64; 2];
        for fix in (0..self.paths.len()).flat_map(|node| self.path_from(node, start)) {
            least = [least[0].min(fix.x), least[1].min(fix.y)];
            most = [most[0].max(fix.x), most[1].max(fix.y)];
        }
        // Nodes that roam a whole area also miss its edges by a little.
        let edge = |axis: usize| {
            if least[axis] > (0.1 * most[axis]).max(50.0) { least[axis].floor() } else { 0.0 }
        };
        Extent {
            nodes: self.paths.len() as u32,
            width: most[0].ceil(),
            height: most[1].ceil(),
            corner: (edge(0), edge(1)),
            ..Extent::default()
        }
    }
}
