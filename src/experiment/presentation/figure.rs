//! The `[[figure]]` entries of an experiment file.

use super::panel::{self, PANEL_KEYS};
use super::{Labels, PointId, Refusal, Unit, one_of};
use crate::experiment::document::{Node, Table};
use crate::experiment::{Experiment, Problem, SCHEME_COLUMN, VARIANT};
use crate::sim::Metric;

const MOST_PANELS: usize = 26;

#[derive(Clone, Debug)]
pub struct FigureSpec {
    pub name: String,
    pub caption: String,
    /// Two journal columns rather than one.
    pub wide: bool,
    /// Panels side by side.
    pub columns: usize,
    pub panels: Vec<PanelSpec>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Line,
    Bars,
    Stacked,
    Ranking,
    Heatmap,
    Cdf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intervals {
    Bars,
    Band,
    None,
}

#[derive(Clone, Debug)]
pub struct PanelSpec {
    pub title: String,
    pub form: Form,
    pub x: KeyAxis,
    /// A heat map's vertical axis; its rows are the series.
    pub rows: KeyAxis,
    pub series: Vec<SeriesSpec>,
    /// What is measured, without a unit.
    pub quantity: String,
    /// Whether the cells have baselines.
    pub paired: bool,
    pub relative: bool,
    pub intervals: Intervals,
    pub x_log: bool,
    pub y_log: bool,
    /// Values that the metric's axis must reach, in base units.
    pub reach: Vec<f64>,
}

/// The values of a key along an axis.
#[derive(Clone, Debug, Default)]
pub struct KeyAxis {
    /// With the unit.
    pub title: String,
    pub labels: Vec<String>,
    /// In the title's unit and ascending, if all values are numbers.
    pub numbers: Option<Vec<f64>>,
    /// Who stands behind each label; empty unless they are schemes or variants.
    pub contenders: Vec<Identity>,
}

#[derive(Clone, Debug)]
pub struct SeriesSpec {
    pub label: String,
    /// Decides colour and marker.
    pub identity: Identity,
    /// Tells apart the series of one identity.
    pub variation: usize,
    pub metric: Metric,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Identity {
    /// A scheme or a variant, which looks the same in all figures.
    Contender(String),
    Other(String),
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// An index into the x axis.
    pub x: usize,
    pub point: PointId,
    pub baseline: Option<PointId>,
}

pub(super) fn parse(
    name: &str,
    entry: &Table,
    experiment: &Experiment,
    labels: &Labels,
) -> Result<FigureSpec, Refusal> {
    entry.only(&[&["name", "caption", "width", "columns", "panel"], PANEL_KEYS].concat())?;
    let caption = entry.text("caption")?.unwrap_or_default().to_owned();
    let widths = [("column", false), ("page", true)];
    let wide = entry.get("width").map(|node| one_of(node, "width", &widths)).transpose()?;
    let mut panels = Vec::new();
    for node in entry.get("panel").map(super::some).transpose()?.unwrap_or_default() {
        node.table()?.only(PANEL_KEYS)?;
        panels.extend(panel::parse(&[entry, node.table()?], experiment, labels)?);
    }
    if entry.get("panel").is_none() {
        panels = panel::parse(&[entry], experiment, labels)?;
    }
    if panels.len() > MOST_PANELS {
        let problem = format!(
            "a figure takes {MOST_PANELS} panels, not {}; choose some with `where`",
            panels.len()
        );
        return Err(Refusal::Misfit(Problem::at(&entry.span, problem)));
    }
    let wide = wide.unwrap_or(panels.len() > 1);
    let usual = match panels.len() {
        _ if !wide => 1,
        2 | 4 => 2,
        _ => 3,
    };
    let columns = entry.get("columns").map_or(Ok(usual), |node| side_by_side(node, wide))?;
    Ok(FigureSpec {
        name: name.to_owned(),
        caption,
        wide,
        columns: columns.min(panels.len()),
        panels,
    })
}

fn side_by_side(node: &Node, wide: bool) -> Result<usize, Problem> {
    let most = if wide { 4 } else { 2 };
    let count = node.scalar()?.parse().ok().filter(|count| (1..=most).contains(count));
    count.ok_or_else(|| {
        node.problem(format!("write a number from 1 to {most}; more do not fit this width"))
    })
}

/// For a file that asks for no figure: hit ratio and latency of each sweep that one figure can show.
pub(super) fn defaults(experiment: &Experiment, labels: &Labels) -> Vec<FigureSpec> {
    let of_sweep = |sweep: usize| {
        let name = &experiment.sweeps[sweep].name;
        let is_contender =
            |column: usize| column == SCHEME_COLUMN || experiment.columns[column].name == VARIANT;
        let mut columns = experiment.leading_columns(sweep);
        columns.sort_by_key(|&column| is_contender(column));
        let key =
            |place: usize| &experiment.columns[*columns.get(place).unwrap_or(&SCHEME_COLUMN)].name;
        let second = key(1);
        [String::new(), format!("series = '{second}'"), format!("panels = '{second}'")]
            .iter()
            .find_map(|rest| {
                let panels = "panel = [{ y = 'hit_ratio' }, { y = 'latency' }]";
                let entry =
                    Table::parse(&format!("sweep = '{name}'\nx = '{}'\n{panels}\n{rest}", key(0)))
                        .ok()?;
                let caption = format!("Hit ratio and latency in sweep {name}.");
                parse(name, &entry, experiment, labels)
                    .ok()
                    .map(|figure| FigureSpec { caption, ..figure })
            })
    };
    (0..experiment.sweeps.len()).filter_map(of_sweep).collect()
}

impl PanelSpec {
    /// The metrics of a panel share their measure, so any of them decides the unit.
    pub fn unit(&self, largest: f64) -> Unit {
        match self.series.first() {
            Some(series) if !self.relative => {
                Unit::of_metric(series.metric.measure(), largest, self.paired)
            }
            _ => Unit::percent(),
        }
    }
}
