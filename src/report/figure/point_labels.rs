//! Finds room for names beside the points of a scatter or a network.

use super::font::{CAP, Lettering};
use super::geometry::{PagePoint, Rect};

/// How far from its marker a name with a leader line may stand, and in how many directions it is tried.
const LEADER_LENGTHS: [f64; 6] = [9.0, 14.0, 20.0, 28.0, 38.0, 50.0];
const DIRECTIONS: u32 = 24;
/// By how much a name without a leader line must be nearer to its own marker than to any other.
const CLEAR_LEAD: f64 = 3.0;

pub(super) struct Surroundings {
    pub markers: Vec<Rect>,
    /// Lines, which a name crosses only if it must.
    pub strokes: Vec<Rect>,
    pub legend: Option<Rect>,
    pub plot: Rect,
    /// Whether a name without room beside its marker may stand further off, with a line to it.
    pub takes_leaders: bool,
}

pub(super) struct PointLabel {
    pub text: String,
    /// The middle of its baseline.
    pub at: PagePoint,
    pub leader: Option<[PagePoint; 2]>,
}

/// For each name, its place if it has one. Earlier ones choose first. `radius` is that of their markers.
pub(super) fn place(
    names: &[(PagePoint, &str)],
    around: &Surroundings,
    radius: f64,
    lettering: Lettering,
) -> Vec<Option<PointLabel>> {
    let mut room = Room { around, radius, taken: Vec::from_iter(around.legend) };
    let mut point_labels = Vec::new();
    for &(marker, text) in names {
        // A name is never cut short, since two could then read alike.
        let text = text.to_owned();
        // Digits neither rise above the capitals nor hang below the line.
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let size = (lettering.width(&text) + 1.0, CAP + if is_number { 1.0 } else { 3.4 });
        point_labels.push(room.take(marker, size).map(|(spot, leader)| {
            let (x, y) = spot.middle();
            PointLabel { text, at: (x, y + CAP / 2.0), leader }
        }));
    }
    point_labels
}

struct Room<'a> {
    around: &'a Surroundings,
    radius: f64,
    /// By the legend, and by the names and leader lines so far.
    taken: Vec<Rect>,
}

