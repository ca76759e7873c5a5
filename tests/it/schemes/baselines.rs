use super::*;
use Outcome::*;

fn chain(requests: &[(NodeId, u32)]) -> Network {
    asking(Network::drawn("0 1 2 3"), 1.5, requests)
}

#[test]
fn none_never_stores() {
    let played = chain(&[(3, 7), (3, 7)]).run_built_in("none");
    assert_eq!((played.outcomes(), played.holders(7)), (vec![Source, Source], vec![]));
}

#[test]
fn simple_serves_only_its_own_node() {
    assert_eq!(
        chain(&[(2, 7), (3, 7), (2, 7)]).run_built_in("simple").outcomes(),
        [Source, Source, Local]
    );
}

#[test]
fn lce_stores_everywhere_and_lcd_one_further_each_time() {
    assert_eq!(chain(&[(3, 7)]).run_built_in("lce").holders(7), [1, 2, 3]);
    let played = chain(&[(3, 7), (3, 7)]).run_built_in("lcd");
    assert_eq!((answer(&played, 1), played.holders(7)), ((Path, 1, 2), vec![1, 2]));
}

#[test]
fn nearest_finds_the_nearest_copy_without_a_message() {
    let played = asking(Network::drawn("0 1 2 3 4 5"), 1.0, &[(5, 7), (3, 7), (1, 7), (2, 7)])
        .run_built_in("nearest");
    assert_eq!([1, 2].map(|index| answer(&played, index)), [(Adjacent, 5, 2), (Source, 0, 1)]);
    assert_eq!(played.endings[3].hops, Some(1));
    assert_eq!(total(&played, "messages"), 2.0 * (5.0 + 2.0 + 1.0 + 1.0));
}

/// Node 1 relays for nodes 2 and 3. Its cache of one item is full with item 9.
fn fork(requests: &[(NodeId, u32)]) -> Network {
    asking(
        Network::drawn("0 1 2\n. 3 .").set("cache.size", "1 item").request(0.5, 1, 9),
        1.0,
        requests,
    )
}

#[test]
fn cache_data_stores_at_a_relay_with_room() {
    assert_eq!(chain(&[(3, 7)]).run_built_in("cache-data").holders(7), [1, 2, 3]);
}

#[test]
fn cache_data_displaces_only_for_recent_requests_from_several_neighbours() {
    assert_eq!(fork(&[(2, 7), (3, 7)]).run_built_in("cache-data").cached(1), [7]);
    assert_eq!(fork(&[(2, 7), (2, 8), (2, 7)]).run_built_in("cache-data").cached(1), [9]);
    assert_eq!(
        fork(&[(2, 7), (3, 7)])
            .set("scheme.cache-data.window", 0.5)
            .run_built_in("cache-data")
            .cached(1),
        [9]
    );
    assert_eq!(
        fork(&[(2, 7), (3, 7)])
            .set("scheme.cache-data.requests", 3)
            .run_built_in("cache-data")
            .cached(1),
        [9]
    );
}

/// Node 3 is three hops from the server, and one from nodes 4 and 5.
fn long_fork(requests: &[(NodeId, u32)]) -> Network {
    asking(Network::drawn("0 1 2 3 4\n. . . 5 .").set("cache.size", "1 item"), 1.0, requests)
}

#[test]
fn cache_path_redirects_to_a_noted_cache_that_saves_enough() {
    let network = long_fork(&[(4, 7), (5, 7)]);
    let played = network.run_built_in("cache-path");
    assert_eq!((answer(&played, 1), played.holders(7)), ((Adjacent, 4, 2), vec![4, 5]));
    assert_eq!(
        answer(&network.set("scheme.cache-path.saving", 3).run_built_in("cache-path"), 1),
        (Source, 0, 4)
    );
}

#[test]
fn cache_path_goes_on_to_the_owner_after_a_miss() {
    let played = long_fork(&[(4, 7), (4, 8), (5, 7)]).run_built_in("cache-path");
    assert_eq!(answer(&played, 2), (Source, 0, 4));
    assert_latency(&played, 2, 6.0 * REQUEST + 4.0 * ITEM);
}

#[test]
fn hybrid_cache_keeps_small_items_and_the_paths_of_large_long_lived_ones() {
    let network =
        long_fork(&[(4, 7), (5, 7)]).set("data.size_max", "9 kB").set("cache.size", "20 kB");
    let all_small = network.clone().set("scheme.hybrid-cache.small", 1);
    assert_eq!(answer(&all_small.run_built_in("hybrid-cache"), 1), (Path, 3, 1));
    let all_large = network.set("scheme.hybrid-cache.small", 0);
    assert_eq!(answer(&all_large.run_built_in("hybrid-cache"), 1), (Adjacent, 4, 2));
    let short_lived = all_large.set("consistency.mode", "ttl").set("consistency.ttl", 5);
    assert_eq!(answer(&short_lived.run_built_in("hybrid-cache"), 1), (Source, 0, 4));
}

