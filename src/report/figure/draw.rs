//! Draws a chart where its layout says.

use super::axis::PlotAxis;
use super::canvas::{Canvas, Projection};
use super::chart::{Bar, Chart, Curve, NodeMarker, Panel, Plot, Symbol, Tile, Vertex};
use super::font::{CAP, LINE, Lettering};
use super::geometry::PagePoint;
use super::layout::FigureLayout;
use super::legend::{Legend, SPACE, symbol_width};
use super::marks::{BAND_OPACITY, LEADER, LINE_WIDTH, MARKER_RADIUS, THIN, node_radius};
use super::palette::{GRID, STAMP, WHITE, heat};
use super::panel_layout::{COLOUR_BAR_GAP, COLOUR_BAR_WIDTH, PAD, PanelLayout};
use crate::look::Colour;
use crate::report::presentation::figure::Intervals;
use plotters::style::text_anchor::HPos;
use std::collections::BTreeSet;

/// From the top of a line of text to its baseline.
const ASCENT: f64 = 7.4;
const TICK: f64 = 2.5;

/// The document, and the letters in it that our fonts lack.
pub(super) fn svg(
    chart: &Chart,
    layout: &FigureLayout,
    title: &str,
    description: &str,
) -> (String, BTreeSet<char>) {
    let lettering = chart.lettering();
    let canvas = Canvas::new((layout.width, layout.height), chart.scale(), lettering);
    paragraph(&canvas, &layout.stamp, (layout.width / 2.0, 1.0), HPos::Center, STAMP);
    for (_, legend) in &layout.legends {
        if !legend.is_inside {
            draw_legend(&canvas, legend);
        }
    }
    for (panel, layout) in chart.panels.iter().zip(&layout.panels) {
        let projection = Projection::new(layout.plot, &panel.x, &panel.y);
        Painter { canvas: &canvas, panel, layout, projection, lettering }.paint();
    }
    for (_, legend) in &layout.legends {
        if legend.is_inside {
            canvas.block(legend.area.at(0.0, 1.0), legend.area.at(1.0, 0.0), WHITE);
            draw_legend(&canvas, legend);
        }
    }
    canvas.finish(title, description)
}

fn paragraph(canvas: &Canvas, lines: &[String], (x, top): PagePoint, anchor: HPos, colour: Colour) {
    for (line, row) in lines.iter().zip(0..) {
        canvas.text(line, (x, top + ASCENT + f64::from(row) * LINE), anchor, 0, colour);
    }
}

fn upright_paragraph(canvas: &Canvas, lines: &[String], (left, middle): PagePoint) {
    for (line, row) in lines.iter().zip(0..) {
        canvas.text(
            line,
            (left + ASCENT - 0.5 + f64::from(row) * LINE, middle),
            HPos::Center,
            90,
            Colour::BLACK,
        );
    }
}

fn draw_legend(canvas: &Canvas, legend: &Legend) {
    for item in &legend.items {
        let look = item.entry.look;
        let symbol = item.entry.symbol;
        let left = legend.area.left + item.offset.0;
        let top = legend.area.top + item.offset.1;
        let right = left + symbol_width(symbol);
        let middle = top + ASCENT - CAP / 2.0;
        if matches!(symbol, Symbol::Line | Symbol::Rule) {
            canvas.dashed(&[(left, middle), (right, middle)], look.colour, LINE_WIDTH, look.dash);
        }
        match symbol {
            Symbol::Bar => canvas.bars(&[((left, middle - 3.2), (right, middle + 3.2))], look),
            Symbol::Rule | Symbol::None => {}
            Symbol::Line | Symbol::Marker => {
                canvas.markers(&[((left + right) / 2.0, middle)], look, MARKER_RADIUS)
            }
        }
        paragraph(canvas, &item.lines, (right + SPACE, top), HPos::Left, Colour::BLACK);
    }
}

