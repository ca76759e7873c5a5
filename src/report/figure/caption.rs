//! What every caption adds to its author's words: what the values and their error bars are, and n.

use super::data::{PanelData, Series};
use crate::report::numbers::seeds;
use crate::report::presentation::figure::{Form, Intervals};

pub(super) fn method(panels: &[PanelData]) -> String {
    let Some((fewest, most)) = seed_counts(panels) else { return String::new() };
    let mut sentences = Vec::new();
    if most == 1 {
        sentences.push("Single runs (n = 1), so there are no intervals.".to_owned());
    } else {
        sentences.push(format!(
            "{} over {}; {}.",
            values(panels),
            seeds(fewest, most),
            intervals(panels)
        ));
    }
    let has = |form: Form| panels.iter().any(|panel| panel.spec.form == form);
    if has(Form::Stacked) && most > 1 {
        sentences.push("The interval of a stack is that of its sum.".to_owned());
    }
    if has(Form::Time) {
        sentences.push("Each window of time is drawn at its start.".to_owned());
    }
    for (panel, letter) in panels.iter().zip('a'..='z') {
        let place = if panels.len() > 1 { format!(" of ({letter})") } else { String::new() };
        sentences.extend(on_series(panel, &place));
    }
    if panels.iter().any(|panel| panel.spec.x_range.or(panel.spec.y_range).is_some()) {
        sentences.push("Values beyond the axes are cut off.".to_owned());
    }
    for note in panels.iter().flat_map(notes) {
        if !sentences.contains(&note) {
            sentences.push(note);
        }
    }
    sentences.join(" ")
}

/// The fewest and the most behind a value of these runs.
fn seed_counts(panels: &[PanelData]) -> Option<(usize, usize)> {
    let mut counts = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if !series.is_overlay {
            counts.extend(series.data.iter().filter_map(|datum| Some(datum.y?.n)));
        }
    }
    Some((*counts.iter().min()?, *counts.iter().max()?))
}

fn values(panels: &[PanelData]) -> String {
    let mut baselines: Vec<&str> =
        panels.iter().filter_map(|panel| panel.spec.baseline.as_deref()).collect();
    let paired = baselines.len();
    baselines.dedup();
    let from = baselines.join(" and from ");
    if paired == 0 {
        "Means".to_owned()
    } else if paired == panels.len() {
        format!("Mean differences from {from}, paired by seed,")
    } else {
        format!("Means, and mean differences from {from} paired by seed,")
    }
}

fn intervals(panels: &[PanelData]) -> &'static str {
    let mut shown = Vec::new();
    for panel in panels {
        if !matches!(panel.spec.form, Form::Cdf | Form::Heatmap) {
            shown.push(panel.spec.intervals);
        }
    }
    match (shown.contains(&Intervals::Bars), shown.contains(&Intervals::Band)) {
        (true, true) => "error bars and bands are 95 % Student-t intervals",
        (true, false) => "error bars are 95 % Student-t intervals",
        (false, true) => "bands are 95 % Student-t intervals",
        (false, false) => "intervals are not shown",
    }
}

/// Which series have no height, and which lie on the Pareto front. `place` names the panel.
fn on_series(panel: &PanelData, place: &str) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut on_front = Vec::new();
    for series in &panel.series {
        if has_no_height(panel, series) {
            sentences.push(format!("The bars{place} for {} are all 0.", series.name.label));
        }
        if series.is_on_front() {
            on_front.push(series.name.label.as_str());
        }
    }
    let names = on_front.join("; ");
    if !names.is_empty() {
        sentences.push(format!(
            "On the Pareto front{place}, where no other mean is better in one metric and as good in \
             the other: {names}."
        ));
    }
    sentences
}

fn notes(panel: &PanelData) -> Vec<String> {
    let mut notes = panel.spec.notes.clone();
    let labels = panel.spec.overlays.iter().map(|overlay| overlay.name.label.as_str());
    let overlays = Vec::from_iter(labels).join("; ");
    if !overlays.is_empty() {
        notes.push(format!("Not from these runs: {overlays}."));
    }
    notes
}

/// Such a series has an entry in the legend, and nothing to see in the plot.
fn has_no_height(panel: &PanelData, series: &Series) -> bool {
    matches!(panel.spec.form, Form::Bars | Form::Stacked)
        && !series.name.label.is_empty()
        && series.data.iter().all(|datum| datum.y.is_some_and(|y| y.value == 0.0))
}
