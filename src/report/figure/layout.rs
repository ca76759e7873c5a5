//! Where panels and legends stand on the page. Lengths are points of a figure with text of the usual size.

use super::chart::{Chart, LegendEntry, Panel};
use super::font::{CAP, LINE};
use super::geometry::Rect;
use super::legend::Legend;
use super::panel_layout::{EDGE, PAD, PanelLayout, height_of};
use crate::report::presentation::style::LegendPlace;

const PANEL_GAP: f64 = 10.0;
/// Between a legend and the frame around it.
const INSET: f64 = 4.0;
const LEAST_PLOT_HEIGHT: f64 = 20.0;
/// Of the figure's width, what a legend on the right may take.
const LEGEND_SHARE: f64 = 0.4;

pub(super) struct Layout {
    pub width: f64,
    pub height: f64,
    pub stamp: Vec<String>,
    pub panels: Vec<PanelLayout>,
    /// Each with the panel that it belongs to.
    pub legends: Vec<(usize, Legend)>,
    /// What the user should know about it.
    pub warnings: Vec<String>,
}

impl Layout {
    pub(super) fn new(chart: &Chart) -> Self {
        let mut layout = Self::with_plots_of(chart, None);
        if let Some(wanted) = chart.style.height.map(|height| height / chart.scale()) {
            let rows = chart.panels.len().div_ceil(chart.columns) as f64;
            // Another height may wrap the titles anew, and so change the room that the text takes.
            for _ in 0..4 {
                let plots: f64 = layout
                    .panels
                    .iter()
                    .step_by(chart.columns)
                    .map(|panel| panel.plot.height)
                    .sum();
                let each = (wanted - (layout.height - plots)) / rows;
                layout = Self::with_plots_of(chart, Some(each.max(LEAST_PLOT_HEIGHT)));
            }
            layout.height = layout.height.max(layout.legends_bottom());
            if layout.height > wanted + 0.5 {
                let needed = (layout.height * chart.scale() * 25.4 / 72.0).ceil();
                layout.warnings.push(format!(
                    "its text needs a height of {needed} mm, so it is taller than `height`"
                ));
            } else {
                layout.height = wanted;
            }
        } else {
            layout.height = layout.height.max(layout.legends_bottom()).ceil();
        }
        for (at, (place, panel)) in layout.panels.iter_mut().zip(&chart.panels).enumerate() {
            let own = layout.legends.iter().find(|legend| legend.0 == at);
            let inside = own.map(|legend| legend.1.area).filter(|area| area.overlaps(place.plot));
            if inside
                .is_some_and(|area| !place.plot.contains(area) || place.hides_data(panel, area))
            {
                layout.warnings.push(
                    "the legend hides some of the data; choose another place with `legend`"
                        .to_owned(),
                );
            }
            for title in place.shortened() {
                layout.warnings.push(format!(
                    "the title `{title}` is cut short; shorten it, or make the figure larger"
                ));
            }
            let left_out = place.place_tags(panel, inside, chart.lettering());
            if !left_out.is_empty() {
                layout.warnings.push(format!(
                    "there is no room to name {}; make the figure larger, choose points with `where`, or write legend = \"right\"",
                    left_out.join("; ")
                ));
            }
        }
        layout
    }

    fn legends_bottom(&self) -> f64 {
        self.legends.iter().map(|(_, legend)| legend.area.bottom()).fold(0.0, f64::max)
    }