impl Room<'_> {
    /// A place of this size for a marker's name, with a leader line if it needs one.
    fn take(
        &mut self,
        marker: PagePoint,
        size: (f64, f64),
    ) -> Option<(Rect, Option<[PagePoint; 2]>)> {
        if let Some(spot) = self.beside(marker, size) {
            self.taken.push(spot);
            return Some((spot, None));
        }
        if !self.around.takes_leaders {
            return None;
        }
        let (spot, leader) = self.further_off(marker, size)?;
        self.taken.push(spot);
        self.taken.extend(dots(leader));
        Some((spot, Some(leader)))
    }

    fn is_free(&self, spot: Rect) -> bool {
        let mut others = self.taken.iter().chain(&self.around.markers);
        self.around.plot.contains(spot) && !others.any(|other| other.overlaps(spot))
    }

    fn crossings(&self, spot: Rect) -> usize {
        self.around.strokes.iter().filter(|stroke| stroke.overlaps(spot)).count()
    }

    /// How many markers, apart from those at `own`, are nearer to a place than this.
    fn others_within(&self, spot: Rect, distance: f64, own: PagePoint) -> usize {
        let is_other = |at: &PagePoint| (at.0 - own.0).abs() + (at.1 - own.1).abs() > 1e-6;
        let others = self.around.markers.iter().map(|marker| marker.middle()).filter(is_other);
        others.filter(|&at| spot.distance_to(at) < distance - 1e-6).count()
    }

    fn beside(&self, (x, y): PagePoint, (width, height): (f64, f64)) -> Option<Rect> {
        let across = width / 2.0 + self.radius + 0.5;
        let up = height / 2.0 + self.radius + 0.5;
        let sides = [(0.0, -up), (across, 0.0), (-across, 0.0), (0.0, up)];
        let aslant = across - 1.0;
        let corners = [(aslant, -up), (aslant, up), (-aslant, -up), (-aslant, up)];
        let lead = if self.around.takes_leaders { CLEAR_LEAD } else { 0.0 };
        let mut fitting = Vec::new();
        for (right, down) in sides.into_iter().chain(corners) {
            let spot = Rect::around((x + right, y + down), width, height);
            // A name that is nearer to another marker would be taken for that one's.
            if self.is_free(spot)
                && self.others_within(spot, spot.distance_to((x, y)) + lead, (x, y)) == 0
            {
                fitting.push(spot);
            }
        }
        fitting.into_iter().min_by_key(|&spot| self.crossings(spot))
    }

    /// The nearest free place; its leader line passes another name only if it must.
    fn further_off(
        &self,
        (x, y): PagePoint,
        (width, height): (f64, f64),
    ) -> Option<(Rect, [PagePoint; 2])> {
        let mut choices = Vec::new();
        for length in LEADER_LENGTHS {
            for direction in 0..DIRECTIONS {
                let turn = f64::from(direction) / f64::from(DIRECTIONS);
                let (down, right) = libm::sincos(std::f64::consts::TAU * turn);
                let start = (x + right * self.radius, y + down * self.radius);
                let end = (x + right * length, y + down * length);
                // The line ends at the middle of the side that faces the marker.
                let middle = if right.abs() > 0.5 {
                    (end.0 + right.signum() * (width / 2.0 + 0.5), end.1)
                } else {
                    (end.0, end.1 + down.signum() * (height / 2.0 + 0.5))
                };
                let spot = Rect::around(middle, width, height);
                let line = dots([start, end]);
                let passes = |other: &&Rect| line.iter().any(|dot| dot.overlaps(**other));
                if self.is_free(spot) {
                    let names = self.taken.iter().filter(passes).count();
                    let markers = self.around.markers.iter().filter(passes).count();
                    let confusing = markers + self.others_within(spot, 4.0 * self.radius, (x, y));
                    let crossings = self.crossings(spot);
                    let cost = length as usize + 4 * crossings + 12 * confusing + 200 * names;
                    choices.push((cost, spot, [start, end]));
                }
            }
        }
        let (_, spot, leader) = choices.into_iter().min_by_key(|choice| choice.0)?;
        Some((spot, leader))
    }
}

/// Small boxes along a line.
pub(super) fn dots([from, to]: [PagePoint; 2]) -> Vec<Rect> {
    let steps = ((to.0 - from.0).abs().max((to.1 - from.1).abs()) / 3.0).ceil().max(1.0);
    let mut dots = Vec::new();
    for step in 0..=steps as u32 {
        let part = f64::from(step) / steps;
        let at = (from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1));
        dots.push(Rect::around(at, 0.5, 0.5));
    }
    dots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_a_crowd_stands_further_off_with_a_line_to_its_marker() {
        let points: Vec<PagePoint> = (0..9)
            .map(|at| (100.0 + f64::from(at % 3) * 5.0, 100.0 + f64::from(at / 3) * 5.0))
            .collect();
        let names: Vec<(PagePoint, &str)> = points.iter().map(|&at| (at, "A scheme")).collect();
        let placed = |takes_leaders| {
            let around = Surroundings {
                markers: points.iter().map(|&at| Rect::around(at, 4.0, 4.0)).collect(),
                strokes: Vec::new(),
                legend: None,
                plot: Rect { left: 0.0, top: 0.0, width: 220.0, height: 220.0 },
                takes_leaders,
            };
            place(&names, &around, 2.0, Lettering::default())
        };
        assert!(placed(false)[4].is_none());
        let point_labels: Vec<PointLabel> = placed(true).into_iter().flatten().collect();
        assert_eq!(point_labels.len(), 9);
        let [start, _] = point_labels[4].leader.unwrap();
        assert!((libm::hypot(start.0 - 105.0, start.1 - 105.0) - 2.0).abs() < 1e-9);
    }
}