struct Painter<'a> {
    canvas: &'a Canvas,
    panel: &'a Panel,
    layout: &'a PanelLayout,
    projection: Projection<'a>,
    lettering: Lettering,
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
                let lines = self.lettering.wrap(message, plot.width - 4.0 * PAD, 5);
                let top = plot.middle().1 - lines.len() as f64 * LINE / 2.0;
                paragraph(self.canvas, &lines, (plot.middle().0, top), HPos::Center, Colour::GREY);
            }
        }
        self.labels();
    }

    /// The point at a place among the categories and a value of the metric.
    fn along(&self, place: f64, value: f64) -> PagePoint {
        let (x, y) = self.panel.oriented(place, value);
        self.projection.at(x, y)
    }

    fn grid(&self) {
        let rule = |value: f64| [self.along(f64::MIN, value), self.along(f64::MAX, value)];
        for tick in self.panel.value_axis().labelled() {
            self.canvas.line(&rule(tick.at), GRID, 0.4);
        }
        if self.panel.zero_line {
            self.canvas.line(&rule(0.0), Colour::BLACK, THIN);
        }
        for &(x, look) in &self.panel.rules {
            self.canvas.dashed(
                &[f64::MIN, f64::MAX].map(|y| self.projection.at(x, y)),
                look.colour,
                LINE_WIDTH,
                look.dash,
            );
        }
    }

    fn axes(&self) {
        let plot = self.layout.plot;
        let panel = self.panel;
        self.canvas.border(
            (plot.left, plot.top),
            (plot.right(), plot.bottom()),
            Colour::BLACK,
            THIN,
        );
        let length = |label: &str| if label.is_empty() { TICK / 2.0 } else { TICK };
        let are_names_ticked = matches!(panel.plot, Plot::Curves(..));
        let x_ticks =
            if panel.x.categorical && !are_names_ticked { &[][..] } else { &panel.x.ticks };
        let y_ticks = if panel.y.categorical { &[][..] } else { &panel.y.ticks };
        for tick in x_ticks {
            let x = self.projection.at(tick.at, 0.0).0;
            self.canvas.line(
                &[(x, plot.bottom()), (x, plot.bottom() - length(&tick.label))],
                Colour::BLACK,
                THIN,
            );
        }
        for tick in y_ticks {
            let y = self.projection.at(0.0, tick.at).1;
            self.canvas.line(
                &[(plot.left, y), (plot.left + length(&tick.label), y)],
                Colour::BLACK,
                THIN,
            );
        }
    }

    fn labels(&self) {
        let Self { canvas, layout, .. } = *self;
        let plot = layout.plot;
        for (at, lines) in &layout.x_labels {
            let x = self.projection.at(*at, 0.0).0;
            if layout.slanted {
                canvas.text(
                    &lines.concat(),
                    (x + 3.0, plot.bottom() + PAD + 3.5),
                    HPos::Right,
                    45,
                    Colour::BLACK,
                );
            } else {
                paragraph(
                    canvas,
                    lines,
                    (x, plot.bottom() + PAD / 2.0),
                    HPos::Center,
                    Colour::BLACK,
                );
            }
        }
        for (at, lines) in &layout.y_labels {
            canvas.text(
                &lines.concat(),
                (plot.left - PAD, self.projection.at(0.0, *at).1 + CAP / 2.0),
                HPos::Right,
                0,
                Colour::BLACK,
            );
        }
        for label in &layout.point_labels {
            if let Some(leader) = &label.leader {
                canvas.line(leader, Colour::BLACK, LEADER);
            }
            canvas.text(&label.text, label.at, HPos::Center, 0, Colour::BLACK);
        }
        let (middle, level) = plot.middle();
        paragraph(
            canvas,
            &layout.x_title,
            (middle, plot.bottom() + layout.x_title_drop),
            HPos::Center,
            Colour::BLACK,
        );
        paragraph(
            canvas,
            &layout.title,
            (middle, plot.bottom() + layout.title_drop),
            HPos::Center,
            Colour::BLACK,
        );
        let left = plot.left - layout.y_title_reach - layout.y_title.len() as f64 * LINE;
        upright_paragraph(canvas, &layout.y_title, (left, level));
    }

    fn curves(&self, curves: &[Curve], intervals: Intervals) {
        for curve in curves {
            for piece in &curve.pieces {
                if intervals == Intervals::Band && piece.len() > 1 {
                    self.band(piece, curve.look.colour);
                } else {
                    self.whiskers(piece, curve.look.colour);
                }
            }
        }
        for Curve { look, pieces, .. } in curves {
            let mut marked = Vec::new();
            for piece in pieces {
                let mut line = Vec::new();
                for vertex in piece {
                    let at = self.projection.at(vertex.x, vertex.y);
                    line.push(at);
                    if vertex.marked || piece.len() == 1 {
                        marked.push(at);
                    }
                }
                self.canvas.dashed(&line, look.colour, LINE_WIDTH, look.dash);
            }
            self.canvas.markers(&marked, *look, MARKER_RADIUS);
        }
    }

    fn band(&self, piece: &[Vertex], colour: Colour) {
        let lower = piece.iter().map(|vertex| self.projection.at(vertex.x, vertex.band().0));
        let upper = piece.iter().map(|vertex| self.projection.at(vertex.x, vertex.band().1));
        self.canvas.polygon(&Vec::from_iter(lower.chain(upper.rev())), colour, BAND_OPACITY);
    }

    fn whiskers(&self, piece: &[Vertex], colour: Colour) {
        let at = |x, y| self.projection.at(x, y);
        for vertex in piece {
            if let Some((low, high)) = vertex.interval {
                self.canvas.whisker(at(vertex.x, low), at(vertex.x, high), 1.6, colour);
            }
        }
        for vertex in piece {
            if let Some((low, high)) = vertex.x_interval {
                self.canvas.whisker(at(low, vertex.y), at(high, vertex.y), 1.6, colour);
            }
        }
    }

    fn bars(&self, bars: &[Bar]) {
        let corners = |bar: &Bar| {
            (
                self.along(bar.at - bar.width / 2.0, 0.0),
                self.along(bar.at + bar.width / 2.0, bar.value),
            )
        };
        for alike in bars.chunk_by(|a, b| a.look == b.look) {
            self.canvas.bars(&alike.iter().map(corners).collect::<Vec<_>>(), alike[0].look);
        }
        for bar in bars {
            let Some((low, high)) = bar.interval else { continue };
            let (a, b) = corners(bar);
            let width = if self.panel.is_horizontal() { a.1 - b.1 } else { b.0 - a.0 };
            self.canvas.whisker(
                self.along(bar.at, low),
                self.along(bar.at, high),
                (0.3 * width).min(2.0),
                Colour::BLACK,
            );
        }
    }

    fn tiles(&self, tiles: &[Tile], scale: &PlotAxis) {
        let at = |tile: &Tile, shift: f64| {
            self.projection.at(tile.column as f64 + shift, tile.row as f64 + shift)
        };
        for tile in tiles {
            self.canvas.block(at(tile, -0.5), at(tile, 0.5), heat(scale.share(tile.value)).0);
        }
        if !self.layout.has_tile_labels {
            return;
        }
        for tile in tiles {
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

    fn colour_bar(&self, scale: &PlotAxis) {
        const STEPS: u32 = 48;
        let canvas = self.canvas;
        let plot = self.layout.plot;
        let left = plot.right() + COLOUR_BAR_GAP;
        let right = plot.right() + COLOUR_BAR_GAP + COLOUR_BAR_WIDTH;
        let level = |share: f64| plot.bottom() - share * plot.height;
        // Each step reaches under the next, so that no seam shows.
        for at in 0..STEPS {
            let share = f64::from(at) / f64::from(STEPS);
            let step = 1.0 / f64::from(STEPS);
            canvas.block(
                (left, level(share)),
                (right, level((share + 2.0 * step).min(1.0))),
                heat(share + step / 2.0).0,
            );
        }
        canvas.border((left, plot.top), (right, plot.bottom()), Colour::BLACK, THIN);
        for tick in scale.labelled() {
            let y = level(scale.share(tick.at));
            canvas.line(&[(right, y), (right + TICK / 2.0, y)], Colour::BLACK, THIN);
            canvas.text(&tick.label, (right + PAD, y + CAP / 2.0), HPos::Left, 0, Colour::BLACK);
        }
        upright_paragraph(
            canvas,
            &self.layout.scale_title,
            (plot.right() + self.layout.scale_reach + 0.5, plot.middle().1),
        );
    }

    fn network(&self, links: &[[PagePoint; 2]], nodes: &[NodeMarker]) {
        let at = |(x, y): PagePoint| self.projection.at(x, y);
        let radius = node_radius(nodes.len());
        for link in links {
            self.canvas.line(&link.map(at), Colour::rgb(0xbb, 0xbb, 0xbb), radius / 4.0);
        }
        for alike in nodes.chunk_by(|a, b| a.look == b.look) {
            self.canvas.markers(
                &alike.iter().map(|node| at(node.at)).collect::<Vec<_>>(),
                alike[0].look,
                radius,
            );
        }
    }
}