    /// With plots of a given height, or of the one that suits each.
    fn with_plots_of(chart: &Chart, plot_height: Option<f64>) -> Self {
        let (lettering, place) = (chart.lettering(), chart.style.legend);
        let width = chart.width / chart.scale();
        let mut side_legend = Legend::default();
        if place == LegendPlace::Right {
            side_legend =
                Legend::in_a_column(&all_entries(&chart.panels), LEGEND_SHARE * width, lettering);
        }
        let beside =
            if side_legend.items.is_empty() { 0.0 } else { side_legend.area.width + INSET };
        let pitch = (width - beside - 2.0 * EDGE + PANEL_GAP) / chart.columns as f64;
        let cell = pitch - PANEL_GAP;
        let left_of = |at: usize| EDGE + (at % chart.columns) as f64 * pitch;
        let mut panels: Vec<PanelLayout> = chart
            .panels
            .iter()
            .map(|panel| PanelLayout::new(panel, cell, plot_height, lettering))
            .collect();
        // The plots of a column start at one line.
        for at in 0..panels.len() {
            let column = panels.iter().skip(at % chart.columns).step_by(chart.columns);
            let indent =
                column.map(|other| other.plot.left).fold(0.0, f64::max) - panels[at].plot.left;
            panels[at].plot.left += indent;
            panels[at].plot.width = (panels[at].plot.width - indent).max(10.0);
        }
        for (at, (layout, panel)) in panels.iter_mut().zip(&chart.panels).enumerate() {
            layout.arrange_below(panel, cell, lettering);
            layout.plot.left += left_of(at);
        }

        let stamp =
            chart.stamp.map_or(Vec::new(), |stamp| lettering.wrap(stamp, width - 2.0 * EDGE, 4));
        let mut top = EDGE + if stamp.is_empty() { 0.0 } else { height_of(&stamp) + 2.0 };
        let mut legends = Vec::new();
        let shared = fullest(&chart.panels);
        if let (Some(at), LegendPlace::Top) = (shared, place) {
            let mut legend =
                Legend::in_rows(&chart.panels[at].legend, width - 2.0 * EDGE, lettering);
            let middle = (panels[0].plot.left + panels[chart.columns - 1].plot.right()) / 2.0;
            legend.centre(middle, (EDGE, width - EDGE), top);
            top += legend.area.height;
            legends.push((0, legend));
        }
        for (row, layouts) in panels.chunks_mut(chart.columns).enumerate() {
            let first = row * chart.columns;
            if shared.is_none() && place == LegendPlace::Top {
                let entries =
                    chart.panels[first..][..layouts.len()].iter().map(|panel| &panel.legend);
                let own: Vec<Legend> =
                    entries.map(|entries| Legend::in_rows(entries, cell, lettering)).collect();
                top += own.iter().map(|legend| legend.area.height).fold(0.0, f64::max);
                for ((mut legend, layout), at) in own.into_iter().zip(&*layouts).zip(first..) {
                    legend.centre(
                        layout.plot.middle().0,
                        (left_of(at), left_of(at) + cell),
                        top - legend.area.height,
                    );
                    legends.push((at, legend));
                }
            }
            let height = layouts.iter().map(|layout| layout.plot.height).fold(0.0, f64::max);
            let drop = layouts.iter().map(|layout| layout.title_drop).fold(0.0, f64::max);
            for layout in layouts.iter_mut() {
                // The topmost label reaches above the plot.
                layout.plot.top = top + CAP / 2.0 + 0.5;
                layout.plot.height = height;
                layout.title_drop = drop;
            }
            let titles = layouts.iter().map(|layout| height_of(&layout.title)).fold(0.0, f64::max);
            top = layouts[0].plot.bottom() + drop + titles + PAD;
        }

        match place {
            LegendPlace::Right => {
                side_legend.area.left = width - EDGE - side_legend.area.width;
                side_legend.area.top = panels[0].plot.top - (LINE - CAP) / 2.0;
                legends.push((chart.columns - 1, side_legend));
            }
            LegendPlace::Inside { right, bottom } => {
                for (at, panel) in chart
                    .panels
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| shared.is_none_or(|only| only == *at))
                {
                    let Rect { left, top, width, height } = panels[at].plot;
                    let room = Rect {
                        left: left + INSET,
                        top: top + INSET,
                        width: width - 2.0 * INSET,
                        height: height - 2.0 * INSET,
                    };
                    legends.push((
                        at,
                        Legend::in_a_corner(&panel.legend, room, (right, bottom), lettering),
                    ));
                }
            }
            LegendPlace::Top | LegendPlace::None => {}
        }
        legends.retain(|(_, legend)| !legend.items.is_empty());
        Self { width, height: top - PAD + EDGE, stamp, panels, legends, warnings: Vec::new() }
    }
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
