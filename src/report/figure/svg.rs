//! A plotters backend that writes compact SVG.
//!
//! plotters' own SVG backend has no dash patterns, slanted text or subscripts, and repeats every attribute on every shape.

use super::font::{self, Lettering, SCRIPT};
use crate::report::presentation::math::{self, Script, TextSpan};
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;

const START: &str = " text-anchor=\"start\"";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[derive(Default)]
pub(super) struct SvgDocument {
    body: String,
    /// The attributes of the path that is still open; shapes that share them join it.
    open: Option<String>,
    pub dash: Vec<i32>,
    /// Of text, in degrees against the clock.
    pub angle: i32,
    lettering: Lettering,
    font_size: i32,
    missing: BTreeSet<char>,
}

impl SvgDocument {
    pub(super) fn new(lettering: Lettering, font_size: i32) -> Self {
        Self { lettering, font_size, ..Self::default() }
    }

    /// The whole file, and the letters in it that our fonts lack. `size` is in points, and `view` in its own units.
    pub(super) fn finish(
        mut self,
        size: (f64, f64),
        view: (f64, f64),
        title: &str,
        description: &str,
    ) -> (String, BTreeSet<char>) {
        self.close();
        let mut head = format!("<title>{}</title>\n", escaped(&font::on_one_line(title)));
        if !description.is_empty() {
            head += &format!("<desc>{}</desc>\n", escaped(&font::on_one_line(description)));
        }
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}pt\" height=\"{}pt\" viewBox=\"0 0 {} {}\" \
             font-family=\"{}\" font-size=\"{}\" text-anchor=\"middle\" stroke-linejoin=\"round\" role=\"img\">\n\
             {head}{}</svg>\n",
            size.0,
            size.1,
            view.0,
            view.1,
            font::families(self.lettering.font),
            self.font_size,
            self.body
        );
        (svg, self.missing)
    }

    /// The content of a text element that starts at `x`. Each span of a formula gets its own `x`, since resvg
    /// sets all of one run in one font, and moves by `dy`, since Firefox knows no `baseline-shift`.
    fn spans(&mut self, spans: &[TextSpan], mut x: f64) -> String {
        let mut content = String::new();
        let mut drop = 0;
        let part_of_size = |part: f64| (part * f64::from(self.font_size)).round() as i32;
        for span in spans {
            let wanted = match span.level {
                Script::Base => 0,
                Script::Sub => part_of_size(0.18),
                Script::Super => part_of_size(-0.33),
            };
            let mut attributes = format!(" x=\"{}\"", x.round());
            x += self.width(span);
            if span.is_italic {
                attributes += " font-style=\"italic\"";
            }
            if span.level != Script::Base {
                attributes += &format!(" font-size=\"{}\"", part_of_size(SCRIPT));
            }
            if wanted != drop {
                attributes += &format!(" dy=\"{}\"", wanted - drop);
                drop = wanted;
            }
            content += &format!("<tspan{attributes}>{}</tspan>", escaped(&span.text));
        }
        content
    }

    fn width(&self, span: &TextSpan) -> f64 {
        self.lettering.span_width(span) / font::SIZE * f64::from(self.font_size)
    }

    fn close(&mut self) {
        if self.open.take().is_some() {
            self.body += "\"/>\n";
        }
    }

    fn stroke(&self, style: &impl BackendStyle) -> String {
        let colour = hex(style.color());
        let width = style.stroke_width();
        let mut attributes = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"");
        if !self.dash.is_empty() {
            let lengths: Vec<String> = self.dash.iter().map(i32::to_string).collect();
            attributes += &format!(" stroke-dasharray=\"{}\"", lengths.join(" "));
        }
        attributes
    }

    fn shape(&mut self, style: &impl BackendStyle, filled: bool, outline: &str) {
        let attributes = if filled { fill(style.color()) } else { self.stroke(style) };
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

fn fill(colour: BackendColor) -> String {
    let mut attributes = format!("fill=\"{}\"", hex(colour));
    if colour.alpha < 1.0 {
        attributes += &format!(" opacity=\"{}\"", colour.alpha);
    }
    attributes
}

fn outline(points: impl IntoIterator<Item = BackendCoord>, mut closed: bool) -> String {
    let mut points: Vec<BackendCoord> = points.into_iter().collect();
    if !closed && points.len() > 2 && points.first() == points.last() {
        points.pop();
        closed = true;
    }
    let Some((x, y)) = points.first() else { return String::new() };
    let mut path = format!("M{x} {y}");
    for pair in points.windows(2) {
        path += &match (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1) {
            (right, 0) => format!("h{right}"),
            (0, down) => format!("v{down}"),
            (right, down) => format!("l{right} {down}"),
        };
    }
    if closed {
        path.push('z');
    }
    path
}

pub(super) struct Svg {
    pub size: (u32, u32),
    pub document: Rc<RefCell<SvgDocument>>,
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
        let left = x - r as i32;
        let across = 2 * r;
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
        let lettering = document.lettering;
        let spans = math::spans(text, lettering.math);
        let plain: String = spans.iter().map(|span| span.text.as_str()).collect();
        document.missing.extend(plain.chars().filter(|&letter| !lettering.has(letter)));
        let place = match document.angle {
            0 => format!("x=\"{x}\" y=\"{y}\""),
            angle => format!("transform=\"translate({x} {y}) rotate({})\"", -angle),
        };
        let (mut anchor, before) = match style.anchor().h_pos {
            HPos::Left => (START, 0.0),
            HPos::Center => ("", 0.5),
            HPos::Right => (" text-anchor=\"end\"", 1.0),
        };
        let mut content = escaped(&plain);
        if spans.iter().any(|span| span.is_italic || span.level != Script::Base) {
            let origin = if document.angle == 0 { f64::from(x) } else { 0.0 };
            let width: f64 = spans.iter().map(|span| document.width(span)).sum();
            anchor = START;
            content = document.spans(&spans, origin - before * width);
        }
        let fill = if style.color().rgb == (0, 0, 0) {
            String::new()
        } else {
            format!(" fill=\"{}\"", hex(style.color()))
        };
        document.body += &format!("<text {place}{anchor}{fill}>{content}</text>\n");
        Ok(())
    }
}
