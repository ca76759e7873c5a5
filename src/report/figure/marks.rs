//! The shapes that stand for data: markers, hatched bars and the whiskers of intervals.

use super::canvas::Canvas;
use super::geometry::PagePoint;
use super::palette::{Hatch, Looks, Pattern, WHITE};
use crate::look::{Colour, Marker, SeriesLook};
use std::f64::consts::{SQRT_2, TAU};

pub(super) const LINE_WIDTH: f64 = 0.9;
pub(super) const THIN: f64 = 0.5;
/// The width of a line from a name to its marker.
pub(super) const LEADER: f64 = 0.3;
pub(super) const MARKER_RADIUS: f64 = 2.0;
pub(super) const BAND_OPACITY: f64 = 0.18;
const HATCH_PITCH: f64 = 2.6;

/// Of the marker of each of so many nodes.
pub(super) fn node_radius(nodes: usize) -> f64 {
    (60.0 / (nodes as f64).sqrt()).clamp(0.6, MARKER_RADIUS)
}

/// The corners of a marker, for about the area of a circle of radius 1; none for the circle.
/// No shape has many blunt corners, for at this size it would pass for the circle.
pub(super) fn corners(SeriesLook { marker, hollow, .. }: SeriesLook) -> Vec<PagePoint> {
    match marker {
        Marker::Square => ring(4, 1.25, 1.25, 0.125),
        Marker::Up => ring(3, 1.4, 1.4, 0.0),
        Marker::Right => ring(3, 1.4, 1.4, 0.25),
        Marker::Down => ring(3, 1.4, 1.4, 0.5),
        Marker::Left => ring(3, 1.4, 1.4, 0.75),
        Marker::Diamond => ring(4, 1.4, 1.05, 0.0),
        Marker::Star => ring(10, 1.5, 0.65, 0.0),
        Marker::Plus => cross(0.0, hollow),
        Marker::Cross => cross(0.125, hollow),
        Marker::Hourglass => {
            vec![(-1.0, -1.15), (1.0, -1.15), (0.15, 0.0), (1.0, 1.15), (-1.0, 1.15), (-0.15, 0.0)]
        }
        // A circle.
        _ => Vec::new(),
    }
}

/// Corners around a circle, at the outer and the inner radius in turn. `turn` is a share of the full angle.
fn ring(count: u32, outer: f64, inner: f64, turn: f64) -> Vec<PagePoint> {
    let mut corners = Vec::new();
    for at in 0..count {
        let angle = TAU * (f64::from(at) / f64::from(count) + turn);
        let radius = if at.is_multiple_of(2) { outer } else { inner };
        corners.push((radius * libm::sin(angle), -radius * libm::cos(angle)));
    }
    corners
}

fn cross(turn: f64, hollow: bool) -> Vec<PagePoint> {
    let (sin, cos) = libm::sincos(TAU * turn);
    let arm = 1.4;
    // The outline of a wide cross would be a blot, so a hollow one is two strokes.
    let half = if hollow { 0.05 } else { 0.4 };
    let mut quarter = [(half, half), (arm, half), (arm, -half)];
    let mut corners = Vec::new();
    for _ in 0..4 {
        corners.extend(quarter.map(|(x, y)| (x * cos - y * sin, x * sin + y * cos)));
        quarter = quarter.map(|(x, y)| (y, -x));
    }
    corners
}

/// A marker's corners on the page, with the first again at the end.
fn outline(corners: &[PagePoint], (x, y): PagePoint, radius: f64) -> Vec<PagePoint> {
    let closed = corners.iter().chain(corners.first());
    closed.map(|corner| (x + radius * corner.0, y + radius * corner.1)).collect()
}

impl Canvas {
    /// All fills come before all outlines, so that each kind is one path.
    pub(super) fn markers(&self, centres: &[PagePoint], look: SeriesLook, radius: f64) {
        let corners = corners(look);
        let fill = if look.hollow { WHITE } else { look.colour };
        for &centre in centres {
            match look.marker {
                Marker::Circle => self.circle(centre, radius, fill, None),
                _ => self.polygon(&outline(&corners, centre, radius)[1..], fill, 1.0),
            }
        }
        for &centre in centres {
            match look.marker {
                Marker::Circle => self.circle(centre, radius, look.colour, Some(0.3 * radius)),
                _ => self.line(&outline(&corners, centre, radius), look.colour, 0.3 * radius),
            }
        }
    }

    /// A line between two points, one above or beside the other, with a cap on each end.
    pub(super) fn whisker(&self, from: PagePoint, to: PagePoint, cap: f64, colour: Colour) {
        self.line(&[from, to], colour, THIN);
        let (across, down) = if from.0 == to.0 { (cap, 0.0) } else { (0.0, cap) };
        if from == to {
            return;
        }
        for (x, y) in [from, to] {
            self.line(&[(x - across, y - down), (x + across, y + down)], colour, THIN);
        }
    }

    /// Bars of one look, each by two opposite corners.
    pub(super) fn bars(&self, bars: &[(PagePoint, PagePoint)], look: SeriesLook) {
        for &(a, b) in bars {
            self.block(a, b, look.tint());
        }
        for &(a, b) in bars {
            for stroke in hatching(
                look.dash.hatch(),
                (a.0.min(b.0), a.1.min(b.1)),
                (a.0.max(b.0), a.1.max(b.1)),
            ) {
                self.line(&stroke, look.colour, THIN);
            }
        }
        for &(a, b) in bars {
            self.border(a, b, look.colour, THIN);
        }
    }
}

fn hatching(hatch: Hatch, corner: PagePoint, opposite: PagePoint) -> Vec<[PagePoint; 2]> {
    let (left, top) = corner;
    let (right, bottom) = opposite;
    let slanted = HATCH_PITCH * SQRT_2;
    match hatch {
        Hatch::None => Vec::new(),
        Hatch::Rising => diagonals(corner, opposite, false, slanted),
        Hatch::Falling => diagonals(corner, opposite, true, slanted),
        Hatch::Crossed => {
            [false, true].map(|falls| diagonals(corner, opposite, falls, 1.3 * slanted)).concat()
        }
        Hatch::Level => offsets(bottom - top, HATCH_PITCH)
            .map(|at| [(left, top + at), (right, top + at)])
            .collect(),
        Hatch::Upright => offsets(right - left, HATCH_PITCH)
            .map(|at| [(left + at, top), (left + at, bottom)])
            .collect(),
    }
}

fn offsets(length: f64, pitch: f64) -> impl Iterator<Item = f64> {
    (0..).map(move |step| (f64::from(step) + 0.5) * pitch).take_while(move |&at| at < length)
}

/// Each joins two points that lie equally far along the two ways round the box.
fn diagonals(
    (left, top): PagePoint,
    (right, bottom): PagePoint,
    falls: bool,
    pitch: f64,
) -> Vec<[PagePoint; 2]> {
    let width = right - left;
    let height = bottom - top;
    let point = |x: f64, y: f64| (if falls { right - x } else { left + x }, top + y);
    let mut strokes = Vec::new();
    for at in offsets(width + height, pitch) {
        strokes.push([
            point(at.min(width), (at - width).max(0.0)),
            point((at - height).max(0.0), at.min(height)),
        ]);
    }
    strokes
}
