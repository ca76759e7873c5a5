//! Where panels and legends stand on the page. Lengths are points of a figure with text of the usual size.

use super::chart::{Chart, LegendEntry, Panel};
use super::font::{CAP, LINE};
use super::legend::Legend;
use super::panel_layout::{EDGE, PAD, PanelLayout, height_of};
use crate::report::presentation::style::LegendPlace;
use std::ops::Range;

const PANEL_GAP: f64 = 10.0;
/// Between a legend and the frame around it.
const INSET: f64 = 4.0;
const LEAST_PLOT_HEIGHT: f64 = 20.0;
/// Of the figure's width, what a legend on the right may take.
const LEGEND_SHARE: f64 = 0.4;

pub(super) struct FigureLayout {
    pub width: f64,
    pub height: f64,
    pub stamp: Vec<String>,
    pub panels: Vec<PanelLayout>,
    /// Each with the panel that it belongs to.
    pub legends: Vec<(usize, Legend)>,
    /// What the user should know about it.
    pub warnings: Vec<String>,
}

impl FigureLayout {
    pub(super) fn new(chart: &Chart) -> Self {
        let mut layout = Self::with_plots_of(chart, None);
        match chart.style.height {
            Some(height) => layout.fit_to_height(chart, height / chart.scale()),
            None => layout.height = layout.height.max(layout.legends_bottom()).ceil(),
        }
        for at in 0..chart.panels.len() {
            layout.finish_panel(chart, at);
        }
        layout
    }

    fn fit_to_height(&mut self, chart: &Chart, wanted: f64) {
        let rows = chart.panels.len().div_ceil(chart.columns) as f64;
        // Another height may wrap the titles anew, and so change the room that the text takes.
        for _ in 0..4 {
            let first_column = self.panels.iter().step_by(chart.columns);
            let plots: f64 = first_column.map(|panel| panel.plot.height).sum();
            let each = (wanted - (self.height - plots)) / rows;
            *self = Self::with_plots_of(chart, Some(each.max(LEAST_PLOT_HEIGHT)));
        }
        self.height = self.height.max(self.legends_bottom());
        if self.height > wanted + 0.5 {
            let needed = (self.height * chart.scale() * 25.4 / 72.0).ceil();
            self.warnings.push(format!(
                "its text needs a height of {needed} mm, so it is taller than `height`"
            ));
        } else {
            self.height = wanted;
        }
    }

    /// Names its points, and warns of what has found no room.
    fn finish_panel(&mut self, chart: &Chart, at: usize) {
        let panel = &chart.panels[at];
        let legend = self.legend_of(at).map(|legend| legend.area);
        let place = &mut self.panels[at];
        let inside = legend.filter(|area| area.overlaps(place.plot));
        if let Some(area) = inside
            && (!place.plot.contains(area) || place.hides_data(panel, area))
        {
            let warning = "the legend hides some of the data; choose another place with `legend`";
            self.warnings.push(warning.to_owned());
        }
        for title in place.shortened() {
            self.warnings.push(format!(
                "the title `{title}` is cut short; shorten it, or make the figure larger"
            ));
        }
        let left_out = place.label_points(panel, inside, chart.lettering());
        if !left_out.is_empty() {
            self.warnings.push(format!(
                "there is no room to name {}; make the figure larger, choose points with `where`, or write legend = \"right\"",
                left_out.join("; ")
            ));
        }
    }

    pub(super) fn legend_of(&self, panel: usize) -> Option<&Legend> {
        let (_, legend) = self.legends.iter().find(|(owner, _)| *owner == panel)?;
        Some(legend)
    }

    fn legends_bottom(&self) -> f64 {
        self.legends.iter().map(|(_, legend)| legend.area.bottom()).fold(0.0, f64::max)
    }

    /// With plots of a given height, or of the one that suits each.
    fn with_plots_of(chart: &Chart, plot_height: Option<f64>) -> Self {
        let lettering = chart.lettering();
        let width = chart.width / chart.scale();
        let mut side_legend = Legend::default();
        if chart.style.legend == LegendPlace::Right {
            side_legend =
                Legend::in_a_column(&all_entries(&chart.panels), LEGEND_SHARE * width, lettering);
        }
        let beside =
            if side_legend.items.is_empty() { 0.0 } else { side_legend.area.width + INSET };
        let grid = PanelGrid {
            columns: chart.columns,
            pitch: (width - beside - 2.0 * EDGE + PANEL_GAP) / chart.columns as f64,
        };
        let mut layout = Self {
            width,
            height: 0.0,
            stamp: lettering.wrap(chart.stamp.unwrap_or(""), width - 2.0 * EDGE, 4),
            panels: grid.panels(chart, plot_height),
            legends: Vec::new(),
            warnings: Vec::new(),
        };
        layout.stack_rows(chart, grid);
        match chart.style.legend {
            LegendPlace::Right => {
                side_legend.area.left = width - EDGE - side_legend.area.width;
                side_legend.area.top = layout.panels[0].plot.top - (LINE - CAP) / 2.0;
                layout.legends.push((chart.columns - 1, side_legend));
            }
            LegendPlace::Inside { right, bottom } => {
                layout.add_legends_inside(chart, (right, bottom))
            }
            LegendPlace::Top | LegendPlace::None => {}
        }
        layout.legends.retain(|(_, legend)| !legend.items.is_empty());
        layout
    }