#[test]
fn zone_waits_at_each_hop_and_takes_an_offer() {
    let played = long_fork(&[(4, 7), (5, 7)]).run_built_in("zone");
    // Three waits in vain; then the server offers, and is asked.
    assert_latency(
        &played,
        0,
        3.0 * (BROADCAST + 0.02 + REQUEST) + BROADCAST + 2.0 * REQUEST + 4.0 * ITEM,
    );
    assert_eq!((answer(&played, 1), played.holders(7)), ((Adjacent, 4, 2), vec![4, 5]));
}

#[test]
fn one_holder_of_a_zone_answers() {
    let played = long_fork(&[(4, 7), (5, 7), (3, 7)]).set("time.warmup", 3).run_built_in("zone");
    // A query, two offers, one fetch, one item.
    assert_eq!(total(&played, "bytes"), 4.0 * 32.0 + 1000.0);
}

#[test]
fn zone_has_two_other_readings() {
    assert_eq!(
        chain(&[(3, 7)]).set("scheme.zone.relays_store", true).run_built_in("zone").holders(7),
        [1, 2, 3]
    );
    assert_eq!(
        chain(&[(3, 7), (2, 7)])
            .set("scheme.zone.skip_zone_copies", true)
            .run_built_in("zone")
            .holders(7),
        [3]
    );
}

#[test]
fn coca_asks_only_the_requesters_peers() {
    let played = long_fork(&[(4, 7), (5, 7), (3, 7)]).run_built_in("coca");
    assert_latency(&played, 1, BROADCAST + 0.02 + 4.0 * (REQUEST + ITEM));
    assert_eq!(answer(&played, 2), (Adjacent, 4, 1));
}

#[test]
fn coop_searches_two_hops_and_evicts_secondary_copies_first() {
    let requests = [(5, 1), (4, 7), (5, 7), (5, 2)];
    let played = long_fork(&requests).set("cache.size", "2 items").run_built_in("coop");
    assert_eq!((answer(&played, 2), played.cached(5)), ((Adjacent, 4, 2), vec![1, 2]));
    // Nor does a secondary copy displace a primary one.
    assert_eq!(long_fork(&requests[..3]).run_built_in("coop").cached(5), [1]);
}

#[test]
fn neighbor_parks_an_evicted_item_at_an_idle_neighbour() {
    let network = chain(&[(3, 7), (3, 8), (3, 7)]).set("cache.size", "1 item");
    let played = network.clone().set("time.duration", 3.4).run_built_in("neighbor");
    assert_eq!((played.cached(2), played.cached(3)), (vec![7], vec![8]));
    assert_eq!(answer(&network.run_built_in("neighbor"), 2), (Path, 2, 1));
    let with_a_busy_neighbour = network.request(0.5, 2, 9).run_built_in("neighbor");
    assert_eq!(
        (answer(&with_a_busy_neighbour, 3), with_a_busy_neighbour.cached(2)),
        ((Source, 0, 3), vec![9])
    );
}

#[test]
fn coacs_visits_its_directories_nearest_first() {
    // The directories are nodes 2 and 6.
    let network = Network::drawn("0 1 2 3 4 5 6 7")
        .set("scheme.coacs.directories", 2)
        .set("cache.size", "1 item");
    let played = asking(network.clone(), 1.0, &[(7, 7), (3, 7)]).run_built_in("coacs");
    assert_eq!(answer(&played, 1), (Adjacent, 7, 4));
    assert_latency(&played, 1, (1.0 + 4.0 + 1.0) * REQUEST + 4.0 * ITEM);
    // An eviction is reported, so the request turns at the second directory and not at node 7.
    let played = asking(network, 1.0, &[(7, 7), (7, 8), (3, 7)]).run_built_in("coacs");
    assert_latency(&played, 2, (1.0 + 4.0 + 6.0) * REQUEST + 3.0 * ITEM);
}

#[test]
fn the_reply_to_a_redirected_request_takes_the_shortest_way() {
    // A ring of twelve. The request goes round all four directories, and ends at the requester's neighbour.
    let angle = |place: i32| f64::from(place) * std::f64::consts::TAU / 12.0;
    let ring: Vec<_> = (0..12)
        .map(|place| (200.0 + 175.0 * angle(place).cos(), 200.0 + 175.0 * angle(place).sin()))
        .collect();
    for link in ["ideal", "csma"] {
        let played =
            Network::at(&ring).set("network.link", link).request(1.0, 1, 0).run_built_in("coacs");
        assert_eq!(answer(&played, 0), (Source, 0, 1));
        assert_eq!(total(&played, "bytes") * (1.0 - played.metric("control_share")), 1000.0);
    }
}

