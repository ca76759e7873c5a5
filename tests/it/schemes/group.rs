//! The first two listings of the Group Caching paper, branch by branch (the third is in `consistency`),
//! and what `neighbor-group` adds.

use super::*;
use Outcome::*;

/// Node 1 is beside the server and has the members 2 and 3. Status messages go at whole seconds.
fn star(requests: &[(NodeId, u32)]) -> Network {
    asking(Network::drawn("0 1 2\n. 3 .").set("cache.size", "1 item"), 1.5, requests)
}

#[test]
fn an_arriving_item_is_cached_where_there_is_room() {
    assert_eq!(star(&[(1, 7)]).run_built_in("group").holders(7), [1]);
}

#[test]
fn an_item_that_the_group_has_is_not_cached_again() {
    assert_eq!(star(&[(1, 7), (2, 7)]).run_built_in("group").holders(7), [1]);
}

#[test]
fn an_item_that_the_node_has_is_not_placed_again() {
    // Both replies pass node 1 within one round, the second when it is full with this very item.
    let played = star(&[]).request(1.5, 1, 7).request(1.5, 1, 7).run_built_in("group");
    assert_eq!((played.outcomes(), played.holders(7)), (vec![Source, Source], vec![1]));
}

#[test]
fn a_full_node_pushes_to_a_random_member_with_room() {
    let mut hosts: Vec<_> = (1..=12)
        .map(|seed| star(&[(1, 7), (1, 8)]).seed(seed).run_built_in("group").holders(8))
        .collect();
    hosts.sort();
    hosts.dedup();
    assert_eq!(hosts, [[2], [3]]);
}

#[test]
fn a_full_group_replaces_its_least_recently_used_item() {
    let played = star(&[(1, 7), (1, 8), (1, 9), (1, 10)]).run_built_in("group");
    assert_eq!((played.holders(7), played.holders(10)), (vec![], vec![1]));
    // Used again, item 7 is younger than item 8.
    let host = played.holders(8);
    let played = star(&[(1, 7), (1, 8), (1, 9), (1, 7), (1, 10)]).run_built_in("group");
    assert_eq!((played.holders(7), played.holders(8), played.holders(10)), (vec![1], vec![], host));
}

#[test]
fn a_request_is_answered_by_the_node_redirected_to_a_member_or_forwarded() {
    let played = star(&[(1, 7), (1, 8), (1, 7), (1, 8)]).run_built_in("group");
    assert_eq!(played.outcomes(), [Source, Source, Local, Adjacent]);
    assert_latency(&played, 3, REQUEST + ITEM);
    assert_eq!(played.metric("group_hit_ratio"), 0.5);
}

#[test]
fn a_relay_looks_into_its_group_table_too() {
    let host = star(&[(1, 7), (1, 8)]).run_built_in("group").holders(8)[0];
    assert_eq!(
        answer(&star(&[(1, 7), (1, 8), (5 - host, 8)]).run_built_in("group"), 2),
        (Adjacent, host, 2)
    );
}

/// Node 2 holds item 8 from 2.5 s, and says so at 3 s.
fn pair() -> Network {
    asking(Network::drawn("0 1 2").set("cache.size", "1 item"), 1.5, &[(1, 7), (1, 8)])
}

#[test]
fn a_node_knows_only_what_a_status_message_has_said() {
    assert_eq!(pair().request(2.9, 1, 8).run_built_in("group").outcomes()[2], Source);
    assert_eq!(pair().request(3.1, 1, 8).run_built_in("group").outcomes()[2], Adjacent);
}

#[test]
fn a_redirect_that_finds_nothing_costs_its_messages() {
    // Node 2 loses item 8 to item 9 at 4.2 s, which node 1 has not heard at 4.5 s.
    let played =
        pair().request(3.5, 1, 7).request(4.2, 1, 9).request(4.5, 1, 8).run_built_in("group");
    assert_eq!(answer(&played, 4), (Source, 0, 1));
    assert_latency(&played, 4, 3.0 * REQUEST + ITEM);
}

#[test]
fn a_member_that_has_gone_is_dropped_after_two_missed_hellos() {
    let gone = pair().jump(3.5, 2, FAR_AWAY);
    assert_latency(&gone.clone().request(4.5, 1, 8).run_built_in("group"), 2, 2.0 * REQUEST + ITEM);
    assert_latency(&gone.request(5.5, 1, 8).run_built_in("group"), 2, REQUEST + ITEM);
}

