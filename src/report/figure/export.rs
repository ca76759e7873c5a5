//! An SVG figure as vector PDF and as PNG, with nothing from the system.

use super::font;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};
use std::sync::{Arc, LazyLock};

const DOTS_PER_INCH: f32 = 300.0;
/// usvg measures in CSS pixels.
const PIXELS_PER_INCH: f32 = 96.0;

static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    for file in font::FILES {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(file)));
    }
    Arc::new(fonts)
});

pub struct Picture {
    tree: Tree,
    has_symbols: bool,
}

impl Picture {
    pub fn new(svg: &str) -> Result<Self, String> {
        // The PDF writer refuses the box that stands for a missing letter.
        let known: String = svg
            .chars()
            .map(|letter| if letter.is_ascii() || font::has(letter) { letter } else { '□' })
            .collect();
        let options = Options { fontdb: Arc::clone(&FONTS), ..Options::default() };
        let tree = Tree::from_str(&known, &options).map_err(|error| error.to_string())?;
        Ok(Self { tree, has_symbols: known.chars().any(font::is_symbol) })
    }

    /// The same bytes every time, though svg2pdf writes fonts and resources in the order of a hash map.
    pub fn pdf(&self) -> Result<Vec<u8>, String> {
        let page = svg2pdf::PageOptions { dpi: PIXELS_PER_INCH };
        // The order of two fonts cannot be mended afterwards, so such a figure's text becomes outlines.
        let options =
            svg2pdf::ConversionOptions { embed_text: !self.has_symbols, ..Default::default() };
        let pdf = svg2pdf::to_pdf(&self.tree, options, page).map_err(|error| error.to_string())?;
        // Swapping lines within a dictionary moves no object.
        let is_resource = |line: &[u8]| {
            matches!(line.trim_ascii_start(), [b'/', b'x', b'o', ..] | [b'/', b'g', b's', ..])
                && line.ends_with(b" 0 R")
        };
        let mut lines: Vec<&[u8]> = pdf.split(|&byte| byte == b'\n').collect();
        lines.chunk_by_mut(|a, b| is_resource(a) && is_resource(b)).for_each(<[_]>::sort_unstable);
        Ok(lines.join(&b'\n'))
    }

    pub fn png(&self) -> Result<Vec<u8>, String> {
        let scale = DOTS_PER_INCH / PIXELS_PER_INCH;
        let size = self.tree.size();
        let (width, height) = ((size.width() * scale) as u32, (size.height() * scale) as u32);
        let mut pixels = Pixmap::new(width, height).ok_or("it has no size")?;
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
        let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(colours.as_flattened())?;
            writer.finish()
        });
        written.map_err(|error| error.to_string())?;
        Ok(bytes)
    }
}
