//! Where a panel's plot, its labels and its titles stand.

use super::axis::PlotAxis;
use super::chart::{Panel, Plot};
use super::font::{CAP, LINE, Lettering};
use super::geometry::{Point, Rect};
use super::marks::{MARKER_RADIUS, station_radius};
use super::tags;
use std::f64::consts::FRAC_1_SQRT_2;

/// Around the whole figure.
pub(super) const EDGE: f64 = 1.0;
/// Between an axis and its labels, and between those and the title.
pub(super) const PAD: f64 = 3.0;
pub(super) const COLOUR_BAR_GAP: f64 = 5.0;
pub(super) const COLOUR_BAR_WIDTH: f64 = 7.0;

/// The labels that there is room for, each with its value and its lines.
pub(super) type TickLabels = Vec<(f64, Vec<String>)>;

#[derive(Default)]
pub(super) struct PanelLayout {
    pub plot: Rect,
    pub x_labels: TickLabels,
    /// Whether those run upwards at 45 degrees.
    pub slanted: bool,
    pub y_labels: TickLabels,
    pub x_title: Vec<String>,
    pub y_title: Vec<String>,
    pub scale_title: Vec<String>,
    pub title: Vec<String>,
    /// From the plot to the titles of the axes, of a heat map's scale and of the panel.
    pub x_title_drop: f64,
    pub y_title_reach: f64,
    pub scale_reach: f64,
    pub title_drop: f64,
    /// Whether each tile of a heat map has room for its value.
    pub has_tile_labels: bool,
    pub tags: Vec<tags::Tag>,
}

pub(super) fn height_of(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}

impl PanelLayout {
    /// The plot's size and what stands beside it, within a cell of this width.
    pub(super) fn new(panel: &Panel, cell: f64, height: Option<f64>, lettering: Lettering) -> Self {
        let rows = panel.y.ticks.len() as f64;
        let usual = (0.42 * cell + 26.0).min(165.0);
        let mut height = height.unwrap_or(match panel.plot {
            Plot::Heat { .. } => usual.min(26.0 * rows).max(10.0 * rows).max(70.0),
            _ if panel.y.categorical => (10.5 * rows).max(usual.min(18.0 * rows)).max(30.0),
            // Names beside the points need room.
            _ if !panel.tags.is_empty() => (0.75 * cell).min(230.0),
            _ => usual,
        });
        let mut y_labels = TickLabels::new();
        let mut edge = f64::MIN;
        for tick in panel.y.labelled() {
            // In a low plot, those that would touch the one below are left out.
            let level = panel.y.share(tick.at) * height;
            if level - edge >= if panel.y.categorical { LINE - 1.8 } else { CAP + 2.0 } {
                y_labels.push((tick.at, lettering.wrap(&tick.label, panel.label_share * cell, 1)));
                edge = level;
            }
        }
        let y_title = lettering.wrap(&panel.y.title, height + 2.0 * PAD, 3);
        let y_title_reach =
            PAD + lettering.widest(y_labels.iter().flat_map(|label| &label.1)) + 1.5;
        let overhang =
            |at: f64, label: &str| lettering.width(label).min(60.0) / 2.0 - 0.6 * cell * at;
        let mut left = y_title_reach + height_of(&y_title);
        let mut right = 1.0_f64;
        if !panel.x.categorical {
            for tick in panel.x.labelled() {
                left = left.max(overhang(panel.x.share(tick.at), &tick.label));
                right = right.max(overhang(1.0 - panel.x.share(tick.at), &tick.label));
            }
        }
        if panel.x.is_cut {
            // A marker may stand on the frame.
            right = right.max(MARKER_RADIUS + 1.0);
        }
        let mut layout = Self { y_labels, y_title, y_title_reach, ..Self::default() };
        if let Plot::Heat { scale, .. } = &panel.plot {
            let labels = lettering.widest(scale.labelled().map(|tick| &tick.label));
            layout.scale_title = lettering.wrap(&scale.title, height + 2.0 * PAD, 3);
            layout.scale_reach = COLOUR_BAR_GAP + COLOUR_BAR_WIDTH + PAD + labels + 1.5;
            right = layout.scale_reach + height_of(&layout.scale_title);
        }
        let width = (cell - left - right).max(10.0);
        if matches!(panel.plot, Plot::Network { .. }) {
            height = width * (panel.y.max - panel.y.min) / (panel.x.max - panel.x.min);
        }
        Self { plot: Rect { left, top: 0.0, width, height }, ..layout }
    }

