//! Draws shapes and text with plotters, in the lengths of the layout.

use super::axis::PlotAxis;
use super::font::{self, Lettering};
use super::geometry::{PagePoint, Rect};
use super::palette::{Pattern, WHITE};
use super::svg::{Svg, SvgDocument};
use crate::look::{Colour, Dash};
use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::{
    Cartesian2d, Circle, Color, CoordTranslate, DrawingArea, IntoDrawingArea, IntoFont,
    PathElement, Polygon, RGBColor, Rectangle, ShapeStyle, Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::BackendCoord;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// plotters' coordinates are whole numbers, so they count tenths of a point.
const DOTS: f64 = 10.0;

fn ink(colour: Colour) -> RGBColor {
    let [red, green, blue] = hopsweep_sim::declared::rgb(colour);
    RGBColor(red, green, blue)
}

/// Maps the values of two axes to the page.
pub(super) struct Projection<'a> {
    axes: (&'a PlotAxis, &'a PlotAxis),
    coordinates: Cartesian2d<RangedCoordf64, RangedCoordf64>,
}

impl<'a> Projection<'a> {
    pub(super) fn new(plot: Rect, x: &'a PlotAxis, y: &'a PlotAxis) -> Self {
        let dots = |length: f64| (length * DOTS).round() as i32;
        let range = |axis: &PlotAxis| axis.project(axis.min)..axis.project(axis.max);
        let page = (dots(plot.left)..dots(plot.right()), dots(plot.bottom())..dots(plot.top));
        Self { axes: (x, y), coordinates: Cartesian2d::new(range(x), range(y), page) }
    }

    /// A value beyond an axis stays on its edge.
    pub(super) fn at(&self, x: f64, y: f64) -> PagePoint {
        let inside = |axis: &PlotAxis, value: f64| axis.project(axis.clamp(value));
        let (x, y) = self.coordinates.translate(&(inside(self.axes.0, x), inside(self.axes.1, y)));
        (f64::from(x) / DOTS, f64::from(y) / DOTS)
    }
}

pub(super) struct Canvas {
    /// In points.
    size: PagePoint,
    /// From the lengths of the layout to points.
    scale: f64,
    root: DrawingArea<Svg, Shift>,
    document: Rc<RefCell<SvgDocument>>,
}

impl Canvas {
    pub(super) fn new((width, height): PagePoint, scale: f64, lettering: Lettering) -> Self {
        let hundredths = |length: f64| (length * scale * 100.0).round() / 100.0;
        let size = (hundredths(width), hundredths(height));
        let font_size = (font::SIZE * scale * DOTS).round() as i32;
        let document = Rc::new(RefCell::new(SvgDocument::new(lettering, font_size)));
        let dots = ((size.0 * DOTS).ceil() as u32, (size.1 * DOTS).ceil() as u32);
        let root = Svg { size: dots, document: Rc::clone(&document) }.into_drawing_area();
        let canvas = Self { size, scale, root, document };
        // It reaches past the edge, so that no pixel there is half clear.
        canvas.block((0.0, 0.0), (width + 1.0, height + 1.0), WHITE);
        canvas
    }

    fn dots(&self, length: f64) -> i32 {
        (length * self.scale * DOTS).round() as i32
    }

    fn dot(&self, (x, y): PagePoint) -> BackendCoord {
        (self.dots(x), self.dots(y))
    }

    fn path(&self, points: &[PagePoint]) -> Vec<BackendCoord> {
        points.iter().map(|&point| self.dot(point)).collect()
    }

    fn pen(&self, colour: Colour, width: f64) -> ShapeStyle {
        ink(colour).stroke_width(self.dots(width).max(1) as u32)
    }

    fn draw<E: Drawable<Svg>>(&self, element: &E)
    where
        for<'a> &'a E: PointCollection<'a, BackendCoord>,
    {
        self.root.draw(element).expect("a backend that cannot fail");
    }

    pub(super) fn line(&self, points: &[PagePoint], colour: Colour, width: f64) {
        self.draw(&PathElement::new(self.path(points), self.pen(colour, width)));
    }

    pub(super) fn dashed(&self, points: &[PagePoint], colour: Colour, width: f64, dash: Dash) {
        self.document.borrow_mut().dash =
            dash.pattern().iter().map(|&length| self.dots(length)).collect();
        self.line(points, colour, width);
        self.document.borrow_mut().dash.clear();
    }

    pub(super) fn polygon(&self, corners: &[PagePoint], colour: Colour, opacity: f64) {
        self.draw(&Polygon::new(self.path(corners), ink(colour).mix(opacity).filled()));
    }

    pub(super) fn block(&self, a: PagePoint, b: PagePoint, colour: Colour) {
        self.draw(&Rectangle::new([self.dot(a), self.dot(b)], ink(colour).filled()));
    }

    pub(super) fn border(&self, a: PagePoint, b: PagePoint, colour: Colour, width: f64) {
        self.draw(&Rectangle::new([self.dot(a), self.dot(b)], self.pen(colour, width)));
    }

    /// Filled, unless it has a stroke's width.
    pub(super) fn circle(
        &self,
        centre: PagePoint,
        radius: f64,
        colour: Colour,
        stroke: Option<f64>,
    ) {
        let style = stroke.map_or(ink(colour).filled(), |width| self.pen(colour, width));
        self.draw(&Circle::new(self.dot(centre), self.dots(radius), style));
    }

    /// `at` is on the baseline, and `angle` in degrees against the clock.
    pub(super) fn text(&self, text: &str, at: PagePoint, anchor: HPos, angle: i32, colour: Colour) {
        self.document.borrow_mut().angle = angle;
        let style = ("sans-serif", self.dots(font::SIZE))
            .into_font()
            .color(&ink(colour))
            .pos(Pos::new(anchor, VPos::Bottom));
        self.draw(&Text::new(text.to_owned(), self.dot(at), style));
    }

    /// The document, and the letters in it that our fonts lack.
    pub(super) fn finish(self, title: &str, description: &str) -> (String, BTreeSet<char>) {
        let in_dots = |length: f64| (length * DOTS * 10.0).round() / 10.0;
        self.document.take().finish(
            self.size,
            (in_dots(self.size.0), in_dots(self.size.1)),
            title,
            description,
        )
    }
}
