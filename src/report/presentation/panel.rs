//! From a panel's settings to its axes and series.

use super::figure::{Form, KeyAxis, PanelSpec};
use super::overlay;
use super::panel_scales::{read_key_scale, read_metric_scale, read_time_scale, read_y_scale};
use super::panel_settings::{PanelSettings, is_word};
use super::series::{Arrangement, KeyValues};
use crate::experiment::Experiment;
use crate::experiment::document::Table;
use crate::experiment::entries::labels::Labels;
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::unit::Unit;
use crate::experiment::entries::{EntryProblem, some, switch};
use crate::experiment::metric::MetricId;
use crate::experiment::{Problem, SCHEME_COLUMN};
use crate::scenario::Value;
use crate::sim::{Measure, Metric};

/// One for each letter.
pub(super) const MOST_PANELS: usize = 26;

/// The panels that one table asks for: several if it has `panels`, or ranks several metrics.
pub(super) fn parse(
    layers: &[&Table],
    experiment: &Experiment,
) -> Result<Vec<PanelSpec>, EntryProblem> {
    let settings = PanelSettings::new(layers);
    let mut labels = experiment.vocabulary.labels.clone();
    for node in settings.each("labels") {
        labels = labels.with(Some(node), experiment)?;
    }
    let form = settings.form()?;
    let metrics = measured(settings, form, experiment)?;
    let mut selections = Vec::new();
    for sweep in experiment.sweeps_at(settings.get("sweep"), settings.span())? {
        selections.push(Selection::new(experiment, &labels, sweep, &settings.each("where"))?);
    }
    let facets = facets(settings, selections)?;
    let per_panel = if form == Some(Form::Ranking) { 1 } else { metrics.len() };
    let mut panels = Vec::new();
    for metrics in metrics.chunks(per_panel) {
        for (title, selections) in &facets {
            panels.push(PanelSpec {
                title: title.clone(),
                ..one_panel(settings, form, selections, metrics)?
            });
        }
    }
    Ok(panels)
}

/// The title and the points of each panel.
fn facets<'a>(
    settings: PanelSettings,
    selections: Vec<Selection<'a>>,
) -> Result<Vec<(String, Vec<Selection<'a>>)>, EntryProblem> {
    let title = settings.text("title")?.unwrap_or_default();
    let Some(node) = settings.get("panels") else {
        return Ok(vec![(title.to_owned(), selections)]);
    };
    let titled = |value: String| if title.is_empty() { value } else { format!("{title}, {value}") };
    if is_word(node, "sweep") {
        return Ok(selections
            .into_iter()
            .map(|one| (titled(one.sweep_label()), vec![one]))
            .collect());
    }
    let experiment = selections[0].experiment;
    let labels = selections[0].labels;
    let column = experiment.column_at(node)?;
    let unit = experiment.unit(selections[0].sweep, column);
    let mut values: Vec<Value> = Vec::new();
    let mut facets: Vec<(String, Vec<Selection>)> = Vec::new();
    for selection in &selections {
        // One more than a figure takes is enough to have it refused.
        for level in selection.split(&selection.points, column).into_iter().take(MOST_PANELS + 1) {
            let place =
                values.iter().position(|value| *value == level.value).unwrap_or(values.len());
            if place == values.len() {
                let value = labels.setting(&experiment.columns[column], &level.value, &unit);
                facets.push((titled(value), Vec::new()));
                values.push(level.value.clone());
            }
            let mut narrowed = selection.narrowed_to(level.points);
            narrowed.filter.0.push((column, vec![level.value]));
            facets[place].1.push(narrowed);
        }
    }
    Ok(facets)
}

