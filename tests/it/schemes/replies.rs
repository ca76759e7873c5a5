//! `network.reply`: one way for the replies of all schemes.

use crate::workspace::Workspace;
use hopsweep::testing::Network;
use rayon::prelude::*;

/// These send nothing of their own while no cache holds anything.
const SILENT: [&str; 11] = [
    "none",
    "simple",
    "lce",
    "lcd",
    "cache-data",
    "cache-path",
    "hybrid-cache",
    "nearest",
    "naive-overhear",
    "benefit",
    "prob-cache",
];

fn without_caches(link: &str, routing: &str, seed: u64) -> Network {
    Network::generated()
        .seed(seed)
        .set("network.nodes", 20)
        .set("network.width", 700)
        .set("network.height", 300)
        .set("network.range", 150)
        .set("network.link", link)
        .set("network.routing", routing)
        .set("time.duration", 90)
        .set("data.items", 20)
        .set("data.size", "1 kB")
        .set("requests.retries", seed % 2)
        .set("cache.size", 0)
}

#[test]
fn without_caches_and_with_one_way_for_replies_silent_schemes_give_equal_results() {
    let pairings = [
        ("ideal", "shortest"),
        ("csma", "shortest"),
        ("ideal", "aodv"),
        ("csma", "aodv"),
        ("csma", "dsdv"),
    ];
    pairings.par_iter().zip(1..6_u32).for_each(|(&(link, routing), seed)| {
        let ways = [("retrace", &SILENT[..]), ("routed", &SILENT[..10])].map(|(way, schemes)| {
            let network = without_caches(link, routing, seed.into()).set("network.reply", way);
            let run = |scheme: &str| {
                let played = network.run_built_in(scheme);
                (played.metric("messages"), played.metric("bytes"), played.endings)
            };
            let plain = run("none");
            for scheme in schemes {
                assert!(run(scheme) == plain, "{scheme} on {link} with {routing}, {way}");
            }
            plain
        });
        assert_eq!(ways[0] == ways[1], routing == "shortest", "{link} with {routing}");
    });
}

#[test]
fn mixed_ways_draw_a_warning_and_an_impossible_one_is_refused() {
    let here =
        Workspace::with("network.routing = 'aodv'\nsweep.s.scheme.name = ['lce', 'prob-cache']");
    here.call("run e.toml --dry-run --strict")
        .exits(2)
        .says("retrace the request under prob-cache, and are routed under lce; set network.reply");
    here.ok("run e.toml --dry-run --strict --set network.reply=retrace");
    here.ok("run e.toml --dry-run --strict --set network.routing=shortest");
    here.call("run e.toml --set network.reply=routed")
        .exits(2)
        .says("the relays of `prob-cache` must see");
    Workspace::with("scheme.name = 'prob-cache'\nnetwork.reply = 'routed'")
        .ok("run e.toml --dry-run")
        .says("network.reply has no effect: the replies of prob-cache must retrace");
}
