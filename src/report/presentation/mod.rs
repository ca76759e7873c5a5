//! How a file asks its results to be shown: its style, figures and tables, checked before anything runs.

pub(crate) mod figure;
pub(crate) mod figure_entry;
pub(crate) mod math;
mod overlay;
mod overlay_file;
mod overlay_folder;
mod panel;
mod panel_scales;
mod panel_settings;
mod series;
pub(crate) mod style;
pub(crate) mod table;

use crate::experiment::document::{Node, Table};
use crate::experiment::entries::{Entries, labels};
use crate::experiment::{Experiment, MetricId, Problem};
use crate::look::SeriesLook;
use crate::{Error, schemes::Registry};
use figure::{FigureSpec, PanelSpec};
use std::collections::BTreeMap;
use style::Style;
use table::TableSpec;

pub(crate) struct Presentation {
    pub style: Style,
    pub figures: Vec<FigureSpec>,
    pub tables: Vec<TableSpec>,
    /// Of the schemes that declare one.
    pub looks: Vec<(String, SeriesLook)>,
}

impl Presentation {
    /// Adds its warnings to the experiment's.
    pub(crate) fn read(experiment: &mut Experiment, registry: &Registry) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let presentation = Self::build(experiment, registry, &mut warnings)
            .map_err(|problem| Error::input(experiment.source.show(&problem)))?;
        experiment.warn(warnings);
        Ok(presentation)
    }

    fn build(
        experiment: &Experiment,
        registry: &Registry,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        let root = &Table::parse(&experiment.source.text)?;
        let style = Style::of_file(root)?;
        let mut entries = Entries { root, experiment, warnings };
        let mut figures = entries.read("figure", "name", |name, entry| {
            figure_entry::parse(name, entry, experiment, &style)
        })?;
        let tables =
            entries.read("table", "name", |name, entry| table::parse(name, entry, experiment))?;
        if root.get("figure").is_none() {
            figures = figure_entry::defaults(experiment, &style)?;
        }

        for figure in &figures {
            for warning in figure.panels.iter().flat_map(|panel| &panel.warnings) {
                warnings.push(format!("figure {}: {warning}", figure.name));
            }
        }
        // What an override has taken away may well have had a label.
        if !experiment.vocabulary.is_altered {
            let tables = label_tables(root);
            warnings.extend(labels::unmatched(&tables, experiment, experiment.metrics())?);
            warnings.extend(unmatched_styles(&style, &figures));
        }
        let mut looks = Vec::new();
        for scheme in registry.iter() {
            if let Some(look) = scheme.look {
                looks.push((scheme.name.to_owned(), hopsweep_sim::declared::look(look)));
            }
        }
        Ok(Self { style, figures, tables, looks })
    }

    pub(crate) fn panels(&self) -> impl Iterator<Item = &PanelSpec> {
        self.figures.iter().flat_map(|figure| &figure.panels)
    }

    /// The metrics of the figures' series.
    pub(crate) fn plotted_metrics(&self) -> Vec<MetricId> {
        self.panels().flat_map(|panel| &panel.series).map(|series| series.metric).collect()
    }

    /// Those, and the metrics along x and in the tables.
    pub(crate) fn metrics(&self) -> Vec<MetricId> {
        let mut metrics = self.plotted_metrics();
        metrics.extend(self.panels().filter_map(|panel| panel.x_metric));
        for table in &self.tables {
            metrics.extend(table.metrics.iter().map(|(metric, _)| *metric));
        }
        metrics
    }

    /// The files that figures are drawn from besides the runs, each with its SHA-256.
    pub(crate) fn overlay_files(&self) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for overlay in self.panels().flat_map(|panel| &panel.overlays) {
            let path = overlay.file.path.to_string_lossy().into_owned();
            files.insert(path, overlay.file.sha256.clone());
        }
        files
    }
}

fn entries<'a>(table: &'a Table, section: &'a str) -> impl Iterator<Item = &'a Table> {
    table.all(section).flat_map(Node::list).flat_map(Node::table)
}

fn label_tables(root: &Table) -> Vec<&Node> {
    let mut tables = vec![root];
    tables.extend(entries(root, "table"));
    for figure in entries(root, "figure") {
        tables.push(figure);
        tables.extend(entries(figure, "panel"));
    }
    tables.into_iter().filter_map(|table| table.get("labels")).collect()
}

/// Warns of colours and markers for series that no figure has.
fn unmatched_styles(common: &Style, figures: &[FigureSpec]) -> Vec<String> {
    let all: Vec<&String> = figures.iter().flat_map(FigureSpec::series_names).collect();
    let mut warnings = style::unmatched(common.named(), &all);
    for figure in figures {
        let own = figure.style.named().filter(|named| common.named().all(|other| other != *named));
        for warning in style::unmatched(own, &figure.series_names()) {
            warnings.push(format!("figure {}: {warning}", figure.name));
        }
    }
    warnings
}
