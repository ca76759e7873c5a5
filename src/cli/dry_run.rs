//! What `--dry-run` prints.

use crate::Error;
use crate::experiment::Experiment;
use crate::problem::counted;
use crate::scenario::Value;
use crate::sweep::Session;
use std::collections::HashSet;

pub(super) fn describe(session: &mut Session) -> Result<String, Error> {
    let (needed, stored) = session.count()?;
    let experiment = session.plan.experiment;
    let mut lines = vec![format!("{} -> {}", experiment.source.label(), session.folder.display())];
    lines.extend(experiment.inputs.iter().map(|line| format!("  read {line}")));
    for (at, sweep) in experiment.sweeps.iter().enumerate() {
        let points = sweep.points.len();
        let fewest = sweep.seeds.min as usize;
        let most = sweep.seeds.max as usize;
        lines.push(format!(
            "  sweep {}: {} x {} = {}",
            sweep.name,
            counted(points, "point"),
            counted_range(fewest, most, "seed"),
            counted_range(points * fewest, points * most, "run")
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

fn counted_range(fewest: usize, most: usize, noun: &str) -> String {
    if fewest < most { format!("{fewest} to {most} {noun}s") } else { counted(most, noun) }
}

fn axis(experiment: &Experiment, sweep: usize, index: usize) -> String {
    let column = &experiment.columns[index];
    let unit = experiment.unit(sweep, index);
    let mut seen = HashSet::new();
    let mut words = Vec::new();
    for point in &experiment.sweeps[sweep].points {
        let value = &point.values[index];
        if *value != Value::Unset && seen.insert(column.write(value)) {
            words.push(match value {
                Value::Switch(on) => on.to_string(),
                _ => unit.show(value),
            });
        }
    }
    if words.len() > 24 {
        let hidden = words.len() - 6;
        words.splice(5..5 + hidden, [format!("({hidden} more)")]);
    }
    format!("{} = {}", column.name, words.join(", "))
}
