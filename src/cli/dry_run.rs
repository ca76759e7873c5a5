//! What `--dry-run` prints.

use crate::experiment::{Column, Sweep};
use crate::{scenario::Value, sweep::Session};
use std::collections::HashSet;

pub(super) fn describe(session: &mut Session) -> String {
    let (needed, stored) = session.count();
    let experiment = session.plan.experiment;
    let mut lines = vec![format!("{} -> {}", experiment.source.label(), session.folder.display())];
    lines.extend(experiment.inputs.iter().map(|line| format!("  read {line}")));
    for sweep in &experiment.sweeps {
        let (points, seeds) = (sweep.points.len() as u64, &sweep.seeds);
        let range = |times: u64| match seeds.precision {
            Some(_) => format!("{} to {}", times * seeds.min, times * seeds.max),
            None => (times * seeds.min).to_string(),
        };
        lines.push(format!(
            "  sweep {}: {points} points x {} seeds = {} runs",
            sweep.name,
            range(1),
            range(points)
        ));
        for &column in sweep.axes.iter().flatten() {
            lines.push(format!("    {}", axis(sweep, column, &experiment.columns[column])));
        }
    }
    let plan = &session.plan;
    let mut known: HashSet<_> = plan.own().iter().flat_map(|point| point.keys()).collect();
    for (trial, points) in plan.of_trials() {
        let keys = points.iter().flat_map(|point| point.keys());
        let more = keys.filter(|&key| known.insert(key)).count();
        lines.push(format!("  or {}: {more} more runs", trial.alternative().name()));
    }
    let points = plan.own().len();
    let missing = needed - stored;
    lines.push(format!(
        "  {points} points, {needed} distinct runs, {stored} stored, {missing} to simulate\n"
    ));
    lines.join("\n")
}

fn axis(sweep: &Sweep, index: usize, column: &Column) -> String {
    let values = sweep
        .points
        .iter()
        .map(|point| &point.values[index])
        .filter(|value| **value != Value::Unset);
    let mut seen = HashSet::new();
    let mut words: Vec<String> = values
        .map(|value| column.key.write(value))
        .filter(|word| seen.insert(word.clone()))
        .collect();
    if words.len() > 24 {
        let hidden = words.len() - 6;
        words.splice(5..5 + hidden, [format!("({hidden} more)")]);
    }
    format!("{} = {}", column.name, words.join(", "))
}
