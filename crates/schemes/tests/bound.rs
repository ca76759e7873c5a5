//! The bound against closed forms, and against every scheme.

use hopsweep_sim::bound;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::scenario::TraceOptions;
use hopsweep_sim::sim::{Metric, Metrics, WINDOW_METRICS};
use hopsweep_sim::world::{Purpose, Stream};
use hopsweep_traces::trace::TraceFile;
use rayon::prelude::*;

const RATIOS: [Metric; 4] =
    [Metric::LocalHitRatio, Metric::GroupHitRatio, Metric::HitRatio, Metric::Accessibility];

fn bound_of(network: &ScenarioBuilder) -> Metrics {
    let entry = bound::entry();
    let (scenario, world) = network.prepare(&entry).unwrap();
    entry.check(&scenario).unwrap();
    entry.run(&scenario, &world)
}

/// 100 equally likely items on node 0, and 10 in a cache.
fn uniform(drawing: &str) -> ScenarioBuilder {
    ScenarioBuilder::drawn(drawing).set("requests.popularity", "uniform")
}

/// The four ratios, and the hops.
#[track_caller]
fn assert_bound(network: &ScenarioBuilder, expected: [f64; 5], margin: f64) {
    let metrics = bound_of(network);
    for (metric, expected) in RATIOS.into_iter().chain([Metric::Hops]).zip(expected) {
        let found = metrics.get(metric).unwrap();
        assert!((found - expected).abs() < margin, "{metric:?} is {found}, not {expected}");
    }
    assert_eq!(metrics.values.iter().filter(|value| !value.is_nan()).count(), 5);
}

#[test]
fn on_a_line_each_hop_adds_one_cache_until_the_server() {
    // Node 1: 0.9 × 1 hop. Node 2: 0.2 × 1 + 0.7 × 2. Node 3: 0.1 × 1 + 0.1 × 2 + 0.7 × 3.
    let hops = (0.9 + 1.6 + 2.4) / 3.0;
    assert_bound(&uniform("0 1 2 3"), [0.1, 0.7 / 3.0, 0.3, 1.0, hops], 1e-9);
}

#[test]
fn an_island_has_only_its_caches_and_what_it_owns() {
    let network = uniform("0 1 . 2 3").set("cache.size", "10900 B");
    assert_bound(&network, [0.1, 0.5 / 3.0, 0.5 / 3.0, 1.4 / 3.0, 1.1 / 1.4], 1e-9);
    // A node has 25 items and 10 copies, and so has its neighbour.
    assert_bound(&network.set("data.owners", "spread"), [0.1, 0.2, 0.2, 0.7, 0.5], 1e-9);
}

#[test]
fn a_nodes_own_items_are_no_hits() {
    let network = uniform("0 1").set("data.owners", "spread").set("cache.size", "100 items");
    assert_bound(&network, [0.5, 0.5, 0.5, 1.0, 0.0], 1e-9);
}

#[test]
fn a_wire_is_a_hop_but_makes_no_group() {
    let network = uniform("0 . 1 . 2 3")
        .set("class.stations.nodes", "1 2")
        .set("class.stations.backhaul", "1 ms")
        .set("class.stations.cache.size", "30 items")
        .set("class.stations.requests.rate", "0");
    assert_bound(&network, [0.1, 0.4, 0.7, 0.7, (0.3 + 2.0 * 0.3) / 0.7], 1e-9);
}

#[test]
fn items_of_unequal_size_are_taken_by_their_chance_per_byte() {
    let network = ScenarioBuilder::drawn("0 . 1")
        .set("data.owners", "spread")
        .set("data.size_max", "9000 B")
        .set("cache.size", "42 kB")
        .set("requests.popularity", "zipf")
        .set("requests.zipf_alpha", "1");
    let catalogue = network.prepare_plain().1.catalogue();
    let harmonic: f64 = (1..=100).map(|rank| 1.0 / f64::from(rank)).sum();
    let mut hits = 0.0;
    for node in 0..2 {
        let mut others = Vec::new();
        for (rank, item) in (1..).zip(&catalogue).filter(|(_, item)| item.owner != node) {
            let size = f64::from(item.size);
            others.push((1.0 / f64::from(rank) / harmonic / size, size));
        }
        others.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut room = 42_000.0_f64;
        for (per_byte, size) in others {
            hits += per_byte * size.min(room) / 2.0;
            room -= size.min(room);
        }
    }
    assert_bound(&network, [hits, hits, hits, 0.5 + hits, 0.0], 1e-9);
}