    /// From the stamp down: each row of panels under its legends, if those stand on top.
    fn stack_rows(&mut self, chart: &Chart, grid: PanelGrid) {
        let mut top = EDGE + if self.stamp.is_empty() { 0.0 } else { height_of(&self.stamp) + 2.0 };
        let are_on_top = chart.style.legend == LegendPlace::Top;
        let shared = fullest(&chart.panels);
        if are_on_top && let Some(at) = shared {
            let room = self.width - 2.0 * EDGE;
            let mut legend = Legend::in_rows(&chart.panels[at].legend, room, chart.lettering());
            let middle =
                (self.panels[0].plot.left + self.panels[chart.columns - 1].plot.right()) / 2.0;
            legend.centre(middle, (EDGE, self.width - EDGE), top);
            top += legend.area.height;
            self.legends.push((0, legend));
        }
        for first in (0..self.panels.len()).step_by(chart.columns) {
            let row = first..self.panels.len().min(first + chart.columns);
            if are_on_top && shared.is_none() {
                top = self.add_legends_above(chart, grid, row.clone(), top);
            }
            top = align_row(&mut self.panels[row], top);
        }
        self.height = top - PAD + EDGE;
    }

    /// One for each panel of a row. Returns where they end.
    fn add_legends_above(
        &mut self,
        chart: &Chart,
        grid: PanelGrid,
        row: Range<usize>,
        top: f64,
    ) -> f64 {
        let mut legends = Vec::new();
        for panel in &chart.panels[row.clone()] {
            legends.push(Legend::in_rows(&panel.legend, grid.cell(), chart.lettering()));
        }
        let bottom = top + legends.iter().map(|legend| legend.area.height).fold(0.0, f64::max);
        for (at, mut legend) in row.zip(legends) {
            let cell = (grid.left_of(at), grid.left_of(at) + grid.cell());
            legend.centre(self.panels[at].plot.middle().0, cell, bottom - legend.area.height);
            self.legends.push((at, legend));
        }
        bottom
    }

    fn add_legends_inside(&mut self, chart: &Chart, corner: (bool, bool)) {
        let shared = fullest(&chart.panels);
        for (at, panel) in chart.panels.iter().enumerate() {
            if shared.is_none() || shared == Some(at) {
                let room = self.panels[at].plot.inset(INSET);
                self.legends.push((
                    at,
                    Legend::in_a_corner(&panel.legend, room, corner, chart.lettering()),
                ));
            }
        }
    }
}

/// The columns in which the panels stand.
#[derive(Clone, Copy)]
struct PanelGrid {
    columns: usize,
    /// From one to the next.
    pitch: f64,
}

impl PanelGrid {
    /// The width that a panel may take.
    fn cell(self) -> f64 {
        self.pitch - PANEL_GAP
    }

    fn left_of(self, panel: usize) -> f64 {
        EDGE + (panel % self.columns) as f64 * self.pitch
    }

    /// Each in its column, and not yet in its row.
    fn panels(self, chart: &Chart, plot_height: Option<f64>) -> Vec<PanelLayout> {
        let mut layouts = Vec::new();
        for panel in &chart.panels {
            layouts.push(PanelLayout::new(panel, self.cell(), plot_height, chart.lettering()));
        }
        // The plots of a column start at one line.
        for at in 0..layouts.len() {
            let column = layouts.iter().skip(at % self.columns).step_by(self.columns);
            let indent =
                column.map(|other| other.plot.left).fold(0.0, f64::max) - layouts[at].plot.left;
            layouts[at].plot.left += indent;
            layouts[at].plot.width = (layouts[at].plot.width - indent).max(10.0);
        }
        for (at, layout) in layouts.iter_mut().enumerate() {
            layout.arrange_below(&chart.panels[at], self.cell(), chart.lettering());
            layout.plot.left += self.left_of(at);
        }
        layouts
    }
}

/// Gives the plots of a row one height, and their titles one line. Returns where the next row starts.
fn align_row(row: &mut [PanelLayout], top: f64) -> f64 {
    let mut height = 0.0_f64;
    let mut drop = 0.0_f64;
    let mut titles = 0.0_f64;
    for layout in row.iter() {
        height = height.max(layout.plot.height);
        drop = drop.max(layout.title_drop);
        titles = titles.max(height_of(&layout.title));
    }
    for layout in row.iter_mut() {
        // The topmost label reaches above the plot.
        layout.plot.top = top + CAP / 2.0 + 0.5;
        layout.plot.height = height;
        layout.title_drop = drop;
    }
    row[0].plot.bottom() + drop + titles + PAD
}

/// The panel whose legend explains all of them, if there is one.
fn fullest(panels: &[Panel]) -> Option<usize> {
    let at = (0..panels.len()).rev().max_by_key(|&at| panels[at].legend.len())?;
    // Above a panel that needs none, a legend would be read as that panel's.
    let is_needed_by_all = panels.iter().all(|panel| !panel.legend.is_empty());
    (is_needed_by_all && all_entries(panels).len() <= panels[at].legend.len()).then_some(at)
}

fn all_entries(panels: &[Panel]) -> Vec<LegendEntry> {
    let mut entries = Vec::new();
    for entry in panels.iter().flat_map(|panel| &panel.legend) {
        if !entries.contains(entry) {
            entries.push(entry.clone());
        }
    }
    entries
}
