//! Cuts what a panel draws at the ends of its axes. It is done here, once, so that all formats show the
//! same, and so that TeX never meets a length too large for it.

use super::axis::PlotAxis;
use super::chart::{Panel, Plot, Vertex};
use crate::report::presentation::figure::Intervals;

/// True if that leaves nothing to see.
pub(super) fn cut(panel: &mut Panel) -> bool {
    let x = &panel.x;
    let y = &panel.y;
    if !x.is_cut && !y.is_cut {
        return false;
    }
    panel.point_labels.retain(|((at_x, at_y), _)| x.holds(*at_x) && y.holds(*at_y));
    panel.zero_line &= panel.value_axis().holds(0.0);
    match &mut panel.plot {
        Plot::Curves(curves, intervals) => {
            for curve in curves.iter_mut() {
                let has_band = *intervals == Intervals::Band;
                curve.pieces =
                    curve.pieces.iter().flat_map(|piece| inside(piece, x, y, has_band)).collect();
            }
            curves.iter().all(|curve| curve.pieces.is_empty())
        }
        Plot::Bars { bars, horizontal } => {
            let scale = if *horizontal { x } else { y };
            for bar in bars.iter_mut() {
                bar.interval =
                    bar.interval.filter(|&(low, high)| low < scale.max && high > scale.min);
                bar.value = scale.clamp(bar.value);
            }
            bars.iter().all(|bar| bar.value == scale.min || bar.value == scale.max)
        }
        Plot::Heat { .. } | Plot::Network { .. } | Plot::Empty(_) => false,
    }
}

/// The parts of a line that lie within both axes.
fn inside(line: &[Vertex], x: &PlotAxis, y: &PlotAxis, has_band: bool) -> Vec<Vec<Vertex>> {
    let holds = |vertex: &Vertex| x.holds(vertex.x) && y.holds(vertex.y);
    let mut pieces = vec![Vec::from_iter(line.first().copied().filter(holds))];
    for step in line.windows(2) {
        let from = step[0];
        let to = step[1];
        let along_x = stretch(x, from.x, to.x);
        let along_y = stretch(y, from.y, to.y);
        let enters = along_x.0.max(along_y.0);
        let leaves = along_x.1.min(along_y.1);
        let crosses = leaves - enters > 1e-6;
        if !holds(&from) {
            pieces.push(Vec::new());
        }
        let piece = pieces.last_mut().expect("there is a first");
        if crosses && !holds(&from) {
            piece.push(on_frame([from, to], enters, [x, y], has_band));
        }
        if holds(&to) {
            piece.push(to);
        } else if crosses {
            piece.push(on_frame([from, to], leaves, [x, y], has_band));
        }
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// Where a step meets the frame, after this part of it.
fn on_frame([from, to]: [Vertex; 2], part: f64, [x, y]: [&PlotAxis; 2], has_band: bool) -> Vertex {
    let between = |axis: &PlotAxis, a: f64, b: f64| {
        axis.clamp(axis.unproject(axis.project(a) * (1.0 - part) + axis.project(b) * part))
    };
    let mut vertex = Vertex::plain(between(x, from.x, to.x), between(y, from.y, to.y), false);
    if has_band && let (Some(a), Some(b)) = (from.interval, to.interval) {
        vertex.interval = Some((a.0 + part * (b.0 - a.0), a.1 + part * (b.1 - a.1)));
    }
    vertex
}

/// From where to where a step between two values is on an axis, as parts of the step.
fn stretch(axis: &PlotAxis, from: f64, to: f64) -> (f64, f64) {
    if from == to {
        return if axis.holds(from) { (0.0, 1.0) } else { (1.0, 0.0) };
    }
    let part = |end: f64| {
        (axis.project(end) - axis.project(from)) / (axis.project(to) - axis.project(from))
    };
    let a = part(axis.min);
    let b = part(axis.max);
    (a.min(b).max(0.0), a.max(b).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut_to_ten(line: &[(f64, f64)]) -> Vec<Vec<(f64, f64, bool)>> {
        let axis = PlotAxis::cut("", 0.0, 10.0, false);
        let line: Vec<Vertex> = line.iter().map(|&(x, y)| Vertex::plain(x, y, true)).collect();
        let pieces = inside(&line, &axis, &axis, false).into_iter();
        pieces
            .map(|piece| piece.iter().map(|vertex| (vertex.x, vertex.y, vertex.marked)).collect())
            .collect()
    }

    #[test]
    fn a_line_ends_where_it_meets_the_frame_and_keeps_its_slope() {
        assert_eq!(
            cut_to_ten(&[(0.0, 5.0), (4.0, 15.0), (8.0, 5.0)]),
            [[(0.0, 5.0, true), (2.0, 10.0, false)], [(6.0, 10.0, false), (8.0, 5.0, true)]]
        );
        assert_eq!(
            cut_to_ten(&[(-10.0, 0.0), (30.0, 8.0)]),
            [[(0.0, 2.0, false), (10.0, 4.0, false)]]
        );
        assert!(cut_to_ten(&[(1.0, 11.0), (9.0, 11.0), (12.0, 10.0)]).is_empty());
    }
}
