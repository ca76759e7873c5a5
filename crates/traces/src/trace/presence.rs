//! When the nodes of a movement file are there: by their samples, or by SUMO's activity file.

use super::ns2::for_each_command;
use super::track::{Track, not_negative};
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::world::{ChurnEvent, NodeId};
use std::collections::HashMap;

/// A node is still there at the time of its last sample.
const JUST_AFTER: f64 = 1e-6;

/// For one node: the times at which it enters (true) and leaves (false). With none it is always there.
pub(super) type Changes = Vec<(f64, bool)>;

/// A node is away at the `steps` that do not list it, and in gaps beyond `max_gap`.
pub(super) fn of_track(
    track: &Track,
    is_traced: bool,
    steps: &[f64],
    max_gap: Option<f64>,
) -> Changes {
    let Some(sampled) = track.sampled else { return Vec::new() };
    let mut changes = Vec::new();
    for leg in track.path.windows(2) {
        let from = leg[0].time;
        let to = leg[1].time;
        let next_step = steps.get(steps.partition_point(|&step| step <= from));
        let is_unlisted = is_traced && next_step.is_some_and(|&step| step < to);
        if is_unlisted || max_gap.is_some_and(|longest| to - from > longest + JUST_AFTER) {
            changes.extend([(from + JUST_AFTER, false), (to, true)]);
        }
    }
    if is_traced {
        changes.extend([(sampled.first, true), (sampled.last + JUST_AFTER, false)]);
    }
    changes
}

/// Lines such as `$ns_ at 3.0 "$g(1) start"`.
pub(super) fn of_activity(text: &str, ids: &[String]) -> Result<Vec<Changes>, Problem> {
    let nodes: HashMap<&str, usize> = ids.iter().map(String::as_str).zip(0..).collect();
    let mut changes = vec![Changes::new(); ids.len()];
    for_each_command(text, |line, words| {
        let (time, generator, action) = match *words {
            [] => return Ok(()),
            ["$ns_" | "$ns", "at", time, generator, action @ ("start" | "stop")] => {
                (time, generator, action)
            }
            _ => {
                let expected =
                    "expected `$ns_ at t \"$g(i) start\"` or `stop`, as SUMO writes them";
                return Err(Problem::in_line(
                    line,
                    format!("{} is no activity; {expected}", quoted(&words.join(" "))),
                ));
            }
        };
        let id = generator.split(['(', ')']).nth(1).unwrap_or(generator);
        let Some(&node) = nodes.get(id) else {
            let fix = "export both files from one run";
            return Err(Problem::in_line(
                line,
                format!("the movement file has no node {}; {fix}", quoted(id)),
            ));
        };
        changes[node].push((not_negative(line, time, "time")?, action == "start"));
        Ok(())
    })?;
    if changes.iter().all(Vec::is_empty) {
        return Err(Problem::new("it starts and stops no node; name SUMO's activity file"));
    }
    Ok(changes)
}

/// For a run that starts at this time of the file.
pub(super) fn events(changes: &[Changes], start: f64) -> Vec<(f64, ChurnEvent)> {
    let mut events = Vec::new();
    for (node, changes) in (0 as NodeId..).zip(changes) {
        let mut changes =
            Vec::from_iter(changes.iter().map(|&(time, enters)| (time - start, enters)));
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let past = changes.partition_point(|&(time, _)| time <= 0.0);
        let mut is_there = match changes[..past].last() {
            Some(&(_, entered)) => entered,
            None => changes.first().is_none_or(|&(_, enters)| !enters),
        };
        if !is_there {
            events.push((0.0, ChurnEvent::Leaves(node)));
        }
        for &(time, enters) in &changes[past..] {
            if enters != is_there {
                let event =
                    if enters { ChurnEvent::Returns(node) } else { ChurnEvent::Leaves(node) };
                events.push((time, event));
                is_there = enters;
            }
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events
}
