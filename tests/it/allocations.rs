//! Once its pools have grown, the event loop stops allocating, and memory stays flat in simulated time.

use crate::schemes::scheme_names;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::sim::Metric;

struct Growth {
    allocations_per_message: f64,
    peak_ratio: f64,
}

/// What the second half of a run adds to the first.
fn growth(scheme: &str, settings: &str, half: u32) -> Growth {
    let common = "network.nodes=30 network.width=500 network.height=300 network.range=120 churn.nodes=2 \
        churn.interval=20 data.items=60 data.size=2kB cache.size=6items requests.rate=0.5";
    let mut network = ScenarioBuilder::generated();
    for pair in common.split_whitespace().chain(settings.split_whitespace()) {
        let (key, value) = pair.split_once('=').unwrap();
        network = network.set(key, value);
    }
    let schemes = hopsweep_schemes::built_in();
    let (entry, _) = schemes.iter().find(|(entry, _)| entry.name == scheme).unwrap();
    let [(short, few), (long, many)] = [half, 2 * half].map(|duration| {
        let (scenario, world) =
            network.clone().set("time.duration", duration).prepare(entry).unwrap();
        let mut messages = 0.0;
        let allocations = allocation_counter::measure(|| {
            let values = entry.run(&scenario, &world).values;
            messages = values[Metric::Messages as usize] * values[Metric::Requests as usize];
        });
        (allocations, messages)
    });
    assert!(many - few > 10_000.0, "{scheme} {settings}: only {few} and {many} messages");
    Growth {
        allocations_per_message: (long.count_total as f64 - short.count_total as f64)
            / (many - few),
        peak_ratio: long.bytes_max as f64 / short.bytes_max as f64,
    }
}

#[test]
fn the_steady_event_loop_does_not_allocate() {
    // Some pools are still growing to their largest need, in a large network and under AODV for longer.
    let cases = [
        ("", 1000, 0.003),
        ("consistency.mode=ttl consistency.ttl=40", 1000, 0.003),
        ("consistency.mode=invalidate data.update_interval=100", 1000, 0.003),
        ("requests.no_path=wait", 1000, 0.005),
        ("network.shadowing=4dB", 1000, 0.003),
        ("network.nodes=520 network.width=2000 network.height=1300 requests.rate=0.1", 100, 0.015),
        ("network.link=csma network.routing=aodv requests.rate=0.1", 1000, 0.005),
        ("network.link=csma network.routing=dsdv requests.rate=0.1", 1000, 0.015),
    ];
    for (settings, half, most) in cases {
        for scheme in ["simple", "zone", "group"] {
            let allocations = growth(scheme, settings, half).allocations_per_message;
            assert!(allocations < most, "{scheme} {settings}: {allocations} a message");
        }
    }
}

#[test]
fn no_scheme_needs_more_memory_for_a_longer_run() {
    for scheme in scheme_names() {
        let ratio = growth(scheme, "data.owners=server", 1000).peak_ratio;
        assert!(ratio < 1.05, "{scheme}: {ratio} times the memory");
    }
}
