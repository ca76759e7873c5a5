//! Where the nodes are in one tick, and the rule that says which of them are linked.

use super::NodeId;
use crate::world::churn::Presence;
use crate::world::shadowing::Shadows;

/// Two nodes are linked within the shorter of their ranges, unless a class or shadowing says otherwise.
pub(in crate::world) struct LinkRule {
    pub ranges: Vec<f64>,
    /// A range of 0 means no radio.
    pub class_ranges: Vec<Option<f64>>,
    pub shadows: Option<Shadows>,
    pub longest_link: f64,
}

/// All that the rule reads of one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Antenna {
    pub node: NodeId,
    pub x: f64,
    pub y: f64,
    range: f64,
    class_range: Option<f64>,
    spot: u64,
}

impl Antenna {
    #[inline]
    pub(super) fn squared_distance(&self, other: &Self) -> f64 {
        let across = other.x - self.x;
        let up = other.y - self.y;
        across * across + up * up
    }
}

pub(in crate::world) struct Layout<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub presence: &'a Presence,
    pub rule: &'a LinkRule,
}

impl Layout<'_> {
    #[inline]
    pub(crate) fn is_on_air(&self, node: NodeId) -> bool {
        let node = node as usize;
        self.presence.is_present[node] && self.rule.class_ranges[node] != Some(0.0)
    }

    #[inline]
    pub(super) fn antenna(&self, node: NodeId) -> Antenna {
        let x = self.x[node as usize];
        let y = self.y[node as usize];
        Antenna {
            node,
            x,
            y,
            range: self.rule.ranges[node as usize],
            class_range: self.rule.class_ranges[node as usize],
            spot: self.rule.shadows.as_ref().map_or(0, |shadows| shadows.spot(node, x, y)),
        }
    }

    /// A class's range holds against an ordinary node's, and the longer of two classes'.
    #[inline]
    pub(super) fn in_range(&self, a: &Antenna, b: &Antenna) -> bool {
        let range = match (a.class_range, b.class_range) {
            (None, None) => a.range.min(b.range),
            (Some(range), None) | (None, Some(range)) => range,
            (Some(first), Some(second)) => first.max(second),
        };
        let mut reach = range * range;
        if let Some(shadows) = &self.rule.shadows {
            reach *= shadows.squared_stretch(a.spot, b.spot);
        }
        a.squared_distance(b) <= reach
    }
}
