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

pub struct Picture(Tree);

impl Picture {
    pub fn new(svg: &str) -> Result<Self, String> {
        // The PDF writer refuses the box that stands for a missing letter.
        let known: String = svg
            .chars()
            .map(|letter| if letter.is_ascii() || font::has(letter) { letter } else { '□' })
            .collect();
        let options = Options { fontdb: Arc::clone(&FONTS), ..Options::default() };
        Tree::from_str(&known, &options).map(Self).map_err(|error| error.to_string())
    }

    pub fn pdf(&self) -> Result<Vec<u8>, String> {
        let page = svg2pdf::PageOptions { dpi: PIXELS_PER_INCH };
        svg2pdf::to_pdf(&self.0, svg2pdf::ConversionOptions::default(), page)
            .map_err(|error| error.to_string())
    }

    pub fn png(&self) -> Result<Vec<u8>, String> {
        let scale = DOTS_PER_INCH / PIXELS_PER_INCH;
        let size = self.0.size();
        let (width, height) = ((size.width() * scale) as u32, (size.height() * scale) as u32);
        let mut pixels = Pixmap::new(width, height).ok_or("it has no size")?;
        resvg::render(&self.0, Transform::from_scale(scale, scale), &mut pixels.as_mut());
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
