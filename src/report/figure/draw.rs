//! Draws a chart where its layout says.

use super::axis::Axis;
use super::canvas::{Canvas, Frame, Point};
use super::chart::{Bar, Chart, Curve, Panel, Plot, Station, Symbol, Tile, Vertex};
use super::font::{self, CAP, LINE};
use super::layout::{
    COLOUR_BAR_GAP, COLOUR_BAR_WIDTH, Layout, PAD, PanelLayout, Rect, scale_reach,
};
use super::legend::{Legend, SPACE, symbol_width};
use super::marks::{LINE_WIDTH, MARKER_RADIUS, THIN};
use super::style::{BLACK, GREY, GRID, STAMP, heat};
use crate::experiment::presentation::figure::Intervals;
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};
use std::collections::BTreeSet;

/// From the top of a line of text to its baseline.
const ASCENT: f64 = 7.4;
const TICK: f64 = 2.5;
pub const BAND_OPACITY: f64 = 0.18;

/// The document, and the letters in it that our fonts lack.
pub fn svg(chart: &Chart, layout: &Layout, title: &str) -> (String, BTreeSet<char>) {
    let canvas = Canvas::new(layout.width, layout.height);
    if let Some(stamp) = chart.stamp {
        canvas.text(stamp, (layout.width / 2.0, 1.0 + ASCENT), HPos::Center, 0, STAMP);
    }
    for (_, legend) in &layout.legends {
        draw_legend(&canvas, legend);
    }
    for (panel, layout) in chart.panels.iter().zip(&layout.panels) {
        Painter {
            canvas: &canvas,
            panel,
            layout,
            frame: Frame::new(layout.plot, &panel.x, &panel.y),
        }
        .paint();
    }
    canvas.finish(title)
}

fn paragraph(canvas: &Canvas, lines: &[String], (x, top): Point, anchor: HPos, colour: RGBColor) {
    for (line, row) in lines.iter().zip(0..) {
        canvas.text(line, (x, top + ASCENT + f64::from(row) * LINE), anchor, 0, colour);
    }
}

fn upright_paragraph(canvas: &Canvas, lines: &[String], (left, middle): Point) {
    for (line, row) in lines.iter().zip(0..) {
        canvas.text(
            line,
            (left + ASCENT - 0.5 + f64::from(row) * LINE, middle),
            HPos::Center,
            90,
            BLACK,
        );
    }
}

fn draw_legend(canvas: &Canvas, legend: &Legend) {
    for item in &legend.items {
        let (style, symbol) = (item.entry.style, item.entry.symbol);
        let (left, top) = (legend.origin.0 + item.offset.0, legend.origin.1 + item.offset.1);
        let (right, middle) = (left + symbol_width(symbol), top + ASCENT - CAP / 2.0);
        if symbol == Symbol::Line {
            canvas.dashed(
                &[(left, middle), (right, middle)],
                style.colour,
                LINE_WIDTH,
                style.dash(),
            );
        }
        match symbol {
            Symbol::Bar => canvas.bars(&[((left, middle - 3.2), (right, middle + 3.2))], style),
            Symbol::None => {}
            _ => canvas.markers(&[((left + right) / 2.0, middle)], style, MARKER_RADIUS),
        }
        paragraph(canvas, &item.lines, (right + SPACE, top), HPos::Left, BLACK);
    }
}

/// Whether each tile of a heat map has room for its value.
pub fn tiles_are_labelled(tiles: &[Tile], panel: &Panel, plot: Rect) -> bool {
    font::widest(tiles.iter().map(|tile| &tile.label)) + 2.0
        <= plot.width / panel.x.ticks.len() as f64
}

struct Painter<'a> {
    canvas: &'a Canvas,
    panel: &'a Panel,
    layout: &'a PanelLayout,
    frame: Frame<'a>,
}