#[test]
fn prob_cache_stores_with_the_chance_of_its_formula() {
    // Three caches of one size: N / 10 × (x / 3)³, with N of 3, 3 and 2 caches for x of 1, 2 and 3.
    let mut network =
        Network::drawn("0 1 2 3").set("data.items", 5000).set("cache.size", "5000 items");
    for item in 0..5000 {
        network = network.request(f64::from(item) * 0.015, 3, item);
    }
    let played = network.run_built_in("prob-cache");
    for (node, chance) in [(1, 0.3 / 27.0), (2, 0.3 * 8.0 / 27.0), (3, 0.2)] {
        let (stored, expected) = (played.cached(node).len() as f64, 5000.0_f64 * chance);
        assert!((stored - expected).abs() < 3.0 * expected.sqrt(), "{stored} at node {node}");
    }
}

#[test]
fn of_two_offers_at_once_a_caches_goes_before_the_owners() {
    let network =
        asking(Network::at(&[(0.0, 0.0), (60.0, 0.0), (30.0, 50.0)]), 1.0, &[(1, 7), (2, 7)]);
    for scheme in ["zone", "coca", "coop"] {
        assert_eq!(answer(&network.run_built_in(scheme), 1), (Adjacent, 1, 1));
    }
}

#[test]
fn without_a_route_a_busy_holders_late_offer_is_taken() {
    // The server has gone. Node 1 is sending 10 kB to node 2 when node 3 asks.
    let network = Network::drawn("0 1 2\n. 3 .").set("data.size", "10 kB").jump(5.0, 0, FAR_AWAY);
    let played =
        network.request(1.0, 1, 7).request(9.0, 2, 7).request(9.01, 3, 7).run_built_in("coca");
    assert_eq!(answer(&played, 2), (Adjacent, 1, 1));
}

#[test]
fn under_aodv_a_request_for_a_node_that_has_gone_is_sent_to_the_owner() {
    // Node 3 notes that node 4 has item 7, and node 4 goes. Only the first request waits for it.
    let network = long_fork(&[(4, 7)]).set("network.routing", "aodv").jump(15.0, 4, FAR_AWAY);
    let played = network.request(30.0, 5, 7).run_built_in("cache-path");
    assert!((1.0..1.2).contains(&played.endings[1].latency.unwrap()));
    // The only directory is out of reach.
    let network = Network::drawn("0 1 . 2\n3")
        .set("network.routing", "aodv")
        .set("scheme.coacs.directories", 1);
    let played = asking(network, 5.0, &[(1, 1), (3, 9), (1, 2)]).run_built_in("coacs");
    assert_eq!(played.outcomes(), [Source; 3]);
    assert!(played.endings[0].latency > Some(1.0) && played.endings[2].latency < Some(0.1));
}

#[test]
fn under_coop_a_copy_is_primary_if_the_primary_one_is_outside_the_zone() {
    // Node 3 has the primary copy and node 5 a secondary one, which is all that node 7's zone has.
    let network = Network::drawn("0 1 2 3 4 5 6 7").set("cache.size", "1 item");
    let played = asking(network, 1.0, &[(3, 1), (5, 1), (7, 2), (7, 1)]).run_built_in("coop");
    assert_eq!(played.holders(1), [3, 5, 7]);
}

#[test]
fn holders_register_again_with_the_successor_of_a_directory() {
    // Node 2 is the directory until it leaves. Node 1 then finds node 3's copy, unless the server succeeds it.
    let network =
        Network::drawn("0 1 2\n. 4 3").set("scheme.coacs.directories", 1).set("churn.nodes", 1);
    let network =
        network.set("churn.downtime", 5).request(1.0, 3, 7).request(62.0, 2, 8).request(80.0, 1, 7);
    let runs = (1..=40).map(|seed| network.clone().seed(seed).run_built_in("coacs"));
    let without_the_directory: Vec<_> = runs.filter(|played| played.endings.len() == 2).collect();
    let answers: Vec<_> = without_the_directory.iter().map(|played| answer(played, 1)).collect();
    assert!(answers.contains(&(Adjacent, 3, 2)), "{answers:?}");
    assert!(
        answers.iter().all(|found| [(Adjacent, 3, 2), (Source, 0, 1)].contains(found)),
        "{answers:?}"
    );
}

#[test]
fn in_its_other_reading_hybrid_cache_stores_a_small_item_that_is_not_popular() {
    let network = fork(&[(2, 7)]);
    assert_eq!(network.run_built_in("hybrid-cache").cached(1), [9]);
    assert_eq!(
        network
            .set("scheme.hybrid-cache.small_items", "always")
            .run_built_in("hybrid-cache")
            .cached(1),
        [7]
    );
}
