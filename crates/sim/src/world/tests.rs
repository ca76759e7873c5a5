use super::*;
use crate::builder::ScenarioBuilder;
use crate::scenario::Setting;
use std::sync::Arc;

fn world(seed: u64, settings: &[(&str, &str)]) -> World {
    let network =
        settings.iter().fold(ScenarioBuilder::generated().seed(seed), |network, (key, value)| {
            network.set(key, value)
        });
    network.prepare_plain().1
}

fn positions(topology: &Topology) -> Vec<(f64, f64)> {
    (0..topology.nodes()).map(|node| topology.position(node)).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

/// The speed of each node over the next tick, which it advances to.
fn speeds(topology: &mut Topology, tick: f64) -> Vec<f64> {
    let before = positions(topology);
    topology.advance();
    positions(topology)
        .iter()
        .zip(before)
        .map(|(to, from)| (to.0 - from.0).hypot(to.1 - from.1) / tick)
        .collect()
}

#[test]
fn random_waypoint_has_its_stationary_speed_from_the_first_second() {
    let mut first = Vec::new();
    let mut later = Vec::new();
    for seed in 1..=150 {
        let mut topology = world(seed, &[("mobility.pause", "0")]).topology();
        first.extend(speeds(&mut topology, 1.0));
        (0..300).for_each(|_| topology.advance());
        later.extend(speeds(&mut topology, 1.0));
    }
    for speeds in [first, later] {
        assert!((mean(speeds.into_iter()) - 9.0 / 10f64.ln()).abs() < 0.06);
    }
}

#[test]
fn the_share_of_pausing_nodes_is_stationary_too() {
    // A leg in a square of 100 m is 52.14 m on average, and takes 52.14 × ln 10 / 9 s.
    let expected = 10.0 / (10.0 + 52.14 * 10f64.ln() / 9.0);
    for law in ["uniform", "fixed"] {
        let settings = [
            ("network.width", "100"),
            ("network.height", "100"),
            ("time.tick", "0.02"),
            ("mobility.pause_law", law),
        ];
        let mut first = Vec::new();
        let mut later = Vec::new();
        for seed in 1..=100 {
            let mut topology = world(seed, &settings).topology();
            first.extend(speeds(&mut topology, 0.02));
            (0..300).for_each(|_| topology.advance());
            later.extend(speeds(&mut topology, 0.02));
        }
        for speeds in [first, later] {
            assert!(
                (mean(speeds.iter().map(|&speed| f64::from(speed == 0.0))) - expected).abs()
                    < 0.016,
                "{law}"
            );
        }
    }
}

#[test]
fn uniform_nodes_have_the_mean_degree_of_the_closed_form() {
    let degree = |seed| {
        world(seed, &[("mobility.model", "static")]).topology().link_counts().degrees as f64 / 100.0
    };
    assert!((mean((1..=1000).map(degree)) - 3.686).abs() < 0.03);
}

#[test]
fn no_member_of_a_group_is_faster_than_max_speed() {
    for least in ["1", "6", "10"] {
        let keys =
            [("mobility.model", "group"), ("mobility.min_speed", least), ("time.duration", "900")];
        let paths = world(1, &keys).paths().paths;
        let legs = paths
            .iter()
            .flat_map(|path| path.windows(2))
            .filter(|leg| leg[1].time - leg[0].time > 1e-3);
        let speeds = legs.map(|leg| {
            (leg[1].x - leg[0].x).hypot(leg[1].y - leg[0].y) / (leg[1].time - leg[0].time)
        });
        assert!((9.0..10.001).contains(&speeds.fold(0.0, f64::max)), "from {least} m/s");
    }
}

#[test]
fn groups_stay_together_inside_the_area_and_their_exported_paths_are_the_same() {
    let world = world(
        3,
        &[
            ("mobility.model", "group"),
            ("network.nodes", "25"),
            ("mobility.group_radius", "40"),
            ("time.duration", "500"),
        ],
    );
    let setting = Setting { mobility: crate::scenario::Mobility::Trace, ..world.setting.clone() };
    let inputs = Inputs { trace: Some(Arc::new(world.paths())), ..Inputs::default() };
    let mut topology = world.topology();
    let mut replayed = World::new(&setting, &inputs, 3).topology();
    let start = positions(&topology);
    for _ in 0..500 {
        let places = positions(&topology);
        let distance = |a: &(f64, f64), b: &(f64, f64)| (a.0 - b.0).hypot(a.1 - b.1);
        assert!(
            places
                .chunks(10)
                .all(|group| group.iter().all(|member| distance(member, &group[0]) <= 80.0))
        );
        assert!(
            places.iter().all(|&(x, y)| (0.0..=1500.0).contains(&x) && (0.0..=500.0).contains(&y))
        );
        assert!(places.iter().zip(&positions(&replayed)).all(|(a, b)| distance(a, b) < 1e-6));
        topology.advance();
        replayed.advance();
    }
    assert!(positions(&topology).iter().zip(start).all(|(now, then)| *now != then));
}

#[test]
fn ranges_are_gaussian_and_cut_at_two_deviations() {
    let ranges = world(1, &[("network.nodes", "20000"), ("network.range_sd", "10")]).ranges();
    assert!(ranges.iter().all(|range| (80.0..=120.0).contains(range)));
    // The deviation of a standard Gaussian cut at ±2 is 0.8796.
    assert!((mean(ranges.iter().map(|range| (range - 100.0).powi(2))).sqrt() - 8.796).abs() < 0.12);
}

#[test]
fn churn_keeps_its_nodes_away_and_spares_the_server() {
    let mut topology = world(
        1,
        &[
            ("churn.nodes", "30"),
            ("churn.interval", "20"),
            ("churn.downtime", "30"),
            ("data.owners", "server"),
        ],
    )
    .topology();
    for second in 0..400 {
        let rounds_away = (1..=second / 20).filter(|round| second < round * 20 + 30).count() as u64;
        assert_eq!(topology.link_counts().present, 100 - 30 * rounds_away);
        assert!(
            topology.is_present(0)
                && (0..100).all(|node| topology.is_present(node) || topology.degree(node) == 0)
        );
        topology.advance();
    }
}

#[test]
fn requests_have_their_rate_and_popularity() {
    let harmonic: f64 = (1..=1000).map(|rank| f64::from(rank).powf(-0.8)).sum();
    for (law, below, share) in
        [("hot", 200, 0.8), ("uniform", 200, 0.2), ("zipf", 1, 1.0 / harmonic)]
    {
        let requests: Vec<_> = world(1, &[("requests.popularity", law)]).requests().collect();
        assert!((requests.len() as f64 - 120_000.0).abs() < 1200.0);
        assert!(
            (mean(requests.iter().map(|request| f64::from(request.item < below))) - share).abs()
                < 0.004,
            "{law}"
        );
        assert_eq!(requests.iter().map(|request| request.item).max(), Some(999));
    }
    let of_the_network = world(1, &[("requests.rate_per", "network"), ("data.owners", "server")]);
    assert!((of_the_network.requests().count() as f64 - 1200.0).abs() < 120.0);
    assert!(of_the_network.requests().all(|request| request.node != 0));
}

#[test]
fn greedy_nodes_ask_more_and_lazy_ones_nothing() {
    let world = world(
        1,
        &[("behaviour.lazy", "0.1"), ("behaviour.greedy", "0.2"), ("behaviour.selfish", "0.3")],
    );
    let behaviours = world.behaviours();
    for (behaviour, nodes, factor) in
        [(Behaviour::Lazy, 10, 0.0), (Behaviour::Greedy, 20, 4.0), (Behaviour::Selfish, 30, 1.0)]
    {
        assert_eq!(behaviours.iter().filter(|&&other| other == behaviour).count(), nodes);
        let count = world
            .requests()
            .filter(|request| behaviours[request.node as usize] == behaviour)
            .count() as f64;
        assert!((count / nodes as f64 - 1200.0 * factor).abs() <= 20.0 * factor);
    }
}

#[test]
fn idle_periods_make_requests_bursty_at_the_same_mean_rate() {
    let bursty = world(1, &[("requests.idle", "180")]);
    assert!((bursty.requests().count() as f64 / 120_000.0 - 1.0).abs() < 0.06);
    let times: Vec<_> =
        bursty.requests().filter(|request| request.node == 0).map(|request| request.time).collect();
    // Without idle periods a gap of 100 s has a chance of e⁻²⁰.
    assert!(times.windows(2).filter(|pair| pair[1] - pair[0] > 100.0).count() > 5);
}

/// Counts in windows of an on-off Poisson process have a known variance.
#[test]
fn bursts_have_the_rate_and_the_variance_of_their_periods_however_they_are_drawn() {
    // The first is thinned; the second is drawn gap by gap.
    for (active, idle) in [(1.0, 49.0), (0.25, 49.75)] {
        let rate = 0.2;
        let window = 20.0;
        let nodes = 40_000;
        let periods = [active, idle].map(|seconds: f64| seconds.to_string());
        let settings = [
            ("requests.active", &*periods[0]),
            ("requests.idle", &*periods[1]),
            ("network.nodes", "40000"),
            ("time.duration", "20"),
        ];
        let mut counts = vec![0.0; nodes];
        let mut latest = 0.0;
        for request in world(1, &settings).requests() {
            assert!(request.time >= latest);
            latest = request.time;
            counts[request.node as usize] += 1.0;
        }
        let turning = 1.0 / active + 1.0 / idle;
        let memory = 1.0 - (1.0 - (-turning * window).exp()) / (turning * window);
        let expected = rate * window;
        let variance = expected * (1.0 + 2.0 * rate * (idle / active) / turning * memory);
        let found = mean(counts.iter().map(|count: &f64| (count - expected).powi(2)));
        assert!((mean(counts.into_iter()) / expected - 1.0).abs() < 0.03);
        assert!((found / variance - 1.0).abs() < 0.08, "{found} for {variance}");
    }
}

/// Each tick's links and some routes, and each request with its way, until after the end.
fn replay(world: &World) -> Vec<String> {
    let mut feed = world.feed();
    let mut topology = world.topology_without_positions();
    let mut lines = Vec::new();
    for _ in 0..30 {
        while feed.next_time().is_some_and(|time| time < topology.next_tick()) {
            lines.push(format!("{:?}", feed.next_batch(&mut topology)));
            lines.push(format!("{:?}", topology.stops));
        }
        let hops: Vec<_> = (0..topology.nodes()).map(|node| topology.next_hop(node, 3)).collect();
        lines.push(format!("{:?} {:?} {hops:?}", topology.link_counts(), topology.link_changes()));
        topology.advance();
    }
    lines
}

#[test]
fn a_world_is_the_same_however_much_of_it_is_recorded() {
    let common = [("time.duration", "25"), ("churn.interval", "7"), ("data.frames", "3")];
    let kinds = [("network.nodes", "100"), ("network.nodes", "520"), ("network.shadowing", "4 dB")];
    for kind in kinds.into_iter().chain([("mobility.model", "static")]) {
        let settings = [&common[..], &[kind]].concat();
        let computed = replay(&world(2, &settings));
        let size = |world: &World| world.recording.as_ref().unwrap().bytes();
        let whole = size(&world(2, &settings).recorded());
        for budget in [0, whole / 3, whole] {
            let recorded = world(2, &settings).recorded_within(budget);
            assert!((budget..budget + whole / 4).contains(&size(&recorded)), "{kind:?}");
            assert!(replay(&recorded) == computed, "{kind:?} within {budget} bytes");
        }
    }
}

#[test]
fn a_watch_reports_the_difference_between_two_looks() {
    let mut topology = world(3, &[("churn.interval", "5")]).topology();
    let mut watch = LinkWatch::default();
    let mut known = std::collections::BTreeSet::new();
    for tick in 0..120 {
        watch.note(&topology);
        if tick % 7 == 0 {
            watch.forget(&topology, tick % 100);
            known.retain(|&(node, _)| node != tick % 100);
        }
        if [0, 1, 2, 5, 7, 14, 15, 110].contains(&tick) {
            for LinkChange { node, other, is_linked } in watch.look() {
                let link = (node, other);
                assert!(if is_linked { known.insert(link) } else { known.remove(&link) });
            }
            let links = |node| topology.neighbours(node).map(move |other| (node, other));
            assert!((0..100).flat_map(links).eq(known.iter().copied()), "at tick {tick}");
        }
        topology.advance();
    }
}

#[test]
fn under_classes_and_shadowing_the_links_are_those_that_a_look_at_every_pair_finds() {
    let world = world(
        4,
        &[
            ("network.shadowing", "2 dB"),
            ("network.range_sd", "10"),
            ("churn.interval", "3"),
            ("class.far.share", "0.1"),
            ("class.far.range", "220"),
            ("class.near.share", "0.1"),
            ("class.near.range", "40"),
        ],
    );
    let ranges = world.ranges();
    let class_ranges = world.by_node(world.setting.classes.iter().map(|class| class.range));
    let shadows = shadowing::Shadows::new(world.setting.shadowing.unwrap(), world.seed);
    let mut topology = world.topology();
    for _ in 0..20 {
        let places = positions(&topology);
        let spot = |node: usize| shadows.spot(node as NodeId, places[node].0, places[node].1);
        for a in 0..100 {
            for b in 0..100 {
                let of_classes =
                    [a, b].iter().filter_map(|&node| class_ranges[node]).reduce(f64::max);
                let range = of_classes.unwrap_or(ranges[a].min(ranges[b]));
                let stretch = shadows.squared_stretch(spot(a), spot(b)).sqrt();
                let distance = (places[a].0 - places[b].0).hypot(places[a].1 - places[b].1);
                let are_present =
                    topology.is_present(a as NodeId) && topology.is_present(b as NodeId);
                let expected = a != b && are_present && distance <= range * stretch;
                assert_eq!(topology.linked(a as NodeId, b as NodeId), expected);
            }
        }
        topology.advance();
    }
}
