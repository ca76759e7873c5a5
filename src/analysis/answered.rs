//! Warns where a metric is compared between points that answer different shares of their requests.

use super::Results;
use crate::experiment::presentation::PointId;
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

/// The warning for a metric whose two sides answer these shares, if they need one.
pub fn unequal_share(metric: Metric, (low, high): (f64, f64)) -> Option<String> {
    let bias = bias(metric).filter(|_| high - low > MATERIAL_GAP)?;
    Some(format!(
        "the two sides answer {:.0} % and {:.0} % of the requests where they differ most, and {} {bias}",
        100.0 * low,
        100.0 * high,
        metric.name()
    ))
}

/// Of the widest gap within any group of points that are compared with each other.
pub fn unequal_shares(
    results: &Results,
    metrics: &[Metric],
    groups: &[Vec<PointId>],
) -> Option<String> {
    let metric = metrics.iter().copied().find(|&metric| bias(metric).is_some())?;
    let mut widest = (0.0, 0.0);
    for group in groups {
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        for share in group.iter().filter_map(|&id| results.estimate(id, &[Metric::Accessibility])) {
            (low, high) = (low.min(share.mean), high.max(share.mean));
        }
        if high - low > widest.1 - widest.0 {
            widest = (low, high);
        }
    }
    unequal_share(metric, widest)
}
