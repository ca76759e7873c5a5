//! Warnings about results that are easy to misread.

use super::significance::{Tails, significant, tails};
use super::{Results, interval};
use crate::experiment::presentation::{PointId, Test};
use crate::sim::Metric;

/// Drift matters above this fraction of the metric's mean.
const MATERIAL_DRIFT: f64 = 0.05;
const LARGE_SHARE_WITHOUT_PATH: f64 = 0.2;

pub fn caveats(results: &Results) -> Vec<String> {
    let hits = drift(results, Metric::HitRatio, Metric::HitRatioDrift, 0.01);
    let latency = drift(results, Metric::Latency, Metric::LatencyDrift, 0.0);
    [identical_seeds(results), hits, latency, unreachable(results)].into_iter().flatten().collect()
}

/// "at 3 of 28 points", and the worst of them in words with its figure.
fn extent(results: &Results, found: &[(PointId, f64)]) -> Option<(String, String, f64)> {
    let &(id, worst) = found.iter().rev().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let experiment = results.experiment;
    let point = experiment.name_point(id, &experiment.landmarks(id.sweep));
    let place = format!(
        "sweep {}{}{point}",
        experiment.sweeps[id.sweep].name,
        if point.is_empty() { "" } else { ": " }
    );
    Some((format!("at {} of {} points", found.len(), results.points().count()), place, worst))
}

fn drift(results: &Results, metric: Metric, drift: Metric, least: f64) -> Option<String> {
    let values =
        |id| results.sample(id, drift).into_iter().map(|(_, value)| value).collect::<Vec<_>>();
    let p: Vec<_> = results
        .points()
        .map(|id| {
            tails(Test::T, &values(id)).filter(|_| !results.is_one_run(id)).map(Tails::two_sided)
        })
        .collect();
    let material = |id: PointId| {
        let (change, level) = (interval(&values(id))?.mean, results.estimate(id, &[metric])?.mean);
        (level > 0.0 && change.abs() > least.max(MATERIAL_DRIFT * level))
            .then(|| (id, change / level))
    };
    let drifting = results.points().zip(significant(&p)).filter(|(_, significant)| *significant);
    let found: Vec<_> = drifting.filter_map(|(id, _)| material(id)).collect();
    let (count, place, worst) = extent(results, &found)?;
    Some(format!(
        "{} still drifts after the warm-up {count}, by up to {:+.0} % from the first half of the measured time \
         to the second ({place}); lengthen time.warmup, unless cold caches are meant",
        metric.name(),
        100.0 * worst
    ))
}

fn identical_seeds(results: &Results) -> Option<String> {
    let alike = results.points().filter(|&id| results.is_one_run(id));
    let found: Vec<_> = alike.map(|id| (id, results.at(id).len() as f64)).collect();
    let (count, place, seeds) = extent(results, &found)?;
    Some(format!(
        "all {seeds} seeds give the same run {count} ({place}), so they are one observation, with no \
         interval and no p; every seed reads the same files, and `{{seed}}` in a path is not filled in, \
         so let a model draw the movement or the requests"
    ))
}

fn unreachable(results: &Results) -> Option<String> {
    let share = |id| Some((id, results.estimate(id, &[Metric::NoPathRatio])?.mean));
    let found: Vec<_> = results
        .points()
        .filter_map(share)
        .filter(|(_, share)| *share > LARGE_SHARE_WITHOUT_PATH)
        .collect();
    let (count, place, worst) = extent(results, &found)?;
    Some(format!(
        "many requests had no path to the item's owner {count}, up to {:.0} % of them ({place}); \
         latency and hops cover answered requests only, so read accessibility beside them",
        100.0 * worst
    ))
}
