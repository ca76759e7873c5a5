//! Generated worlds: streets, drift, interests, shifts, lifetimes and shadowing.

use crate::workspace::Workspace;
use hopsweep::testing::Network;
use std::collections::BTreeSet;

/// Where each leg of `movement.tcl` ends.
fn destinations(settings: &str) -> Vec<(f64, f64)> {
    let here = Workspace::with(&format!(
        "time.duration = 2000\nscheme.name = 'none'\nrequests.rate = 0.001\nnetwork = {{ width = 400, height = 200 }}\n{settings}"
    ));
    here.ok("inspect e.toml --strict");
    let end = |line: &str| {
        let mut numbers = line.split_once("setdest ")?.1.split(' ').map(|word| word.parse().ok());
        numbers.next()?.zip(numbers.next()?)
    };
    here.read("results/e/movement.tcl").lines().filter_map(end).collect()
}

#[test]
fn manhattan_nodes_keep_to_the_streets_and_use_all_of_them_alike() {
    let ends = destinations("mobility = { model = 'manhattan', turns = 0.2 }");
    let is_street = |at: f64| (at / 100.0 - (at / 100.0).round()).abs() < 1e-9;
    assert!(ends.iter().all(|&(x, y)| is_street(x) || is_street(y)));
    // Of the 44 one-way streets, 12 lead to the three inner crossings.
    let inner = ends.iter().filter(|&&(x, y)| (50.0..350.0).contains(&x) && y == 100.0).count();
    assert!(
        (inner as f64 / ends.len() as f64 - 12.0 / 44.0).abs() < 0.02,
        "{inner} of {}",
        ends.len()
    );
}

#[test]
fn gauss_markov_nodes_fill_the_area_evenly() {
    let ends = destinations("mobility.model = 'gauss-markov'");
    assert!(ends.iter().all(|(x, y)| (0.0..=400.0).contains(x) && (0.0..=200.0).contains(y)));
    let middle =
        ends.iter().filter(|(x, y)| (100.0..300.0).contains(x) && (50.0..150.0).contains(y));
    assert!((middle.count() as f64 / ends.len() as f64 - 0.25).abs() < 0.02);
}

/// Every request is for the item of the first rank.
fn one_favourite(network: Network) -> Network {
    network
        .set("data.items", 100_000)
        .set("requests.hot_items", 1e-5)
        .set("requests.hot_share", 1)
        .set("requests.rate", 2)
        .set("time.duration", 100)
}

fn favourites(network: &Network) -> usize {
    BTreeSet::from_iter(network.run_built_in("none").endings.iter().map(|ending| ending.item)).len()
}

#[test]
fn each_node_group_or_place_has_its_own_favourite() {
    let network = one_favourite(Network::generated())
        .set("network.nodes", 200)
        .set("mobility.model", "static")
        .set("mobility.group_size", 50);
    for (interests, count) in [("shared", 1), ("group", 4), ("place", 10)] {
        assert_eq!(favourites(&network.clone().set("requests.interests", interests)), count);
    }
    let by_node = network.set("network.nodes", 20).set("requests.interests", "node");
    assert_eq!(favourites(&by_node), 20);
    let endings = by_node.set("requests.similarity", 0.3).run_built_in("none").endings;
    let shared = endings.iter().filter(|ending| ending.item == 0).count();
    assert!((shared as f64 / endings.len() as f64 - 0.3).abs() < 0.03);
}

#[test]
fn a_node_takes_up_the_interests_of_the_place_that_it_moves_to() {
    let network = one_favourite(Network::drawn("0 1")).set("requests.interests", "place");
    assert_eq!(favourites(&network.jump(50.0, 1, (1.0, 0.0))), 2);
}

#[test]
fn the_favourite_changes_with_each_whole_shift() {
    let network = one_favourite(Network::drawn("0 1")).set("requests.shift_interval", 25);
    assert_eq!(favourites(&network.set("requests.shift_share", 1)), 4);
}

#[test]
fn lifetimes_are_uniform_between_the_two_keys() {
    let mut network = Network::drawn("0 1")
        .set("data.items", 1000)
        .set("cache.size", "1000 items")
        .set("time.duration", 400);
    network = network
        .set("consistency.mode", "ttl")
        .set("consistency.ttl", 100)
        .set("consistency.ttl_max", 300);
    for (age, alive) in [(99.0, 1.0), (150.0, 0.75), (250.0, 0.25), (301.0, 0.0)] {
        let mut twice = network.clone();
        for item in 0..1000 {
            let time = f64::from(item) * 0.05;
            twice = twice.request(time, 1, item).request(time + age, 1, item);
        }
        assert!(
            (twice.run_built_in("simple").metric("local_hits") / 1000.0 - alive).abs() < 0.04,
            "{age}"
        );
    }
}

#[test]
fn shadowing_changes_as_nodes_move_and_only_then() {
    // At 1.585 times the range, 6 dB are missing at the exponent 3, and Q(1) is 0.159.
    let pair = Network::at(&[(0.0, 0.0), (158.5, 0.0)])
        .set("network.shadowing", "6 dB")
        .set("time.duration", 5000);
    let degree = |network: &Network| network.run_built_in("none").metric("degree");
    assert!([0.0, 1.0].contains(&degree(&pair)));
    let mut convoy = pair;
    for second in (1..5000).map(f64::from) {
        convoy =
            convoy.jump(second, 0, (0.0, 20.0 * second)).jump(second, 1, (158.5, 20.0 * second));
    }
    assert!((degree(&convoy) - 0.159).abs() < 0.02, "{}", degree(&convoy));
}
