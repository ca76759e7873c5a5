//! When the nodes of a movement file are there: by their samples, or by SUMO's activity file.

use super::ns2::for_each_command;
use super::track::{Sampled, not_negative};
use crate::problem::Problem;
use crate::world::ids::{ChurnEvent, NodeId};
use crate::world::reading::quoted;
use std::collections::HashMap;

/// A node is still there at the time of its last sample.
const JUST_AFTER: f64 = 1e-6;

/// For one node: the times at which it enters (true) and leaves (false). With none it is always there.
type Changes = Vec<(f64, bool)>;

pub(super) fn of_samples(sampled: &[Option<Sampled>]) -> Vec<(f64, ChurnEvent)> {
    let changes = |sampled: &Option<Sampled>| match sampled {
        Some(sampled) => vec![(sampled.first, true), (sampled.last + JUST_AFTER, false)],
        None => Vec::new(),
    };
    events(sampled.iter().map(changes).collect())
}

/// Lines such as `$ns_ at 3.0 "$g(1) start"`. `start` is the file's time at which the run starts.
pub(super) fn of_activity(
    text: &str,
    ids: &[String],
    start: f64,
) -> Result<Vec<(f64, ChurnEvent)>, Problem> {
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
        changes[node].push((not_negative(line, time, "time")? - start, action == "start"));
        Ok(())
    })?;
    if changes.iter().all(Vec::is_empty) {
        return Err(Problem::new("it starts and stops no node; name SUMO's activity file"));
    }
    Ok(events(changes))
}

fn events(changes: Vec<Changes>) -> Vec<(f64, ChurnEvent)> {
    let mut events = Vec::new();
    for (node, mut changes) in (0 as NodeId..).zip(changes) {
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
                events.push((
                    time,
                    if enters { ChurnEvent::Returns(node) } else { ChurnEvent::Leaves(node) },
                ));
                is_there = enters;
            }
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events
}
