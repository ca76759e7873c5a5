//! Criterion benchmarks of the core's parts and of whole runs: `cargo bench --bench parts -- FILTER`.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hopsweep_sim::Entry;
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_sim::cache::{Caches, Rank, lasting_copy};
use hopsweep_sim::scenario::Scenario;
use hopsweep_sim::sim::Queue;
use hopsweep_sim::world::{ItemId, NEVER, Purpose, Stream, World};
use std::time::Duration;

fn prepare(builder: &ScenarioBuilder, scheme: &str) -> (Entry, Scenario, World) {
    let mut entries = hopsweep_schemes::built_in().into_iter().map(|(entry, _)| entry);
    let entry = entries.find(|entry| entry.name == scheme).expect("a built-in scheme");
    let (scenario, world) = builder.prepare(&entry).expect("a sound scenario");
    (entry, scenario, world)
}

/// Movement, links and components of 1000 ticks, with so many routes in each. Returns the hops.
fn pass_ticks(world: &World, routes: u32) -> u32 {
    let mut topology = world.topology();
    let nodes = topology.nodes();
    let mut random = Stream::new(1, Purpose::Requests, 0);
    let mut hops = 0;
    for _ in 0..1000 {
        topology.advance();
        for _ in 0..routes {
            hops += topology.hops(random.below(nodes), random.below(nodes)).unwrap_or(0);
        }
    }
    hops
}

fn links_and_routes(criterion: &mut Criterion) {
    let large = ScenarioBuilder::generated()
        .set("network.nodes", 1000)
        .set("network.width", 4743)
        .set("network.height", 1581);
    for (nodes, builder) in [(100, ScenarioBuilder::generated()), (1000, large)] {
        let (_, world) = builder.prepare_plain();
        criterion.bench_function(&format!("links/1000 ticks of {nodes} nodes"), |b| {
            b.iter(|| pass_ticks(&world, 0))
        });
        criterion.bench_function(&format!("routes/20 a tick, 1000 ticks of {nodes} nodes"), |b| {
            b.iter(|| pass_ticks(&world, 20))
        });
    }
}

/// Keeps `pending` events in the queue while `delays.len()` pass through. Returns the last time.
fn churn_queue(pending: usize, delays: &[u64]) -> u64 {
    let mut queue = Queue::default();
    let mut now = 0;
    for (index, delay) in delays.iter().enumerate() {
        queue.push(now + delay, 0, false);
        if index >= pending {
            now = queue.pop_before(NEVER).map_or(now, |(time, _)| time);
        }
    }
    now
}

fn event_queue(criterion: &mut Criterion) {
    let delays: Vec<u64> =
        (0..100_000u64).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 38).collect();
    let mut group = criterion.benchmark_group("queue");
    group.throughput(Throughput::Elements(delays.len() as u64));
    for pending in [8, 10_000] {
        group.bench_function(format!("{pending} pending"), |b| {
            b.iter(|| churn_queue(pending, &delays))
        });
    }
}

/// One node's cache under these requests. Returns the hits.
fn replay(entry: &Entry, scenario: &Scenario, items: &[ItemId]) -> usize {
    let mut caches = Caches::new(scenario, entry.evictor(scenario), 1);
    let size = scenario.setting.data.size;
    let mut hits = 0;
    for (now, &item) in (0..).zip(items) {
        if caches.read(0, item, now).is_some() {
            hits += 1;
        } else {
            caches.insert(0, lasting_copy(item, size), Rank::Primary, now);
        }
    }
    hits
}

fn caches(criterion: &mut Criterion) {
    let (_, world) = ScenarioBuilder::generated().prepare_plain();
    let items: Vec<ItemId> = world.issues().map(|issue| issue.item).collect();
    let mut group = criterion.benchmark_group("cache");
    group.throughput(Throughput::Elements(items.len() as u64));
    for policy in ["lru", "fifo", "sieve", "lfu", "random", "value", "sxo", "luv"] {
        let builder =
            ScenarioBuilder::generated().set("network.nodes", 1).set("cache.policy", policy);
        let (entry, scenario, _) = prepare(&builder, "none");
        group.bench_function(policy, |b| b.iter(|| replay(&entry, &scenario, &items)));
    }
}

/// The default scenario; `hop` needs a server.
fn whole_runs(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.sampling_mode(SamplingMode::Flat);
    for (entry, _) in hopsweep_schemes::built_in() {
        let owners = if entry.name == "hop" { "server" } else { "spread" };
        let builder = ScenarioBuilder::generated().set("data.owners", owners);
        let (scenario, world) = builder.prepare(&entry).expect("a sound scenario");
        group.bench_function(&entry.name, |b| b.iter(|| entry.run(&scenario, &world)));
    }
    group.bench_function("group in a shared world", |b| {
        let (entry, scenario, world) = prepare(&ScenarioBuilder::generated(), "group");
        let world = world.recorded();
        b.iter(|| entry.run(&scenario, &world));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = links_and_routes, event_queue, caches, whole_runs
}
criterion_main!(benches);
