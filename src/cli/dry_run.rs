//! What `--dry-run` prints.

use crate::{Error, experiment::Experiment};
use crate::{problem::counted, scenario::Value, sweep::Session};
use std::collections::HashSet;

pub(super) fn describe(session: &mut Session) -> Result<String, Error> {
    let (needed, stored) = session.count()?;
    let experiment = session.plan.experiment;
    let mut lines = vec![format!("{} -> {}", experiment.source.label(), session.folder.display())];
    lines.extend(experiment.inputs.iter().map(|line| format!("  read {line}")));
    for (at, sweep) in experiment.sweeps.iter().enumerate() {
        let (points, seeds) = (sweep.points.len(), &sweep.seeds);
        let range = |times: usize, thing: &str| {
            let [fewest, most] = [seeds.min, seeds.max].map(|seeds| times * seeds as usize);
            if fewest < most {
                format!("{fewest} to {most} {thing}s")
            } else {
                counted(most, thing)
            }
        };
        lines.push(format!(
            "  sweep {}: {} x {} = {}",
            sweep.name,
            counted(points, "point"),
            range(1, "seed"),
            range(points, "run")
        ));
        for &column in sweep.axes.iter().flatten() {
            lines.push(format!("    {}", axis(experiment, at, column)));
        }
    }
    let plan = &session.plan;
    let mut known = plan.keys_of(plan.own());
    for part in plan.alternatives() {
        let more = plan.keys_of(part).into_iter().filter(|&key| known.insert(key)).count();
        let name = part.experiment.alternative().name();
        lines.push(format!("  or {name}: {}", counted(more, "more run")));
    }
    let points = counted(experiment.all_points().count(), "point");
    let runs = counted(needed, "distinct run");
    let missing = needed - stored;
    lines.push(format!("  {points}, {runs}, {stored} stored, {missing} to simulate\n"));
    Ok(lines.join("\n"))
}

fn axis(experiment: &Experiment, sweep: usize, index: usize) -> String {
    let (column, unit) = (&experiment.columns[index], experiment.unit(sweep, index));
    let values = experiment.sweeps[sweep]
        .points
        .iter()
        .map(|point| &point.values[index])
        .filter(|value| **value != Value::Unset);
    let mut seen = HashSet::new();
    let mut words: Vec<String> = values
        .filter(|value| seen.insert(column.write(value)))
        .map(|value| match value {
            Value::Switch(on) => on.to_string(),
            _ => unit.show(value),
        })
        .collect();
    if words.len() > 24 {
        let hidden = words.len() - 6;
        words.splice(5..5 + hidden, [format!("({hidden} more)")]);
    }
    format!("{} = {}", column.name, words.join(", "))
}
