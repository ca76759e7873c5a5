//! Finds the points at which a scheme does better than the bound, which it should not.

use super::results::Results;
use super::significance::significant;
use crate::experiment::claims::Operand;
use crate::experiment::{Experiment, MetricId, Point, PointId};
use crate::schemes::bound;
use crate::sim::Metric;
use std::collections::BTreeMap;

/// Hops are left out: a scheme that fails on far items has fewer by right.
const CAPPED: [Metric; 4] =
    [Metric::HitRatio, Metric::GroupHitRatio, Metric::LocalHitRatio, Metric::Accessibility];
/// Half a point.
const MATERIAL_EXCESS: f64 = 0.005;

/// By point, the metric in which it passes the bound most, and by how much.
pub(super) fn excesses(results: &Results) -> BTreeMap<PointId, (Metric, f64)> {
    let mut cases = Vec::new();
    let mut pairs = Vec::new();
    for (id, bound) in with_their_bounds(results.experiment) {
        for metric in CAPPED {
            cases.push((id, metric));
            pairs.push((id, MetricId::from(metric), Operand::Measured(bound, metric.into())));
        }
    }
    let mut worst = BTreeMap::new();
    if pairs.is_empty() {
        return worst;
    }
    let paired = results.paired(&pairs);
    let p = Vec::from_iter(paired.iter().map(|paired| paired.p(results.experiment.test)));
    for (at, is_significant) in significant(&p).into_iter().enumerate() {
        let (id, metric) = cases[at];
        let to_beat = worst.get(&id).map_or(MATERIAL_EXCESS, |&(_, excess)| excess);
        if let Some(excess) = paired[at].difference()
            && is_significant
            && excess.mean > to_beat
        {
            worst.insert(id, (metric, excess.mean));
        }
    }
    worst
}

/// Each scheme's point with the bound of its sweep that has the same world and cache sizes.
fn with_their_bounds(experiment: &Experiment) -> Vec<(PointId, PointId)> {
    let mut pairs = Vec::new();
    for sweep in 0..experiment.sweeps.len() {
        let mut bounds = BTreeMap::new();
        for id in experiment.points_of(sweep).filter(|&id| experiment.is_bound(id)) {
            bounds.entry(read_by_bound(experiment.point(id))).or_insert(id);
        }
        if bounds.is_empty() {
            continue;
        }
        for id in experiment.points_of(sweep).filter(|&id| !experiment.is_bound(id)) {
            if let Some(&bound) = bounds.get(&read_by_bound(experiment.point(id))) {
                pairs.push((id, bound));
            }
        }
    }
    pairs
}

fn read_by_bound(point: &Point) -> Vec<u8> {
    let parameters = bound::parameters(&point.scenario);
    let mut bytes = serde_json::to_vec(&parameters).expect("parameters are plain data");
    // The last file is the preload's, if there is one.
    for file in point.inputs.files.iter().rev().skip(point.scenario.placement.has_file.into()) {
        bytes.extend(file.content_digest);
    }
    bytes
}
