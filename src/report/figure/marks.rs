//! The shapes that stand for data: markers, hatched bars and the whiskers of intervals.

use super::canvas::{Canvas, Point};
use super::style::{Hatch, Marker, Style, WHITE};
use plotters::style::RGBColor;

pub const LINE_WIDTH: f64 = 0.9;
pub const THIN: f64 = 0.5;
pub const MARKER_RADIUS: f64 = 2.0;
const HATCH_PITCH: f64 = 2.6;

/// The corners of a marker, for about the area of a circle of radius 1; none for the circle.
fn corners(marker: Marker) -> Vec<Point> {
    let ring = |count: u32, outer: f64, inner: f64, turn: f64| {
        let corner = |at: u32| {
            let angle = std::f64::consts::TAU * (f64::from(at) / f64::from(count) + turn);
            let radius = if at.is_multiple_of(2) { outer } else { inner };
            (radius * libm::sin(angle), -radius * libm::cos(angle))
        };
        (0..count).map(corner).collect()
    };
    match marker {
        Marker::Circle => Vec::new(),
        Marker::Square => ring(4, 1.25, 1.25, 0.125),
        Marker::Up => ring(3, 1.3, 1.3, 0.0),
        Marker::Down => ring(3, 1.3, 1.3, 0.5),
        Marker::Diamond => ring(4, 1.35, 1.05, 0.0),
        Marker::Pentagon => ring(5, 1.12, 1.12, 0.0),
        Marker::Star => ring(10, 1.4, 0.6, 0.0),
    }
}

impl Canvas {
    /// All fills come before all outlines, so that each kind is one path.
    pub fn markers(&self, centres: &[Point], style: Style, radius: f64) {
        let corners = corners(style.marker);
        let around = |(x, y): Point| -> Vec<Point> {
            corners
                .iter()
                .chain(corners.first())
                .map(|corner| (x + radius * corner.0, y + radius * corner.1))
                .collect()
        };
        let fill = if style.hollow { WHITE } else { style.colour };
        for &centre in centres {
            match style.marker {
                Marker::Circle => self.circle(centre, radius, fill, None),
                _ => self.polygon(&around(centre)[1..], fill.into()),
            }
        }
        for &centre in centres {
            match style.marker {
                Marker::Circle => self.circle(centre, radius, style.colour, Some(0.35 * radius)),
                _ => self.line(&around(centre), style.colour, 0.35 * radius),
            }
        }
    }

    /// A line between two points, one above or beside the other, with a cap on each end.
    pub fn whisker(&self, from: Point, to: Point, cap: f64, colour: RGBColor) {
        self.line(&[from, to], colour, THIN);
        let (across, down) = if from.0 == to.0 { (cap, 0.0) } else { (0.0, cap) };
        for (x, y) in [from, to].into_iter().filter(|_| from != to) {
            self.line(&[(x - across, y - down), (x + across, y + down)], colour, THIN);
        }
    }

    /// Bars of one style, each by two opposite corners.
    pub fn bars(&self, bars: &[(Point, Point)], style: Style) {
        for &(a, b) in bars {
            self.block(a, b, style.tint());
        }
        for &(a, b) in bars {
            for stroke in
                hatching(style.hatch(), (a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1)))
            {
                self.line(&stroke, style.colour, THIN);
            }
        }
        for &(a, b) in bars {
            self.border(a, b, style.colour, THIN);
        }
    }
}

fn hatching(hatch: Hatch, (left, top): Point, (right, bottom): Point) -> Vec<[Point; 2]> {
    let (width, height) = (right - left, bottom - top);
    let offsets = |length: f64, pitch: f64| {
        (0..).map(move |step| (f64::from(step) + 0.5) * pitch).take_while(move |&at| at < length)
    };
    // Each diagonal joins two points that lie equally far along the two ways round the box.
    let diagonals = |mirrored: bool, pitch: f64| {
        let point = move |x: f64, y: f64| (if mirrored { right - x } else { left + x }, top + y);
        offsets(width + height, pitch).map(move |at| {
            [
                point(at.min(width), (at - width).max(0.0)),
                point((at - height).max(0.0), at.min(height)),
            ]
        })
    };
    let slanted = HATCH_PITCH * std::f64::consts::SQRT_2;
    match hatch {
        Hatch::None => Vec::new(),
        Hatch::Rising => diagonals(false, slanted).collect(),
        Hatch::Falling => diagonals(true, slanted).collect(),
        Hatch::Crossed => {
            diagonals(false, 1.3 * slanted).chain(diagonals(true, 1.3 * slanted)).collect()
        }
        Hatch::Level => {
            offsets(height, HATCH_PITCH).map(|at| [(left, top + at), (right, top + at)]).collect()
        }
        Hatch::Upright => {
            offsets(width, HATCH_PITCH).map(|at| [(left + at, top), (left + at, bottom)]).collect()
        }
    }
}
