//! Changes to finished panels that make them easier to read.

use super::axis::PlotAxis;
use super::chart::{Curve, Panel, Plot, Vertex};

/// From one series to the next, as a share of the axis: about 2 pt in a column's width.
const DODGE: f64 = 0.011;
const MOST_DODGED: usize = 6;

/// Moves curves a little sideways when their error bars would hide each other at half the places or more.
pub(super) fn dodge(curves: &mut [Curve], x: &PlotAxis, y: &PlotAxis) {
    let mut vertices: Vec<&Vertex> =
        curves.iter().flat_map(|curve| curve.pieces.iter().flatten()).collect();
    vertices.sort_by(|a, b| a.x.total_cmp(&b.x));
    let places: Vec<&[&Vertex]> = vertices.chunk_by(|a, b| a.x == b.x).collect();
    let crowded = places.iter().filter(|place| is_crowded(place, y)).count();
    let spread = DODGE * curves.len() as f64;
    let has_room =
        places.windows(2).all(|pair| x.share(pair[1][0].x) - x.share(pair[0][0].x) > 2.0 * spread);
    if curves.len() > MOST_DODGED || !has_room || 2 * crowded < places.len() {
        return;
    }
    let middle = (curves.len() as f64 - 1.0) / 2.0;
    let span = x.project(x.max) - x.project(x.min);
    for (at, curve) in curves.iter_mut().enumerate() {
        for vertex in curve.pieces.iter_mut().flatten() {
            vertex.x = x.unproject(x.project(vertex.x) + (at as f64 - middle) * DODGE * span);
        }
    }
}

/// Whether the error bars of two of these vertices hide each other.
fn is_crowded(place: &[&Vertex], y: &PlotAxis) -> bool {
    let intervals = Vec::from_iter(place.iter().filter_map(|vertex| vertex.interval));
    for (at, a) in intervals.iter().enumerate() {
        for b in &intervals[..at] {
            // A shorter overlap lies under the markers anyway.
            if y.share(a.1.min(b.1)) - y.share(a.0.max(b.0)) > 0.06 {
                return true;
            }
        }
    }
    false
}

/// Gives panels that measure the same one scale, unless that would flatten one of them.
pub(super) fn share_scales(panels: &mut [Panel]) {
    let mut scales = Vec::new();
    for panel in panels {
        let axis = match panel.plot {
            Plot::Bars { horizontal: true, .. } => &mut panel.x,
            Plot::Bars { .. } | Plot::Curves(..) => &mut panel.y,
            _ => continue,
        };
        if !axis.is_cut {
            scales.push(axis);
        }
    }
    scales.sort_by(|a, b| (&a.title, a.log).cmp(&(&b.title, b.log)));
    for alike in scales.chunk_by_mut(|a, b| (&a.title, a.log) == (&b.title, b.log)) {
        let common = common_scale(alike);
        let flattens =
            alike.iter().any(|axis| common.share(axis.max) - common.share(axis.min) < 0.47);
        if alike.len() > 1 && !flattens {
            for axis in alike {
                **axis = common.clone();
            }
        }
    }
}

fn common_scale(alike: &[&mut PlotAxis]) -> PlotAxis {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for tick in alike.iter().flat_map(|axis| &axis.ticks) {
        low = low.min(tick.at);
        high = high.max(tick.at);
    }
    let mut common = PlotAxis::measured(&alike[0].title, low, high, alike[0].log);
    for axis in alike {
        common.min = common.min.min(axis.min);
        common.max = common.max.max(axis.max);
    }
    common
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::look::SeriesLook;
    use crate::report::figure::palette::Looks;

    #[test]
    fn only_error_bars_that_overlap_are_moved_apart() {
        let places = |second: f64| {
            let curve = |y: f64| {
                let vertex =
                    Vertex { interval: Some((y - 1.0, y + 1.0)), ..Vertex::plain(5.0, y, true) };
                Curve { label: String::new(), look: SeriesLook::nth(0), pieces: vec![vec![vertex]] }
            };
            let mut curves = [curve(2.0), curve(second)];
            let axis = PlotAxis::measured("", 0.0, 10.0, false);
            dodge(&mut curves, &axis, &axis);
            curves.map(|curve| curve.pieces[0][0].x)
        };
        assert_eq!(places(8.0), [5.0, 5.0]);
        assert!(matches!(places(2.5), [left, right] if left < 5.0 && right > 5.0));
    }
}
