//! Where everything stands on the page, in points from the top left.

use super::axis::Axis;
use super::chart::{Chart, Panel, Plot};
use super::font::{self, CAP, LINE};
use super::legend::Legend;
use std::f64::consts::FRAC_1_SQRT_2;

/// IEEE's column and text widths: 3.5 and 7.16 inches, less a rounding that TeX would call overfull.
const COLUMN_WIDTH: f64 = 251.0;
const PAGE_WIDTH: f64 = 514.0;
const EDGE: f64 = 1.0;
const PANEL_GAP: f64 = 10.0;
/// Between an axis and its labels, and between those and the title.
pub const PAD: f64 = 3.0;
pub const COLOUR_BAR_GAP: f64 = 5.0;
pub const COLOUR_BAR_WIDTH: f64 = 7.0;

pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub panels: Vec<PanelLayout>,
    /// Each with the first panel below it.
    pub legends: Vec<(usize, Legend)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub fn middle(self) -> (f64, f64) {
        (self.left + self.width / 2.0, self.top + self.height / 2.0)
    }
}

/// The labels that there is room for, each with its value and its lines.
pub type Labels = Vec<(f64, Vec<String>)>;

#[derive(Default)]
pub struct PanelLayout {
    pub plot: Rect,
    pub x_labels: Labels,
    /// Whether those run upwards at 45 degrees.
    pub slanted: bool,
    pub y_labels: Labels,
    pub x_title: Vec<String>,
    pub y_title: Vec<String>,
    pub scale_title: Vec<String>,
    pub title: Vec<String>,
    /// From the plot to the titles of the axes and of the panel.
    pub x_title_drop: f64,
    pub y_title_reach: f64,
    pub title_drop: f64,
}

fn height_of(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}

impl Layout {
    pub fn new(chart: &Chart) -> Self {
        let width = if chart.wide { PAGE_WIDTH } else { COLUMN_WIDTH };
        let pitch = (width - 2.0 * EDGE + PANEL_GAP) / chart.columns as f64;
        let cell = pitch - PANEL_GAP;
        let left_of = |at: usize| EDGE + (at % chart.columns) as f64 * pitch;
        let mut panels: Vec<PanelLayout> =
            chart.panels.iter().map(|panel| PanelLayout::new(panel, cell)).collect();
        // The plots of a column start at one line.
        for at in 0..panels.len() {
            let column = panels.iter().skip(at % chart.columns).step_by(chart.columns);
            let indent =
                column.map(|other| other.plot.left).fold(0.0, f64::max) - panels[at].plot.left;
            panels[at].plot.left += indent;
            panels[at].plot.width -= indent;
        }
        for (at, (layout, panel)) in panels.iter_mut().zip(&chart.panels).enumerate() {
            layout.arrange_below(panel, cell);
            layout.plot.left += left_of(at);
        }

        let mut top = EDGE + if chart.stamp.is_some() { LINE + 2.0 } else { 0.0 };
        let mut legends = Vec::new();
        let fullest =
            chart.panels.iter().map(|panel| &panel.legend).rev().max_by_key(|legend| legend.len());
        let shared = fullest.filter(|all| {
            chart.panels.iter().flat_map(|panel| &panel.legend).all(|entry| all.contains(entry))
        });
        if let Some(entries) = shared.filter(|entries| !entries.is_empty()) {
            let mut legend = Legend::new(entries, width - 2.0 * EDGE);
            let middle = (panels[0].plot.left + panels[chart.columns - 1].plot.right()) / 2.0;
            legend.place(middle, (EDGE, width - EDGE), top);
            top += legend.height;
            legends.push((0, legend));
        }
        for (row, layouts) in panels.chunks_mut(chart.columns).enumerate() {
            let own = |column: usize| {
                let at = row * chart.columns + column;
                (
                    at,
                    Legend::new(
                        if shared.is_some() { &[] } else { &chart.panels[at].legend },
                        cell,
                    ),
                )
            };
            let mut own: Vec<(usize, Legend)> = (0..layouts.len()).map(own).collect();
            top += own.iter().map(|(_, legend)| legend.height).fold(0.0, f64::max);
            let height = layouts.iter().map(|layout| layout.plot.height).fold(0.0, f64::max);
            let drop = layouts.iter().map(|layout| layout.title_drop).fold(0.0, f64::max);
            for (layout, (at, legend)) in layouts.iter_mut().zip(&mut own) {
                legend.place(
                    layout.plot.middle().0,
                    (left_of(*at), left_of(*at) + cell),
                    top - legend.height,
                );
                // The topmost label reaches above the plot.
                layout.plot.top = top + CAP / 2.0 + 0.5;
                layout.plot.height = height;
                layout.title_drop = drop;
            }
            legends.extend(own.into_iter().filter(|(_, legend)| !legend.items.is_empty()));
            let titles = layouts.iter().map(|layout| height_of(&layout.title)).fold(0.0, f64::max);
            top = layouts[0].plot.bottom() + drop + titles + PAD;
        }
        Self { width, height: (top - PAD + EDGE).ceil(), panels, legends }
    }
}

