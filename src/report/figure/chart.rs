//! What a figure shows, in the units of its axes, whatever it is then drawn with.

use super::axis::Axis;
use super::style::Style;
use crate::experiment::presentation::figure::Intervals;

pub struct Chart {
    pub wide: bool,
    pub columns: usize,
    pub panels: Vec<Panel>,
    /// A line of warning above everything.
    pub stamp: Option<&'static str>,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub plot: Plot,
    pub legend: Vec<LegendEntry>,
    pub zero_line: bool,
}

pub enum Plot {
    Curves(Vec<Curve>, Intervals),
    /// Later bars are painted over earlier ones.
    Bars {
        bars: Vec<Bar>,
        horizontal: bool,
    },
    Heat {
        tiles: Vec<Tile>,
        scale: Axis,
    },
    Network {
        links: Vec<[(f64, f64); 2]>,
        nodes: Vec<Station>,
    },
    /// Says why there is nothing to see.
    Empty(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct LegendEntry {
    pub label: String,
    pub style: Style,
    pub symbol: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Line,
    Bar,
    Marker,
    /// The entry is the legend's heading.
    None,
}

pub struct Curve {
    pub label: String,
    pub style: Style,
    /// The line breaks where a value is missing.
    pub pieces: Vec<Vec<Vertex>>,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    pub marked: bool,
}

pub struct Bar {
    pub style: Style,
    /// The middle and the width along the axis of categories.
    pub at: f64,
    pub width: f64,
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

pub struct Tile {
    pub column: usize,
    pub row: usize,
    pub value: f64,
    pub label: String,
}

pub struct Station {
    pub at: (f64, f64),
    pub style: Style,
    pub label: String,
}

impl Panel {
    pub fn is_horizontal(&self) -> bool {
        matches!(self.plot, Plot::Bars { horizontal: true, .. })
    }
}