#[test]
fn a_changing_network_is_averaged_over_the_measured_time_and_over_each_window() {
    // Node 1 has the server for 20 of the 80 measured seconds.
    let network = uniform("0 1")
        .jump(40.0, 1, (500.0, 0.0))
        .set("time.warmup", "20 s")
        .set("time.window", "40 s");
    let answered = 0.25 + 0.75 * 0.1;
    assert_bound(&network, [0.1, 0.1, 0.1, answered, 0.25 * 0.9 / answered], 0.02);
    let column = WINDOW_METRICS.iter().position(|&metric| metric == Metric::Accessibility).unwrap();
    let windows = bound_of(&network).windows;
    assert_eq!(windows.len(), 3);
    for (window, expected) in windows.iter().zip([1.0, 0.1, 0.1]) {
        assert!((window[column] - expected).abs() < 0.03, "{window:?}");
    }
    let buffered = bound_of(&network.set("network.routing", "aodv"));
    assert_eq!(RATIOS.map(|metric| buffered.get(metric).is_some()), [true, false, false, false]);
}

#[test]
fn a_contact_trace_gives_the_links() {
    let table = "a,b,start,end\n0,1,0,25\n1,2,0,100\n";
    let file = TraceFile::parse(table, TraceOptions::default()).unwrap();
    let mut network = uniform("0 1 2").set("requests.rate", 20);
    network.paths.clear();
    network.file = Some((file.extent(), file.inputs()));
    // With the server, node 1 needs 0.9 hops and node 2 needs 0.1 + 0.8 × 2. Without, each needs 0.1.
    let answered = 0.25 + 0.75 * 0.2;
    let hops = (0.25 * 1.3 + 0.75 * 0.1) / answered;
    assert_bound(&network, [0.1, 0.2, 0.2, answered, hops], 0.02);
}

#[test]
fn it_is_refused_where_it_is_no_bound() {
    let plain = || ScenarioBuilder::drawn("0 1");
    for (network, fix) in [
        (plain().request(1.0, 1, 0), "requests.file"),
        (plain().set("data.frames", 2), "data.frames"),
        (plain().set("requests.no_path", "wait"), "requests.no_path"),
        (plain().set("requests.retries", 1), "requests.retries"),
    ] {
        let (scenario, _) = network.prepare(&bound::entry()).unwrap();
        assert!(bound::entry().check(&scenario).unwrap_err().to_string().contains(fix));
    }
}

fn random_network(seed: u64) -> ScenarioBuilder {
    let choices: [(&str, &[&str]); 10] = [
        ("network.width", &["250", "500", "900"]),
        ("mobility.model", &["static", "waypoint"]),
        ("data.owners", &["spread", "server"]),
        ("data.size_max", &["1000 B", "3000 B"]),
        ("cache.size", &["0", "2 items", "8 items"]),
        ("cache.policy", &["lru", "lfu"]),
        ("requests.popularity", &["hot", "zipf", "uniform"]),
        ("requests.interests", &["shared", "node", "place"]),
        ("churn.nodes", &["0", "2"]),
        ("behaviour.lazy", &["0", "0", "0.2"]),
    ];
    let mut random = Stream::new(seed, Purpose::Scheme, 0);
    let mut network = ScenarioBuilder::generated()
        .seed(seed)
        .set("network.nodes", 16)
        .set("network.height", 200)
        .set("data.items", 60)
        .set("data.size", "1000 B")
        .set("requests.rate", 0.5)
        .set("time.duration", 600)
        .set("time.warmup", 100);
    for (key, values) in choices {
        network = network.set(key, values[random.below(values.len() as u32) as usize]);
    }
    network
}

