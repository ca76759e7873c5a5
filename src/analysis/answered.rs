//! Warns where a metric is compared between points that answer different shares of their requests.

use super::results::Results;
use super::runs::RunTable;
use crate::experiment::{MetricId, MetricSource, MetricSpec, PointId};
use crate::sim::Metric;

/// A smaller gap in accessibility is not worth a warning.
const MATERIAL_GAP: f64 = 0.02;

/// Why a metric favours the side that gives up, and what to read instead.
fn bias(metric: Metric) -> Option<&'static str> {
    Some(match metric {
        Metric::Latency | Metric::LatencyP50 | Metric::LatencyP95 => {
            "covers answered requests only; read latency_all or answered_in_time beside it"
        }
        Metric::Hops | Metric::TransferRatio => {
            "covers answered requests only; read accessibility beside it"
        }
        Metric::Bytes | Metric::Messages => {
            "is per request, answered or not; read bytes_per_answer beside it"
        }
        Metric::Energy => "is per request, answered or not; read energy_per_answer beside it",
        _ => return None,
    })
}

/// The first biased metric among these, or in their formulas, with its bias.
fn first_bias(all: &[MetricSpec], metrics: &[usize]) -> Option<(Metric, &'static str)> {
    let mut waiting: Vec<usize> = metrics.iter().rev().copied().collect();
    let mut seen = vec![false; all.len()];
    while let Some(at) = waiting.pop() {
        if seen[at] {
            continue;
        }
        seen[at] = true;
        match &all[at].source {
            MetricSource::Simulator(metric) => {
                if let Some(bias) = bias(*metric) {
                    return Some((*metric, bias));
                }
            }
            MetricSource::Formula(formula) => waiting.extend(formula.metrics()),
            MetricSource::Scheme(..) | MetricSource::Stored => {}
        }
    }
    None
}

/// Of the widest gap within any group of points that are compared with each other.
pub(crate) fn unequal_shares(
    runs: &RunTable,
    metrics: &[usize],
    groups: &[Vec<usize>],
) -> Option<String> {
    let (metric, bias) = first_bias(&runs.metrics, metrics)?;
    // Of the biased metrics, the bound has only this one.
    let is_compared = |point: &&usize| metric == Metric::Hops || !runs.points[**point].is_bound;
    let accessibility = runs.metric(Metric::Accessibility.name())?;
    let mut widest = (0.0, 0.0);
    for group in groups {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        let compared = group.iter().filter(is_compared);
        for share in compared.filter_map(|&point| runs.estimate(point, accessibility)) {
            low = low.min(share.mean);
            high = high.max(share.mean);
        }
        if high - low > widest.1 - widest.0 {
            widest = (low, high);
        }
    }
    (widest.1 - widest.0 > MATERIAL_GAP).then(|| {
        format!(
            "the two sides answer {:.0} % and {:.0} % of the requests where they differ most, and {} {bias}",
            100.0 * widest.0,
            100.0 * widest.1,
            metric.name()
        )
    })
}

impl Results<'_> {
    /// [`unequal_shares`], by the experiment's own names for points and metrics.
    pub(crate) fn unequal_shares(
        &self,
        metrics: &[MetricId],
        groups: &[Vec<PointId>],
    ) -> Option<String> {
        let numbers = |group: &Vec<PointId>| group.iter().map(|&id| self.number(id)).collect();
        let metrics: Vec<usize> = metrics.iter().map(|metric| metric.0).collect();
        unequal_shares(&self.runs, &metrics, &groups.iter().map(numbers).collect::<Vec<_>>())
    }
}