impl PanelLayout {
    /// The plot's size and what stands beside it, within a cell of this width.
    fn new(panel: &Panel, cell: f64) -> Self {
        let rows = panel.y.ticks.len() as f64;
        let usual = (0.42 * cell + 26.0).min(165.0);
        let mut height = match panel.plot {
            Plot::Heat { .. } => usual.min(26.0 * rows).max(10.0 * rows).max(70.0),
            _ if panel.y.categorical => (10.5 * rows).max(usual.min(18.0 * rows)).max(30.0),
            _ => usual,
        };
        let label = |label: &str| font::wrap(label, 0.45 * cell, 1);
        let y_labels: Labels =
            panel.y.labelled().map(|tick| (tick.at, label(&tick.label))).collect();
        let y_title = font::wrap(&panel.y.title, height + 2.0 * PAD, 3);
        let y_title_reach = PAD + font::widest(y_labels.iter().flat_map(|label| &label.1)) + 1.5;
        let overhang = |at: f64, label: &str| font::width(label).min(40.0) / 2.0 - 0.7 * cell * at;
        let mut left = y_title_reach + height_of(&y_title);
        let mut right = 1.0_f64;
        if !panel.x.categorical {
            for tick in panel.x.labelled() {
                left = left.max(overhang(panel.x.share(tick.at), &tick.label));
                right = right.max(overhang(1.0 - panel.x.share(tick.at), &tick.label));
            }
        }
        let mut scale_title = Vec::new();
        if let Plot::Heat { scale, .. } = &panel.plot {
            scale_title = font::wrap(&scale.title, height + 2.0 * PAD, 3);
            right = scale_reach(scale) + height_of(&scale_title);
        }
        let width = (cell - left - right).max(10.0);
        if matches!(panel.plot, Plot::Network { .. }) {
            height = width * (panel.y.max - panel.y.min) / (panel.x.max - panel.x.min);
        }
        let plot = Rect { left, top: 0.0, width, height };
        Self { plot, y_labels, y_title, y_title_reach, scale_title, ..Self::default() }
    }

    fn arrange_below(&mut self, panel: &Panel, cell: f64) {
        let depth = if panel.x.categorical {
            self.name_categories(&panel.x)
        } else {
            self.x_labels = spaced(&panel.x, self.plot.width);
            LINE
        };
        // Titles are centred under the plot, and must stay in the cell.
        let room = 2.0 * (cell - self.plot.middle().0).min(self.plot.middle().0);
        self.x_title = font::wrap(&panel.x.title, room, 3);
        self.title = font::wrap(&panel.title, room, 3);
        self.x_title_drop = PAD / 2.0 + depth + 1.0;
        self.title_drop = self.x_title_drop
            + height_of(&self.x_title)
            + if self.title.is_empty() { 0.0 } else { 2.0 };
    }

    /// Level if the names fit, on up to three lines, and else slanted. Returns the height they take.
    fn name_categories(&mut self, axis: &Axis) -> f64 {
        let slot = self.plot.width / axis.ticks.len().max(1) as f64;
        // A long word may reach into the room that its neighbours leave.
        let wrapped = |label: &str| {
            let words = font::widest(label.split_inclusive([' ', '-']).map(str::trim_end));
            font::wrap(label, words.min(1.5 * slot).min(self.plot.width).max(slot - 3.0), 4)
        };
        let level: Labels = axis.ticks.iter().map(|tick| (tick.at, wrapped(&tick.label))).collect();
        let widths: Vec<f64> = level.iter().map(|label| font::widest(&label.1)).collect();
        let lines = level.iter().map(|label| label.1.len()).max().unwrap_or(1);
        let words = axis.ticks.iter().flat_map(|tick| tick.label.split_inclusive([' ', '-']));
        let are_apart =
            widths.windows(2).all(|pair| pair[0] + pair[1] <= 2.0 * (slot - 3.0) + 1e-6)
                && widths.last().is_none_or(|&last| last <= slot + 2.0 * EDGE);
        if are_apart && (slot > 70.0 || lines <= 3 && font::widest(words) <= 1.5 * slot) {
            self.x_labels = level;
            return lines as f64 * LINE;
        }
        self.slanted = true;
        let stride = (LINE / slot).ceil() as usize;
        let slant = |tick: &super::axis::Tick| (tick.at, font::wrap(&tick.label, 90.0, 1));
        self.x_labels = axis.ticks.iter().step_by(stride.max(1)).map(slant).collect();
        let run = |lines: &[String]| (font::widest(lines) + CAP) * FRAC_1_SQRT_2;
        let overhangs = self
            .x_labels
            .iter()
            .map(|(at, lines)| run(lines) - self.plot.left - axis.share(*at) * self.plot.width);
        let indent = (1.2 * overhangs.fold(0.0, f64::max)).min(self.plot.width / 2.0);
        self.plot.left += indent;
        self.plot.width -= indent;
        self.x_labels.iter().map(|label| run(&label.1)).fold(0.0, f64::max) + PAD
    }
}

/// From a heat map's right edge to the title of its scale.
pub fn scale_reach(scale: &Axis) -> f64 {
    COLOUR_BAR_GAP
        + COLOUR_BAR_WIDTH
        + PAD
        + font::widest(scale.labelled().map(|tick| &tick.label))
        + 1.5
}

/// The labels of a numeric axis that do not touch: every second or third if that is enough, else those that fit.
fn spaced(axis: &Axis, length: f64) -> Labels {
    let extents: Vec<_> = axis
        .labelled()
        .map(|tick| (tick, axis.share(tick.at) * length, font::width(&tick.label) / 2.0 + 2.0))
        .collect();
    let steps = || extents.windows(2).map(|pair| pair[1].1 - pair[0].1);
    let is_even = steps().fold(0.0, f64::max) - steps().fold(f64::MAX, f64::min) < 0.5;
    let fits = |stride: &usize| {
        extents.iter().zip(extents.iter().skip(*stride)).all(|(a, b)| a.1 + a.2 <= b.1 - b.2)
    };
    let stride = (1..=extents.len()).find(fits).filter(|_| is_even).unwrap_or(1);
    let mut edge = f64::MIN;
    let mut labels = Vec::new();
    for (tick, middle, half) in extents.iter().step_by(stride) {
        if middle - half >= edge {
            edge = middle + half;
            labels.push((tick.at, vec![tick.label.clone()]));
        }
    }
    labels
}
