//! The ideal link, routing, behaviour and the metrics, on networks small enough to work out on paper.

use crate::schemes::{FAR_AWAY, ITEM, REQUEST, answer, asking, assert_latency, total};
use hopsweep::Outcome::*;
use hopsweep::testing::Network;

#[test]
fn a_fetch_over_two_hops_costs_what_the_model_says() {
    // Node 3 discards what node 1 sends. An item is 7 fragments, and 10336 bytes with their headers.
    let played = Network::drawn("0 1 2\n. 3 .")
        .set("data.size", "10 kB")
        .request(1.0, 2, 7)
        .run_built_in("none");
    assert_latency(&played, 0, 2.0 * (REQUEST + 7.0 * 0.001_542 + 10_336.0 * 4e-6));
    let microjoules = |packets: f64, bytes: f64, bystanders: f64| {
        packets * (420.0 + 330.0 + bystanders * 97.2) + bytes * (1.9 + 0.42)
    };
    let energy = [0.0, 2.0].map(|bystanders| {
        microjoules(1.0, 80.0, bystanders) + microjoules(7.0, 10_336.0, bystanders)
    });
    let sent: [f64; 3] = [10_000.0, 10_032.0, 32.0];
    let expected = [
        ("messages", 4.0),
        ("bytes", 20_064.0),
        ("control_share", 64.0 / 20_064.0),
        ("energy", (energy[0] + energy[1]) * 1e-6),
        (
            "fairness",
            20_064.0_f64.powi(2) / (4.0 * sent.map(|bytes| bytes * bytes).iter().sum::<f64>()),
        ),
        ("hops", 2.0),
        ("transfer_ratio", 1.0),
        ("path_node_share", 0.25),
        ("degree", 1.5),
        ("reachability", 1.0),
        ("cooperation_ordinary", 1.0),
    ];
    for (metric, value) in expected {
        assert!(
            (played.metric(metric) / value - 1.0).abs() < 1e-12,
            "{metric} is {}",
            played.metric(metric)
        );
    }
    assert!(
        ["redundancy", "cooperation_malicious", "late_ratio"]
            .iter()
            .all(|metric| played.metric(metric).is_nan())
    );
}

#[test]
fn cache_metrics_follow_from_the_endings() {
    let played = asking(Network::drawn("0 1 2 3"), 1.0, &[(1, 7), (3, 7), (3, 7), (2, 7)])
        .run_built_in("lce");
    assert_eq!(played.outcomes(), [Source, Path, Local, Local]);
    assert_eq!(
        ["hit_ratio", "group_hit_ratio", "transfer_ratio"].map(|name| played.metric(name)),
        [0.75, 0.5, 3.0 / 9.0]
    );
    // The four groups hold 1, 2, 3 and 2 copies of one item.
    assert_eq!(played.metric("redundancy"), 2.0);
    assert_eq!(
        (played.metric("latency_p50"), played.metric("latency_p95")),
        (0.0, played.endings[1].latency.unwrap())
    );
}

#[test]
fn a_node_sends_one_message_at_a_time_and_ties_go_by_insertion() {
    let played = Network::drawn("1 0 2").request(1.0, 2, 7).request(1.0, 1, 8).run_built_in("none");
    assert_latency(&played, 0, REQUEST + ITEM);
    assert_latency(&played, 1, REQUEST + 2.0 * ITEM);
}

#[test]
fn a_request_for_an_own_item_is_a_source_answer_of_no_hops() {
    let played =
        Network::drawn("0 1").set("data.owners", "spread").request(1.0, 1, 7).run_built_in("lce");
    assert_eq!((answer(&played, 0), played.cached(1)), ((Source, 1, 0), vec![]));
}

#[test]
fn with_no_path_only_what_is_nearby_answers() {
    let network = asking(
        Network::drawn("0 1 2").jump(1.5, 0, FAR_AWAY),
        1.0,
        &[(1, 7), (1, 7), (2, 7), (2, 8)],
    );
    assert_eq!(network.run_built_in("simple").outcomes(), [Source, Local, Failed, Failed]);
    assert_eq!(network.run_built_in("zone").outcomes(), [Source, Local, Adjacent, Failed]);
    assert_eq!(network.run_built_in("zone").metric("no_path_ratio"), 0.75);
}

#[test]
fn a_reply_is_routed_round_a_link_that_is_gone_but_lost_on_one_that_goes() {
    // Node 2 goes at 2 s, and node 4 takes its place.
    let network = Network::drawn("0 1 2 3\n. . . .\n4 . . .").jump(1.5, 2, FAR_AWAY).jump(
        1.5,
        4,
        (160.0, 0.0),
    );
    assert_eq!(network.clone().request(1.992, 3, 7).run_built_in("lce").holders(7), [1, 3, 4]);
    let lost = network.request(1.986, 3, 7);
    assert_eq!(lost.run_built_in("none").outcomes(), [Failed]);
    assert_latency(
        &lost.set("requests.retries", 1).run_built_in("none"),
        0,
        10.0 + 3.0 * (REQUEST + ITEM),
    );
}

#[test]
fn an_answer_after_the_timeout_is_a_failure() {
    let network = Network::drawn("0 1").request(1.0, 1, 7);
    assert_eq!(
        network.clone().set("requests.timeout", "7.5 ms").run_built_in("none").outcomes(),
        [Failed]
    );
    assert_eq!(network.set("requests.timeout", "7.6 ms").run_built_in("none").outcomes(), [Source]);
}

