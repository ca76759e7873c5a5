//! What every caption adds to its author's words: what the values and their error bars are, and n.

use super::data::{PanelData, Series};
use crate::report::presentation::figure::{Form, Intervals};

pub(super) fn method(panels: &[PanelData]) -> String {
    let has = |form: Form| panels.iter().any(|panel| panel.spec.form == form);
    let own = panels.iter().flat_map(|panel| &panel.series).filter(|series| !series.is_overlay);
    let counts: Vec<usize> =
        own.flat_map(|series| &series.data).filter_map(|datum| Some(datum.y?.n)).collect();
    let (Some(&fewest), Some(&most)) = (counts.iter().min(), counts.iter().max()) else {
        return String::new();
    };
    let seeds = crate::report::numbers::seeds(fewest, most);
    let mut baselines: Vec<&str> =
        panels.iter().filter_map(|panel| panel.spec.baseline.as_deref()).collect();
    let paired = baselines.len();
    baselines.dedup();
    let from = baselines.join(" and from ");
    let values = match paired {
        0 => "Means".to_owned(),
        _ if paired == panels.len() => format!("Mean differences from {from}, paired by seed,"),
        _ => format!("Means, and mean differences from {from} paired by seed,"),
    };
    let shows = |intervals: Intervals| {
        panels.iter().any(|panel| {
            panel.spec.intervals == intervals
                && !matches!(panel.spec.form, Form::Cdf | Form::Heatmap)
        })
    };
    let mut sentences = vec![match (shows(Intervals::Bars), shows(Intervals::Band)) {
        _ if most == 1 => "Single runs (n = 1), so there are no intervals.".to_owned(),
        (true, true) => {
            format!("{values} over {seeds}; error bars and bands are 95 % Student-t intervals.")
        }
        (true, false) => format!("{values} over {seeds}; error bars are 95 % Student-t intervals."),
        (false, true) => format!("{values} over {seeds}; bands are 95 % Student-t intervals."),
        (false, false) => format!("{values} over {seeds}; intervals are not shown."),
    }];
    if has(Form::Stacked) && most > 1 {
        sentences.push("The interval of a stack is that of its sum.".to_owned());
    }
    if has(Form::Time) {
        sentences.push("Each window of time is drawn at its start.".to_owned());
    }
    for (panel, letter) in panels.iter().zip('a'..='z') {
        let place = if panels.len() > 1 { format!(" of ({letter})") } else { String::new() };
        for series in panel.series.iter().filter(|series| has_no_height(panel, series)) {
            sentences.push(format!("The bars{place} for {} are all 0.", series.name.label));
        }
        let on_front =
            panel.series.iter().filter(|series| series.data.iter().any(|datum| datum.is_on_front));
        let names =
            on_front.map(|series| series.name.label.as_str()).collect::<Vec<_>>().join("; ");
        if !names.is_empty() {
            sentences.push(format!("On the Pareto front{place}, where no other mean is better in one metric and as good in the other: {names}."));
        }
    }
    if panels.iter().any(|panel| panel.spec.x_range.or(panel.spec.y_range).is_some()) {
        sentences.push("Values beyond the axes are cut off.".to_owned());
    }
    for panel in panels {
        let overlays = panel.spec.overlays.iter().map(|overlay| overlay.name.label.as_str());
        let overlays = overlays.collect::<Vec<_>>().join("; ");
        let from_outside =
            (!overlays.is_empty()).then(|| format!("Not from these runs: {overlays}."));
        for note in panel.spec.notes.iter().chain(&from_outside) {
            if !sentences.contains(note) {
                sentences.push(note.clone());
            }
        }
    }
    sentences.join(" ")
}

/// Such a series has an entry in the legend, and nothing to see in the plot.
fn has_no_height(panel: &PanelData, series: &Series) -> bool {
    matches!(panel.spec.form, Form::Bars | Form::Stacked)
        && !series.name.label.is_empty()
        && series.data.iter().all(|datum| datum.y.is_some_and(|y| y.value == 0.0))
}