    pub(super) fn arrange_below(&mut self, panel: &Panel, cell: f64, lettering: Lettering) {
        let depth = if panel.x.categorical {
            self.name_categories(&panel.x, lettering)
        } else {
            self.x_labels = spaced(&panel.x, self.plot.width, lettering);
            LINE
        };
        // Titles are centred under the plot, and must stay in the cell.
        let room = 2.0 * (cell - self.plot.middle().0).min(self.plot.middle().0);
        self.x_title = lettering.wrap(&panel.x.title, room, 3);
        self.title = lettering.wrap(&panel.title, room, 3);
        self.x_title_drop = PAD / 2.0 + depth + 1.0;
        self.title_drop = self.x_title_drop
            + height_of(&self.x_title)
            + if self.title.is_empty() { 0.0 } else { 2.0 };
        if let Plot::Heat { tiles, .. } = &panel.plot {
            let widest = lettering.widest(tiles.iter().map(|tile| &tile.label));
            self.has_tile_labels = widest + 2.0 <= self.plot.width / panel.x.ticks.len() as f64
                && CAP + 2.0 <= self.plot.height / panel.y.ticks.len() as f64;
        }
    }

    /// Level if the names fit, on up to three lines, and else slanted. Returns the height they take.
    fn name_categories(&mut self, axis: &PlotAxis, lettering: Lettering) -> f64 {
        let slot = self.plot.width / axis.ticks.len().max(1) as f64;
        let mut level = TickLabels::new();
        let mut longest_word = 0.0_f64;
        for tick in &axis.ticks {
            // A long word may reach into the room that its neighbours leave.
            let word = lettering.longest_word(&tick.label);
            let room = word.min(1.5 * slot).min(self.plot.width).max(slot - 3.0);
            level.push((tick.at, lettering.wrap(&tick.label, room, 4)));
            longest_word = longest_word.max(word);
        }
        let widths: Vec<f64> = level.iter().map(|label| lettering.widest(&label.1)).collect();
        let lines = level.iter().map(|label| label.1.len()).max().unwrap_or(1);
        let are_apart =
            widths.windows(2).all(|pair| pair[0] + pair[1] <= 2.0 * (slot - 3.0) + 1e-6)
                && widths.last().is_none_or(|&last| last <= slot + 2.0 * EDGE);
        if are_apart && (slot > 70.0 || lines <= 3 && longest_word <= 1.5 * slot) {
            self.x_labels = level;
            return lines as f64 * LINE;
        }
        self.slanted = true;
        let (mut overhang, mut depth) = (0.0_f64, 0.0_f64);
        for tick in axis.ticks.iter().step_by(((LINE / slot).ceil() as usize).max(1)) {
            let lines = lettering.wrap(&tick.label, 90.0, 1);
            let run = (lettering.widest(&lines) + CAP) * FRAC_1_SQRT_2;
            overhang = overhang.max(run - self.plot.left - axis.share(tick.at) * self.plot.width);
            depth = depth.max(run);
            self.x_labels.push((tick.at, lines));
        }
        let indent = (1.2 * overhang).min(self.plot.width / 2.0);
        self.plot.left += indent;
        self.plot.width -= indent;
        depth + PAD
    }

    fn locate(&self, panel: &Panel, (x, y): (f64, f64)) -> Point {
        self.plot.at(panel.x.share(x), panel.y.share(y))
    }

    /// The boxes around a panel's markers, vertices and the ends of its bars.
    fn marks(&self, panel: &Panel, radius: f64) -> Vec<Rect> {
        let places: Vec<(f64, f64)> = match &panel.plot {
            Plot::Curves(curves, _) => curves
                .iter()
                .flat_map(|curve| curve.pieces.iter().flatten())
                .map(|vertex| (vertex.x, vertex.y))
                .collect(),
            Plot::Bars { bars, horizontal } => bars
                .iter()
                .map(|bar| if *horizontal { (bar.value, bar.at) } else { (bar.at, bar.value) })
                .collect(),
            Plot::Network { nodes, .. } => nodes.iter().map(|node| node.at).collect(),
            Plot::Heat { .. } | Plot::Empty(_) => Vec::new(),
        };
        places
            .into_iter()
            .map(|at| Rect::around(self.locate(panel, at), 2.0 * radius, 2.0 * radius))
            .collect()
    }

