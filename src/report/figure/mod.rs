//! Figures: from a specification and results to a chart, and from a chart to files.

mod adjust;
mod axis;
mod canvas;
mod caption;
mod chart;
mod csv;
mod cut;
mod data;
mod draw;
mod export;
mod font;
mod geometry;
mod layout;
mod legend;
mod marks;
mod network;
mod palette;
mod panel;
mod panel_layout;
mod parity;
mod pgfplots;
mod point_labels;
mod scale;
mod svg;
mod tikz;
mod tornado;

pub(crate) use network::network_picture;
pub(crate) use palette::Palette;
pub(crate) use parity::{Parity, parity_plot};
pub(super) use tornado::Tornado;

use super::file::QUICK_STAMP;
use crate::analysis::Results;
use crate::error::Error;
use crate::folder::File;
use crate::report::presentation::figure::FigureSpec;
use chart::{Chart, Panel};
use data::PanelData;
use layout::FigureLayout;
use std::io;

/// "Fig. 4a" for `fig4a` and "Fig. 2, paired" for `fig2-paired`. Any other name stays as it is.
pub(super) fn label(name: &str) -> String {
    match name.strip_prefix("fig") {
        Some(rest) if rest.starts_with(|first: char| first.is_ascii_digit()) => {
            format!("Fig. {}", rest.replacen('-', ", ", 1).replace('-', " "))
        }
        _ => name.to_owned(),
    }
}

/// A figure in all its formats.
pub(crate) struct Figure<'a> {
    pub spec: &'a FigureSpec,
    pub svg: String,
    /// What its values and error bars are.
    pub method: String,
    /// What a reader must know beside it.
    pub caveat: Option<String>,
    pub files: Vec<File<'static>>,
    pub warnings: Vec<String>,
}

impl<'a> Figure<'a> {
    pub(crate) fn new(
        spec: &'a FigureSpec,
        results: &Results<'a>,
        palette: &Palette,
    ) -> Result<Self, Error> {
        let data: Vec<PanelData> =
            spec.panels.iter().map(|panel| PanelData::new(panel, results)).collect();
        let mut warnings: Vec<String> = data.iter().flat_map(PanelData::overlay_warnings).collect();
        let panels = panels(&data, palette.clone(), spec, &mut warnings);
        let stamp = results.experiment.quick.then_some(QUICK_STAMP);
        let chart = Chart {
            style: spec.style.clone(),
            width: spec.width,
            columns: spec.columns,
            panels,
            stamp,
        };
        let layout = FigureLayout::new(&chart);
        let method = caption::method(&data);
        let title = if spec.caption.is_empty() { &spec.name } else { &spec.caption };
        let (svg, missing) = draw::svg(&chart, &layout, title, &method);
        warnings.extend(layout.warnings.iter().cloned().chain(font::missing_glyphs(&missing)));
        warnings.dedup();

        let files = files(&spec.name, &svg, &chart, &layout, &data, &method)
            .map_err(|cause| Error::failed(format!("cannot draw figure {}: {cause}", spec.name)))?;
        let warnings = warnings
            .into_iter()
            .map(|warning| format!("figure {}: {warning}", spec.name))
            .collect();
        let caveat = spec.panels.iter().find_map(|panel| data::caveat(panel, results));
        Ok(Self { spec, svg, method, caveat, files, warnings })
    }
}

fn panels(
    data: &[PanelData],
    mut palette: Palette,
    spec: &FigureSpec,
    warnings: &mut Vec<String>,
) -> Vec<Panel> {
    let mut panels = Vec::new();
    for of_panel in data {
        panels.push(panel::build(of_panel, &mut palette, &spec.style, warnings));
    }
    adjust::share_scales(&mut panels);
    for (panel, letter) in panels.iter_mut().zip('a'..='z') {
        if cut::cut(panel) {
            let warning =
                "no value lies within `x_range` and `y_range`; write their ends with a unit";
            warnings.push(warning.to_owned());
        }
        if data.len() > 1 {
            panel.title = format!("({letter}) {}", panel.title).trim_end().to_owned();
        }
    }
    panels
}

fn files(
    name: &str,
    svg: &str,
    chart: &Chart,
    layout: &FigureLayout,
    data: &[PanelData],
    method: &str,
) -> io::Result<Vec<File<'static>>> {
    let picture = export::Picture::new(svg, chart.lettering())?;
    let formats = [
        ("svg", svg.as_bytes().to_vec()),
        ("pdf", picture.pdf()?),
        ("png", picture.png()?),
        ("csv", csv::of_panels(data)?),
        ("tex", pgfplots::source(chart, layout, method).into_bytes()),
    ];
    Ok(formats.map(|(ending, bytes)| File::of(format!("figures/{name}.{ending}"), bytes)).into())
}
