//! A plotters backend that writes compact SVG, and a canvas on it that measures in points.
//!
//! plotters' own SVG backend has no dash patterns or slanted text, and repeats every attribute on every shape.

use super::axis::Axis;
use super::font;
use super::layout::Rect;
use super::style::Dash;
use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;

/// plotters' coordinates are whole numbers, so they count tenths of a point.
const DOTS: f64 = 10.0;

pub type Point = (f64, f64);

fn dots(length: f64) -> i32 {
    (length * DOTS).round() as i32
}

fn dot((x, y): Point) -> BackendCoord {
    (dots(x), dots(y))
}

fn pen(colour: RGBColor, width: f64) -> ShapeStyle {
    Color::stroke_width(&colour, dots(width) as u32)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[derive(Default)]
struct Document {
    body: String,
    /// The attributes of the path that is still open; shapes that share them join it.
    open: Option<String>,
    dash: Dash,
    /// Of text, in degrees against the clock.
    angle: i32,
    missing: BTreeSet<char>,
}

impl Document {
    fn close(&mut self) {
        if self.open.take().is_some() {
            self.body += "\"/>\n";
        }
    }

    fn shape(&mut self, style: &impl BackendStyle, filled: bool, outline: &str) {
        let (colour, alpha) = (hex(style.color()), style.color().alpha);
        let dash: Vec<String> = self.dash.iter().map(|&length| dots(length).to_string()).collect();
        let attributes = match (filled, dash.is_empty()) {
            (true, _) if alpha < 1.0 => format!("fill=\"{colour}\" opacity=\"{alpha}\""),
            (true, _) => format!("fill=\"{colour}\""),
            (false, solid) => {
                let dash = if solid {
                    String::new()
                } else {
                    format!(" stroke-dasharray=\"{}\"", dash.join(" "))
                };
                format!(
                    "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{}\"{dash}",
                    style.stroke_width()
                )
            }
        };
        if self.open.as_ref() != Some(&attributes) {
            self.close();
            self.body += &format!("<path {attributes} d=\"");
            self.open = Some(attributes);
        }
        self.body += outline;
    }
}

fn hex(BackendColor { rgb: (red, green, blue), .. }: BackendColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn outline(points: impl IntoIterator<Item = BackendCoord>, closed: bool) -> String {
    let mut points: Vec<BackendCoord> = points.into_iter().collect();
    let closed =
        closed || (points.len() > 2 && points.first() == points.last() && points.pop().is_some());
    let step = |pair: &[BackendCoord]| match (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1) {
        (right, 0) => format!("h{right}"),
        (0, down) => format!("v{down}"),
        (right, down) => format!("l{right} {down}"),
    };
    let Some((x, y)) = points.first() else { return String::new() };
    format!(
        "M{x} {y}{}{}",
        points.windows(2).map(step).collect::<String>(),
        if closed { "z" } else { "" }
    )
}

struct Svg {
    size: (u32, u32),
    document: Rc<RefCell<Document>>,
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Svg {
    fn shape(&mut self, style: &impl BackendStyle, filled: bool, outline: &str) -> Drawn {
        self.document.borrow_mut().shape(style, filled, outline);
        Ok(())
    }
}

impl DrawingBackend for Svg {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.shape(style, fill, &outline([a, (b.0, a.1), b, (a.0, b.1)], true))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.shape(style, false, &outline(path, false))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(style, true, &outline(corners, true))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        r: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let (left, across) = (x - r as i32, 2 * r);
        self.shape(
            style,
            fill,
            &format!("M{left} {y}a{r} {r} 0 0 0 {across} 0a{r} {r} 0 0 0-{across} 0z"),
        )
    }

    /// The position is on the baseline.
    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let mut document = self.document.borrow_mut();
        document.close();
        document.missing.extend(text.chars().filter(|&letter| !font::has(letter)));
        let place = match document.angle {
            0 => format!("x=\"{x}\" y=\"{y}\""),
            angle => format!("transform=\"translate({x} {y}) rotate({})\"", -angle),
        };
        let anchor = match style.anchor().h_pos {
            HPos::Left => " text-anchor=\"start\"",
            HPos::Center => "",
            HPos::Right => " text-anchor=\"end\"",
        };
        let fill = if style.color().rgb == (0, 0, 0) {
            String::new()
        } else {
            format!(" fill=\"{}\"", hex(style.color()))
        };
        document.body += &format!("<text {place}{anchor}{fill}>{}</text>\n", escaped(text));
        Ok(())
    }
}

pub struct Canvas {
    size: Point,
    root: DrawingArea<Svg, Shift>,
    document: Rc<RefCell<Document>>,
}

/// Maps the values of two axes to the page.
pub struct Frame<'a> {
    axes: (&'a Axis, &'a Axis),
    coordinates: Cartesian2d<RangedCoordf64, RangedCoordf64>,
}