/// Adds a server without a radio, and four stations, all wired.
fn with_stations(network: ScenarioBuilder, range: &str) -> ScenarioBuilder {
    network
        .set("class.server.count", 1)
        .set("class.server.place", "center")
        .set("class.server.owns", true)
        .set("class.server.range", 0)
        .set("class.server.backhaul", "20 ms")
        .set("class.stations.count", 4)
        .set("class.stations.place", "grid")
        .set("class.stations.range", range)
        .set("class.stations.backhaul", "2 ms")
        .set("class.stations.cache.size", "8 items")
}

fn preloaded(network: ScenarioBuilder, preload: &str) -> ScenarioBuilder {
    network.set("cache.policy", "fixed").set("cache.preload", preload)
}

/// `noise` is that of a ratio. Returns the names of the schemes that accept the network.
fn assert_no_scheme_beats_it(network: &ScenarioBuilder, noise: f64) -> Vec<String> {
    let best = bound_of(network);
    let mut names = Vec::new();
    for (scheme, _) in hopsweep_schemes::built_in() {
        let (scenario, world) = network.prepare(&scheme).unwrap();
        if scheme.check(&scenario).is_err() {
            continue;
        }
        let run = scheme.run(&scenario, &world);
        let lead = |metric| run.get(metric).unwrap() - best.get(metric).unwrap();
        let pended = run.get(Metric::PendedRatio).unwrap();
        for metric in RATIOS {
            let lead = lead(metric) - pended;
            assert!(lead < noise, "{}: {metric:?} by {lead} in {network:?}", scheme.name);
        }
        // A request that fails saves its hops, which are fewer than the nodes.
        let spared = 16.0 * ((-lead(Metric::Accessibility)).max(0.0) + pended);
        let hops = lead(Metric::Hops) + spared;
        assert!(hops > -3.75 * noise, "{}: hops by {hops} in {network:?}", scheme.name);
        names.push(scheme.name.clone());
    }
    names
}

#[test]
fn no_scheme_beats_it_beyond_noise() {
    // About four standard errors of 4000 requests and 500 samples.
    (1..=16).into_par_iter().for_each(|seed| {
        assert_no_scheme_beats_it(&random_network(seed), 0.04);
    });
}

#[test]
fn no_scheme_beats_it_with_stations_or_preloads() {
    // The longer range covers the area, so that next to no request fails and excuses hops.
    let mut worlds = Vec::new();
    for range in [None, Some("80 m"), Some("300 m")] {
        for preload in [None, Some("popular"), Some("spread"), Some("greedy")] {
            // Four times the requests halve the noise.
            let mut network = random_network(17 + worlds.len() as u64).set("requests.rate", 2);
            if let Some(range) = range {
                network = with_stations(network, range);
            }
            if let Some(preload) = preload {
                network = preloaded(network.set("cache.size", "4 items"), preload);
            }
            worlds.push(network);
        }
    }
    worlds.par_iter().for_each(|network| {
        let names = assert_no_scheme_beats_it(network, 0.02);
        assert!(names.len() > 10 && names.iter().any(|name| name == "edge"), "{names:?}");
    });
}

#[test]
fn edge_meets_it_when_the_stations_share_out_the_likeliest_items() {
    const SEEDS: u32 = 8;
    let users = ScenarioBuilder::generated()
        .set("network.nodes", 20)
        .set("network.width", 600)
        .set("network.height", 300)
        .set("data.items", 200)
        .set("data.size", "1000 B")
        .set("cache.size", 0)
        .set("requests.popularity", "zipf")
        .set("requests.rate", 4)
        .set("time.duration", 500);
    let town = preloaded(with_stations(users, "150 m"), "spread");
    let mut schemes = hopsweep_schemes::built_in().into_iter().map(|(entry, _)| entry);
    let edge = schemes.find(|entry| entry.name == "edge").unwrap();
    let mut lead = 0.0;
    for seed in 1..=SEEDS {
        let network = town.clone().seed(seed.into());
        let (scenario, world) = network.prepare(&edge).unwrap();
        let hits = edge.run(&scenario, &world).get(Metric::HitRatio).unwrap();
        assert!(hits > 0.3, "{hits}");
        lead += (hits - bound_of(&network).get(Metric::HitRatio).unwrap()) / f64::from(SEEDS);
    }
    // About four standard errors of 320 000 requests.
    assert!(lead.abs() < 0.004, "{lead}");
}
