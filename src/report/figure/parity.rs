//! Our figures over a reference's, with the diagonal on which they would be equal.

use super::axis::PlotAxis;
use super::chart::{Chart, Curve, LegendEntry, Panel, Plot, Symbol, Vertex};
use super::draw;
use super::layout::FigureLayout;
use super::palette::Looks;
use crate::look::{Colour, SeriesLook};
use crate::report::presentation::figure::Intervals;

/// One panel.
pub(crate) struct Parity {
    pub title: &'static str,
    pub log: bool,
    /// A label, and its points as (theirs, ours).
    pub series: Vec<(&'static str, Vec<(f64, f64)>)>,
}

/// The panels side by side, as SVG. A label keeps its look from panel to panel.
pub(crate) fn parity_plot(title: &str, parities: &[Parity]) -> String {
    let mut labels = Vec::new();
    let panels = parities.iter().map(|parity| panel(parity, &mut labels)).collect();
    let chart = Chart::plain(panels);
    draw::svg(&chart, &FigureLayout::new(&chart), title, "").0
}

fn panel(parity: &Parity, labels: &mut Vec<&'static str>) -> Panel {
    let mut low = 1.0_f64;
    let mut high = 1.0_f64;
    for (_, all) in &parity.series {
        for (theirs, ours) in drawable(all, parity.log) {
            low = low.min(theirs).min(ours);
            high = high.max(theirs).max(ours);
        }
    }
    let [x, y] =
        ["Reference", "hopsweep"].map(|title| PlotAxis::measured(title, low, high, parity.log));
    let mut diagonal = SeriesLook::nth(0);
    diagonal.colour = Colour::GREY;
    let ends = [x.min, x.max].map(|at| Vertex::plain(at, at, false));
    let mut curves =
        vec![Curve { label: String::new(), look: diagonal, pieces: vec![ends.into()] }];
    let mut legend = Vec::new();
    for (label, all) in &parity.series {
        let place = labels.iter().position(|known| known == label).unwrap_or(labels.len());
        if place == labels.len() {
            labels.push(label);
        }
        let label = label.to_string();
        let look = SeriesLook::nth(place);
        legend.push(LegendEntry { label: label.clone(), look, symbol: Symbol::Marker });
        let pieces =
            drawable(all, parity.log).map(|(x, y)| vec![Vertex::plain(x, y, true)]).collect();
        curves.push(Curve { label, look, pieces });
    }
    let plot = Plot::Curves(curves, Intervals::Bars);
    Panel { legend, ..Panel::new(parity.title.to_owned(), x, y, plot) }
}

fn drawable(points: &[(f64, f64)], log: bool) -> impl Iterator<Item = (f64, f64)> {
    let has_place = move |value: f64| value.is_finite() && (value > 0.0 || !log);
    points.iter().copied().filter(move |&(x, y)| has_place(x) && has_place(y))
}