impl<'a> Frame<'a> {
    pub fn new(plot: Rect, x: &'a Axis, y: &'a Axis) -> Self {
        let range = |axis: &Axis| axis.project(axis.min)..axis.project(axis.max);
        let page = (dots(plot.left)..dots(plot.right()), dots(plot.bottom())..dots(plot.top));
        Self { axes: (x, y), coordinates: Cartesian2d::new(range(x), range(y), page) }
    }

    /// A value beyond an axis stays on its edge.
    pub fn at(&self, x: f64, y: f64) -> Point {
        let inside = |axis: &Axis, value: f64| axis.project(axis.clamp(value));
        let (x, y) = self.coordinates.translate(&(inside(self.axes.0, x), inside(self.axes.1, y)));
        (f64::from(x) / DOTS, f64::from(y) / DOTS)
    }
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        let document = Rc::<RefCell<Document>>::default();
        let backend =
            Svg { size: (dots(width) as u32, dots(height) as u32), document: Rc::clone(&document) };
        let canvas = Self { size: (width, height), root: backend.into_drawing_area(), document };
        canvas.block((0.0, 0.0), (width, height), WHITE);
        canvas
    }

    fn draw<E: Drawable<Svg>>(&self, element: &E)
    where
        for<'a> &'a E: PointCollection<'a, BackendCoord>,
    {
        self.root.draw(element).expect("a backend that cannot fail");
    }

    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64) {
        let points: Vec<BackendCoord> = points.iter().copied().map(dot).collect();
        self.draw(&PathElement::new(points, pen(colour, width)));
    }

    pub fn dashed(&self, points: &[Point], colour: RGBColor, width: f64, dash: Dash) {
        self.document.borrow_mut().dash = dash;
        self.line(points, colour, width);
        self.document.borrow_mut().dash = &[];
    }

    pub fn polygon(&self, corners: &[Point], colour: RGBAColor) {
        self.draw(&Polygon::new(
            corners.iter().copied().map(dot).collect::<Vec<_>>(),
            colour.filled(),
        ));
    }

    pub fn block(&self, a: Point, b: Point, colour: RGBColor) {
        self.draw(&Rectangle::new([dot(a), dot(b)], colour.filled()));
    }

    pub fn border(&self, a: Point, b: Point, colour: RGBColor, width: f64) {
        self.draw(&Rectangle::new([dot(a), dot(b)], pen(colour, width)));
    }

    /// Filled, unless it has a stroke's width.
    pub fn circle(&self, centre: Point, radius: f64, colour: RGBColor, stroke: Option<f64>) {
        let style = stroke.map_or(colour.filled(), |width| pen(colour, width));
        self.draw(&Circle::new(dot(centre), dots(radius), style));
    }

    /// `at` is on the baseline, and `angle` in degrees against the clock.
    pub fn text(&self, text: &str, at: Point, anchor: HPos, angle: i32, colour: RGBColor) {
        self.document.borrow_mut().angle = angle;
        let style = ("sans-serif", dots(font::SIZE))
            .into_font()
            .color(&colour)
            .pos(Pos::new(anchor, VPos::Bottom));
        self.draw(&Text::new(text.to_owned(), dot(at), style));
    }

    /// The document, and the letters in it that our fonts lack.
    pub fn finish(self, title: &str) -> (String, BTreeSet<char>) {
        let mut document = self.document.take();
        document.close();
        let (width, height) = self.size;
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {} {}\" \
             font-family=\"{}\" font-size=\"{}\" text-anchor=\"middle\" stroke-linejoin=\"round\" role=\"img\">\n\
             <title>{}</title>\n{}</svg>\n",
            dots(width),
            dots(height),
            font::FAMILIES,
            dots(font::SIZE),
            escaped(&font::wrap(title, f64::MAX, 1).concat()),
            document.body
        );
        (svg, document.missing)
    }
}
