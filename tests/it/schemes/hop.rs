use super::*;
use Outcome::*;

/// A network with the parents and neighbours that the paper's text gives for its figure 1.
/// Node 11 is out of the server's range there too; here it hangs below node 3.
fn figure_1() -> Network {
    let mut positions = [(0.0, 0.0); 15];
    let places = [
        (7, (90.0, 0.0)),
        (6, (180.0, 0.0)),
        (1, (270.0, 0.0)),
        (10, (210.0, -90.0)),
        (2, (110.0, 90.0)),
        (4, (110.0, 180.0)),
        (3, (0.0, -90.0)),
        (11, (0.0, -180.0)),
        (12, (-20.0, 95.0)),
        (13, (-40.0, 185.0)),
        (8, (-95.0, -25.0)),
        (5, (-175.0, -75.0)),
        (9, (-190.0, -5.0)),
        (14, (-270.0, -80.0)),
    ];
    places.into_iter().for_each(|(node, position)| positions[node] = position);
    Network::at(&positions)
}

#[test]
fn the_papers_example_stores_at_the_papers_nodes() {
    let holders =
        |hc| figure_1().set("scheme.hop.hc", hc).request(1.5, 1, 7).run_built_in("hop").holders(7);
    assert_eq!(holders(1), NONE);
    assert_eq!(holders(2), [3, 7, 8, 12]);
    assert_eq!(holders(3), [2, 3, 6, 7, 8, 12]);
    assert_eq!(holders(4), [1, 2, 3, 6, 7, 8, 10, 12]);
    assert_eq!(holders(0), holders(4));
}

#[test]
fn the_papers_example_has_its_local_and_path_hits() {
    let played = asking(figure_1(), 1.5, &[(1, 7), (3, 7), (4, 7), (13, 7)]).run_built_in("hop");
    assert_eq!(
        [1, 2, 3].map(|index| answer(&played, index)),
        [(Local, 3, 0), (Path, 7, 2), (Path, 12, 1)]
    );
    assert_eq!(played.metric("path_node_share"), (2.0 + 1.0) / 3.0 / 15.0);
    // Of three deliveries, only the first is overheard at depth 2: by nodes 3, 8 and 12.
    assert_eq!(played.metric("adjacent_node_share"), 3.0 / 3.0 / 15.0);
}

/// Node 3 holds item 7 and has moved beside node 2, whose parent is node 1. Node 4 is below node 2.
fn with_an_adjacent_holder() -> Network {
    let network = Network::drawn("3 . . .\n0 1 2 4").jump(0.0, 1, FAR_AWAY).request(0.5, 3, 7);
    network.jump(1.5, 1, (80.0, 80.0)).jump(1.5, 3, (160.0, 0.0))
}

#[test]
fn an_adjacent_holder_answers_and_the_parent_is_told_to_stop() {
    let network = with_an_adjacent_holder()
        .set("time.warmup", 3.4)
        .set("time.duration", 3.9)
        .request(3.5, 2, 7);
    let played = network.run_built_in("hop");
    assert_eq!(answer(&played, 0), (Adjacent, 3, 1));
    // The request, the offer, the cancel, the fetch and the frame. Nothing goes to the server.
    assert_eq!(total(&played, "bytes"), 4.0 * 32.0 + 1000.0);
}

#[test]
fn each_relay_waits_for_a_cancel() {
    let played = Network::drawn("0 1 2 3").request(1.5, 3, 7).run_built_in("hop");
    assert_latency(&played, 0, 3.0 * REQUEST + 2.0 * 0.01 + 3.0 * ITEM);
}

