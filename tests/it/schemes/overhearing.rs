use super::*;
use Outcome::*;

#[test]
fn benefit_sends_a_request_to_the_nearest_announced_copy() {
    // Only at three hops is one request enough to beat the threshold.
    let network = asking(Network::drawn("0 1 2 3"), 1.0, &[(3, 7), (2, 7), (1, 7)])
        .set("scheme.benefit.threshold", 2.5);
    let played = network.run_built_in("benefit");
    assert_eq!([1, 2].map(|index| answer(&played, index)), [(Adjacent, 3, 1), (Source, 0, 1)]);
    assert_eq!(played.holders(7), [3]);
}

#[test]
fn benefit_displaces_only_a_smaller_benefit() {
    let network =
        |requests: &[_]| asking(Network::drawn("0 1").set("cache.size", "1 item"), 1.0, requests);
    assert_eq!(network(&[(1, 7), (1, 7), (1, 8), (1, 8)]).run_built_in("benefit").cached(1), [7]);
    assert_eq!(
        network(&[(1, 7), (1, 7), (1, 8), (1, 8), (1, 8)]).run_built_in("benefit").cached(1),
        [8]
    );
}

#[test]
fn benefit_announces_a_deletion() {
    // Node 3 replaces item 7. Node 2 is told, and goes straight to the server.
    let requests = [(3, 7), (3, 7), (3, 7), (3, 8), (3, 8), (3, 8), (3, 8), (2, 7)];
    let network =
        Network::drawn("0 1 2 3").set("cache.size", "1 item").set("scheme.benefit.threshold", 8.5);
    let played = asking(network, 1.0, &requests).run_built_in("benefit");
    assert_eq!(played.cached(3), [8]);
    assert_eq!(played.endings[7].hops, Some(2));
    assert_latency(&played, 7, 2.0 * (REQUEST + ITEM));
}

#[test]
fn naive_overhear_keeps_the_most_requested_of_what_it_hears() {
    let network = Network::drawn("2 0 1 3").set("cache.size", "1 item");
    assert_eq!(
        network.clone().request(1.0, 1, 7).run_built_in("naive-overhear").holders(7),
        [1, 2]
    );
    let played = asking(network, 1.0, &[(1, 7), (1, 7), (1, 8), (1, 8), (1, 8)])
        .run_built_in("naive-overhear");
    // Node 3 overhears node 1's requests, but no reply.
    assert_eq!((played.cached(1), played.cached(3)), (vec![8], vec![]));
}

/// Nothing is cached, so only a pending reply can spare a request the way to the server.
fn uncached(drawing: &str) -> Network {
    Network::drawn(drawing).set("cache.size", 0)
}

#[test]
fn a_pended_request_gets_exactly_one_reply() {
    let played = uncached("0 1 2 3\n. . 4 .")
        .request(1.0, 3, 7)
        .request(1.001, 4, 7)
        .run_built_in("overhear");
    assert_eq!([0, 1].map(|index| answer(&played, index)), [(Source, 0, 3), (Path, 2, 1)]);
    assert_eq!(total(&played, "bytes"), 4.0 * (32.0 + 1000.0));
}

#[test]
fn a_relay_that_overheard_a_request_waits_for_its_reply() {
    // Node 4 overhears node 2 forward for node 3, and reaches the server by node 1 itself.
    let network = Network::at(&[
        (0.0, 0.0),
        (80.0, 0.0),
        (160.0, 0.0),
        (240.0, 0.0),
        (130.0, 70.0),
        (130.0, 160.0),
    ]);
    let played = network
        .set("cache.size", 0)
        .request(1.0, 3, 7)
        .request(1.003, 5, 7)
        .run_built_in("overhear");
    assert_eq!(answer(&played, 1), (Path, 4, 1));
}

#[test]
fn a_lost_reply_blocks_nothing() {
    // Node 1 goes at 2 s with the first reply on the air, and node 5 takes its place.
    let network = uncached("0 1 2 3\n. . 4 .\n. . . .\n5 . . .").jump(1.5, 1, FAR_AWAY).jump(
        1.5,
        5,
        (80.0, 0.0),
    );
    let played = network.request(1.992, 3, 7).request(2.1, 4, 7).run_built_in("overhear");
    assert_eq!(played.outcomes(), [Failed, Source]);
    let flag_ends = 1.992 + REQUEST + 1.0;
    assert_latency(&played, 1, flag_ends - 2.1 + 2.0 * REQUEST + 3.0 * ITEM);
}

