//! Criterion benchmarks of the core's parts and of whole runs: `cargo bench --bench parts -- FILTER`.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hopsweep::benchmarks::{Prepared, churn_queue, scheme_names};
use hopsweep::testing::Network;
use std::time::Duration;

fn links_and_routes(criterion: &mut Criterion) {
    let large = Network::generated()
        .set("network.nodes", 1000)
        .set("network.width", 4743)
        .set("network.height", 1581);
    for (nodes, network) in [(100, Network::generated()), (1000, large)] {
        let prepared = Prepared::new(&network, "none");
        criterion.bench_function(&format!("links/1000 ticks of {nodes} nodes"), |b| {
            b.iter(|| prepared.ticks(1000, 0))
        });
        criterion.bench_function(&format!("routes/20 a tick, 1000 ticks of {nodes} nodes"), |b| {
            b.iter(|| prepared.ticks(1000, 20))
        });
    }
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

fn caches(criterion: &mut Criterion) {
    let items = Prepared::new(&Network::generated(), "none").requested_items();
    let mut group = criterion.benchmark_group("cache");
    group.throughput(Throughput::Elements(items.len() as u64));
    for policy in ["lru", "fifo", "sieve", "lfu", "random", "value", "sxo", "luv"] {
        let prepared = Prepared::new(
            &Network::generated().set("network.nodes", 1).set("cache.policy", policy),
            "none",
        );
        group.bench_function(policy, |b| b.iter(|| prepared.replay(&items)));
    }
}

/// The default scenario; `hop` needs a server.
fn whole_runs(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.sampling_mode(SamplingMode::Flat);
    let mut measure = |name: &str, prepare: &dyn Fn() -> Prepared| {
        group.bench_function(name, |b| {
            let prepared = prepare();
            b.iter(|| prepared.run());
        });
    };
    for scheme in scheme_names() {
        let network = Network::generated()
            .set("data.owners", if scheme == "hop" { "server" } else { "spread" });
        measure(scheme, &|| Prepared::new(&network, scheme));
    }
    measure("group in a shared world", &|| {
        Prepared::new(&Network::generated(), "group").recorded()
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = links_and_routes, event_queue, caches, whole_runs
}
criterion_main!(benches);
