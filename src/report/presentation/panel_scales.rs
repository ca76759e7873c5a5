//! The units and ranges that a panel's settings give its axes.

use super::figure::{Form, KeyAxis, PanelSpec};
use super::panel_settings::PanelSettings;
use crate::experiment::entries::labels::Labels;
use crate::experiment::entries::selection::Selection;
use crate::experiment::entries::unit::{Unit, plain};
use crate::experiment::entries::{EntryProblem, amount, misfit, switch};
use crate::experiment::{Experiment, Problem};
use crate::scenario::Kind;
use crate::sim::Measure;

pub(super) fn read_y_scale(
    panel: &mut PanelSpec,
    settings: PanelSettings,
    experiment: &Experiment,
) -> Result<(), Problem> {
    let is_percentage = panel.relative || panel.form == Form::Cdf;
    let measure = if is_percentage {
        Measure::Share
    } else {
        experiment.metric(panel.series[0].metric).measure
    };
    let value = |node: &_| amount::value(node, measure);
    for name in ["y_min", "y_max"] {
        if let Some(node) = settings.get(name) {
            panel.reach.push(value(node)?);
        }
    }
    if let Some(node) = settings.get("y_range") {
        if !panel.reach.is_empty() {
            return Err(node.problem("`y_range` sets both ends; remove `y_min` and `y_max`"));
        }
        panel.y_range = Some(amount::range(node, panel.y_log, value)?);
    }
    if let Some(node) = settings.get("y_unit") {
        panel.y_unit = Some(amount::unit(node, measure)?);
    }
    Ok(())
}

pub(super) fn read_key_scale(
    panel: &mut PanelSpec,
    settings: PanelSettings,
    kind: Kind,
) -> Result<(), EntryProblem> {
    let no_scale = "needs a key whose values are all numbers";
    if panel.x_log
        && panel.x.numbers.is_none()
        && let Some(node) = settings.get("x_log")
    {
        return Err(misfit(&node.span, format!("a logarithmic axis {no_scale}")));
    }
    let Some(node) = settings.get("x_range") else { return Ok(()) };
    let Some(numbers) = &panel.x.numbers else {
        return Err(misfit(
            &node.span,
            format!("`x_range` {no_scale}; choose values with `where`"),
        ));
    };
    let (low, high) =
        amount::range(node, panel.x_log, |end| amount::of_key(end, kind, &panel.x.unit))?;
    let first = numbers[0];
    let last = numbers[numbers.len() - 1];
    if high < first || low > last {
        let [first, last] = [first, last].map(|end| panel.x.unit.after(&plain(end)));
        let message = format!(
            "this range holds none of the values, which run from {first} to {last}; write its ends with their unit"
        );
        return Err(misfit(&node.span, message));
    }
    panel.x_range = Some((low, high));
    Ok(())
}

pub(super) fn read_time_scale(
    panel: &mut PanelSpec,
    settings: PanelSettings,
    selections: &[Selection],
) -> Result<(), EntryProblem> {
    let experiment = selections[0].experiment;
    let mut points = selections.iter().flat_map(|selection| &selection.points);
    if points.any(|&id| experiment.point(id).scenario.window.is_none()) {
        let span = &settings.require("x", "")?.span;
        return Err(misfit(
            span,
            "a figure over time needs windows; add for example time.window = \"100 s\"",
        ));
    }
    let unit = match settings.get("x_unit") {
        Some(node) => Unit::named(node, Kind::Duration)?,
        None => Unit::new("s", 1.0),
    };
    if let Some(node) = settings.get("x_range") {
        panel.x_range = Some(amount::range(node, panel.x_log, |end| {
            amount::of_key(end, Kind::Duration, &unit)
        })?);
    }
    let usual = selections[0].labels.or("time", "Simulated time");
    panel.x = KeyAxis::titled(unit.title(settings.text("x_label")?.unwrap_or(&usual)), unit);
    Ok(())
}

/// For a scatter, and for a distribution, whose x is the latency.
pub(super) fn read_metric_scale(
    panel: &mut PanelSpec,
    settings: PanelSettings,
    experiment: &Experiment,
    labels: &Labels,
) -> Result<(), EntryProblem> {
    let mut measure = Measure::Seconds;
    if panel.form == Form::Scatter {
        let metric = experiment.metric_at(settings.require("x", "\"bytes\"")?)?;
        let usual = labels.metric(experiment.metric(metric));
        panel.x.title = settings.text("x_label")?.map_or(usual, str::to_owned);
        panel.x_metric = Some(metric);
        measure = experiment.metric(metric).measure;
        let has_order =
            experiment.require_better(&[metric, panel.series[0].metric], settings.span());
        panel.front = match settings.get("front") {
            None => has_order.is_ok(),
            given => switch(given)?,
        };
        if panel.front {
            has_order?;
        }
    }
    // Beside a distribution, the figure's `x_unit` is that of its other panels' key.
    let unit =
        if panel.form == Form::Cdf { settings.get_own("x_unit") } else { settings.get("x_unit") };
    if let Some(node) = unit {
        panel.x_unit = Some(amount::unit(node, measure)?);
    }
    if let Some(node) = settings.get("x_range") {
        panel.x_range = Some(amount::range(node, panel.x_log, |end| amount::value(end, measure))?);
    }
    Ok(())
}