    /// Small boxes along a panel's lines and whiskers.
    fn strokes(&self, panel: &Panel) -> Vec<Rect> {
        let Plot::Curves(curves, _) = &panel.plot else { return Vec::new() };
        let mut strokes = Vec::new();
        for piece in curves.iter().flat_map(|curve| &curve.pieces) {
            strokes.extend(
                piece.windows(2).map(|step| [(step[0].x, step[0].y), (step[1].x, step[1].y)]),
            );
            for vertex in piece {
                strokes
                    .extend(vertex.interval.map(|(low, high)| [(vertex.x, low), (vertex.x, high)]));
                strokes.extend(
                    vertex.x_interval.map(|(low, high)| [(low, vertex.y), (high, vertex.y)]),
                );
            }
        }
        let located = strokes.into_iter().map(|ends| ends.map(|at| self.locate(panel, at)));
        located.flat_map(tags::dots).collect()
    }

    pub(super) fn hides_data(&self, panel: &Panel, area: Rect) -> bool {
        self.marks(panel, 0.5).iter().chain(&self.strokes(panel)).any(|mark| mark.overlaps(area))
    }

    /// The titles that had to be cut short.
    pub(super) fn shortened(&self) -> impl Iterator<Item = String> {
        let titles = [&self.x_title, &self.y_title, &self.scale_title, &self.title].into_iter();
        titles.map(|lines| lines.join(" ")).filter(|title| title.ends_with('…'))
    }

    /// Returns the names of a scatter that found no room. A network only numbers the nodes that have some.
    pub(super) fn place_tags(
        &mut self,
        panel: &Panel,
        legend: Option<Rect>,
        lettering: Lettering,
    ) -> Vec<String> {
        if panel.tags.is_empty() {
            return Vec::new();
        }
        let is_scatter = matches!(panel.plot, Plot::Curves(..));
        let radius = match &panel.plot {
            Plot::Network { nodes, .. } => station_radius(nodes.len()),
            _ => MARKER_RADIUS + 0.8,
        };
        let surroundings = tags::Surroundings {
            markers: self.marks(panel, radius),
            strokes: self.strokes(panel),
            legend,
            plot: self.plot,
            takes_leaders: is_scatter,
        };
        let tags: Vec<(Point, &str)> =
            panel.tags.iter().map(|(at, text)| (self.locate(panel, *at), text.as_str())).collect();
        let mut left_out = Vec::new();
        for (tag, (_, name)) in
            tags::place(&tags, &surroundings, radius, lettering).into_iter().zip(&tags)
        {
            match tag {
                Some(tag) => self.tags.push(tag),
                None if is_scatter => left_out.push((*name).to_owned()),
                None => {}
            }
        }
        left_out
    }
}

/// The labels of a numeric axis that do not touch: every second or third if that is enough, else those that fit.
fn spaced(axis: &PlotAxis, length: f64, lettering: Lettering) -> TickLabels {
    let mut extents = Vec::new();
    for tick in axis.labelled() {
        let lines = lettering.wrap(&tick.label, 60.0, 1);
        extents.push((
            axis.share(tick.at) * length,
            lettering.widest(&lines) / 2.0 + 2.0,
            tick.at,
            lines,
        ));
    }
    let steps = || extents.windows(2).map(|pair| pair[1].0 - pair[0].0);
    let is_even = steps().fold(0.0, f64::max) - steps().fold(f64::MAX, f64::min) < 0.5;
    let fits = |stride: &usize| {
        extents.iter().zip(extents.iter().skip(*stride)).all(|(a, b)| a.0 + a.1 <= b.0 - b.1)
    };
    let stride = if is_even { (1..=extents.len()).find(fits).unwrap_or(1) } else { 1 };
    let mut edge = f64::MIN;
    let mut labels = Vec::new();
    for (middle, half, at, lines) in extents.into_iter().step_by(stride) {
        if middle - half >= edge {
            edge = middle + half;
            labels.push((at, lines));
        }
    }
    labels
}
