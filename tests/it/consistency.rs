//! The consistency modes, against closed forms for Poisson requests and updates.

use crate::schemes::{ITEM, NONE, REQUEST, answer, asking, assert_latency, total};
use hopsweep::Outcome::*;
use hopsweep::testing::{Network, Played};

/// One client asks once a second for one item, which changes every 50 s.
fn changing(mode: &str) -> Played {
    let network = Network::drawn("0 1")
        .set("data.items", 1)
        .set("requests.rate", 1)
        .set("data.update_interval", 50);
    let network = network
        .set("consistency.mode", mode)
        .set("consistency.ttl", 20)
        .set("consistency.poll_interval", 20);
    network.set("time.duration", 100_000).run_built_in("simple")
}

/// The mean, over a copy's 20 s, of the chance that an update has come.
fn stale_within_20_s() -> f64 {
    1.0 - 50.0 / 20.0 * (1.0 - (-20.0_f64 / 50.0).exp())
}

#[test]
fn ttl_gives_the_hits_and_staleness_of_a_renewal_process() {
    let played = changing("ttl");
    assert!((played.metric("hit_ratio") - 20.0 / 21.0).abs() < 0.002);
    assert!((played.metric("stale_ratio") - stale_within_20_s() * 20.0 / 21.0).abs() < 0.012);
}

#[test]
fn poll_bounds_staleness_and_refetches_only_after_a_change() {
    let played = changing("poll");
    assert!((played.metric("stale_ratio") - stale_within_20_s()).abs() < 0.012);
    let changed_between_polls = 1.0 - (-20.0_f64 / 50.0).exp();
    assert!(
        (played.metric("source_answers") / (100_000.0 / 20.0) - changed_between_polls).abs()
            < 0.025
    );
}

#[test]
fn invalidate_and_validate_miss_once_for_each_update() {
    for mode in ["invalidate", "validate"] {
        let played = changing(mode);
        assert!((played.metric("hit_ratio") - 50.0 / 51.0).abs() < 0.002, "{mode}");
        assert!(played.metric("stale_ratio") < 0.0002, "{mode}");
    }
    assert!(changing("none").metric("stale_ratio") > 0.99);
}

#[test]
fn validate_asks_the_owner_before_each_answer() {
    let played = asking(
        Network::drawn("0 1 2").set("consistency.mode", "validate"),
        1.0,
        &[(1, 7), (1, 7), (2, 7)],
    )
    .run_built_in("lce");
    assert_eq!(played.outcomes(), [Source, Local, Path]);
    assert_latency(&played, 1, 2.0 * REQUEST);
    assert_latency(&played, 2, 3.0 * REQUEST + ITEM);
}

#[test]
fn a_copy_of_a_copy_expires_with_it() {
    let network = Network::drawn("0 1 2").set("consistency.mode", "ttl").set("consistency.ttl", 10);
    let played = network
        .request(1.0, 1, 7)
        .request(9.0, 2, 7)
        .request(10.9, 2, 7)
        .request(11.1, 2, 7)
        .run_built_in("lce");
    assert_eq!(played.outcomes(), [Source, Path, Local, Source]);
    assert_eq!(answer(&played, 3), (Source, 0, 2));
}

#[test]
fn adaptive_ttl_is_a_multiple_of_the_age_up_to_its_bound() {
    // One fetch of each item, and a second request 10 s later. That hits when factor × age > 10 s,
    // and ages are exponential with a mean of 100 s.
    let network = Network::drawn("0 1")
        .set("data.items", 4000)
        .set("cache.size", "4000 items")
        .set("data.update_interval", 100);
    let network =
        (0..4000).fold(network.set("consistency.mode", "adaptive-ttl"), |network, item| {
            network.request(f64::from(item) * 0.02, 1, item).request(
                f64::from(item) * 0.02 + 10.01,
                1,
                item,
            )
        });
    for factor in [0.1, 0.5] {
        let hits = network
            .clone()
            .set("consistency.ttl_factor", factor)
            .run_built_in("simple")
            .metric("local_hits");
        assert!(
            (hits / 4000.0 - (-10.0_f64 / factor / 100.0).exp()).abs() < 0.025,
            "{hits} at {factor}"
        );
    }
    assert_eq!(network.set("consistency.ttl", 9).run_built_in("simple").metric("local_hits"), 0.0);
}

/// The Group Caching paper's third listing. Node 2 has no copy, and must forward all the same.
#[test]
fn an_invalidation_is_forwarded_once_by_all_and_drops_older_copies() {
    let network = Network::drawn("0 1 2\n4 5 3")
        .set("data.items", 1)
        .set("consistency.mode", "invalidate")
        .set("data.update_interval", 5);
    let played = network.clone().request(1.0, 3, 0).run_built_in("simple");
    assert_eq!(played.holders(0), NONE);
    // A lone server sends one message for each update.
    let updates = total(
        &Network::drawn("0 . 1")
            .set("data.items", 1)
            .set("consistency.mode", "invalidate")
            .set("data.update_interval", 5)
            .request(1.0, 1, 0)
            .run_built_in("none"),
        "messages",
    );
    assert!(updates > 10.0);
    assert_eq!(total(&played, "messages"), 6.0 * updates + 6.0);
}

#[test]
fn an_owner_that_was_away_invalidates_when_it_returns() {
    // One of two nodes is away from 50 to 90 s, and the item is sure to change meanwhile.
    let network = Network::drawn("0 1")
        .set("data.owners", "spread")
        .set("data.items", 1)
        .set("consistency.mode", "invalidate");
    let network = network
        .set("churn.nodes", 1)
        .set("churn.interval", 50)
        .set("churn.downtime", 40)
        .set("data.update_interval", 5);
    for seed in 1..=8 {
        let played = network
            .clone()
            .seed(seed)
            .request(49.9, 1, 0)
            .request(90.1, 1, 0)
            .run_built_in("simple");
        assert_eq!(played.outcomes(), [Source, Source]);
    }
}
