//! How often the 95 % interval covers the mean, in samples drawn from many runs of a small network.

use super::finding::{Finding, Margin, Pair, Quantity, Source};
use super::trial;
use crate::analysis::{interval, stopping::next_round};
use crate::error::Error;
use crate::experiment::Precision;
use crate::sim::Metric;
use crate::testing::Network;
use crate::world::{Purpose, Stream};

const RUNS: u64 = 2000;
const SAMPLES: usize = 4000;
/// `seeds.min` and `seeds.max` under a precision.
const SEEDS: (u64, u64) = (5, 200);

pub(super) fn all() -> Result<Vec<Finding>, Error> {
    // In a few of its worlds the server is cut off, which skews accessibility.
    let network = Network::generated()
        .set("time.duration", 60)
        .set("time.warmup", 20)
        .set("network.nodes", 10)
        .set("network.width", 500)
        .set("network.height", 300)
        .set("network.range", 150)
        .set("data.items", 40)
        .set("data.size", "1 kB")
        .set("data.owners", "server")
        .set("requests.rate", 0.5)
        .set("requests.popularity", "zipf")
        .set("cache.size", "5 kB");
    let runs = trial::run(&network, "lce", RUNS)?;
    let mut findings = Vec::new();
    for (metric, seeds) in [
        (Metric::HitRatio, Some(10)),
        (Metric::HitRatio, None),
        (Metric::Accessibility, Some(100)),
        (Metric::Accessibility, None),
    ] {
        let goal = Precision { metric, half_width: 0.05 };
        let ours = 100.0
            * coverage(&runs.values(metric), |sample| match seeds {
                Some(seeds) => Some(seeds).filter(|_| sample.is_empty()),
                None if sample.is_empty() => Some(SEEDS.0),
                None if goal.is_settled_by(sample) || sample.len() as u64 == SEEDS.1 => None,
                None => Some(next_round(sample.len() as u64).min(SEEDS.1)),
            });
        let seeds = seeds.map_or("a precision of 5 %".to_owned(), |count| format!("{count} seeds"));
        let case = format!("% of intervals of {} that cover its mean, with {seeds}", metric.name());
        let pair = Pair::new(Quantity::Other, 95.0, ours, Margin::Difference(2.5));
        findings.push(Finding::new(Source::ClosedForm, case, vec![pair]));
    }
    Ok(findings)
}

/// `next` gives the size to which a sample grows, until it is complete.
fn coverage(runs: &[f64], next: impl Fn(&[f64]) -> Option<u64>) -> f64 {
    let mean = runs.iter().sum::<f64>() / runs.len() as f64;
    let mut random = Stream::new(1, Purpose::Movement, 0);
    let covers = |_: &usize| {
        let mut sample = Vec::new();
        while let Some(size) = next(&sample) {
            sample
                .resize_with(size as usize, || runs[(random.unit() * runs.len() as f64) as usize]);
        }
        interval(&sample).is_some_and(|found| Some((found.mean - mean).abs()) <= found.half_width)
    };
    (0..SAMPLES).filter(covers).count() as f64 / SAMPLES as f64
}