#[test]
fn equation_2_gives_the_bytes_that_were_sent() {
    // A content of four frames of 250 B. Node 4 is three hops from the server, so H is 4 there.
    let network = with_an_adjacent_holder()
        .set("data.frames", 4)
        .set("time.duration", 30)
        .set("time.warmup", 10);
    let played =
        network.request(10.5, 4, 7).request(20.5, 4, 8).request(25.5, 1, 7).run_built_in("hop");
    let frames =
        |outcome| played.outcomes().iter().filter(|&&ended| ended == outcome).count() as f64;
    let (from_server, from_path, from_adjacent) = (frames(Source), frames(Path), frames(Adjacent));
    assert!(
        from_server > 0.0 && from_path > 0.0 && from_adjacent > 0.0 && frames(Local) > 0.0,
        "{:?}",
        played.outcomes()
    );
    // The path cache is node 1, at H = 3 counted from node 4; the adjacent one is beside node 2, at H = 2.
    let equation_2 =
        (from_server * (4.0 - 1.0) + from_path * (3.0 - 1.0) + from_adjacent * 2.0) * 250.0;
    assert_eq!(
        (total(&played, "bytes") * (1.0 - played.metric("control_share"))).round(),
        equation_2
    );
}

#[test]
fn the_tree_is_paid_for_in_each_interval() {
    let network = Network::drawn("0 1 2 3").set("time.duration", 10).request(1.5, 1, 7);
    assert_eq!(total(&network.run_built_in("hop"), "messages"), 10.0 * 4.0 + 2.0);
    assert_eq!(
        total(&network.set("scheme.hop.interval", 5).run_built_in("hop"), "messages"),
        2.0 * 4.0 + 2.0
    );
}

#[test]
#[should_panic(expected = "set data.owners = \"server\"")]
fn spread_owners_are_refused() {
    Network::drawn("0 1").set("data.owners", "spread").run_built_in("hop");
}

#[test]
fn a_busy_parent_and_a_neighbour_never_both_send_the_frame() {
    let frames = |played: &Played| {
        (total(played, "bytes") * (1.0 - played.metric("control_share")) / 1000.0).round()
    };
    // The server is sending to node 3 when node 1 asks, whose neighbour 2 has the frame too.
    let network = Network::at(&[(100.0, 100.0), (180.0, 100.0), (180.0, 140.0), (20.0, 100.0)]);
    let network = network.jump(0.0, 1, FAR_AWAY).jump(3.0, 1, (180.0, 100.0)).request(1.5, 2, 7);
    let played =
        network.request(5.5, 3, 8).request(5.501, 1, 7).set("time.warmup", 5).run_built_in("hop");
    assert_eq!((played.outcomes(), frames(&played)), (vec![Source, Source], 2.0));

    // Nodes 1 and 2 hold item 7. Node 1 is sending item 8 to node 4 when its other child asks, at any offset.
    let places = [(0.0, 0.0), (80.0, 30.0), (80.0, -30.0), (160.0, 0.0), (120.0, 110.0)];
    let network = asking(Network::at(&places), 1.5, &[(1, 7), (1, 8)]).set("time.warmup", 5);
    let mut senders = std::collections::BTreeSet::new();
    for offset in 0..30 {
        let network =
            network.clone().request(5.5, 4, 8).request(5.5 + f64::from(offset) * 0.0005, 3, 7);
        let played = network.run_built_in("hop");
        assert_eq!((played.metric("failed"), frames(&played)), (0.0, 2.0), "{offset}");
        senders.extend(played.endings[1].answered_by);
    }
    assert_eq!(Vec::from_iter(senders), [1, 2]);
}

#[test]
fn in_the_other_reading_the_whole_way_stores() {
    let played =
        figure_1().set("scheme.hop.way_stores", true).request(1.5, 1, 7).run_built_in("hop");
    assert_eq!(played.holders(7), [1, 3, 6, 7, 8, 12]);
}

#[test]
fn path_and_adjacent_nodes_are_counted_in_each_interval() {
    // Of 14 nodes, in one of the 10 whole intervals: 7 and 6 relay, and 3, 8 and 12 store what they overhear.
    let played = figure_1().set("time.duration", 10.5).request(1.5, 1, 7).run_built_in("hop");
    assert_eq!(
        ["hop.path_nodes", "hop.adjacent_nodes"].map(|name| played.metric(name)),
        [2.0 / 140.0, 3.0 / 140.0]
    );
}
