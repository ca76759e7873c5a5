//! How often the 95 % interval covers the mean, in samples drawn from many runs of a small network.

use super::case;
use super::finding::{Finding, Margin};
use crate::analysis::{interval, stopping::next_round};
use crate::error::Error;
use crate::experiment::Precision;
use crate::sim::Metric;
use crate::testing::Network;
use crate::world::{Purpose, Stream};

const RUNS: u64 = 2000;
const SAMPLES: usize = 4000;

/// How many runs a sample has.
#[derive(Clone, Copy)]
enum SeedRule {
    Fixed(u64),
    /// From five, until a precision of 5 % or this `seeds.max`.
    UpTo(u64),
}

impl SeedRule {
    /// The size to which the sample grows next; `None` if it is complete.
    fn next_size(self, sample: &[f64], metric: Metric) -> Option<u64> {
        let size = sample.len() as u64;
        let goal = Precision { metric, half_width: 0.05 };
        match self {
            Self::Fixed(count) if size == 0 => Some(count),
            Self::Fixed(_) => None,
            Self::UpTo(_) if size == 0 => Some(5),
            Self::UpTo(max) if size == max || goal.is_settled_by(sample) => None,
            Self::UpTo(max) => Some(next_round(size).min(max)),
        }
    }
}

pub(super) fn all() -> Result<Vec<Finding>, Error> {
    let runs = case::run(&network(), "lce", RUNS)?;
    let cases = [
        (Metric::HitRatio, SeedRule::Fixed(10)),
        (Metric::HitRatio, SeedRule::UpTo(200)),
        (Metric::Accessibility, SeedRule::Fixed(100)),
        (Metric::Accessibility, SeedRule::UpTo(200)),
        (Metric::LatencyAll, SeedRule::Fixed(100)),
        (Metric::LatencyAll, SeedRule::UpTo(200)),
    ];
    let mut findings = Vec::new();
    for (metric, seeds) in cases {
        let ours = percent_covered(&runs.values(metric), metric, seeds);
        let seeds = match seeds {
            SeedRule::Fixed(count) => format!("{count} seeds"),
            SeedRule::UpTo(_) => "a precision of 5 %".to_owned(),
        };
        let case = format!("% of intervals of {} that cover its mean, with {seeds}", metric.name());
        findings.push(Finding::of_closed_form(case, 95.0, ours, Margin::Difference(2.5)));
    }
    Ok(findings)
}

/// In a few of its worlds the server is cut off, which skews accessibility.
fn network() -> Network {
    Network::generated()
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
        .set("cache.size", "5 kB")
}

fn percent_covered(runs: &[f64], metric: Metric, seeds: SeedRule) -> f64 {
    let mean = runs.iter().sum::<f64>() / runs.len() as f64;
    let mut random = Stream::new(1, Purpose::Movement, 0);
    let mut covered = 0;
    for _ in 0..SAMPLES {
        let mut sample = Vec::new();
        while let Some(size) = seeds.next_size(&sample, metric) {
            while sample.len() < size as usize {
                sample.push(runs[(random.unit() * runs.len() as f64) as usize]);
            }
        }
        if let Some(estimate) = interval(&sample)
            && let Some(half_width) = estimate.half_width
            && (estimate.mean - mean).abs() <= half_width
        {
            covered += 1;
        }
    }
    100.0 * (f64::from(covered) / SAMPLES as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_the_coverage_with_few_seeds() {
        let runs = case::run(&network(), "lce", RUNS).unwrap();
        let rows = [
            ("5", SeedRule::Fixed(5)),
            ("10", SeedRule::Fixed(10)),
            ("a precision of 5 %, at most 20", SeedRule::UpTo(20)),
            ("a precision of 5 %, at most 60", SeedRule::UpTo(60)),
        ];
        let table = rows.map(|(name, seeds)| {
            let [accessibility, latency] = [Metric::Accessibility, Metric::LatencyAll]
                .map(|metric| percent_covered(&runs.values(metric), metric, seeds));
            format!("| {name} | {accessibility:.0} % | {latency:.0} % |\n")
        });
        let manual = include_str!("../../docs/statistics.md").replace('\r', "");
        assert!(manual.contains(&table.concat()), "{}", table.concat());
    }
}