impl Painter<'_> {
    fn paint(&self) {
        let plot = self.layout.plot;
        match &self.panel.plot {
            Plot::Curves(curves, intervals) => {
                self.grid();
                self.axes();
                self.curves(curves, *intervals);
            }
            Plot::Bars { bars, .. } => {
                self.grid();
                self.bars(bars);
                self.axes();
            }
            Plot::Heat { tiles, scale } => {
                self.tiles(tiles, scale);
                self.colour_bar(scale);
                self.axes();
            }
            Plot::Network { links, nodes } => {
                self.axes();
                self.network(links, nodes);
            }
            Plot::Empty(message) => {
                self.axes();
                let lines = font::wrap(message, plot.width - 4.0 * PAD, 5);
                let top = plot.middle().1 - lines.len() as f64 * LINE / 2.0;
                paragraph(self.canvas, &lines, (plot.middle().0, top), HPos::Center, GREY);
            }
        }
        self.lettering();
    }

    /// The point at a place among the categories and a value of the metric.
    fn along(&self, place: f64, value: f64) -> Point {
        if self.panel.is_horizontal() {
            self.frame.at(value, place)
        } else {
            self.frame.at(place, value)
        }
    }

    fn grid(&self) {
        let rule = |value: f64| [self.along(f64::MIN, value), self.along(f64::MAX, value)];
        let values = if self.panel.is_horizontal() { &self.panel.x } else { &self.panel.y };
        for tick in values.labelled() {
            self.canvas.line(&rule(tick.at), GRID, 0.4);
        }
        if self.panel.zero_line {
            self.canvas.line(&rule(0.0), BLACK, THIN);
        }
    }

    fn axes(&self) {
        let (plot, panel) = (self.layout.plot, self.panel);
        self.canvas.border((plot.left, plot.top), (plot.right(), plot.bottom()), BLACK, THIN);
        let length = |label: &str| if label.is_empty() { TICK / 2.0 } else { TICK };
        let are_names_ticked = matches!(panel.plot, Plot::Curves(..));
        for tick in panel.x.ticks.iter().filter(|_| !panel.x.categorical || are_names_ticked) {
            let x = self.frame.at(tick.at, 0.0).0;
            self.canvas.line(
                &[(x, plot.bottom()), (x, plot.bottom() - length(&tick.label))],
                BLACK,
                THIN,
            );
        }
        for tick in panel.y.ticks.iter().filter(|_| !panel.y.categorical) {
            let y = self.frame.at(0.0, tick.at).1;
            self.canvas.line(&[(plot.left, y), (plot.left + length(&tick.label), y)], BLACK, THIN);
        }
    }

    fn lettering(&self) {
        let (canvas, layout, plot) = (self.canvas, self.layout, self.layout.plot);
        for (at, lines) in &layout.x_labels {
            let x = self.frame.at(*at, 0.0).0;
            if layout.slanted {
                canvas.text(
                    &lines.concat(),
                    (x + 3.0, plot.bottom() + PAD + 3.5),
                    HPos::Right,
                    45,
                    BLACK,
                );
            } else {
                paragraph(canvas, lines, (x, plot.bottom() + PAD / 2.0), HPos::Center, BLACK);
            }
        }
        for (at, lines) in &layout.y_labels {
            canvas.text(
                &lines.concat(),
                (plot.left - PAD, self.frame.at(0.0, *at).1 + CAP / 2.0),
                HPos::Right,
                0,
                BLACK,
            );
        }
        let (middle, level) = plot.middle();
        paragraph(
            canvas,
            &layout.x_title,
            (middle, plot.bottom() + layout.x_title_drop),
            HPos::Center,
            BLACK,
        );
        paragraph(
            canvas,
            &layout.title,
            (middle, plot.bottom() + layout.title_drop),
            HPos::Center,
            BLACK,
        );
        let left = plot.left - layout.y_title_reach - layout.y_title.len() as f64 * LINE;
        upright_paragraph(canvas, &layout.y_title, (left, level));
    }

    fn curves(&self, curves: &[Curve], intervals: Intervals) {
        let at = |vertex: &Vertex| self.frame.at(vertex.x, vertex.y);
        let ends = |vertex: &Vertex| {
            let (low, high) = vertex.interval.unwrap_or((vertex.y, vertex.y));
            (self.frame.at(vertex.x, low), self.frame.at(vertex.x, high))
        };
        for curve in curves {
            for piece in &curve.pieces {
                if intervals == Intervals::Band && piece.len() > 1 {
                    let (lower, upper) = (
                        piece.iter().map(|vertex| ends(vertex).0),
                        piece.iter().rev().map(|vertex| ends(vertex).1),
                    );
                    self.canvas.polygon(
                        &lower.chain(upper).collect::<Vec<_>>(),
                        curve.style.colour.mix(BAND_OPACITY),
                    );
                } else {
                    for (low, high) in
                        piece.iter().filter(|vertex| vertex.interval.is_some()).map(ends)
                    {
                        self.canvas.whisker(low, high, 1.6, curve.style.colour);
                    }
                }
            }
        }
        for curve in curves {
            let mut marked = Vec::new();
            for piece in &curve.pieces {
                self.canvas.dashed(
                    &piece.iter().map(at).collect::<Vec<_>>(),
                    curve.style.colour,
                    LINE_WIDTH,
                    curve.style.dash(),
                );
                marked.extend(
                    piece.iter().filter(|vertex| vertex.marked || piece.len() == 1).map(at),
                );
            }
            self.canvas.markers(&marked, curve.style, MARKER_RADIUS);
        }
    }

    fn bars(&self, bars: &[Bar]) {
        let corners = |bar: &Bar| {
            (
                self.along(bar.at - bar.width / 2.0, 0.0),
                self.along(bar.at + bar.width / 2.0, bar.value),
            )
        };
        for alike in bars.chunk_by(|a, b| a.style == b.style) {
            self.canvas.bars(&alike.iter().map(corners).collect::<Vec<_>>(), alike[0].style);
        }
        for (bar, (low, high)) in bars.iter().filter_map(|bar| Some((bar, bar.interval?))) {
            let (a, b) = corners(bar);
            let width = if self.panel.is_horizontal() { a.1 - b.1 } else { b.0 - a.0 };
            self.canvas.whisker(
                self.along(bar.at, low),
                self.along(bar.at, high),
                (0.3 * width).min(2.0),
                BLACK,
            );
        }
    }

    fn tiles(&self, tiles: &[Tile], scale: &Axis) {
        let labelled = tiles_are_labelled(tiles, self.panel, self.layout.plot);
        let at = |tile: &Tile, shift: f64| {
            self.frame.at(tile.column as f64 + shift, tile.row as f64 + shift)
        };
        for tile in tiles {
            self.canvas.block(at(tile, -0.5), at(tile, 0.5), heat(scale.share(tile.value)).0);
        }
        for tile in tiles.iter().filter(|_| labelled) {
            let (x, y) = at(tile, 0.0);
            self.canvas.text(
                &tile.label,
                (x, y + CAP / 2.0),
                HPos::Center,
                0,
                heat(scale.share(tile.value)).1,
            );
        }
    }

    fn colour_bar(&self, scale: &Axis) {
        const STEPS: u32 = 48;
        let (canvas, plot) = (self.canvas, self.layout.plot);
        let (left, right) =
            (plot.right() + COLOUR_BAR_GAP, plot.right() + COLOUR_BAR_GAP + COLOUR_BAR_WIDTH);
        let level = |share: f64| plot.bottom() - share * plot.height;
        // Each step reaches under the next, so that no seam shows.
        for share in (0..STEPS).map(|step| f64::from(step) / f64::from(STEPS)) {
            let step = 1.0 / f64::from(STEPS);
            canvas.block(
                (left, level(share)),
                (right, level((share + 2.0 * step).min(1.0))),
                heat(share + step / 2.0).0,
            );
        }
        canvas.border((left, plot.top), (right, plot.bottom()), BLACK, THIN);
        for tick in scale.labelled() {
            let y = level(scale.share(tick.at));
            canvas.line(&[(right, y), (right + TICK / 2.0, y)], BLACK, THIN);
            canvas.text(&tick.label, (right + PAD, y + CAP / 2.0), HPos::Left, 0, BLACK);
        }
        upright_paragraph(
            canvas,
            &self.layout.scale_title,
            (plot.right() + scale_reach(scale) + 0.5, plot.middle().1),
        );
    }

    fn network(&self, links: &[[Point; 2]], nodes: &[Station]) {
        let at = |(x, y): Point| self.frame.at(x, y);
        let radius = (60.0 / (nodes.len() as f64).sqrt()).clamp(0.6, MARKER_RADIUS);
        for link in links {
            self.canvas.line(&link.map(at), RGBColor(0xbb, 0xbb, 0xbb), radius / 4.0);
        }
        for alike in nodes.chunk_by(|a, b| a.style == b.style) {
            self.canvas.markers(
                &alike.iter().map(|node| at(node.at)).collect::<Vec<_>>(),
                alike[0].style,
                radius,
            );
        }
        // A number stands on the first side of its node that is free, if any is.
        let mut taken: Vec<(Point, Point)> =
            nodes.iter().map(|node| (at(node.at), (radius, radius))).collect();
        for node in nodes.iter().filter(|node| !node.label.is_empty()) {
            let ((x, y), half) =
                (at(node.at), (font::width(&node.label) / 2.0 + 0.5, CAP / 2.0 + 0.5));
            let (across, up) = (half.0 + radius + 0.5, half.1 + radius + 0.5);
            let is_free = |&(x, y): &Point| {
                taken.iter().all(|(other, size)| {
                    (x - other.0).abs() >= half.0 + size.0 || (y - other.1).abs() >= half.1 + size.1
                })
            };
            if let Some((x, y)) = [(x, y - up), (x + across, y), (x - across, y), (x, y + up)]
                .into_iter()
                .find(is_free)
            {
                self.canvas.text(&node.label, (x, y + CAP / 2.0), HPos::Center, 0, BLACK);
                taken.push(((x, y), half));
            }
        }
    }
}