fn measured(
    settings: PanelSettings,
    form: Option<Form>,
    experiment: &Experiment,
) -> Result<Vec<MetricId>, EntryProblem> {
    let node = match form {
        Some(Form::Cdf) => return Ok(vec![Metric::Latency.into()]),
        Some(Form::Heatmap) => {
            return Ok(vec![experiment.metric_at(settings.require("z", "\"hit_ratio\"")?)?]);
        }
        _ => settings.require("y", "\"hit_ratio\"")?,
    };
    let metrics = experiment.metrics_at(node)?;
    let measure = experiment.metric(metrics[0]).measure;
    if form == Some(Form::Ranking) {
        experiment.require_better(&metrics, &node.span)?;
    } else if metrics.iter().any(|&metric| experiment.metric(metric).measure != measure) {
        return Err(node
            .problem("these metrics have different units; give each a [[figure.panel]]")
            .into());
    } else if form == Some(Form::Scatter) && metrics.len() > 1 {
        return Err(node
            .problem("a scatter takes one metric for `y`; give each a [[figure.panel]]")
            .into());
    }
    let all = &experiment.vocabulary.metrics;
    if form == Some(Form::Time)
        && metrics.iter().any(|&metric| !experiment.metric(metric).has_windows(all))
    {
        let known: Vec<&str> = all
            .iter()
            .filter(|metric| metric.has_windows(all))
            .map(|metric| metric.name.as_str())
            .collect();
        return Err(node
            .problem(format!("a window of time has only these metrics: {}", known.join(", ")))
            .into());
    }
    Ok(metrics)
}

fn one_panel(
    settings: PanelSettings,
    form: Option<Form>,
    selections: &[Selection],
    metrics: &[MetricId],
) -> Result<PanelSpec, EntryProblem> {
    let experiment = selections[0].experiment;
    let labels = selections[0].labels;
    let mut x = horizontal(settings, form, selections)?;
    let has_numbers = x.as_ref().is_some_and(KeyValues::are_numbers);
    let form = form.unwrap_or(if has_numbers { Form::Line } else { Form::Bars });
    let settings = settings.for_form(form)?;
    if selections.len() > 1 && matches!(form, Form::Stacked | Form::Ranking | Form::Heatmap) {
        let message = "this kind of figure shows one sweep in a panel; add panels = \"sweep\"";
        return Err(Problem::at(settings.span(), message).into());
    }
    if let (Some(x), Form::Line | Form::Heatmap) = (&mut x, form) {
        x.sort(&selections[0]);
    }
    let columns = series_columns(settings, form, selections, x.as_ref())?;
    let mut arrangement = Arrangement::new(selections, form, x, columns, settings.span())?;
    let baseline = settings.get("baseline").map(|node| arrangement.subtract(node)).transpose()?;
    let relative = switch(settings.get("relative"))?;
    if relative
        && baseline.is_none()
        && let Some(node) = settings.get("relative")
    {
        return Err(node.problem("a relative difference needs a `baseline`; add one").into());
    }
    let quantity = match form {
        Form::Cdf => settings.text("x_label")?,
        Form::Heatmap => None,
        _ => settings.text("y_label")?,
    };
    let quantity = match quantity {
        Some(given) => given.to_owned(),
        None => quantity_of(form, metrics, baseline.as_deref(), experiment, labels),
    };
    let untitled = KeyAxis::titled(String::new(), Unit::new("", 1.0));
    let mut panel = PanelSpec {
        title: String::new(),
        form,
        x: match &arrangement.x {
            Some(x) => x.shown(selections, settings.text("x_label")?),
            None => untitled.clone(),
        },
        x_metric: None,
        rows: match form {
            Form::Heatmap => arrangement.rows().shown(selections, settings.text("y_label")?),
            _ => untitled,
        },
        series: arrangement.series(metrics)?,
        overlays: Vec::new(),
        quantity,
        baseline,
        relative,
        intervals: settings.intervals(form)?,
        x_log: switch(settings.get("x_log"))?,
        y_log: switch(settings.get("y_log"))?,
        x_unit: None,
        y_unit: None,
        x_range: None,
        y_range: None,
        reach: Vec::new(),
        front: false,
        notes: arrangement.notes(),
        warnings: Vec::new(),
    };
    read_y_scale(&mut panel, settings, experiment)?;
    match &arrangement.x {
        Some(x) => read_key_scale(&mut panel, settings, experiment.columns[x.column].kind)?,
        None if form == Form::Time => read_time_scale(&mut panel, settings, selections)?,
        None => read_metric_scale(&mut panel, settings, experiment, labels)?,
    }
    if let Some(node) = settings.get("overlay") {
        let x_column = arrangement.x.as_ref().map(|x| x.column);
        for item in node.list() {
            overlay::add(&mut panel, item.table()?, &selections[0], x_column)?;
        }
    }
    Ok(panel)
}

