//! Movement as positions at times.

use crate::scenario::Extent;

/// Where a node is at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fix {
    pub time: f64,
    pub x: f64,
    pub y: f64,
}

impl Fix {
    /// On the straight way to `to`, at a time between the two.
    pub(super) fn towards(self, to: Fix, time: f64) -> Fix {
        let share = (time - self.time) / (to.time - self.time);
        Fix { time, x: self.x + share * (to.x - self.x), y: self.y + share * (to.y - self.y) }
    }

    pub(super) fn distance(self, to: Fix) -> f64 {
        libm::hypot(to.x - self.x, to.y - self.y)
    }
}

/// Where the path's node is at this time; at a jump, after it.
pub(super) fn position(path: &[Fix], time: f64) -> Fix {
    let passed = path.partition_point(|fix| fix.time <= time);
    match path.get(passed) {
        Some(&next) if passed > 0 => path[passed - 1].towards(next, time),
        Some(&first) => Fix { time, ..first },
        None => Fix { time, ..path[passed - 1] },
    }
}

/// The movement of every node.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    /// Per node at least one fix, with times that never decrease. A node moves evenly between two
    /// fixes, jumps between two of equal time, and stands before the first and after the last.
    /// No coordinate of a file's trace is negative.
    pub paths: Vec<Vec<Fix>>,
}

impl Trace {
    /// The nodes, and the area from the origin that holds every fix.
    pub(crate) fn extent(&self) -> Extent {
        let reach = |of: fn(&Fix) -> f64| self.paths.iter().flatten().map(of).fold(1.0, f64::max);
        Extent {
            nodes: self.paths.len() as u32,
            width: reach(|fix| fix.x).ceil(),
            height: reach(|fix| fix.y).ceil(),
            is_contacts: false,
        }
    }
}