#[test]
fn the_run_outlasts_its_duration_and_leaves_out_its_warm_up() {
    let network =
        Network::drawn("0 1").set("time.warmup", 50).request(1.0, 1, 7).request(99.999, 1, 8);
    let played = network.run_built_in("none");
    assert_eq!((played.outcomes(), total(&played, "messages")), (vec![Source], 2.0));
}

#[test]
fn a_selfish_node_neither_relays_nor_serves() {
    let network =
        asking(Network::drawn("0 1 2").set("behaviour.selfish", 1), 1.0, &[(1, 7), (2, 7), (1, 7)]);
    let played = network.run_built_in("lce");
    assert_eq!(played.outcomes(), [Source, Failed, Local]);
    // One request of another node reached it, and it completed two of the three own requests.
    assert_eq!(
        (played.metric("cooperation_malicious"), played.metric("workload_malicious")),
        (0.0, 0.5)
    );
}

#[test]
fn a_lazy_node_asks_nothing_and_relays_but_does_not_serve() {
    let network =
        asking(Network::drawn("0 1 2").set("behaviour.lazy", 0.5), 1.0, &[(1, 7), (2, 7), (2, 7)]);
    let runs = (1..=8).map(|seed| network.clone().seed(seed).run_built_in("lcd"));
    let (node_1_lazy, node_2_lazy): (Vec<_>, Vec<_>) =
        runs.partition(|played| played.endings[0].node == 2);
    assert_eq!(
        (node_1_lazy[0].outcomes(), node_1_lazy[0].holders(7)),
        (vec![Source, Source], vec![1])
    );
    assert_eq!(node_2_lazy[0].outcomes(), [Source]);
}

#[test]
fn a_node_is_out_of_reach_while_away_and_returns_empty() {
    let network = Network::drawn("0 1")
        .set("churn.nodes", 1)
        .set("churn.interval", 60)
        .set("churn.downtime", 10);
    let played =
        network.request(1.0, 1, 7).request(65.0, 1, 7).request(75.0, 1, 7).run_built_in("simple");
    assert_eq!(played.outcomes(), [Source, Source]);
    assert_eq!(played.endings[1].time, 75.0);
}

#[test]
fn a_content_is_played_frame_by_frame_and_a_slow_frame_is_late() {
    let network = Network::drawn("0 1 2")
        .set("data.frames", 3)
        .set("data.size", "3 kB")
        .set("data.frame_interval", "15 ms");
    let played = network.request(1.0, 2, 7).request(2.0, 1, 8).run_built_in("simple");
    assert_eq!((played.cached(2), played.endings[2].time), (vec![21, 22, 23], 1.03));
    assert_eq!(played.metric("late_ratio"), 0.5);
}

#[test]
fn four_metrics_have_a_denominator_that_giving_up_cannot_flatter() {
    // Nodes 1 and 2 are answered after 7.6 and 15.2 ms. Node 3 is cut off, and tries twice for 4 s.
    let network = asking(Network::drawn("0 1 2 . 3"), 1.0, &[(1, 7), (2, 7), (3, 7)]);
    let played = network
        .set("requests.timeout", 4)
        .set("requests.retries", 1)
        .set("requests.deadline", "10 ms")
        .run_built_in("none");
    let expected = [
        ("answered_in_time", 1.0 / 3.0),
        ("latency_all", (3.0 * (REQUEST + ITEM) + 8.0) / 3.0),
        ("bytes_per_answer", 3.0 * 1032.0 / 2.0),
        ("energy_per_answer", played.metric("energy") * 1.5),
    ];
    for (metric, value) in expected {
        assert!((played.metric(metric) / value - 1.0).abs() < 1e-12, "{metric}");
    }
}

#[test]
fn only_a_scheme_that_listens_pays_for_overhearing() {
    // Node 2 is in range of the server alone, so it is a bystander of the reply and nothing else.
    let network = Network::drawn("2 0 1").set("cache.size", 0).request(1.0, 1, 7);
    let microjoules = |scheme| network.run_built_in(scheme).metric("energy") * 1e6;
    let exchange = 2.0 * (420.0 + 330.0) + (80.0 + 1048.0) * (1.9 + 0.42);
    assert!((microjoules("lce") - exchange - 97.2).abs() < 1e-6);
    assert!((microjoules("naive-overhear") - exchange - 136.0 - 0.388 * 1048.0).abs() < 1e-6);
}

#[test]
fn a_reply_of_many_fragments_survives_address_resolution() {
    let csma = |network: Network, routing| {
        network
            .set("network.link", "csma")
            .set("network.routing", routing)
            .set("time.duration", 250)
    };
    // The request goes to the server without the routing, so no query has told the server the address.
    let network = asking(Network::drawn("0 1"), 200.5, &[(1, 1), (1, 2), (1, 3)]);
    let network = network.set("data.size", "125 kB").set("network.radio", "ofdm");
    let played = csma(network.set("network.bandwidth", "54 Mbit/s"), "dsdv").run_built_in("hop");
    assert_eq!(played.outcomes(), [Source; 3]);

    // Node 2 brings item 7 to node 1, whose search for the server has given it a route but no address.
    let network = Network::at(&[(0.0, 0.0), (1000.0, 0.0), (80.0, 0.0)]).set("data.size", "10 kB");
    let network = network.jump(110.0, 2, (1080.0, 0.0)).request(100.5, 2, 7).request(199.5, 1, 8);
    for scheme in ["zone", "group"] {
        let played = csma(network.clone().request(200.5, 1, 7), "aodv").run_built_in(scheme);
        assert_eq!(answer(&played, 2), (Adjacent, 2, 1));
    }
}