#[test]
fn what_a_member_stores_out_of_earshot_stays_unknown() {
    // Node 2 moves to the server's other side and fetches item 9, while node 1 still has it in its table.
    let network =
        Network::drawn("0 1 2").jump(3.5, 2, (-80.0, 0.0)).set("scheme.group.missed_hellos", 10);
    let played = network.request(4.5, 2, 9).request(6.5, 1, 9).run_built_in("group");
    assert_latency(&played, 1, REQUEST + ITEM);
}

#[test]
fn status_messages_are_paid_for() {
    let played =
        Network::drawn("0 1").set("time.duration", 10).request(1.5, 1, 7).run_built_in("group");
    assert_eq!(total(&played, "messages"), 2.0 * 10.0 + 2.0);
    assert_eq!(total(&played, "bytes"), 2.0 * 10.0 * 16.0 + 8.0 * 16.0 + 32.0 + 1000.0);
}

#[test]
fn an_expired_item_is_announced_and_no_longer_asked_for() {
    for scheme in ["group", "neighbor-group"] {
        let network = pair().set("consistency.mode", "adaptive-ttl").set("consistency.ttl", 3);
        assert_eq!(network.clone().request(4.5, 1, 8).run_built_in(scheme).outcomes()[2], Adjacent);
        assert_latency(&network.request(6.5, 1, 8).run_built_in(scheme), 2, REQUEST + ITEM);
    }
}

/// Node 1 is the head of nodes 2 and 3, which do not hear each other. Node 2 reaches the server by node 4.
fn clusters() -> Network {
    Network::drawn("0 4 2 1 3").set("cache.size", "1 item")
}

#[test]
fn neighbor_group_finds_an_item_two_hops_away_through_a_head() {
    // Node 3 fetches item 7 while it is beside the server.
    let network = clusters()
        .jump(0.0, 3, (-80.0, 0.0))
        .request(0.5, 3, 7)
        .jump(1.5, 3, (320.0, 0.0))
        .request(9.5, 2, 7);
    let played = network
        .clone()
        .set("scheme.neighbor-group.placement", "unique-first")
        .run_built_in("neighbor-group");
    assert_eq!((answer(&played, 1), played.holders(7)), ((Adjacent, 3, 2), vec![3]));
    assert_eq!(answer(&network.run_built_in("group"), 1), (Source, 0, 2));
    // With node 3 in the middle, it joins node 1 and repeats nothing to node 2.
    let network = Network::drawn("0 4 2 3 1").jump(0.0, 1, (-80.0, 0.0)).request(0.5, 1, 7).jump(
        1.5,
        1,
        (320.0, 0.0),
    );
    let network = network.request(9.5, 2, 7);
    assert_eq!(answer(&network.run_built_in("neighbor-group"), 1), (Source, 0, 2));
    // Unless every node repeats what it hears.
    let played =
        network.set("scheme.neighbor-group.repeaters", "all").run_built_in("neighbor-group");
    assert_eq!(answer(&played, 1), (Adjacent, 1, 2));
}

#[test]
fn neighbor_group_places_two_hops_away_when_its_group_is_full() {
    let network = asking(clusters(), 9.5, &[(2, 1), (2, 2), (2, 3)]);
    assert_eq!(network.run_built_in("neighbor-group").cached(3), [3]);
    assert_eq!(network.run_built_in("group").cached(3), NONE);
}

#[test]
fn neighbor_group_prefetches_a_favourite_that_has_expired() {
    let network = Network::drawn("0 1").set("consistency.mode", "ttl").set("consistency.ttl", 20);
    let network = asking(network, 1.0, &[(1, 7), (1, 7)]).request(50.0, 1, 7);
    assert_eq!(network.run_built_in("neighbor-group").outcomes(), [Source, Local, Source]);
    let played = network.set("scheme.neighbor-group.prefetch", true).run_built_in("neighbor-group");
    assert_eq!(played.outcomes(), [Source, Local, Local]);
}

#[test]
fn neighbor_group_can_replace_by_frequency_and_recency() {
    let network =
        Network::drawn("0 1").set("cache.size", "2 items").request(9.0, 1, 8).request(20.0, 1, 9);
    let network = asking(network, 1.0, &[(1, 7); 8]);
    assert_eq!(network.run_built_in("neighbor-group").cached(1), [8, 9]);
    let played = network
        .set("scheme.neighbor-group.replacement", "frequency-recency")
        .run_built_in("neighbor-group");
    assert_eq!(played.cached(1), [7, 9]);
}

