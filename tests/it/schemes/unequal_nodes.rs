//! The schemes among stations, nodes without a cache, wires, and nodes that come and go.

use super::{NONE, answer, asking, scheme_names, total};
use crate::workspace::Workspace;
use hopsweep::Outcome;
use hopsweep::testing::Network;

/// Only these nodes have a cache.
fn caches_at(network: Network, nodes: &str) -> Network {
    network.set("cache.size", 0).set("class.c.nodes", nodes).set("class.c.cache.size", "10 items")
}

/// The server is node 4, behind the wire of the station 3, which the chain 0 1 2 follows.
fn behind_a_wire() -> Network {
    Network::at(&[(80.0, 0.0), (160.0, 0.0), (240.0, 0.0)])
        .set("data.owners", "spread")
        .set("class.a.at", "0 0")
        .set("class.a.backhaul", "5 ms")
        .set("class.b.at", "0 0")
        .set("class.b.range", 0)
        .set("class.b.backhaul", "5 ms")
        .set("class.b.owns", true)
}

#[test]
fn a_node_without_a_cache_places_the_item_at_a_member() {
    let network = asking(caches_at(Network::drawn("0 1 2\n. . 3"), "3"), 10.0, &[(2, 0), (2, 0)]);
    for scheme in ["group", "neighbor-group"] {
        assert_eq!(answer(&network.run_built_in(scheme), 1), (Outcome::Adjacent, 3, 1), "{scheme}");
    }
}

#[test]
fn lcd_leaves_its_copy_at_the_first_node_with_a_cache() {
    let network = asking(caches_at(Network::drawn("0 1 2 3"), "2 3"), 1.0, &[(3, 7); 3]);
    assert_eq!(
        network.run_built_in("lcd").outcomes(),
        [Outcome::Source, Outcome::Path, Outcome::Local]
    );
}

#[test]
fn no_relay_redirects_to_a_requester_without_a_cache() {
    let network = Network::drawn("0 1 2 3 4\n. . . 5 .").set("cache.size", 0);
    let played = asking(network, 1.0, &[(4, 0), (5, 0)]).run_built_in("cache-path");
    assert_eq!(total(&played, "messages"), 16.0);
}

#[test]
fn evicted_copies_go_only_to_nodes_with_a_cache() {
    for seed in 1..=6 {
        let network =
            caches_at(Network::drawn("0 1 2\n. 3 ."), "1 3").set("class.c.cache.size", "1 item");
        let played = asking(network.seed(seed), 5.0, &[(1, 0), (1, 1)])
            .set("scheme.neighbor.idle_after", 50)
            .run_built_in("neighbor");
        assert_eq!(played.holders(0), [3]);
    }
}

#[test]
fn dcg_fills_a_station_with_what_its_cacheless_group_asks_for() {
    let places = [(10.0, 50.0), (100.0, 50.0), (190.0, 50.0), (280.0, 50.0), (235.0, 120.0)];
    let network = caches_at(Network::at(&places), "4").set("scheme.hara.method", "dcg");
    let network = asking(network.set("scheme.hara.period", 50), 1.0, &[(3, 0), (2, 0)]);
    assert_eq!(
        answer(&network.request(90.0, 3, 0).run_built_in("hara"), 2),
        (Outcome::Adjacent, 4, 1)
    );
}

#[test]
fn the_tree_of_hop_grows_over_a_wire() {
    let holders = |hc: u32| {
        behind_a_wire().set("scheme.hop.hc", hc).request(5.0, 2, 0).run_built_in("hop").holders(0)
    };
    assert_eq!(holders(1), NONE);
    assert_eq!(holders(4), [0, 1, 3]);
}

