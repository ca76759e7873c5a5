//! Figures that mathematics gives: Che's hit ratios, the waypoint speed, the degree, an interval.

use super::case;
use super::finding::{Finding, Margin, Pair, Quantity, Reference};
use crate::analysis::interval;
use crate::error::Error;
use crate::sim::Metric;
use crate::testing::Network;
use std::f64::consts::{LN_10, PI};

/// The area and the range of the default scenario, in metres.
pub(super) const WIDTH: f64 = 1500.0;
pub(super) const HEIGHT: f64 = 500.0;
pub(super) const RANGE: f64 = 100.0;

pub(super) fn all() -> Result<Vec<Finding>, Error> {
    let mut findings = Vec::new();
    for slots in (20..=140).step_by(20) {
        let ours = lru_hit_ratio(slots)?;
        let pair =
            Pair::new(Quantity::HitRatio, che(slots.into()), ours, Margin::Difference(0.005));
        findings.push(Finding::new(
            Reference::ClosedForm,
            format!("Che, {slots} items"),
            vec![pair],
        ));
    }
    findings.push(near("waypoint speed at the start, m/s", 9.0 / LN_10, first_speed("waypoint")));
    findings.push(near("degree of uniform nodes", uniform_degree(), static_degree()?));
    // With two degrees of freedom, Student's quantile is elementary.
    let theirs = 0.95 * (2.0 / (1.0 - 0.95 * 0.95) / 3.0f64).sqrt();
    let ours = interval(&[1.0, 2.0, 3.0]).and_then(|estimate| estimate.half_width);
    let case = "95 % half-width of 1, 2, 3";
    findings.push(Finding::of_closed_form(case, theirs, ours.unwrap_or(f64::NAN), Margin::Exact));
    Ok(findings)
}

/// A figure that must lie within 2 % of its closed form.
pub(super) fn near(case: &str, theirs: f64, ours: f64) -> Finding {
    Finding::of_closed_form(case, theirs, ours, Margin::Share(0.02))
}

/// One LRU cache, where 80 % of the requests are for 200 of 1000 items.
fn che(slots: f64) -> f64 {
    let hot = |age: f64| 1.0 - libm::exp(-0.8 / 200.0 * age);
    let cold = |age: f64| 1.0 - libm::exp(-0.2 / 800.0 * age);
    // Bisection for the age at which the cached shares of both kinds fill the cache.
    let mut young = 0.0;
    let mut old = 1e6;
    while old - young > 1e-6 {
        let age = (young + old) / 2.0;
        if 200.0 * hot(age) + 800.0 * cold(age) < slots {
            young = age;
        } else {
            old = age;
        }
    }
    0.8 * hot(old) + 0.2 * cold(old)
}

fn lru_hit_ratio(slots: u32) -> Result<f64, Error> {
    let network = Network::generated()
        .set("data.owners", "server")
        .set("data.size", "1000 B")
        .set("mobility.model", "static")
        .set("network.range", "2 km")
        .set("time.warmup", "2000 s")
        .set("cache.size", format!("{slots} items"));
    Ok(case::run(&network, "simple", 3)?.mean(Metric::HitRatio))
}

/// The mean over the first second, at 1 to 10 m/s with no pause.
pub(super) fn first_speed(model: &str) -> f64 {
    let network = Network::generated()
        .set("mobility.model", model)
        .set("network.nodes", 50_000)
        .set("mobility.pause", 0)
        .set("time.duration", 1);
    let paths = network.prepare_plain().1.paths().paths;
    let mut metres = 0.0;
    for path in &paths {
        for (from, to) in path.iter().zip(&path[1..]) {
            let share = (to.time.min(1.0) - from.time.max(0.0)) / (to.time - from.time);
            metres += libm::hypot(to.x - from.x, to.y - from.y) * share.max(0.0);
        }
    }
    metres / paths.len() as f64
}

/// 99 others, times the chance that two points of 1500 m by 500 m lie within 100 m.
fn uniform_degree() -> f64 {
    let area = WIDTH * HEIGHT;
    let squared = RANGE * RANGE;
    let overlap = PI * area - 4.0 / 3.0 * (WIDTH + HEIGHT) * RANGE + squared / 2.0;
    99.0 * squared * overlap / (area * area)
}

fn static_degree() -> Result<f64, Error> {
    let network = Network::generated().set("mobility.model", "static").set("time.duration", 1);
    Ok(case::run(&network, "none", 400)?.mean(Metric::Degree))
}