#[test]
fn an_entry_is_not_used_once_its_copy_has_expired() {
    // Item 8 left the server at 2.502 s. The status of 5 s still lists it.
    let network = pair().set("consistency.mode", "ttl").set("consistency.ttl", 3);
    assert_eq!(network.clone().request(5.4, 1, 8).run_built_in("group").outcomes()[2], Adjacent);
    assert_latency(&network.request(5.6, 1, 8).run_built_in("group"), 2, REQUEST + ITEM);
}

#[test]
fn a_member_that_will_not_serve_offers_neither_items_nor_room() {
    let played = pair().set("behaviour.selfish", 1).run_built_in("group");
    assert_eq!((played.cached(1), played.cached(2)), (vec![8], vec![]));
}

#[test]
fn neighbor_group_learns_of_an_expiry_only_from_the_next_status() {
    // Item 8 left the server at 2.502 s, and its entry in the status of 5 s does not say so.
    let network = pair().set("consistency.mode", "ttl").set("consistency.ttl", 3);
    let played = network.request(5.6, 1, 8).run_built_in("neighbor-group");
    assert_latency(&played, 2, 3.0 * REQUEST + ITEM);
}

#[test]
fn an_entry_that_carries_its_expiry_is_four_bytes_longer() {
    let network = Network::drawn("0 1").set("time.duration", 10).request(1.5, 1, 7);
    let bytes =
        |mode| total(&network.clone().set("consistency.mode", mode).run_built_in("group"), "bytes");
    assert_eq!(bytes("ttl") - bytes("none"), 8.0 * 4.0);
}

#[test]
fn with_room_first_a_duplicate_is_refused_only_when_the_group_is_full() {
    let network = star(&[(1, 7), (2, 7)]).set("scheme.group.placement", "room-first");
    assert_eq!(network.run_built_in("group").holders(7), [1, 2]);
    // Nodes 1 and 2 are full with items 7 and 8, so node 2 leaves item 7 to node 1.
    let played =
        pair().request(3.5, 2, 7).set("scheme.group.placement", "room-first").run_built_in("group");
    assert_eq!((played.cached(1), played.cached(2)), (vec![7], vec![8]));
}

#[test]
fn neighbor_group_fills_its_own_room_before_it_looks_for_a_duplicate() {
    let network = asking(Network::drawn("0 1 2"), 5.5, &[(1, 7), (2, 7), (2, 7), (2, 7)]);
    assert_eq!(network.run_built_in("neighbor-group").outcomes(), [Source, Path, Local, Local]);
}

#[test]
fn neighbor_group_borrows_room_only_from_idle_nodes() {
    // Node 2 has room, but has just asked for an item that it did not keep.
    let network =
        star(&[(1, 7), (2, 7), (1, 8)]).set("scheme.neighbor-group.placement", "unique-first");
    let hosts = |network: Network| {
        let hosts = (1..=12)
            .flat_map(|seed| network.clone().seed(seed).run_built_in("neighbor-group").holders(8));
        Vec::from_iter(std::collections::BTreeSet::from_iter(hosts))
    };
    assert_eq!(hosts(network.clone()), [3]);
    assert_eq!(hosts(network.set("scheme.neighbor-group.lenders", "all")), [2, 3]);
}

#[test]
fn neighbor_group_never_evicts_two_hops_away() {
    // Node 3 has the oldest copy of all, from when it stood beside the server.
    let network =
        clusters().jump(0.0, 3, (-80.0, 0.0)).request(0.5, 3, 7).jump(1.5, 3, (320.0, 0.0));
    let network = asking(network, 20.5, &[(2, 1), (2, 2), (2, 3), (2, 4), (2, 5)]);
    let played = network.set("scheme.neighbor-group.lenders", "all").run_built_in("neighbor-group");
    assert_eq!(played.cached(3), [7]);
    assert!(!played.holders(5).is_empty());
}

#[test]
fn repeating_every_neighbour_is_paid_for() {
    let network =
        Network::drawn("0 1 2").set("time.duration", 10).set("cache.size", 0).request(1.5, 1, 7);
    let played =
        network.set("scheme.neighbor-group.repeaters", "all").run_built_in("neighbor-group");
    // Ten rounds of three beacons; in nine of them, each of the two links is repeated from both ends.
    assert_eq!(total(&played, "bytes"), (30.0 + 9.0 * 4.0) * 16.0 + 32.0 + 1000.0);
}
