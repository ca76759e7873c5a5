//! Our figures over a reference's, with the diagonal on which they would be equal.

use super::axis::PlotAxis;
use super::chart::{Chart, Curve, LegendEntry, Panel, Plot, Symbol, Vertex};
use super::draw;
use super::layout::Layout;
use super::palette::Looks;
use crate::look::{Colour, Look};
use crate::report::presentation::figure::Intervals;
use crate::report::presentation::style::{PAGE_WIDTH, Style};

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
    let chart = Chart {
        style: Style::default(),
        width: PAGE_WIDTH,
        columns: parities.len(),
        panels,
        stamp: None,
    };
    draw::svg(&chart, &Layout::new(&chart), title, "").0
}

fn panel(parity: &Parity, labels: &mut Vec<&'static str>) -> Panel {
    let can_be_drawn = |value: f64| value.is_finite() && (value > 0.0 || !parity.log);
    let points = |all: &[(f64, f64)]| -> Vec<(f64, f64)> {
        all.iter().copied().filter(|&(x, y)| can_be_drawn(x) && can_be_drawn(y)).collect()
    };
    let values = parity.series.iter().flat_map(|(_, all)| points(all)).flat_map(<[f64; 2]>::from);
    let (low, high) = values.fold((1.0, 1.0), |(low, high), at| (at.min(low), at.max(high)));
    let [x, y] =
        ["Reference", "hopsweep"].map(|title| PlotAxis::measured(title, low, high, parity.log));
    let vertex = |(x, y), marked| Vertex::plain(x, y, marked);
    let mut diagonal = Look::nth(0);
    diagonal.colour = Colour::GREY;
    let ends = [x.min, x.max].map(|at| vertex((at, at), false));
    let mut curves =
        vec![Curve { label: String::new(), look: diagonal, pieces: vec![ends.into()] }];
    let mut legend = Vec::new();
    for (label, all) in &parity.series {
        let place = labels.iter().position(|known| known == label).unwrap_or_else(|| {
            labels.push(label);
            labels.len() - 1
        });
        let (label, look) = (label.to_string(), Look::nth(place));
        legend.push(LegendEntry { label: label.clone(), look, symbol: Symbol::Marker });
        let pieces = points(all).into_iter().map(|at| vec![vertex(at, true)]).collect();
        curves.push(Curve { label, look, pieces });
    }
    let plot = Plot::Curves(curves, Intervals::Bars);
    Panel { legend, ..Panel::new(parity.title.to_owned(), x, y, plot) }
}
