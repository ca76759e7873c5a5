//! Finds room for names beside the points of a scatter or a network.

use super::font::{CAP, Lettering};
use super::geometry::{Point, Rect};

pub(super) struct Surroundings {
    pub markers: Vec<Rect>,
    /// Lines, which a name crosses only if it must.
    pub strokes: Vec<Rect>,
    pub legend: Option<Rect>,
    pub plot: Rect,
}

/// Each name that has a free side, with the middle of its baseline. Earlier ones choose first.
/// `radius` is that of their own markers.
pub(super) fn place(
    tags: &[(Point, &str)],
    around: &Surroundings,
    radius: f64,
    lettering: Lettering,
) -> Vec<(Point, String)> {
    let mut taken = Vec::from_iter(around.legend);
    let mut placed = Vec::new();
    for &((x, y), text) in tags {
        let text = lettering.wrap(text, around.plot.width / 2.0, 1).concat();
        // Digits neither rise above the capitals nor hang below the line.
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let (width, height) =
            (lettering.width(&text) + 1.0, CAP + if is_number { 1.0 } else { 3.4 });
        let (across, up) = (width / 2.0 + radius + 0.5, height / 2.0 + radius + 0.5);
        let sides = [(0.0, -up), (across, 0.0), (-across, 0.0), (0.0, up)];
        let corners = [(1.0, -1.0), (1.0, 1.0), (-1.0, -1.0), (-1.0, 1.0)]
            .map(|(a, b)| (a * (across - 1.0), b * up));

        let spots = sides
            .into_iter()
            .chain(corners)
            .map(|(right, down)| Rect::around((x + right, y + down), width, height));
        let is_free = |spot: &Rect| {
            // A name that is nearer to another marker would be taken for that one's.
            let own = spot.distance_to((x, y));
            around.plot.contains(*spot)
                && !taken.iter().chain(&around.markers).any(|other| other.overlaps(*spot))
                && around
                    .markers
                    .iter()
                    .all(|marker| spot.distance_to(marker.middle()) >= own - 1e-6)
        };
        let crossings =
            |spot: &Rect| around.strokes.iter().filter(|stroke| stroke.overlaps(*spot)).count();
        if let Some(spot) = spots.filter(is_free).min_by_key(crossings) {
            placed.push(((spot.middle().0, spot.middle().1 + CAP / 2.0), text));
            taken.push(spot);
        }
    }
    placed
}
