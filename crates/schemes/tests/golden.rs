//! Digests of every scheme's results on every link and routing, so that a change shows what it moved.
//!
//! `HOPSWEEP_UPDATE_GOLDEN=1 cargo test --release -p hopsweep-schemes golden` writes `golden.csv` again.
//! The commit says why.

use hopsweep_sim::Entry;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::scenario::TraceOptions;
use hopsweep_sim::sim::Metric;
use hopsweep_traces::trace::TraceFile;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden.csv");
const HEADER: &str =
    "scheme,world,link,routing,setting,answers,metrics,hit_ratio,latency,bytes,energy";
const LINKS: [&str; 2] = ["ideal", "csma"];
const ROUTINGS: [&str; 3] = ["shortest", "aodv", "dsdv"];
const POLICIES: [&str; 8] = ["lru", "lfu", "fifo", "sieve", "random", "value", "sxo", "luv"];

/// Those that do not follow from the answers alone. A fixed list, so that a new metric moves nothing.
const METRICS: &str = "group_hit_ratio latency_p50 latency_p95 messages bytes control_share stale_ratio \
    transfer_ratio path_node_share adjacent_node_share redundancy fairness cooperation_ordinary \
    cooperation_malicious workload_ordinary workload_malicious degree reachability late_ratio \
    no_path_ratio pended_ratio";

/// Each is run on the ideal link, beside the scheme's defaults.
const OPTIONS: &[(&str, &str)] = &[
    ("cache-data", "window=20"),
    ("cache-path", "saving=1"),
    ("hybrid-cache", "small=0.2"),
    ("zone", "relays_store=true"),
    ("zone", "skip_zone_copies=true"),
    ("coca", "radius=2"),
    ("neighbor", "idle_after=30"),
    ("group", "missed_hellos=5"),
    ("group", "placement=room-first"),
    ("neighbor-group", "placement=unique-first"),
    ("neighbor-group", "lenders=all"),
    ("neighbor-group", "repeaters=all"),
    ("tcca", "restrains_greedy=false"),
    ("hop", "way_stores=true"),
    ("neighbor-group", "prefetch=true"),
    ("neighbor-group", "replacement=frequency-recency"),
    ("tcca", "incentive=false"),
    ("tcca", "memory=30"),
    ("benefit", "memory=30"),
    ("naive-overhear", "memory=30"),
    ("overhear", "store_overheard=true"),
    ("overhear-managed", "memory=30"),
    ("hop", "hc=0"),
    ("gro-coca", "similarity=0"),
    ("hara", "method=saf"),
    ("hara", "method=dcg"),
];

fn world(name: &str, scheme: &str) -> ScenarioBuilder {
    let common = "time.duration=200 time.warmup=40 network.nodes=30 network.width=600 \
        network.height=250 network.range=120 churn.nodes=2 churn.interval=15 data.items=60 \
        data.update_interval=300 requests.popularity=zipf cache.size=6items";
    let own = match name {
        "mixed" => {
            "data.size=1kB data.size_max=9kB requests.rate=0.15 requests.retries=1 requests.timeout=4 \
             behaviour.selfish=0.1 behaviour.lazy=0.1 behaviour.greedy=0.1 consistency.mode=invalidate"
        }
        "large" => {
            "data.size=160kB data.frames=2 data.owners=server network.radio=ofdm \
             network.bandwidth=54Mbit/s requests.rate=0.03 consistency.mode=ttl"
        }
        "crowded" => {
            "network.nodes=140 network.width=900 network.height=400 time.duration=80 data.size=1kB \
             requests.rate=1 requests.idle=20"
        }
        "stations" => {
            "mobility.model=manhattan mobility.block=50 data.size=2kB class.bare.share=0.3 \
             class.bare.cache.size=0 class.origin.count=1 class.origin.place=center class.origin.range=0 \
             class.origin.owns=true class.origin.backhaul=10ms class.units.count=3 class.units.place=grid \
             class.units.range=160 class.units.backhaul=5ms class.units.cache.size=20items"
        }
        "shadowed" => "mobility.model=gauss-markov network.shadowing=6dB data.size=2kB",
        "groups" => {
            "mobility.model=group mobility.group_size=5 mobility.group_radius=60 data.size=2kB"
        }
        "vehicles" => {
            "network.nodes=90 mobility.presence=traced churn.nodes=0 data.size=2kB class.unit.count=1 \
             class.unit.place=center class.unit.owns=true"
        }
        "contacts" => "network.nodes=12 churn.nodes=0 requests.no_path=wait requests.timeout=30",
        "waiting" => "network.range=60 requests.no_path=wait requests.timeout=20 data.size=2kB",
        "vast" => {
            "network.nodes=600 network.width=2200 network.height=1000 time.duration=50 data.size=1kB \
             requests.rate=0.05"
        }
        _ => unreachable!(),
    };
    let for_scheme = match scheme {
        "hop" if !own.contains("owns") => "data.owners=server",
        "hara" => "scheme.hara.period=30",
        _ => "",
    };
    let network = with(ScenarioBuilder::generated(), &format!("{common} {own} {for_scheme}"));
    match name {
        "vehicles" => following(network, &vehicles()),
        "contacts" => following(network, &contacts()),
        _ => network,
    }
}

fn following(mut network: ScenarioBuilder, table: &str) -> ScenarioBuilder {
    let file = TraceFile::parse(table, TraceOptions::default()).expect("a sound table");
    network.file = Some((file.extent(), file.inputs()));
    network
}

