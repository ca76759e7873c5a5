//! The metric `age`, against closed forms for Poisson requests and updates.

use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::observer::Metric;

fn age(network: ScenarioBuilder, scheme: &str) -> Option<f64> {
    let schemes = hopsweep_schemes::built_in();
    let (entry, _) = schemes.iter().find(|(entry, _)| entry.name == scheme).unwrap();
    let (scenario, world) = network.prepare(entry).unwrap();
    entry.run(&scenario, &world).get(Metric::Age)
}

/// One client asks once a second for one item, which changes every 5 s.
fn changing() -> ScenarioBuilder {
    ScenarioBuilder::drawn("0 1")
        .set("data.items", 1)
        .set("requests.rate", 1)
        .set("data.update_interval", 5)
        .set("time.duration", 100_000)
}

#[test]
fn the_owners_version_is_one_mean_interval_old() {
    let age = age(changing(), "none").unwrap();
    assert!((age - 5.0).abs() < 0.25, "{age}");
}

#[test]
fn a_ttl_adds_the_time_that_the_copy_has_been_cached() {
    // Each fetch is followed by 20 hits on average, which come 10 s after it on average.
    let network = changing().set("consistency.mode", "ttl").set("consistency.ttl", 20);
    let age = age(network, "simple").unwrap();
    assert!((age - (5.0 + 20.0 * 10.0 / 21.0)).abs() < 0.3, "{age}");
}

#[test]
fn first_versions_are_as_old_as_later_ones() {
    let network = changing().set("data.items", 10_000).set("data.update_interval", 100_000);
    let network = network.set("requests.popularity", "uniform").set("time.duration", 5000);
    let age = age(network, "none").unwrap();
    assert!((age - 100_000.0).abs() < 7000.0, "{age}");
}

#[test]
fn items_that_never_change_have_no_age() {
    assert_eq!(age(ScenarioBuilder::drawn("0 1").request(1.0, 1, 7), "none"), None);
}
