//! What a figure shows, in the units of its axes, whatever it is then drawn with.

use super::axis::PlotAxis;
use super::font::{self, Lettering};
use crate::look::SeriesLook;
use crate::report::presentation::figure::Intervals;
use crate::report::presentation::style::{PAGE_WIDTH, Style};

pub(super) struct Chart {
    pub style: Style,
    /// In points.
    pub width: f64,
    pub columns: usize,
    pub panels: Vec<Panel>,
    /// A line of warning above everything.
    pub stamp: Option<&'static str>,
}

impl Chart {
    /// In one row, as wide as a page and in the usual style.
    pub(super) fn plain(panels: Vec<Panel>) -> Self {
        Self {
            style: Style::default(),
            width: PAGE_WIDTH,
            columns: panels.len(),
            panels,
            stamp: None,
        }
    }

    /// From the lengths of the layout to points on the page.
    pub(super) fn scale(&self) -> f64 {
        self.style.font_size / font::SIZE
    }

    pub(super) fn lettering(&self) -> Lettering {
        Lettering { font: self.style.font.unwrap_or_default(), math: self.style.math }
    }
}

pub(super) struct Panel {
    pub title: String,
    pub x: PlotAxis,
    pub y: PlotAxis,
    pub plot: Plot,
    pub legend: Vec<LegendEntry>,
    pub zero_line: bool,
    /// Upright lines across the plot, at these values of x.
    pub rules: Vec<(f64, SeriesLook)>,
    /// Names that stand beside their points, where there is room.
    pub point_labels: Vec<((f64, f64), String)>,
    /// Of the panel's width, the most that a label of the y axis may take.
    pub label_share: f64,
}

impl Panel {
    pub(super) fn new(title: String, x: PlotAxis, y: PlotAxis, plot: Plot) -> Self {
        Self {
            title,
            x,
            y,
            plot,
            legend: Vec::new(),
            zero_line: false,
            rules: Vec::new(),
            point_labels: Vec::new(),
            label_share: 0.45,
        }
    }

    pub(super) fn is_horizontal(&self) -> bool {
        matches!(self.plot, Plot::Bars { horizontal: true, .. })
    }

    /// The axis along which the metric is measured.
    pub(super) fn value_axis(&self) -> &PlotAxis {
        if self.is_horizontal() { &self.x } else { &self.y }
    }

    /// The x and y of a place among the categories and a value of the metric.
    pub(super) fn oriented(&self, place: f64, value: f64) -> (f64, f64) {
        if self.is_horizontal() { (value, place) } else { (place, value) }
    }
}

pub(super) enum Plot {
    Curves(Vec<Curve>, Intervals),
    /// Later bars are painted over earlier ones.
    Bars {
        bars: Vec<Bar>,
        horizontal: bool,
    },
    Heat {
        tiles: Vec<Tile>,
        scale: PlotAxis,
    },
    Network {
        links: Vec<[(f64, f64); 2]>,
        nodes: Vec<NodeMarker>,
    },
    /// Says why there is nothing to see.
    Empty(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct LegendEntry {
    pub label: String,
    pub look: SeriesLook,
    pub symbol: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    /// With a marker on it.
    Line,
    /// A line alone.
    Rule,
    Bar,
    Marker,
    /// The entry is the legend's heading.
    None,
}

pub(super) struct Curve {
    pub label: String,
    pub look: SeriesLook,
    /// The line breaks where a value is missing.
    pub pieces: Vec<Vec<Vertex>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Vertex {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    pub x_interval: Option<(f64, f64)>,
    pub marked: bool,
}

impl Vertex {
    pub(super) fn plain(x: f64, y: f64, marked: bool) -> Self {
        Self { x, y, interval: None, x_interval: None, marked }
    }

    /// The lower and the upper edge of a band here.
    pub(super) fn band(&self) -> (f64, f64) {
        self.interval.unwrap_or((self.y, self.y))
    }
}

pub(super) struct Bar {
    pub look: SeriesLook,
    /// The middle and the width along the axis of categories.
    pub at: f64,
    pub width: f64,
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

pub(super) struct Tile {
    pub column: usize,
    pub row: usize,
    pub value: f64,
    pub label: String,
}

pub(super) struct NodeMarker {
    pub at: (f64, f64),
    pub look: SeriesLook,
}
