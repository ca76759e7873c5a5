//! Warnings about results that are easy to misread.

use super::results::Results;
use super::significance::{Tails, significant, tails};
use super::{passed_bound, skew};
use crate::experiment::{MetricId, PointId, Test};
use crate::sim::Metric;
use std::collections::BTreeMap;

/// Drift matters above this fraction of the metric's mean.
const MATERIAL_DRIFT: f64 = 0.05;
const LARGE_SHARE_WITHOUT_PATH: f64 = 0.2;

/// Something that a reader of the results should know.
pub(crate) struct Warning {
    pub text: String,
    /// The same without its figures and places, so that several experiments can share one line.
    pub gist: Option<&'static str>,
}

impl Warning {
    pub(crate) fn with_gist(gist: &'static str, text: String) -> Self {
        Self { text, gist: Some(gist) }
    }
}

impl From<String> for Warning {
    fn from(text: String) -> Self {
        Self { text, gist: None }
    }
}

/// `plotted` are the metrics of the figures.
pub(crate) fn caveats(results: &Results, plotted: &[MetricId]) -> Vec<Warning> {
    let drifts = "at some points, hits or latency still drift after the warm-up";
    let found = [
        ("at some points, all seeds give the same run", identical_seeds(results)),
        (drifts, drift(results, Metric::HitRatio, Metric::HitRatioDrift, 0.01)),
        (drifts, drift(results, Metric::Latency, Metric::LatencyDrift, 0.0)),
        ("at some points, many requests have no path to the item's owner", unreachable(results)),
        ("at some points, skewed runs make the intervals too narrow", skewed(results, plotted)),
        ("at some points, a scheme can pass the bound", pended_beside_bound(results)),
        ("at some points, a scheme does better than the bound", above_bound(results)),
    ];
    found.into_iter().filter_map(|(gist, text)| Some(Warning::with_gist(gist, text?))).collect()
}

/// "at 3 of 28 points", and the worst of them in words with its figure.
fn extent(results: &Results, found: &[(PointId, f64)]) -> Option<(String, String, f64)> {
    let &(id, worst) = found.iter().rev().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let experiment = results.experiment;
    let point = experiment.name_point(id, &experiment.landmarks(id.sweep));
    let sweep = &results.experiment.sweeps[id.sweep].name;
    let place =
        if point.is_empty() { format!("sweep {sweep}") } else { format!("sweep {sweep}: {point}") };
    let count = match results.runs.points.len() {
        1 => "at the only point".to_owned(),
        all => format!("at {} of {all} points", found.len()),
    };
    Some((count, place, worst))
}

fn drift(results: &Results, metric: Metric, drift: Metric, least: f64) -> Option<String> {
    let mut p = Vec::new();
    for id in results.experiment.all_points() {
        p.push(tails(Test::T, &results.sample(id, drift)).map(Tails::two_sided));
    }
    let mut found = Vec::new();
    for (id, is_significant) in results.experiment.all_points().zip(significant(&p)) {
        if let (Some(change), Some(level)) =
            (results.estimate(id, drift), results.estimate(id, metric))
            && is_significant
            && level.mean > 0.0
            && change.mean.abs() > least.max(MATERIAL_DRIFT * level.mean)
        {
            found.push((id, change.mean / level.mean));
        }
    }
    let (count, place, worst) = extent(results, &found)?;
    Some(format!(
        "{} still drifts after the warm-up {count}, by up to {:+.0} % from the first half of the measured time \
         to the second ({place}); lengthen time.warmup, unless cold caches are meant",
        metric.name(),
        100.0 * worst
    ))
}

