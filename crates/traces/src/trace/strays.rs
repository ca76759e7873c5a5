//! Finds the fixes that a GPS receiver logged far from where it was. One would stretch the whole map.

use hopsweep_sim::scenario::{CITY, METRES_PER_DEGREE};
use hopsweep_sim::world::Fix;
use std::collections::BTreeMap;

/// Metres per second. No car or train is faster.
const FASTEST: f64 = 100.0;
/// Metres. No trace that suits one flat map reaches further.
const OFF_THE_MAP: f64 = 1e6;

/// Each node's fixes in degrees, with their lines.
pub(super) type Fixes<'a> = BTreeMap<&'a str, Vec<(Fix, usize)>>;

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Where most fixes lie.
struct Area {
    centre: Fix,
    /// How long a degree of x and of y is, beside one of latitude.
    scale: (f64, f64),
    /// Metres. A fix beyond it is far from the others.
    radius: f64,
}

impl Area {
    fn of(nodes: &Fixes, is_lat_first: bool) -> Self {
        let x = median(all(nodes).map(|fix| fix.x).collect()).unwrap_or(0.0);
        let y = median(all(nodes).map(|fix| fix.y).collect()).unwrap_or(0.0);
        let latitude = if is_lat_first { x } else { y };
        let narrowing = libm::cos(latitude.to_radians());
        let scale = if is_lat_first { (1.0, narrowing) } else { (narrowing, 1.0) };
        let area = Self { centre: Fix { time: 0.0, x, y }, scale, radius: CITY };
        let usual = median(all(nodes).map(|fix| area.metres(fix, area.centre)).collect());
        Self { radius: CITY.max(20.0 * usual.unwrap_or(0.0)), ..area }
    }

    fn metres(&self, a: Fix, b: Fix) -> f64 {
        METRES_PER_DEGREE * libm::hypot((a.x - b.x) * self.scale.0, (a.y - b.y) * self.scale.1)
    }

    fn is_far(&self, fix: Fix) -> bool {
        self.metres(fix, self.centre) > self.radius
    }

    /// `near` has the node's fixes that are not far, in order of time.
    fn is_out_of_reach(&self, fix: Fix, near: &[Fix]) -> bool {
        let later = near.partition_point(|other| other.time < fix.time);
        let beside = &near[later.saturating_sub(1)..near.len().min(later + 1)];
        self.metres(fix, self.centre) > OFF_THE_MAP
            || beside
                .iter()
                .any(|&other| self.metres(fix, other) > FASTEST * (fix.time - other.time).abs())
    }
}

fn all(nodes: &Fixes) -> impl Iterator<Item = Fix> {
    nodes.values().flatten().map(|&(fix, _)| fix)
}

/// Removes the few fixes that lie far from the median place, unless their node could have driven there.
/// Returns their lines in order.
pub(super) fn remove(nodes: &mut Fixes, is_lat_first: bool) -> Vec<usize> {
    let area = Area::of(nodes, is_lat_first);
    if 4 * all(nodes).filter(|&fix| area.is_far(fix)).count() > all(nodes).count() {
        return Vec::new();
    }
    let mut lines = Vec::new();
    for fixes in nodes.values_mut() {
        let mut near = Vec::from_iter(fixes.iter().map(|at| at.0).filter(|&fix| !area.is_far(fix)));
        near.sort_by(|a, b| a.time.total_cmp(&b.time));
        for (fix, line) in std::mem::take(fixes) {
            if area.is_far(fix) && area.is_out_of_reach(fix, &near) {
                lines.push(line);
            } else {
                fixes.push((fix, line));
            }
        }
    }
    nodes.retain(|_, fixes| !fixes.is_empty());
    lines.sort_unstable();
    lines
}
