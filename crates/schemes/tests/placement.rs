//! Preloads and the policies that go with them, against closed forms and networks worked out on paper.

use hopsweep_sim::Entry;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::sim::{Finished, Metric};
use hopsweep_sim::world::PlacedCopy;

/// In a line of six nodes, the last is one hop from a station, two from the others and four from the server.
const STATIONS: &str = "cache.size=0 cache.policy=fixed class.stations.nodes=2,3,4 \
    class.stations.cache.size=5items class.stations.backhaul=1ms class.stations.requests.rate=0";
const ZIPF: &str =
    "requests.popularity=zipf requests.zipf_alpha=0.8 requests.rate=10 time.duration=2000";
const BUSY: &str = "network.nodes=20 network.width=400 network.height=200 time.duration=100 data.items=40 \
    data.owners=server data.size=1kB data.size_max=3kB cache.size=5items requests.popularity=zipf";

fn scheme(name: &str) -> Entry {
    let mut entries = hopsweep_schemes::built_in().into_iter().map(|(entry, _)| entry);
    entries.find(|entry| entry.name == name).unwrap()
}

fn with(network: ScenarioBuilder, settings: &str) -> ScenarioBuilder {
    let pairs = settings.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    pairs.fold(network, |network, (key, value)| network.set(key, value))
}

fn play(name: &str, network: &ScenarioBuilder) -> Finished {
    let entry = scheme(name);
    let (scenario, world) = network.prepare(&entry).unwrap();
    entry.check(&scenario).unwrap();
    entry.play(&scenario, &world, None)
}

fn held(run: &Finished, node: u32) -> Vec<u32> {
    let mut items = Vec::from_iter(run.caches.copies(node).map(|(copy, _)| copy.item));
    items.sort_unstable();
    items
}

/// Of the `top` most popular of 100 items under `ZIPF`.
fn mass(top: u32) -> f64 {
    let sum = |count: u32| (1..=count).map(|rank| f64::from(rank).powf(-0.8)).sum::<f64>();
    sum(top) / sum(100)
}

#[track_caller]
fn assert_hits(run: &Finished, expected: f64) {
    let hits = run.metrics.get(Metric::HitRatio).unwrap();
    assert!((hits - expected).abs() < 0.012, "{hits}, not {expected}");
}

/// Each node asks for these items, one a second.
fn asking(mut network: ScenarioBuilder, node: u32, items: &[u32]) -> ScenarioBuilder {
    for (second, &item) in (1..).zip(items) {
        network = network.request(second.into(), node, item);
    }
    network
}

#[test]
fn popular_hits_the_mass_of_the_top_items_and_perfect_lfu_tends_to_it() {
    let pair = with(ScenarioBuilder::drawn("0 1"), ZIPF);
    let fixed = play("simple", &with(pair.clone(), "cache.policy=fixed cache.preload=popular"));
    assert_eq!(held(&fixed, 1), Vec::from_iter(0..10));
    assert_eq!(held(&fixed, 0), [], "the owner needs no copies");
    assert_hits(&fixed, mass(10));
    let learning = with(pair, "cache.policy=perfect-lfu time.duration=4000 time.warmup=2000");
    for name in ["simple", "neighbor"] {
        assert_hits(&play(name, &learning), mass(10));
    }
}

#[test]
fn spread_over_k_stations_hits_the_mass_of_k_times_as_many() {
    let line = with(with(ScenarioBuilder::drawn("0 1 2 3 4 5"), ZIPF), STATIONS);
    let line = line.set("class.relay.nodes", 1).set("class.relay.requests.rate", 0);
    let spread = play("nearest", &line.clone().set("class.stations.cache.preload", "spread"));
    assert_eq!(held(&spread, 3), [1, 4, 7, 10, 13]);
    assert_hits(&spread, mass(15));
    assert_hits(&play("nearest", &line.set("class.stations.cache.preload", "popular")), mass(5));
}

#[test]
fn perfect_lfu_counts_what_it_does_not_hold() {
    let pair = with(ScenarioBuilder::drawn("0 1"), "cache.policy=perfect-lfu cache.size=1items");
    for (items, kept) in
        [(&[7, 7, 7, 8, 8][..], 7), (&[7, 7, 7, 8, 8, 8], 8), (&[7, 7, 8, 8, 8, 7], 7)]
    {
        assert_eq!(held(&play("simple", &asking(pair.clone(), 1, items)), 1), [kept], "{items:?}");
    }
}