#[test]
fn a_flooded_plan_crosses_a_wire() {
    // Only wires reach the nodes 2 and 3. The server is two hops from each.
    let network = Network::at(&[(0.0, 0.0), (80.0, 0.0), (1080.0, 0.0), (2000.0, 0.0)])
        .set("class.w.nodes", "1 2 3")
        .set("class.w.backhaul", "5 ms")
        .set("scheme.hara.method", "saf")
        .set("scheme.hara.period", 20);
    let played = network.request(1.0, 3, 0).request(35.0, 2, 0).run_built_in("hara");
    assert_eq!(answer(&played, 1), (Outcome::Adjacent, 3, 1));
}

#[test]
fn coacs_replaces_the_directories_that_leave() {
    // A vehicle enters each second and stays for a minute.
    let road = (0..400).map(|id| format!("{id},{id},0,10\n{},{id},1200,10\n", id + 60));
    let here = Workspace::with(
        "seeds = 1\ntime = { duration = 400, warmup = 300 }\nscheme.name = 'coacs'\nnetwork.range = 150
         mobility = { file = 'road.csv', presence = 'traced' }\ndata.items = 100\ncache.size = '10 items'
         class.rsu = { at = [[600, 15]], owns = true }",
    );
    here.write("road.csv", format!("time,id,x,y\n{}", road.collect::<String>()));
    here.ok("run e.toml");
    assert!(here.rows("results/e/runs.csv")[0]["adjacent_hit_ratio"].parse::<f64>().unwrap() > 0.1);
}

#[test]
fn caches_that_a_scheme_leaves_empty_draw_a_warning_that_is_true() {
    let mut warned = 0;
    for scheme in scheme_names().into_iter().filter(|&name| name != "none") {
        let settings = [
            ("time.duration", "300 s"),
            ("network.nodes", "12"),
            ("network.width", "400 m"),
            ("network.height", "200 m"),
            ("data.owners", "server"),
            ("data.items", "30"),
            ("cache.size", "3 items"),
            ("requests.idle", "60 s"),
            ("class.rsu.count", "1"),
            ("class.rsu.place", "center"),
            ("class.rsu.cache.size", "4 items"),
        ];
        let network = settings
            .iter()
            .fold(Network::generated(), |network, (key, value)| network.set(key, value));
        let file = settings.map(|(key, value)| format!("{key} = '{value}'\n")).concat();
        let call =
            Workspace::with(&format!("{file}scheme.name = '{scheme}'")).ok("run e.toml --dry-run");
        let is_warned = call
            .stderr
            .contains(&format!("class.rsu.cache.size: these caches stay empty under {scheme},"));
        assert_eq!(network.run_built_in(scheme).cached(12).is_empty(), is_warned, "{scheme}");
        warned += usize::from(is_warned);
    }
    assert!(warned >= 10);
}

#[test]
fn a_cache_that_no_item_fits_is_no_cache() {
    let network = Network::generated()
        .set("time.duration", 200)
        .set("network.nodes", 12)
        .set("network.width", 400)
        .set("network.height", 200)
        .set("churn.nodes", 2)
        .set("data.owners", "server")
        .set("data.items", 30)
        .set("requests.idle", 60)
        .set("cache.size", "2 items")
        .set("class.small.share", 0.5);
    for scheme in scheme_names() {
        let [none, tiny] = ["0 B", "100 B"].map(|size| {
            let played = network.clone().set("class.small.cache.size", size).run_built_in(scheme);
            (played.metric("bytes"), played.endings)
        });
        assert!(none == tiny, "{scheme}");
    }
}

#[test]
fn a_class_that_inherits_its_cache_size_is_warned_of_too() {
    let here = Workspace::with("scheme.name = 'simple'\nclass.rsu = { count = 2, place = 'grid' }");
    here.ok("run e.toml --dry-run").says("class.rsu.cache.size: these caches stay empty");
    here.ok("run e.toml --dry-run --strict --set class.rsu.cache.size=0");
}

#[test]
fn hara_warns_of_a_period_longer_than_the_run() {
    Workspace::with("scheme.name = 'hara'\ntime.duration = 200")
        .ok("run e.toml --dry-run")
        .says("hara: the run ends before the first allocation");
}
