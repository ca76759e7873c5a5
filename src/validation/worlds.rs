//! Closed forms for shadowing, for waiting on random meetings, and for the speeds of the other models.

use super::case;
use super::closed_forms::{HEIGHT, RANGE, WIDTH, first_speed, near};
use super::finding::{Finding, Margin, Pair, Quantity, Reference};
use crate::error::Error;
use crate::scenario::TraceOptions;
use crate::sim::Metric;
use crate::testing::Network;
use crate::world::{Purpose, Stream};
use hopsweep_traces::trace::TraceFile;
use std::f64::consts::{LN_10, SQRT_2};

pub(super) fn all() -> Result<Vec<Finding>, Error> {
    let mut findings = vec![
        near("Manhattan speed at the start, m/s", 9.0 / LN_10, first_speed("manhattan")),
        near("Gauss-Markov speed at the start, m/s", 5.5, first_speed("gauss-markov")),
    ];
    for (deviation, exponent) in [(4.0, 2.0), (8.0, 3.0)] {
        let network = Network::generated()
            .set("mobility.model", "static")
            .set("time.duration", 1)
            .set("network.shadowing", deviation)
            .set("network.path_loss", exponent);
        let ours = case::run(&network, "none", 400)?.mean(Metric::Degree);
        let case = format!("degree under shadowing of {deviation} dB, exponent {exponent}");
        findings.push(near(&case, shadowed_degree(deviation, exponent), ours));
    }
    let case = "waiting up to 100 s for meetings 100 s apart";
    findings.push(Finding::new(Reference::ClosedForm, case, meetings()?));
    Ok(findings)
}

/// 99 others, times the chance of a link over all offsets between two points of 1500 m by 500 m.
fn shadowed_degree(deviation: f64, exponent: f64) -> f64 {
    let step = 2.0;
    let mut chance = 0.0;
    for column in 0..(WIDTH / step) as u32 {
        for row in 0..(HEIGHT / step) as u32 {
            let across = step * (f64::from(column) + 0.5);
            let up = step * (f64::from(row) + 0.5);
            let density =
                4.0 * (WIDTH - across) * (HEIGHT - up) / (WIDTH * HEIGHT * WIDTH * HEIGHT);
            let loss = 10.0 * exponent * libm::log10(libm::hypot(across, up) / RANGE);
            chance += density * step * step * libm::erfc(loss / deviation / SQRT_2) / 2.0;
        }
    }
    99.0 * chance
}

/// Each of 20 nodes meets the server at Poisson times, for an instant.
fn meetings() -> Result<Vec<Pair>, Error> {
    let gap = 100.0;
    let timeout = 100.0;
    let duration = 100_000.0;
    let mut random = Stream::new(1, Purpose::Movement, 0);
    let mut text = "a,b,start,end\n".to_owned();
    for node in 1..=20 {
        let mut time = 0.0;
        while time < duration + timeout {
            time += random.exponential(gap);
            text += &format!("0,{node},{time},{time}\n");
        }
    }
    let network = Network::generated()
        .following(TraceFile::parse(&text, TraceOptions::default()).map_err(Error::input)?)
        .set("time.duration", duration)
        .set("time.tick", "0.2 s")
        .set("data.owners", "server")
        .set("data.size", "100 B")
        .set("requests.rate", 0.02)
        .set("requests.timeout", timeout)
        .set("requests.no_path", "wait");
    let run = case::run(&network, "none", 1)?;
    let answered = 1.0 - libm::exp(-timeout / gap);
    let wait = gap - timeout * (1.0 - answered) / answered;
    Ok(vec![
        Pair::new(
            Quantity::Accessibility,
            answered,
            run.mean(Metric::Accessibility),
            Margin::Difference(0.01),
        ),
        Pair::new(Quantity::Latency, wait, run.mean(Metric::Latency), Margin::Share(0.02)),
    ])
}
