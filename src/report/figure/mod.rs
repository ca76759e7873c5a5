//! Figures: from a specification and results to a chart, and from a chart to files.

mod adjust;
mod axis;
mod canvas;
mod chart;
mod data;
mod draw;
mod export;
mod font;
mod layout;
mod legend;
mod marks;
mod network;
mod panel;
mod parity;
mod pgfplots;
mod style;

pub use network::network_picture;
pub use parity::{Parity, parity_plot};
pub use style::Wardrobe;

use super::File;
use crate::analysis::Results;
use crate::error::Error;
use crate::experiment::presentation::figure::FigureSpec;
use chart::Chart;
use data::PanelData;
use layout::Layout;

/// A figure in all its formats.
pub struct Figure {
    pub svg: String,
    pub files: Vec<File<'static>>,
    pub warnings: Vec<String>,
    /// What a reader must know beside it.
    pub caveat: Option<String>,
}

impl Figure {
    pub fn new(spec: &FigureSpec, results: &Results, wardrobe: &Wardrobe) -> Result<Self, Error> {
        let data: Vec<PanelData> =
            spec.panels.iter().map(|panel| PanelData::new(panel, results)).collect();
        let mut wardrobe = wardrobe.clone();
        let mut notes = Vec::new();
        let mut panels: Vec<_> =
            data.iter().map(|data| panel::build(data, &mut wardrobe, &mut notes)).collect();
        adjust::share_scales(&mut panels);
        if panels.len() > 1 {
            for (panel, letter) in panels.iter_mut().zip('a'..='z') {
                panel.title = format!("({letter}) {}", panel.title).trim_end().to_owned();
            }
        }
        let stamp = results.experiment.quick.then_some(super::QUICK_STAMP);
        let chart = Chart { wide: spec.wide, columns: spec.columns, panels, stamp };
        let layout = Layout::new(&chart);
        let (svg, missing) = draw::svg(
            &chart,
            &layout,
            if spec.caption.is_empty() { &spec.name } else { &spec.caption },
        );
        notes.extend(font::missing_glyphs(&missing));
        let failed =
            |cause: String| Error::failed(format!("cannot draw figure {}: {cause}", spec.name));
        let picture = export::Picture::new(&svg).map_err(failed)?;
        let file = |ending: &str, bytes: Vec<u8>| {
            File::of(format!("figures/{}.{ending}", spec.name), bytes)
        };
        let files = vec![
            file("svg", svg.clone().into_bytes()),
            file("pdf", picture.pdf().map_err(failed)?),
            file("png", picture.png().map_err(failed)?),
            file("csv", data::csv(&data).map_err(|error| failed(error.to_string()))?),
            file("tex", pgfplots::source(&chart, &layout).into_bytes()),
        ];
        notes.dedup();
        let warnings =
            notes.into_iter().map(|note| format!("figure {}: {note}", spec.name)).collect();
        let caveat = spec.panels.iter().find_map(|panel| data::caveat(panel, results));
        Ok(Self { svg, files, warnings, caveat })
    }
}
