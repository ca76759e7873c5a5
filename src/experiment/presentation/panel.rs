//! The settings of a figure's panel.

use super::claim::Amount;
use super::figure::{Form, Intervals, KeyAxis, PanelSpec};
use super::selection::{Selection, column_at, misfit};
use super::series::{Arrangement, Axis};
use super::{Labels, Refusal, Unit, metrics, one_of, some, switch};
use crate::experiment::document::{Node, Table};
use crate::experiment::problem::Span;
use crate::experiment::{Experiment, Problem, SCHEME_COLUMN};
use crate::sim::{Measure, Metric};

#[rustfmt::skip]
pub(super) const PANEL_KEYS: &[&str] = &[
    "title", "sweep", "where", "kind", "x", "y", "z", "series", "baseline", "relative", "intervals",
    "x_log", "y_log", "x_label", "y_label", "x_unit", "y_min", "y_max", "labels", "panels",
];

const FORMS: &[(&str, Form)] = &[
    ("line", Form::Line),
    ("bars", Form::Bars),
    ("stacked", Form::Stacked),
    ("ranking", Form::Ranking),
    ("heatmap", Form::Heatmap),
    ("cdf", Form::Cdf),
];
const INTERVALS: &[(&str, Intervals)] =
    &[("bars", Intervals::Bars), ("band", Intervals::Band), ("none", Intervals::None)];

/// The settings that a kind of figure has no use for.
fn unused_by(form: Form) -> &'static [&'static str] {
    match form {
        Form::Line => &["z"],
        Form::Bars => &["z", "x_log"],
        Form::Stacked => &["z", "x_log", "y_log", "series", "baseline"],
        Form::Ranking => &["z", "x_log", "series"],
        Form::Heatmap => &["x_log", "y_log", "series", "baseline", "intervals"],
        Form::Cdf => &[
            "x",
            "y",
            "z",
            "y_log",
            "baseline",
            "x_unit",
            "y_min",
            "y_max",
            "y_label",
            "intervals",
        ],
    }
}

/// A panel's table over its figure's.
struct Settings<'a> {
    layers: &'a [&'a Table],
    labels: Labels,
}

impl<'a> Settings<'a> {
    fn get(&self, name: &str) -> Option<&'a Node> {
        self.layers.iter().rev().find_map(|layer| layer.get(name))
    }

    fn own(&self) -> &'a Table {
        self.layers[self.layers.len() - 1]
    }

    fn span(&self) -> &'a Span {
        &self.own().span
    }

    fn require(&self, name: &str, example: &str) -> Result<&'a Node, Problem> {
        self.get(name).map_or_else(|| self.own().require(name, example), Ok)
    }

    fn text(&self, name: &str) -> Result<Option<&'a str>, Problem> {
        self.get(name).map(Node::text).transpose()
    }
}

/// The panels that one table asks for: several if it has `panels`, or ranks several metrics.
pub(super) fn parse(
    layers: &[&Table],
    experiment: &Experiment,
    labels: &Labels,
) -> Result<Vec<PanelSpec>, Refusal> {
    let labels =
        layers.iter().try_fold(labels.clone(), |labels, layer| labels.with(layer.get("labels")))?;
    let settings = Settings { layers, labels };
    let form = settings.get("kind").map(|node| one_of(node, "kind", FORMS)).transpose()?;
    let metrics = measured(&settings, form)?;
    let wheres: Vec<&Node> = layers.iter().filter_map(|layer| layer.get("where")).collect();
    let selection =
        Selection::of_entry(experiment, settings.get("sweep"), &wheres, settings.span())?;
    let title = settings.text("title")?.unwrap_or_default();
    let mut facets = vec![(title.to_owned(), selection.clone())];
    if let Some(node) = settings.get("panels") {
        let column = column_at(node, experiment)?;
        let unit = experiment.unit(selection.sweep, column);
        let levels = selection.split(&selection.points, column);
        facets.clear();
        // One more than a figure takes is enough to have it refused.
        for level in levels.into_iter().take(27) {
            let value = settings.labels.setting(&experiment.columns[column], &level.value, &unit);
            let title = if title.is_empty() { value } else { format!("{title}, {value}") };
            facets.push((title, selection.narrowed_to(level.points)));
        }
    }
    let per_panel = if form == Some(Form::Ranking) { 1 } else { metrics.len() };
    let mut panels = Vec::new();
    for metrics in metrics.chunks(per_panel) {
        for (title, selection) in &facets {
            panels.push(one(&settings, form, title, selection, metrics)?);
        }
    }
    Ok(panels)
}

fn measured(settings: &Settings, form: Option<Form>) -> Result<Vec<Metric>, Problem> {
    let node = match form {
        Some(Form::Cdf) => return Ok(vec![Metric::Latency]),
        Some(Form::Heatmap) => {
            return Ok(vec![super::metric(settings.require("z", "\"hit_ratio\"")?)?]);
        }
        _ => settings.require("y", "\"hit_ratio\"")?,
    };
    let metrics = metrics(node)?;
    if form != Some(Form::Ranking)
        && metrics.iter().any(|metric| metric.measure() != metrics[0].measure())
    {
        return Err(
            node.problem("these metrics have different units; give each a [[figure.panel]]")
        );
    }
    Ok(metrics)
}

