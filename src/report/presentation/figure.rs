//! A figure as the file asks for it, with the points behind each of its values.

use super::style::Style;
use crate::experiment::PointId;
use crate::experiment::entries::unit::Unit;
use crate::experiment::metric::MetricId;

#[derive(Clone, Debug)]
pub(crate) struct FigureSpec {
    pub name: String,
    pub caption: String,
    pub style: Style,
    /// In points.
    pub width: f64,
    /// Panels side by side.
    pub columns: usize,
    pub panels: Vec<PanelSpec>,
}

impl FigureSpec {
    /// All names by which `colors` and `markers` can address something in it.
    pub(super) fn series_names(&self) -> Vec<&String> {
        let mut names = Vec::new();
        for panel in &self.panels {
            for legend in panel.legends() {
                names.extend(&legend.names);
            }
            if panel.x.numbers.is_none() {
                for value in &panel.x.values {
                    names.extend(&value.names);
                }
            }
        }
        names
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Line,
    Bars,
    Stacked,
    Ranking,
    Heatmap,
    Cdf,
    Scatter,
    /// Lines over the simulated time.
    Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intervals {
    Bars,
    Band,
    None,
}

#[derive(Clone, Debug)]
pub(crate) struct PanelSpec {
    pub title: String,
    pub form: Form,
    /// Of a scatter, only its title is used.
    pub x: KeyAxis,
    /// A scatter's horizontal metric.
    pub x_metric: Option<MetricId>,
    /// A heat map's vertical axis; its rows are the series.
    pub rows: KeyAxis,
    pub series: Vec<SeriesSpec>,
    pub overlays: Vec<OverlaySpec>,
    /// What is measured, without a unit.
    pub quantity: String,
    /// The label of the baseline, if the values are paired differences from one.
    pub baseline: Option<String>,
    pub relative: bool,
    pub intervals: Intervals,
    pub x_log: bool,
    pub y_log: bool,
    /// The units that the file chose for the axes of metrics.
    pub x_unit: Option<Unit>,
    pub y_unit: Option<Unit>,
    /// Where the axes are cut: a metric in base units, and a key in the unit of its axis.
    pub x_range: Option<(f64, f64)>,
    pub y_range: Option<(f64, f64)>,
    /// Values that the metric's axis must reach, in base units.
    pub reach: Vec<f64>,
    /// Whether a scatter shows its Pareto front.
    pub front: bool,
    /// Sentences that its caption must add.
    pub notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl PanelSpec {
    pub(crate) fn is_paired(&self) -> bool {
        self.baseline.is_some()
    }

    /// Of the series, and then of the overlays.
    pub(crate) fn legends(&self) -> impl Iterator<Item = &SeriesName> {
        let overlays = self.overlays.iter().map(|overlay| &overlay.name);
        self.series.iter().map(|series| &series.name).chain(overlays)
    }
}

/// The values of a key along an axis.
#[derive(Clone, Debug)]
pub(crate) struct KeyAxis {
    /// With the unit.
    pub title: String,
    pub unit: Unit,
    pub values: Vec<AxisValue>,
    /// In the unit and ascending, if the axis is a scale of numbers.
    pub numbers: Option<Vec<f64>>,
}

impl KeyAxis {
    pub(super) fn titled(title: String, unit: Unit) -> Self {
        Self { title, unit, values: Vec::new(), numbers: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct AxisValue {
    pub label: String,
    /// The same, but with a scheme's name in place of its title.
    pub csv_label: String,
    /// Whether the file has a label for this very value.
    pub is_named: bool,
    /// As `runs.csv` has it.
    pub(super) cell: String,
    /// Whose look its bar takes, if it is a scheme or variant.
    pub identity: Option<Identity>,
    /// By which `colors` can address it.
    pub names: Vec<String>,
}

/// What a series is called, and what decides its look.
#[derive(Clone, Debug)]
pub(crate) struct SeriesName {
    pub label: String,
    /// The same, but with a scheme's name in place of its title.
    pub csv_label: String,
    pub identity: Identity,
    /// Tells apart the series of one identity.
    pub variation: usize,
    /// By which `colors` and `markers` can address it, the most specific first.
    pub names: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct SeriesSpec {
    pub name: SeriesName,
    pub metric: MetricId,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Identity {
    /// A scheme or a variant, which looks the same in all figures.
    Rival(String),
    Other(String),
}

/// The point behind one marker, bar or tile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// An index into the x axis.
    pub x: usize,
    pub point: PointId,
    pub baseline: Option<PointId>,
}

/// A series whose values come from another file.
#[derive(Clone, Debug)]
pub(crate) struct OverlaySpec {
    pub name: SeriesName,
    pub file: OverlayFile,
    /// Horizontal and vertical. Along a key, the first is a place on the axis.
    pub values: Vec<(Mean, Mean)>,
}

#[derive(Clone, Debug)]
pub(crate) struct OverlayFile {
    pub path: std::path::PathBuf,
    pub sha256: String,
    /// Whether its metrics are in base units, and not in those of the axes.
    pub in_base_units: bool,
}

/// A value as it is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mean {
    /// Of seeds; 0 if unknown.
    pub n: usize,
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

impl Mean {
    pub(crate) fn exactly(value: f64) -> Self {
        Self { n: 0, value, interval: None }
    }

    /// The same in a unit of this size.
    pub(crate) fn per(self, size: f64) -> Self {
        let interval = self.interval.map(|(low, high)| (low / size, high / size));
        Self { n: self.n, value: self.value / size, interval }
    }
}