#[test]
fn two_neighbours_never_wait_for_each_other() {
    // Nodes 1 and 2 overhear each other while both relay for the same item, at every small offset in time.
    let network =
        Network::at(&[(0.0, 0.0), (80.0, 40.0), (80.0, -40.0), (160.0, 80.0), (160.0, -80.0)])
            .set("cache.size", 0);
    for offset in -12..=12 {
        let later = 1.0 + f64::from(offset) * 0.0005;
        let played = network
            .clone()
            .request(1.0, 3, 7)
            .request(later, 4, 7)
            .request(later, 3, 7)
            .request(1.001, 4, 7)
            .run_built_in("overhear");
        assert!(
            played.endings.iter().all(|ending| ending.latency.is_some_and(|latency| latency < 0.1)),
            "{played:?}"
        );
    }
    // So too in a crowd, where requests cross on their ways to different copies.
    let crowd = Network::generated()
        .set("mobility.model", "static")
        .set("network.range", 250)
        .set("data.size", "1 kB");
    let crowd = crowd
        .set("data.items", 40)
        .set("cache.size", "2 items")
        .set("requests.rate", 1)
        .set("time.duration", 30);
    let played = crowd.set("scheme.overhear.pending_for", 60).run_built_in("overhear");
    assert_eq!((played.metric("reachability"), played.metric("failed")), (1.0, 0.0));
}

#[test]
fn with_overhearing_off_overhear_is_benefit() {
    let network = Network::generated()
        .set("time.duration", 200)
        .set("cache.size", "10 items")
        .set("churn.nodes", 5);
    let benefit = network.run_built_in("benefit");
    let deaf = network.clone().set("scheme.overhear.overhearing", false).run_built_in("overhear");
    assert_eq!((&deaf.endings, deaf.metric("bytes")), (&benefit.endings, benefit.metric("bytes")));
    assert_ne!(network.run_built_in("overhear").endings, benefit.endings);
}

#[test]
fn overheard_requests_count_towards_benefit() {
    // Node 2 overhears node 3 ask, and a copy would save node 3 one of two hops. That and its own request are enough.
    let network = Network::at(&[(0.0, 0.0), (80.0, 40.0), (80.0, -40.0), (130.0, 0.0)]);
    let network = asking(network, 1.0, &[(3, 7), (2, 7)]).set("scheme.overhear.threshold", 1.25);
    assert!(network.run_built_in("overhear").cached(2).contains(&7));
    assert_eq!(
        network.set("scheme.overhear.overhearing", false).run_built_in("overhear").cached(2),
        NONE
    );
}

#[test]
fn an_overheard_reply_is_stored_only_by_option() {
    // Node 2 overhears node 3, to which it is as near as node 1.
    let places = [(0.0, 0.0), (80.0, 40.0), (80.0, -40.0), (130.0, 0.0)];
    let network = Network::at(&places).request(1.0, 3, 7);
    assert_eq!(network.run_built_in("overhear").cached(2), NONE);
    let storing = network.set("scheme.overhear.store_overheard", true);
    assert_eq!(storing.run_built_in("overhear").cached(2), [7]);
}

#[test]
fn the_managed_scheme_verifies_its_copies() {
    let network = Network::drawn("0 1")
        .set("data.items", 5)
        .set("data.update_interval", 100)
        .set("time.duration", 5000);
    let played = network
        .clone()
        .set("scheme.overhear-managed.verify_every", 5)
        .run_built_in("overhear-managed");
    assert!(
        played.metric("stale_ratio") < 0.06
            && network.run_built_in("overhear").metric("stale_ratio") > 0.9
    );
}

#[test]
fn the_managed_scheme_deletes_secondary_copies_first_then_the_least_requested() {
    // Node 1 stands beside the server and then two hops away. Until a beacon, a copy keeps its first rank.
    let network = Network::drawn("0 1 . 2")
        .set("cache.size", "2 items")
        .set("scheme.overhear-managed.store_overheard", false);
    let network =
        asking(network.jump(9.5, 1, (160.0, 0.0)).jump(9.5, 2, (80.0, 0.0)), 1.0, &[(1, 1); 5]);
    // Node 2 is full of items that it asks for often, so that the others stay two hops from node 1.
    let network = asking(network, 20.0, &[(2, 50), (2, 51)].repeat(8));
    let network = asking(network, 60.0, &[(1, 2), (1, 2), (1, 3)]);
    let without_beacons = network.clone().set("scheme.overhear-managed.interval", 500);
    assert_eq!(without_beacons.run_built_in("overhear-managed").cached(1), [2, 3]);
    // Ranked again, its copy of item 1 is the only one around, and the most requested.
    let network = asking(network, 70.0, &[(1, 3), (1, 3)]);
    assert_eq!(network.run_built_in("overhear-managed").cached(1), [1, 3]);
}

#[test]
fn of_two_neighbours_copies_only_one_stays_primary() {
    let network = Network::drawn("0 1 2 3").set("cache.size", "1 item");
    let network = asking(network, 1.0, &[(3, 0), (3, 0), (3, 0), (3, 0), (2, 0), (2, 0), (2, 0)]);
    let played = asking(network, 10.0, &[(3, 1); 4]).run_built_in("overhear-managed");
    assert_eq!((played.cached(2), played.cached(3)), (vec![0], vec![1]));
}

