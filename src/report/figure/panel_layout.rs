//! Where a panel's plot, its labels and its titles stand.

use super::axis::{PlotAxis, extremes};
use super::chart::{Panel, Plot};
use super::font::{CAP, LINE, Lettering};
use super::geometry::{PagePoint, Rect};
use super::marks::{MARKER_RADIUS, node_radius};
use super::point_labels;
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
    pub point_labels: Vec<point_labels::PointLabel>,
}

pub(super) fn height_of(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}

impl PanelLayout {
    /// The plot's size and what stands beside it, within a cell of this width.
    pub(super) fn new(panel: &Panel, cell: f64, height: Option<f64>, lettering: Lettering) -> Self {
        let mut height = height.unwrap_or(usual_height(panel, cell));
        let y_labels = y_labels(panel, cell, height, lettering);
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
        let mut overhang = 0.0_f64;
        let mut depth = 0.0_f64;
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

    fn locate(&self, panel: &Panel, (x, y): (f64, f64)) -> PagePoint {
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
            Plot::Bars { bars, .. } => {
                bars.iter().map(|bar| panel.oriented(bar.at, bar.value)).collect()
            }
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
            for step in piece.windows(2) {
                strokes.push([(step[0].x, step[0].y), (step[1].x, step[1].y)]);
            }
            for vertex in piece {
                if let Some((low, high)) = vertex.interval {
                    strokes.push([(vertex.x, low), (vertex.x, high)]);
                }
                if let Some((low, high)) = vertex.x_interval {
                    strokes.push([(low, vertex.y), (high, vertex.y)]);
                }
            }
        }
        let located = strokes.into_iter().map(|ends| ends.map(|at| self.locate(panel, at)));
        located.flat_map(point_labels::dots).collect()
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
    pub(super) fn label_points(
        &mut self,
        panel: &Panel,
        legend: Option<Rect>,
        lettering: Lettering,
    ) -> Vec<String> {
        if panel.point_labels.is_empty() {
            return Vec::new();
        }
        let is_scatter = matches!(panel.plot, Plot::Curves(..));
        let radius = match &panel.plot {
            Plot::Network { nodes, .. } => node_radius(nodes.len()),
            _ => MARKER_RADIUS + 0.8,
        };
        let surroundings = point_labels::Surroundings {
            markers: self.marks(panel, radius),
            strokes: self.strokes(panel),
            legend,
            plot: self.plot,
            takes_leaders: is_scatter,
        };
        let point_labels: Vec<(PagePoint, &str)> = panel
            .point_labels
            .iter()
            .map(|(at, text)| (self.locate(panel, *at), text.as_str()))
            .collect();
        let mut left_out = Vec::new();
        for (label, (_, name)) in
            point_labels::place(&point_labels, &surroundings, radius, lettering)
                .into_iter()
                .zip(&point_labels)
        {
            match label {
                Some(label) => self.point_labels.push(label),
                None if is_scatter => left_out.push((*name).to_owned()),
                None => {}
            }
        }
        left_out
    }
}

/// Of a plot in a cell of this width.
fn usual_height(panel: &Panel, cell: f64) -> f64 {
    let rows = panel.y.ticks.len() as f64;
    let usual = (0.42 * cell + 26.0).min(165.0);
    match panel.plot {
        Plot::Heat { .. } => usual.min(26.0 * rows).max(10.0 * rows).max(70.0),
        _ if panel.y.categorical => (10.5 * rows).max(usual.min(18.0 * rows)).max(30.0),
        // Names beside the points need room.
        _ if !panel.point_labels.is_empty() => (0.75 * cell).min(230.0),
        _ => usual,
    }
}

/// In a low plot, those that would touch the one below are left out.
fn y_labels(panel: &Panel, cell: f64, height: f64, lettering: Lettering) -> TickLabels {
    let least_gap = if panel.y.categorical { LINE - 1.8 } else { CAP + 2.0 };
    let mut labels = TickLabels::new();
    let mut below = f64::MIN;
    for tick in panel.y.labelled() {
        let level = panel.y.share(tick.at) * height;
        if level - below >= least_gap {
            labels.push((tick.at, lettering.wrap(&tick.label, panel.label_share * cell, 1)));
            below = level;
        }
    }
    labels
}

/// A label of the x axis, and the stretch that it takes with its margins.
struct SpacedLabel {
    at: f64,
    lines: Vec<String>,
    middle: f64,
    left: f64,
    right: f64,
}

/// The labels of a numeric axis that do not touch: every second or third if that is enough, else those that fit.
fn spaced(axis: &PlotAxis, length: f64, lettering: Lettering) -> TickLabels {
    let mut all = Vec::new();
    for tick in axis.labelled() {
        let lines = lettering.wrap(&tick.label, 60.0, 1);
        let middle = axis.share(tick.at) * length;
        let half = lettering.widest(&lines) / 2.0 + 2.0;
        all.push(SpacedLabel {
            at: tick.at,
            lines,
            middle,
            left: middle - half,
            right: middle + half,
        });
    }
    let steps = all.windows(2).map(|pair| pair[1].middle - pair[0].middle);
    let is_even = extremes(steps).is_none_or(|(shortest, longest)| longest - shortest < 0.5);
    let mut stride = 1;
    while is_even && all.iter().zip(all.iter().skip(stride)).any(|(a, b)| a.right > b.left) {
        stride += 1;
    }
    let mut edge = f64::MIN;
    let mut labels = Vec::new();
    for label in all.into_iter().step_by(stride) {
        if label.left >= edge {
            edge = label.right;
            labels.push((label.at, label.lines));
        }
    }
    labels
}