/// Of the metrics that the terminal, a figure or a claim shows.
fn skewed(results: &Results, plotted: &[MetricId]) -> Option<String> {
    let mut metrics: Vec<MetricId> =
        [Metric::HitRatio, Metric::Accessibility, Metric::Latency].map(MetricId::from).into();
    metrics.extend(plotted);
    metrics.extend(results.experiment.claims.iter().map(|claim| claim.metric));
    metrics.sort_by_key(|metric| metric.0);
    metrics.dedup();

    let mut cases = Vec::new();
    let mut p = Vec::new();
    for &metric in &metrics {
        for id in results.experiment.all_points() {
            cases.push((id, metric));
            p.push(skew::p_of_normal(&results.sample(id, metric)));
        }
    }
    let mut names = Vec::new();
    let mut worst = BTreeMap::<usize, f64>::new();
    for ((id, metric), is_skewed) in cases.into_iter().zip(significant(&p)) {
        if !is_skewed {
            continue;
        }
        let sample = results.sample(id, metric);
        let seeds = skew::seeds_for(skew::skewness(&sample));
        if seeds > sample.len() as f64 {
            let most = worst.entry(results.number(id)).or_default();
            *most = most.max(seeds);
            names.push(results.experiment.metric(metric).name.as_str());
        }
    }
    names.dedup();
    let found: Vec<_> = worst.into_iter().map(|(at, seeds)| (results.id(at), seeds)).collect();
    let (count, place, seeds) = extent(results, &found)?;
    Some(format!(
        "a few seeds lie far to one side in {} {count}, so the 95 % intervals there cover less than \
         they say; the worst ({place}) needs {seeds} seeds or more",
        names.join(", ")
    ))
}

fn identical_seeds(results: &Results) -> Option<String> {
    let alike = results.experiment.all_points().filter(|&id| results.is_one_run(id));
    let found: Vec<_> = alike.map(|id| (id, results.seed_count(id) as f64)).collect();
    let (count, place, seeds) = extent(results, &found)?;
    Some(format!(
        "all {seeds} seeds give the same run {count} ({place}), so they are one observation, with no \
         interval and no p; if every seed reads the same files, give each its own by `{{seed}}` in \
         their paths, or let a model draw the movement or the requests"
    ))
}

/// An answer from another request's reply counts as a hit, and takes no room in any cache.
fn pended_beside_bound(results: &Results) -> Option<String> {
    let experiment = results.experiment;
    let mut found = Vec::new();
    for sweep in 0..experiment.sweeps.len() {
        if !experiment.points_of(sweep).any(|id| experiment.is_bound(id)) {
            continue;
        }
        for id in experiment.points_of(sweep) {
            if let Some(share) = results.estimate(id, Metric::PendedRatio)
                && share.mean > 0.0
            {
                found.push((id, share.mean));
            }
        }
    }
    let (count, place, worst) = extent(results, &found)?;
    Some(format!(
        "relays answer from other requests' replies {count}, up to {:.2} % of the requests ({place}); \
         such answers need no cache, so the scheme can pass the bound by its pended_ratio",
        100.0 * worst
    ))
}

fn above_bound(results: &Results) -> Option<String> {
    let excesses = passed_bound::excesses(results);
    let found = Vec::from_iter(excesses.iter().map(|(&id, &(_, excess))| (id, excess)));
    let (count, place, worst) = extent(results, &found)?;
    let (&id, &(metric, _)) = excesses.iter().find(|(_, (_, excess))| *excess == worst)?;
    let pended = results.estimate(id, Metric::PendedRatio).map_or(0.0, |share| share.mean);
    let cause = if pended >= worst {
        "relays answer from other requests' replies, which takes no cache"
    } else if results.experiment.point(id).scenario.setting.behaviour.greedy > 0.0 {
        "it restrains greedy nodes, or holds requests until links change, as under a long `wait`"
    } else {
        "it holds requests, as under a long `wait`, so that they meet the links of later ticks"
    };
    Some(format!(
        "a scheme does significantly better than the bound {count}, by up to {:.1} points of {} \
         ({place}), so the bound does not hold for it; the likely cause is that {cause}",
        100.0 * worst,
        metric.name()
    ))
}

fn unreachable(results: &Results) -> Option<String> {
    let mut found = Vec::new();
    for id in results.experiment.all_points() {
        if let Some(share) = results.estimate(id, Metric::NoPathRatio)
            && share.mean > LARGE_SHARE_WITHOUT_PATH
        {
            found.push((id, share.mean));
        }
    }
    let (count, place, worst) = extent(results, &found)?;
    Some(format!(
        "many requests had no path to the item's owner {count}, up to {:.0} % of them ({place}); \
         latency and hops cover answered requests only, so read accessibility beside them",
        100.0 * worst
    ))
}