#[test]
fn the_nodes_on_a_replys_way_do_not_all_store_at_once_and_so_settle() {
    let network = Network::drawn("0 1 2 3 4")
        .set("cache.size", "1 item")
        .set("time.duration", 205)
        .set("time.warmup", 100);
    let network = asking(network, 1.0, &[(4, 0), (4, 1)].repeat(100));
    for (scheme, link) in [("benefit", "ideal"), ("overhear", "ideal"), ("benefit", "csma")] {
        let played = network.clone().set("network.link", link).run_built_in(scheme);
        // One item is at node 4 and the other at node 3: every other request takes one message each way.
        assert!((played.metric("hops") - 0.5).abs() < 0.01, "{scheme}: {}", played.metric("hops"));
        assert_eq!(played.metric("messages"), 2.0 * played.metric("hops"));
    }
}

#[test]
fn owners_tell_moving_nodes_again_where_the_copies_are() {
    // Node 3 asks for item 7 beside the server, and keeps it. Node 4 asks once, too little to keep it.
    let network = Network::drawn("3 0 1 2 4").set("scheme.benefit.threshold", 3.5);
    let network = asking(network, 1.0, &[(3, 7), (3, 7), (3, 7), (3, 7), (1, 7)]);
    // Later node 3 stands beside node 4, and no notice has said so.
    let network = network.jump(10.0, 3, (400.0, 0.0)).request(6.0, 4, 7).request(90.0, 4, 7);
    assert_eq!(answer(&network.run_built_in("benefit"), 6), (Adjacent, 3, 1));
    assert_eq!(
        answer(&network.set("scheme.benefit.refresh", 1000).run_built_in("benefit"), 6),
        (Source, 0, 3)
    );
}

#[test]
fn the_managed_scheme_prefers_a_stable_node() {
    let network =
        Network::drawn("0 1 2").request(50.5, 1, 7).set("scheme.overhear-managed.threshold", 0.9);
    assert_eq!(network.run_built_in("overhear-managed").holders(7), [1]);
    assert_eq!(
        network
            .jump(44.5, 2, FAR_AWAY)
            .set("scheme.overhear-managed.missed_hellos", 1)
            .run_built_in("overhear-managed")
            .holders(7),
        NONE
    );
}

#[test]
fn a_reply_does_not_erase_a_notice_that_overtook_it() {
    // Node 1 stores the item. Its notice reaches node 3 round the other side, ahead of the slow reply.
    let network = Network::drawn("0 1 2\n. 4 3")
        .set("data.size", "20 kB")
        .set("scheme.benefit.threshold", 2.5);
    let network = network
        .jump(0.0, 2, FAR_AWAY)
        .jump(0.0, 3, FAR_AWAY)
        .jump(4.5, 2, (160.0, 0.0))
        .jump(4.5, 3, (160.0, 80.0));
    // Node 1 has seen two requests before. For node 3, one request times two hops is then too little.
    let played = asking(network, 3.0, &[(1, 7), (1, 7), (3, 7)]).run_built_in("benefit");
    assert_eq!((answer(&played, 2), played.holders(7)), ((Source, 0, 3), vec![1]));
}

#[test]
fn an_overhearer_learns_of_the_copy_that_was_just_made_beside_it() {
    // Node 2 stores the item from the second reply. For node 4, which overhears that, it is then one hop away.
    let network = Network::drawn("0 1 2 3\n. . 4 .").set("scheme.overhear-managed.threshold", 3.5);
    let played = asking(network, 1.0, &[(3, 1), (3, 1)]).run_built_in("overhear-managed");
    assert_eq!(played.holders(1), [2]);
}

#[test]
fn an_overheard_request_counts_only_for_the_hops_that_a_copy_would_save() {
    // Node 5 overhears node 4 ask node 3 for item 0 every second, and itself needs item 1 every tenth.
    let places =
        [(10.0, 50.0), (100.0, 50.0), (190.0, 50.0), (280.0, 50.0), (370.0, 50.0), (325.0, 120.0)];
    let mut network = Network::at(&places)
        .set("cache.size", 0)
        .set("class.c.nodes", "3 5")
        .set("class.c.cache.size", "1 item");
    for second in (1..90).map(f64::from) {
        network = network.request(second, 4, 0);
        if second % 10.0 == 0.0 {
            network = network.request(second + 0.5, 5, 1);
        }
    }
    let played = network.run_built_in("overhear");
    assert_eq!([played.cached(3), played.cached(5)], [[0], [1]]);
}

#[test]
fn caches_that_store_overheard_replies_settle() {
    let messages = |stores: bool| {
        Network::generated()
            .set("network.width", 800)
            .set("network.height", 800)
            .set("network.range", 150)
            .set("mobility.model", "static")
            .set("time.duration", 300)
            .set("time.warmup", 150)
            .set("data.items", 50)
            .set("requests.rate", 1)
            .set("requests.popularity", "zipf")
            .set("cache.size", "2 items")
            .set("scheme.overhear.store_overheard", stores)
            .run_built_in("overhear")
            .metric("messages")
    };
    assert!(messages(true) < 1.5 * messages(false), "{} {}", messages(true), messages(false));
}
