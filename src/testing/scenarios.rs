//! The seeded random scenarios of the property suite.

use super::network::Network;
use crate::scenario::TraceOptions;
use crate::world::{Purpose, Stream};
use hopsweep_traces::trace::TraceFile;

pub(super) const SCENARIOS: u64 = (PAIRINGS.len() * POLICIES.len()) as u64;
const POLICIES: [&str; 8] = ["lru", "lfu", "fifo", "sieve", "random", "value", "sxo", "luv"];
/// The plain pairing comes twice, since most runs use it and it has code of its own.
const PAIRINGS: [(&str, &str); 7] = [
    ("ideal", "shortest"),
    ("ideal", "aodv"),
    ("ideal", "dsdv"),
    ("csma", "shortest"),
    ("csma", "aodv"),
    ("csma", "dsdv"),
    ("ideal", "shortest"),
];

pub(super) fn random_network(seed: u64) -> Network {
    const CHOICES: &[(&str, &[&str])] = &[
        ("network.nodes", &["5", "12", "25", "25", "25", "130"]),
        ("network.range", &["60 m", "100 m", "100 m"]),
        ("network.range_sd", &["0 m", "15 m"]),
        ("network.radio", &["dsss", "ofdm"]),
        ("time.tick", &["1 s", "1 s", "0.4 s", "3 s"]),
        ("time.warmup", &["0 s", "10.5 s"]),
        ("mobility.model", &["waypoint", "waypoint", "group", "static"]),
        ("mobility.max_speed", &["2 m/s", "30 m/s"]),
        ("churn.nodes", &["0", "2"]),
        ("churn.downtime", &["0.1 s", "7 s", "12 s"]),
        ("data.items", &["1", "20", "60"]),
        ("data.size_max", &["none", "9 kB"]),
        ("data.owners", &["spread", "server"]),
        ("data.frames", &["1", "1", "3"]),
        ("data.update_interval", &["none", "20 s"]),
        (
            "consistency.mode",
            &["none", "none", "ttl", "adaptive-ttl", "invalidate", "validate", "poll"],
        ),
        ("requests.rate", &["2 /s", "10 /s"]),
        ("requests.popularity", &["hot", "zipf", "uniform"]),
        ("requests.idle", &["none", "60 s"]),
        ("requests.timeout", &["0.05 s", "2 s", "10 s"]),
        ("requests.retries", &["0", "0", "2"]),
        ("behaviour.selfish", &["0", "0", "20 %"]),
        ("behaviour.lazy", &["0", "0", "20 %"]),
        ("behaviour.greedy", &["0", "20 %"]),
        ("cache.size", &["0 B", "3 kB", "4 items", "4 items", "10 items", "1 MB"]),
    ];
    const FIXED: &[(&str, &str)] = &[
        ("time.duration", "40 s"),
        ("network.width", "500 m"),
        ("network.height", "200 m"),
        ("churn.interval", "7 s"),
        ("data.size", "2 kB"),
        ("consistency.ttl", "8 s"),
        ("consistency.poll_interval", "10 s"),
        ("requests.rate_per", "network"),
    ];
    let mut random = Stream::new(seed, Purpose::Scheme, 2);
    // The two counts have no common factor, so the seeds run through all combinations.
    let (link, routing) = PAIRINGS[seed as usize % PAIRINGS.len()];
    let mut network = choose(Network::generated().seed(seed), CHOICES, &mut random)
        .set("network.link", link)
        .set("network.routing", routing)
        .set("cache.policy", POLICIES[seed as usize % POLICIES.len()]);
    for (key, value) in FIXED {
        network = network.set(key, value);
    }
    network
}

/// Sets each key to one of its values.
fn choose(mut network: Network, choices: &[(&str, &[&str])], random: &mut Stream) -> Network {
    for &(key, values) in choices {
        network = network.set(key, values[random.below(values.len() as u32) as usize]);
    }
    network
}

/// A random scenario with classes, other movement and other demand on top.
pub(super) fn varied_world(seed: u64) -> Network {
    const CHOICES: &[(&str, &[&str])] = &[
        ("class.units.count", &["0", "1", "4"]),
        ("class.units.cache.size", &["none", "0 B", "30 items"]),
        ("class.buses.share", &["0", "30 %"]),
        ("class.buses.requests.rate", &["none", "0", "0.2 /s"]),
        ("class.buses.cache.size", &["none", "2 items"]),
        ("requests.interests", &["shared", "node", "group"]),
        ("requests.shift_interval", &["none", "5 s"]),
        ("requests.no_path", &["fail", "wait"]),
        ("consistency.ttl_max", &["none", "30 s"]),
    ];
    const WITH_POSITIONS: &[(&str, &[&str])] = &[
        ("mobility.model", &["manhattan", "gauss-markov", "group"]),
        ("network.shadowing", &["0 dB", "6 dB"]),
        ("class.units.place", &["grid", "center", "random"]),
        ("class.units.range", &["none", "200 m"]),
        ("class.buses.range", &["none", "none", "150 m"]),
    ];
    let mut random = Stream::new(seed, Purpose::Scheme, 4);
    let mut network = choose(random_network(seed), CHOICES, &mut random);
    let has_contacts = seed % 7 == 6;
    let has_vehicles = seed % 4 == 1 && !has_contacts;
    if !has_contacts {
        network = choose(network, WITH_POSITIONS, &mut random);
    }
    if seed % 3 == 1 {
        network = network.set("requests.interests", if has_contacts { "node" } else { "place" });
    }
    if seed % 5 < 3 {
        let count = if seed.is_multiple_of(5) { 2 } else { 1 };
        network = network
            .set("class.servers.count", count)
            .set("class.servers.place", "grid")
            .set("class.servers.owns", true);
    }
    if PAIRINGS[seed as usize % PAIRINGS.len()].1 == "shortest" {
        network = network.set("class.units.backhaul", "20 ms");
        if seed % 5 < 3 {
            network = network.set("class.servers.backhaul", "5 ms");
        }
    }
    if has_contacts || has_vehicles {
        let text = if has_contacts { contacts(&mut random) } else { vehicles(&mut random) };
        let file = TraceFile::parse(&text, TraceOptions::default()).expect("a sound table");
        network = network.set("network.nodes", file.ids.len()).set("mobility.model", "trace");
        network = network.set("churn.nodes", 0).following(file);
    }
    network
}

fn contacts(random: &mut Stream) -> String {
    let mut text = "a,b,start,end\n".to_owned();
    for _ in 0..150 {
        let a = random.below(12);
        let b = random.below(12);
        let start = random.between(0.0, 40.0);
        text += &format!("{a},{b},{start},{}\n", start + random.exponential(4.0));
    }
    text
}

fn vehicles(random: &mut Stream) -> String {
    let mut text = "time,id,x,y\n".to_owned();
    for id in 0..140 {
        let start = random.between(0.0, 40.0);
        for time in [start, start + random.between(0.0, 15.0)] {
            text += &format!("{time},{id},{},{}\n", random.below(500), random.below(200));
        }
    }
    text
}