fn horizontal(
    settings: PanelSettings,
    form: Option<Form>,
    selections: &[Selection],
) -> Result<Option<KeyValues>, EntryProblem> {
    let experiment = selections[0].experiment;
    let column = match (form, settings.get("x")) {
        (Some(Form::Cdf | Form::Scatter | Form::Time), _) => return Ok(None),
        (Some(Form::Ranking | Form::Stacked | Form::Bars), None) => {
            selections[0].rival_columns(&[]).pop().unwrap_or(SCHEME_COLUMN)
        }
        (_, Some(node)) if experiment.metric_named(node.text()?).is_some() => {
            return Err(node.problem("a metric along x needs kind = \"scatter\"; add it").into());
        }
        _ => experiment.column_at(settings.require("x", "\"cache.size\"")?)?,
    };
    let mut x = KeyValues::new(selections, column);
    if let Some(node) = settings.get("x_unit") {
        x.unit = Unit::named(node, experiment.columns[column].kind)?;
    }
    Ok(Some(x))
}

fn series_columns(
    settings: PanelSettings,
    form: Form,
    selections: &[Selection],
    x: Option<&KeyValues>,
) -> Result<Vec<usize>, EntryProblem> {
    let experiment = selections[0].experiment;
    let mut columns = Vec::new();
    match (form, settings.get("series")) {
        (Form::Heatmap, _) => {
            columns.push(experiment.column_at(settings.require("y", "\"network.range\"")?)?)
        }
        (Form::Stacked | Form::Ranking, _) => {}
        (_, Some(node)) => {
            // Sweeps are always series of their own.
            for item in some(node)?.iter().filter(|item| !is_word(item, "sweep")) {
                columns.push(experiment.column_at(item)?);
            }
        }
        (_, None) => {
            // Numbers are joined by a line, which must not pass from one scheme to another.
            let taken = x.filter(|x| !x.are_numbers()).map(|x| x.column);
            for column in selections.iter().flat_map(|one| one.rival_columns(taken.as_slice())) {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
        }
    }
    if x.is_some_and(|x| x.are_numbers() && columns.contains(&x.column)) {
        let message = "one key cannot be both `x` and the series; choose another";
        return Err(Problem::at(settings.span(), message).into());
    }
    Ok(columns)
}

/// The title of the metric's axis.
fn quantity_of(
    form: Form,
    metrics: &[MetricId],
    baseline: Option<&str>,
    experiment: &Experiment,
    labels: &Labels,
) -> String {
    let all =
        |part: &str| metrics.iter().all(|&metric| experiment.metric(metric).name.contains(part));
    let quantity = match (metrics, experiment.metric(metrics[0]).measure) {
        _ if form == Form::Cdf => "Latency".to_owned(),
        ([metric], _) => labels.metric(experiment.metric(*metric)),
        _ if all("hit_ratio") => "Share of requests".to_owned(),
        _ if all("node_share") => "Share of nodes".to_owned(),
        _ if all("cooperation") => "Cooperation".to_owned(),
        _ if all("workload") => "Work completed".to_owned(),
        (_, Measure::Share) => "Share".to_owned(),
        (_, Measure::Seconds) => "Latency".to_owned(),
        (_, Measure::Count) => "Requests".to_owned(),
        (_, Measure::Bytes) => "Traffic".to_owned(),
        (_, Measure::Joules) => "Energy".to_owned(),
        (_, Measure::Plain) => "Value".to_owned(),
    };
    match baseline {
        Some(baseline) => format!("{quantity} vs. {baseline}"),
        None => quantity,
    }
}
