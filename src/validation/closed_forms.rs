//! Figures that mathematics gives: Che's hit ratios, the waypoint speed, the degree, an interval.

use super::finding::{Finding, Margin, Pair, Quantity, Source};
use super::trial;
use crate::analysis::interval;
use crate::error::Error;
use crate::sim::Metric;
use crate::testing::Network;
use std::f64::consts::{LN_10, PI};

pub(super) fn all() -> Result<Vec<Finding>, Error> {
    let finding = |case: &str, pair| Finding::new(Source::ClosedForm, case, vec![pair]);
    let other = |theirs, ours, margin| Pair::new(Quantity::Other, theirs, ours, margin);
    let mut findings = Vec::new();
    for slots in (20..=140).step_by(20) {
        let (theirs, ours) = (che(slots.into()), lru_hit_ratio(slots)?);
        let pair = Pair::new(Quantity::HitRatio, theirs, ours, Margin::Difference(0.005));
        findings.push(finding(&format!("Che, {slots} items"), pair));
    }
    let speed = other(9.0 / LN_10, first_speed("waypoint"), Margin::Share(0.02));
    findings.push(finding("waypoint speed at the start, m/s", speed));
    let degree = other(uniform_degree(), static_degree()?, Margin::Share(0.02));
    findings.push(finding("degree of uniform nodes", degree));
    // With two degrees of freedom, Student's quantile is elementary.
    let theirs = 0.95 * (2.0 / (1.0 - 0.95 * 0.95) / 3.0f64).sqrt();
    let ours = interval(&[1.0, 2.0, 3.0]).and_then(|estimate| estimate.half_width);
    let half_width = other(theirs, ours.unwrap_or(f64::NAN), Margin::Exact);
    findings.push(finding("95 % half-width of 1, 2, 3", half_width));
    Ok(findings)
}

/// One LRU cache, where 80 % of the requests are for 200 of 1000 items.
fn che(slots: f64) -> f64 {
    let classes = [(200.0, 0.8), (800.0, 0.2)];
    let cached = |(items, share): (f64, f64), age: f64| 1.0 - libm::exp(-share / items * age);
    let (mut young, mut old) = (0.0, 1e6);
    while old - young > 1e-6 {
        let age = (young + old) / 2.0;
        let filled: f64 = classes.iter().map(|&class| class.0 * cached(class, age)).sum();
        *(if filled < slots { &mut young } else { &mut old }) = age;
    }
    classes.iter().map(|&class| class.1 * cached(class, old)).sum()
}

fn lru_hit_ratio(slots: u32) -> Result<f64, Error> {
    let network = Network::generated()
        .set("data.owners", "server")
        .set("data.size", "1000 B")
        .set("mobility.model", "static")
        .set("network.range", "2 km")
        .set("time.warmup", "2000 s")
        .set("cache.size", format!("{slots} items"));
    Ok(trial::run(&network, "simple", 3)?.mean(Metric::HitRatio))
}

/// The mean over the first second, at 1 to 10 m/s with no pause.
pub(super) fn first_speed(model: &str) -> f64 {
    let network = Network::generated()
        .set("mobility.model", model)
        .set("network.nodes", 50_000)
        .set("mobility.pause", 0)
        .set("time.duration", 1);
    let paths = network.prepare_plain().1.paths().paths;
    let speeds = paths.iter().flat_map(|path| path.windows(2)).map(|leg| {
        let (from, to) = (leg[0], leg[1]);
        let share = (to.time.min(1.0) - from.time.max(0.0)) / (to.time - from.time);
        libm::hypot(to.x - from.x, to.y - from.y) * share.max(0.0)
    });
    speeds.sum::<f64>() / paths.len() as f64
}

/// 99 others, times the chance that two points of 1500 m by 500 m lie within 100 m.
fn uniform_degree() -> f64 {
    let (width, height, range) = (1500.0, 500.0, 100.0);
    let (area, squared) = (width * height, range * range);
    let overlap = PI * area - 4.0 / 3.0 * (width + height) * range + squared / 2.0;
    99.0 * squared * overlap / (area * area)
}

fn static_degree() -> Result<f64, Error> {
    let network = Network::generated().set("mobility.model", "static").set("time.duration", 1);
    Ok(trial::run(&network, "none", 400)?.mean(Metric::Degree))
}