/// One enters a road every 2 s, at either end in turn, and leaves it after 40 to 60 s.
fn vehicles() -> String {
    let mut table = "time,id,x,y\n".to_owned();
    for id in 0..90 {
        let start = 2 * id;
        let from = 600 * (id % 2);
        let lane = 100 + 10 * (id % 5);
        table += &format!("{start},{id},{from},{lane}\n");
        table += &format!("{},{id},{},{lane}\n", start + 40 + id * 7 % 21, 600 - from);
    }
    table
}

fn contacts() -> String {
    let mut table = "a,b,start,end\n".to_owned();
    for at in 0..400 {
        let a = at * 7 % 12;
        let b = (a + 1 + at * 5 % 11) % 12;
        table += &format!("{a},{b},{},{}\n", at / 2, at / 2 + 1 + at % 9);
    }
    table
}

fn with(mut network: ScenarioBuilder, settings: &str) -> ScenarioBuilder {
    for (key, value) in settings.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        network = network.set(key, value);
    }
    network
}

/// Scheme, world, link, routing and a further setting.
fn cases() -> Vec<[String; 5]> {
    let mut cases = Vec::new();
    let mut add = |case: [&str; 5]| cases.push(case.map(str::to_owned));
    for (entry, _) in hopsweep_schemes::built_in() {
        let scheme = entry.name.as_str();
        for world in ["mixed", "large"] {
            for link in LINKS {
                for routing in ROUTINGS {
                    add([scheme, world, link, routing, ""]);
                }
            }
        }
        for world in ["crowded", "stations", "shadowed", "groups", "vehicles", "waiting", "vast"] {
            add([scheme, world, "ideal", "shortest", ""]);
        }
        add([scheme, "stations", "csma", "shortest", ""]);
        // It needs positions.
        if scheme != "gro-coca" {
            add([scheme, "contacts", "ideal", "shortest", ""]);
        }
    }
    for (scheme, option) in OPTIONS {
        for world in ["mixed", "crowded"] {
            add([scheme, world, "ideal", "shortest", &format!("scheme.{scheme}.{option}")]);
        }
    }
    for policy in POLICIES {
        add(["lce", "mixed", "ideal", "shortest", &format!("cache.policy={policy}")]);
    }
    for mode in ["adaptive-ttl", "validate", "poll"] {
        for scheme in ["group", "benefit"] {
            add([scheme, "mixed", "ideal", "shortest", &format!("consistency.mode={mode}")]);
        }
    }
    add(["edge", "stations", "ideal", "shortest", "scheme.edge.peers=false"]);
    add(["simple", "mixed", "csma", "aodv", "network.breaks=any"]);
    add(["lce", "mixed", "ideal", "shortest", "cache.policy=perfect-lfu"]);
    add(["lce", "stations", "ideal", "shortest", "class.units.cache.policy=sieve"]);
    for preload in ["popular", "spread", "random", "greedy"] {
        add(["group", "mixed", "ideal", "shortest", &format!("cache.preload={preload}")]);
    }
    cases
}

fn digest(text: String) -> String {
    Sha256::digest(text)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn built_in(name: &str) -> Entry {
    let mut entries = hopsweep_schemes::built_in().into_iter().map(|(entry, _)| entry);
    entries.find(|entry| entry.name == name).expect("a built-in scheme")
}

fn row(case: &[String; 5]) -> String {
    let [scheme, name, link, routing, setting] = case;
    let settings = format!("network.link={link} network.routing={routing} {setting}");
    let entry = built_in(scheme);
    let (scenario, world) = with(world(name, scheme), &settings).prepare(&entry).unwrap();
    entry.check(&scenario).unwrap();
    let mut answers = String::new();
    let results = entry.run_logged(&scenario, &world, &mut |end| {
        let fields = (end.time, end.node, end.item, end.outcome, end.answered_by, end.latency);
        answers += &format!("{fields:?} {:?}", end.hops);
    });
    let metric = |name| results.get(Metric::named(name).unwrap()).unwrap_or(f64::NAN);
    let metrics: Vec<f64> = METRICS.split_whitespace().map(metric).collect();
    let shown = ["hit_ratio", "latency", "bytes", "energy"].map(metric);
    let [hits, latency, bytes, energy] = shown;
    format!(
        "{},{},{},{hits:.4},{latency:.4},{bytes:.0},{energy:.9}",
        case.join(","),
        digest(answers),
        digest(format!("{metrics:?}"))
    )
}

#[test]
fn results_equal_their_golden_digests() {
    let rows: Vec<String> = cases().par_iter().map(row).collect();
    if std::env::var_os("HOPSWEEP_UPDATE_GOLDEN").is_some() {
        std::fs::write(FILE, format!("{HEADER}\n{}\n", rows.join("\n"))).unwrap();
    }
    let file = std::fs::read_to_string(FILE).unwrap();
    let golden: Vec<&str> = file.lines().skip(1).collect();
    let mut moved = String::new();
    for (now, before) in rows.iter().zip(&golden).filter(|(now, before)| now != *before) {
        moved += &format!("- {before}\n+ {now}\n");
    }
    assert!(moved.is_empty(), "these results have moved:\n  {HEADER}\n{moved}");
    assert_eq!(rows.len(), golden.len(), "cases were added or removed");
}
