//! The settings that a panel takes, and which kind of figure takes which.

use super::figure::{Form, Intervals};
use super::overlay;
use crate::experiment::Problem;
use crate::experiment::document::{Node, Table};
use crate::experiment::entries::{EntryKey, Shape, one_of, words};
use crate::experiment::problem::Span;

pub(super) const SETTINGS: &[EntryKey] = &[
    ("title", Shape::Text, "Stands below the panel"),
    ("sweep", Shape::Many(&Shape::Scalar), "The sweep, or several in one panel"),
    ("where", Shape::Where, "Keeps the points with these values"),
    ("kind", Shape::Word(|| words(FORMS)), "What is drawn"),
    ("x", Shape::Quantity, "A key, \"time\", or the metric of a scatter"),
    ("y", Shape::Many(&Shape::Quantity), "Metrics of one unit, or the key of a heat map"),
    ("z", Shape::Metric, "The metric of a heat map"),
    ("series", Shape::Many(&Shape::Key), "The keys whose values become series"),
    ("baseline", Shape::Scalar, "The series from which the others' paired differences are drawn"),
    ("relative", Shape::Switch, "Gives the differences in percent of the baseline"),
    ("intervals", Shape::Word(|| words(INTERVALS)), "How the 95 % intervals are drawn"),
    ("x_log", Shape::Switch, "A logarithmic x axis"),
    ("y_log", Shape::Switch, "A logarithmic y axis"),
    ("x_label", Shape::Text, "The title of the x axis; the unit is added"),
    ("y_label", Shape::Text, "The title of the y axis; the unit is added"),
    ("x_unit", Shape::Text, "The unit in which x is shown"),
    ("y_unit", Shape::Text, "The unit in which the metric is shown"),
    ("y_min", Shape::Scalar, "Widens the metric's axis down to this value"),
    ("y_max", Shape::Scalar, "Widens the metric's axis up to this value"),
    ("x_range", Shape::Range, "Cuts the x axis at these two values"),
    ("y_range", Shape::Range, "Cuts the metric's axis at these two values"),
    ("front", Shape::Switch, "Whether a scatter shows its Pareto front"),
    (
        "overlay",
        Shape::Many(&Shape::Table(&[overlay::SETTINGS], &["file"])),
        "Series from CSV files or other results",
    ),
    ("labels", Shape::Labels, "Names for schemes, variants, metrics, keys and values"),
    ("panels", Shape::Key, "One panel for each value of this key"),
];

const FORMS: &[(&str, Form)] = &[
    ("line", Form::Line),
    ("bars", Form::Bars),
    ("stacked", Form::Stacked),
    ("ranking", Form::Ranking),
    ("heatmap", Form::Heatmap),
    ("cdf", Form::Cdf),
    ("scatter", Form::Scatter),
];
const INTERVALS: &[(&str, Intervals)] =
    &[("bars", Intervals::Bars), ("band", Intervals::Band), ("none", Intervals::None)];

/// The settings that a kind of figure has no use for.
#[rustfmt::skip]
fn unused_by(form: Form) -> &'static [&'static str] {
    match form {
        Form::Line | Form::Time => &["z", "front"],
        Form::Bars => &["z", "front", "x_log", "x_range"],
        Form::Stacked => &["z", "front", "x_log", "x_range", "y_log", "series", "baseline", "overlay"],
        Form::Ranking => &["z", "front", "x_log", "x_range", "series", "overlay"],
        Form::Heatmap => &["front", "x_log", "x_range", "y_log", "y_range", "series", "baseline", "intervals", "overlay"],
        Form::Cdf => &["x", "y", "z", "front", "y_log", "baseline", "y_unit", "y_min", "y_max", "y_label", "intervals"],
        Form::Scatter => &["z", "baseline"],
    }
}

/// A panel's table over its figure's.
#[derive(Clone, Copy)]
pub(super) struct PanelSettings<'a> {
    layers: &'a [&'a Table],
    /// What the figure sets for its other panels, and this one passes over.
    unused: &'static [&'static str],
}

impl<'a> PanelSettings<'a> {
    pub(super) fn new(layers: &'a [&'a Table]) -> Self {
        Self { layers, unused: &[] }
    }

    /// Refuses what the panel itself sets in vain.
    pub(super) fn for_form(self, form: Form) -> Result<Self, Problem> {
        let unused = unused_by(form);
        for name in unused {
            if let Some(node) = self.own().get(name) {
                let kind =
                    FORMS.iter().find(|known| known.1 == form).map_or("line", |known| known.0);
                return Err(
                    node.problem(format!("a figure of kind `{kind}` takes no `{name}`; remove it"))
                );
            }
        }
        Ok(Self { unused, ..self })
    }

    pub(super) fn get(self, name: &str) -> Option<&'a Node> {
        if self.unused.contains(&name) { None } else { self.each(name).pop() }
    }

    /// The figure's setting and then the panel's, as far as they are given.
    pub(super) fn each(self, name: &str) -> Vec<&'a Node> {
        self.layers.iter().filter_map(|layer| layer.get(name)).collect()
    }

    fn own(self) -> &'a Table {
        self.layers[self.layers.len() - 1]
    }

    /// A setting of the panel's own table.
    pub(super) fn get_own(self, name: &str) -> Option<&'a Node> {
        self.own().get(name)
    }

    pub(super) fn span(self) -> &'a Span {
        &self.own().span
    }

    pub(super) fn require(self, name: &str, example: &str) -> Result<&'a Node, Problem> {
        match self.get(name) {
            Some(node) => Ok(node),
            None => self.own().require(name, example),
        }
    }

    pub(super) fn text(self, name: &str) -> Result<Option<&'a str>, Problem> {
        self.get(name).map(Node::text).transpose()
    }

    /// `None` where the values of `x` decide between a line and bars.
    pub(super) fn form(self) -> Result<Option<Form>, Problem> {
        let form = self.get("kind").map(|node| one_of(node, "kind", FORMS)).transpose()?;
        match (self.get("x").filter(|node| is_word(node, "time")), form) {
            (None, _) | (_, Some(Form::Cdf)) => Ok(form),
            (Some(_), None | Some(Form::Line)) => Ok(Some(Form::Time)),
            (Some(node), Some(_)) => {
                Err(node.problem("only lines can run over the time; remove `kind`"))
            }
        }
    }

    pub(super) fn intervals(self, form: Form) -> Result<Intervals, Problem> {
        let Some(node) = self.get("intervals") else {
            return Ok(if form == Form::Time { Intervals::Band } else { Intervals::Bars });
        };
        match one_of(node, "way to draw intervals", INTERVALS)? {
            Intervals::Band if form == Form::Scatter => {
                Err(node.problem("a scatter has no bands; write \"bars\" or \"none\""))
            }
            intervals => Ok(intervals),
        }
    }
}

pub(super) fn is_word(node: &Node, word: &str) -> bool {
    node.text().is_ok_and(|text| text.trim().eq_ignore_ascii_case(word))
}