fn one(
    settings: &Settings,
    form: Option<Form>,
    title: &str,
    selection: &Selection,
    metrics: &[Metric],
) -> Result<PanelSpec, Refusal> {
    let (experiment, labels) = (selection.experiment, &settings.labels);
    let mut x = horizontal(settings, form, selection)?;
    let numeric = x.as_ref().is_some_and(Axis::is_numeric);
    let form = form.unwrap_or(if numeric { Form::Line } else { Form::Bars });
    if let Some((name, node)) =
        unused_by(form).iter().find_map(|name| Some((name, settings.own().get(name)?)))
    {
        let kind = FORMS.iter().find(|known| known.1 == form).map_or("", |known| known.0);
        return Err(node
            .problem(format!("a figure of kind `{kind}` takes no `{name}`; remove it"))
            .into());
    }
    let get = |name: &str| settings.get(name).filter(|_| !unused_by(form).contains(&name));
    if let (Some(axis), Form::Line | Form::Heatmap) = (&mut x, form) {
        axis.sort();
    }
    let series_columns = match (form, get("series")) {
        (Form::Heatmap, _) => {
            vec![column_at(settings.require("y", "\"network.range\"")?, experiment)?]
        }
        (Form::Stacked | Form::Ranking, _) => Vec::new(),
        (_, Some(node)) => {
            some(node)?.iter().map(|item| column_at(item, experiment)).collect::<Result<_, _>>()?
        }
        // Numbers are joined by a line, which must not pass from one scheme to another.
        (_, None) => {
            selection.contenders(x.as_ref().filter(|_| !numeric).map(|axis| axis.column).as_slice())
        }
    };
    if x.as_ref().is_some_and(|axis| series_columns.contains(&axis.column)) && numeric {
        return Err(Problem::at(
            settings.span(),
            "one key cannot be both `x` and the series; choose another",
        )
        .into());
    }
    let mut arrangement = Arrangement::new(selection, form, x, series_columns, settings.span())?;
    let baseline = get("baseline").map(|node| arrangement.subtract(node, labels)).transpose()?;
    let relative = switch(get("relative"))?;
    if let (Some(node), true, None) = (get("relative"), relative, &baseline) {
        return Err(node.problem("a relative difference needs a `baseline`; add one").into());
    }
    let x_log = switch(get("x_log"))?;
    if let (Some(node), true) = (get("x_log"), x_log && form == Form::Line && !numeric) {
        return Err(misfit(
            &node.span,
            "a logarithmic axis needs a key whose values are all numbers",
        ));
    }
    let measure = if relative { Measure::Share } else { metrics[0].measure() };
    let reach =
        ["y_min", "y_max"].into_iter().filter_map(get).map(|node| Amount::value(node, measure));
    let named = if form == Form::Cdf { "x_label" } else { "y_label" };
    let quantity = settings.text(named)?.filter(|_| form != Form::Heatmap);
    let axis = |axis: Option<&Axis>, title| {
        axis.map(|axis| axis.shown(selection, labels, title)).unwrap_or_default()
    };
    Ok(PanelSpec {
        title: title.to_owned(),
        form,
        x: axis(arrangement.x.as_ref(), settings.text("x_label")?),
        rows: match form {
            Form::Heatmap => axis(Some(&arrangement.rows()), settings.text("y_label")?),
            _ => KeyAxis::default(),
        },
        series: arrangement.series(metrics, labels)?,
        quantity: quantity
            .map_or_else(|| quantity_of(form, metrics, baseline.as_deref(), labels), str::to_owned),
        paired: baseline.is_some(),
        relative,
        intervals: get("intervals")
            .map_or(Ok(Intervals::Bars), |node| one_of(node, "way to draw intervals", INTERVALS))?,
        x_log,
        y_log: switch(get("y_log"))?,
        reach: reach.collect::<Result<_, _>>()?,
    })
}

fn horizontal(
    settings: &Settings,
    form: Option<Form>,
    selection: &Selection,
) -> Result<Option<Axis>, Refusal> {
    let experiment = selection.experiment;
    let column = match (form, settings.get("x")) {
        (Some(Form::Cdf), _) => return Ok(None),
        (Some(Form::Ranking | Form::Stacked | Form::Bars), None) => {
            selection.contenders(&[]).pop().unwrap_or(SCHEME_COLUMN)
        }
        _ => column_at(settings.require("x", "\"cache.size\"")?, experiment)?,
    };
    let mut axis = Axis::new(selection, column);
    if let Some(node) = settings.get("x_unit") {
        axis.unit = Unit::named(node, experiment.columns[column].key.kind)?;
    }
    Ok(Some(axis))
}

/// The title of the metric's axis.
fn quantity_of(form: Form, metrics: &[Metric], baseline: Option<&str>, labels: &Labels) -> String {
    let all = |part: &str| metrics.iter().all(|metric| metric.name().contains(part));
    let quantity = match (metrics, metrics[0].measure()) {
        _ if form == Form::Cdf => "Latency".to_owned(),
        ([metric], _) => labels.metric(*metric),
        _ if all("hit_ratio") => "Share of requests".to_owned(),
        _ if all("node_share") => "Share of nodes".to_owned(),
        _ if all("cooperation") => "Cooperation".to_owned(),
        _ if all("workload") => "Work completed".to_owned(),
        (_, Measure::Share) => "Share".to_owned(),
        (_, Measure::Seconds) => "Latency".to_owned(),
        (_, Measure::Count) => "Requests".to_owned(),
        _ => "Value".to_owned(),
    };
    baseline.map_or(quantity.clone(), |baseline| format!("{quantity} vs. {baseline}"))
}