#[test]
fn greedy_takes_the_copies_that_save_the_most_hops() {
    // Item 7 at node 2 saves 4 × 2 + 3 × 2 = 14 hops, more than 13 at node 3. Then item 8 at node 3 saves
    // 2 × 3 = 6, more than 3 for another 7. At node 1, only item 9 still saves a hop.
    let line = with(
        ScenarioBuilder::drawn("0 1 2 3"),
        "cache.size=1items cache.policy=fixed cache.preload=greedy",
    );
    let line = asking(asking(line, 3, &[7, 7, 7, 8, 8, 9]), 2, &[7, 7, 7, 7]);
    let run = play("nearest", &line);
    assert_eq!([1, 2, 3].map(|node| held(&run, node)), [[9], [7], [8]]);
    assert!((run.metrics.get(Metric::Hops).unwrap() - 0.5).abs() < 1e-9);
    // With item 7 at node 3 already, another at node 2 saves 4 × 1 hops, as many as item 8 does there.
    // The lower item wins the tie, and node 1 is left with item 8.
    let beside = with(line, "class.end.nodes=3 class.end.cache.preload=popular");
    let run = play("nearest", &beside);
    assert_eq!([1, 2, 3].map(|node| held(&run, node)), [[8], [7], [7]]);
}

#[test]
fn greedy_follows_each_nodes_own_interests() {
    let star =
        with(with(ScenarioBuilder::drawn("1 0 2"), ZIPF), "cache.policy=fixed time.duration=1000");
    let star = with(star, "requests.interests=node requests.similarity=0 cache.preload=greedy");
    assert_hits(&play("simple", &star), mass(10));
}

#[test]
fn a_class_has_its_own_policy_and_preload() {
    let star = with(ScenarioBuilder::drawn("1 0 2"), "cache.size=2items class.own.nodes=2");
    let star = asking(asking(star, 1, &[7, 8, 7, 9]), 2, &[7, 8, 7, 9]);
    let run = play("simple", &star.clone().set("class.own.cache.policy", "fifo"));
    assert_eq!([held(&run, 1), held(&run, 2)], [[7, 9], [8, 9]]);
    let run = play(
        "simple",
        &with(star, "cache.policy=fixed cache.preload=popular class.own.cache.preload=none"),
    );
    assert_eq!([held(&run, 1), held(&run, 2)], [vec![7, 8], vec![]]);
}

#[test]
fn every_scheme_keeps_a_fixed_preload_or_refuses_it() {
    let mut refusing = Vec::new();
    for preload in ["popular", "spread", "random", "greedy"] {
        let network = with(ScenarioBuilder::generated(), BUSY).set("cache.preload", preload);
        let network = network.set("cache.policy", "fixed");
        let plain = play("simple", &network);
        assert!((1..20).any(|node| !held(&plain, node).is_empty()));
        for (entry, _) in hopsweep_schemes::built_in() {
            let (scenario, world) = network.prepare(&entry).unwrap();
            if let Err(problem) = entry.check(&scenario) {
                assert!(problem.message.contains("would not keep to a placement"), "{problem}");
                refusing.push(entry.name);
                continue;
            }
            if entry.name == "bound" {
                continue;
            }
            let run = entry.play(&scenario, &world, None);
            for node in 0..20 {
                let expected =
                    if entry.uses(&scenario).policy { held(&plain, node) } else { Vec::new() };
                assert_eq!(held(&run, node), expected, "{preload} under {}", entry.name);
            }
        }
    }
    refusing.sort();
    refusing.dedup();
    let own_rule =
        ["benefit", "gro-coca", "hara", "naive-overhear", "overhear", "overhear-managed", "tcca"];
    assert_eq!(refusing, own_rule);
}

#[test]
fn schemes_learn_of_preloaded_copies() {
    let mut line =
        ScenarioBuilder::drawn("0 1 2 3").set("cache.policy", "fixed").request(50.0, 2, 7);
    line.preload.push(PlacedCopy { node: 3, item: 7, line: 2 });
    // With several directories, the request would meet the owner among them.
    for (name, option) in
        [("group", ""), ("nearest", ""), ("zone", ""), ("coacs", "scheme.coacs.directories=1")]
    {
        assert_eq!(
            play(name, &with(line.clone(), option)).metrics.get(Metric::HitRatio),
            Some(1.0),
            "{name}"
        );
    }
}

#[test]
fn a_node_returns_with_its_preload_and_an_expired_copy_stays_away() {
    let pair = with(ScenarioBuilder::drawn("0 1"), "cache.policy=fixed cache.preload=popular");
    let pair = pair.request(10.0, 1, 7).request(90.0, 1, 7).request(95.0, 1, 7);
    let hits =
        |settings| play("simple", &with(pair.clone(), settings)).metrics.get(Metric::LocalHits);
    assert_eq!(hits("churn.nodes=1 churn.interval=60 churn.downtime=5"), Some(3.0));
    assert_eq!(hits("consistency.mode=ttl consistency.ttl=30"), Some(1.0));
}
