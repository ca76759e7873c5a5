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

/// Removes the few fixes that lie far from the median place, unless their node could have driven there.
/// Returns their lines in order.
pub(super) fn remove(nodes: &mut Fixes, is_lat_first: bool) -> Vec<usize> {
    let all = || nodes.values().flatten().map(|&(fix, _)| fix);
    let middle = |of: fn(Fix) -> f64| median(all().map(of).collect()).unwrap_or(0.0);
    let centre = Fix { time: 0.0, x: middle(|fix| fix.x), y: middle(|fix| fix.y) };
    let narrowing = libm::cos((if is_lat_first { centre.x } else { centre.y }).to_radians());
    let (across, up) = if is_lat_first { (1.0, narrowing) } else { (narrowing, 1.0) };
    let apart =
        |a: Fix, b: Fix| METRES_PER_DEGREE * libm::hypot((a.x - b.x) * across, (a.y - b.y) * up);
    let usual = median(all().map(|fix| apart(fix, centre)).collect()).unwrap_or(0.0);
    let is_far = |fix: Fix| apart(fix, centre) > CITY.max(20.0 * usual);
    if 4 * all().filter(|&fix| is_far(fix)).count() > all().count() {
        return Vec::new();
    }
    let mut lines = Vec::new();
    for fixes in nodes.values_mut() {
        let mut near = Vec::from_iter(fixes.iter().map(|at| at.0).filter(|&fix| !is_far(fix)));
        near.sort_by(|a, b| a.time.total_cmp(&b.time));
        let is_stray = |fix: Fix| {
            let later = near.partition_point(|other| other.time < fix.time);
            let beside = &near[later.saturating_sub(1)..near.len().min(later + 1)];
            let is_jump =
                |other: &Fix| apart(fix, *other) > FASTEST * (fix.time - other.time).abs();
            apart(fix, centre) > OFF_THE_MAP || beside.iter().any(is_jump)
        };
        let strays = fixes.extract_if(.., |&mut (fix, _)| is_far(fix) && is_stray(fix));
        lines.extend(strays.map(|(_, line)| line));
    }
    nodes.retain(|_, fixes| !fixes.is_empty());
    lines.sort_unstable();
    lines
}
