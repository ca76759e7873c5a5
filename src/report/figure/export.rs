//! An SVG figure as vector PDF and as PNG, with nothing from the system.

use super::font::{self, Lettering};
use crate::report::presentation::style::Font;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};
use std::io;
use std::sync::{Arc, LazyLock};

const DOTS_PER_INCH: f32 = 300.0;
/// usvg measures in CSS pixels.
const PIXELS_PER_INCH: f32 = 96.0;

/// A poster's PNG gets fewer dots to the inch.
const MOST_PIXELS: f32 = 6e7;
/// Three fonts have six orders, so one in 10^15 figures would need more.
const MOST_ATTEMPTS: usize = 200;

static FONTS: LazyLock<[Arc<fontdb::Database>; 2]> =
    LazyLock::new(|| [Font::Sans, Font::Serif].map(database));

fn database(font: Font) -> Arc<fontdb::Database> {
    let mut loaded = fontdb::Database::new();
    for file in font::files(font) {
        loaded.load_font_source(fontdb::Source::Binary(Arc::new(file)));
    }
    // The italic letters had to be renamed, but the SVG asks for them by the upright font's name.
    let mut faces: Vec<fontdb::FaceInfo> = loaded.faces().cloned().collect();
    faces[1].families = faces[0].families.clone();
    let mut fonts = fontdb::Database::new();
    for face in faces {
        fonts.push_face_info(face);
    }
    Arc::new(fonts)
}

pub(super) struct Picture {
    tree: Tree,
}

impl Picture {
    pub(super) fn new(svg: &str, lettering: Lettering) -> io::Result<Self> {
        // The PDF writer refuses the box that stands for a missing letter.
        let known: String = svg
            .chars()
            .map(|letter| if letter.is_ascii() || lettering.has(letter) { letter } else { '□' })
            .collect();
        let options =
            Options { fontdb: Arc::clone(&FONTS[lettering.font as usize]), ..Options::default() };
        Ok(Self { tree: Tree::from_str(&known, &options).map_err(io::Error::other)? })
    }

    /// The same bytes every time, though svg2pdf writes fonts and resources in the order of a hash map.
    pub(super) fn pdf(&self) -> io::Result<Vec<u8>> {
        let page = svg2pdf::PageOptions { dpi: PIXELS_PER_INCH };
        // The order of the fonts cannot be mended afterwards, so we ask until it is that of their names.
        for _ in 0..MOST_ATTEMPTS {
            let pdf = svg2pdf::to_pdf(&self.tree, Default::default(), page)
                .map_err(|error| io::Error::other(error.to_string()))?;
            let mut lines: Vec<&[u8]> = pdf.split(|&byte| byte == b'\n').collect();
            if lines.iter().copied().filter_map(font_name).is_sorted() {
                // Swapping lines within a dictionary moves no object.
                for resources in lines.chunk_by_mut(|a, b| is_resource(a) && is_resource(b)) {
                    resources.sort_unstable();
                }
                return Ok(lines.join(&b'\n'));
            }
        }
        Err(io::Error::other("the PDF's fonts never came in order"))
    }

    pub(super) fn png(&self) -> io::Result<Vec<u8>> {
        let size = self.tree.size();
        let scale = (DOTS_PER_INCH / PIXELS_PER_INCH)
            .min((MOST_PIXELS / size.width() / size.height()).sqrt());
        let width = (size.width() * scale) as u32;
        let height = (size.height() * scale) as u32;
        let mut pixels = Pixmap::new(width, height).ok_or(io::Error::other("it has no size"))?;
        resvg::render(&self.tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
        // The background is opaque, so the alpha channel says nothing.
        let colours: Vec<[u8; 3]> = pixels
            .data()
            .as_chunks()
            .0
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
            .collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let per_metre = (scale * PIXELS_PER_INCH / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(colours.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

fn font_name(line: &[u8]) -> Option<&[u8]> {
    line.trim_ascii_start().strip_prefix(b"/FontName ")
}

/// An object, a graphics state or a font in a PDF's dictionary of resources.
fn is_resource(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start().get(..3), Some(b"/xo" | b"/gs" | b"/fo"))
        && line.ends_with(b" 0 R")
}
