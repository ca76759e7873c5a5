use super::*;

const AWAY: (f64, f64) = (5000.0, 5000.0);

#[test]
fn aodv_floods_once_and_then_uses_the_route_until_it_expires() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1 2 3"), "ideal", "aodv");
    // Three requests, three replies, and the data.
    assert_eq!(rig.probe(1.0, 0, 3), (Some(3), 9));
    assert_eq!(rig.probe(9.0, 0, 3), (Some(3), 3));
    assert_eq!(rig.probe(18.0, 0, 3), (Some(3), 3));
    assert_eq!(rig.probe(29.0, 0, 3), (Some(3), 9));
}

#[test]
fn an_aodv_node_on_the_way_answers_from_its_table() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1 2 3"), "ideal", "aodv");
    rig.probe(1.0, 1, 3);
    assert_eq!(rig.probe(2.0, 0, 3), (Some(3), 2 + 3));
}

#[test]
fn aodv_looks_for_a_known_destination_within_a_ring() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("1 0 2 3 4 5 6 7 8"), "ideal", "aodv");
    // At first all but the destination repeat the request; then those within its one hop, plus two.
    assert_eq!(rig.probe(1.0, 0, 1), (Some(1), 8 + 2));
    assert_eq!(rig.probe(20.0, 0, 1), (Some(1), 3 + 2));
}

#[test]
fn aodv_gives_up_after_four_floods() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 . 1"), "ideal", "aodv");
    let id = rig.send(0, Address::Stream(1), 100);
    rig.run_until(60.0);
    // Waits of 1.8, 3.6, 5.4 and 7.2 s, each up to the next half second.
    assert_eq!(rig.log, [(nanos(2.0 + 4.0 + 5.5 + 7.5), Arrival::Finished(id))]);
    assert_eq!(rig.traffic().messages, 4);
}

/// The route from 0 to 5 loses node 4 at 5 s, when 6, 7 and 8 make a way round.
fn broken_route(link: &str, breaks: &str) -> [Option<u32>; 2] {
    let mut network = ScenarioBuilder::drawn("0 1 2 3 4 5\n. . . . . .\n6 7 8").jump(5.0, 4, AWAY);
    for (node, x) in [(6, 240.0), (7, 320.0), (8, 400.0)] {
        network = network.jump(5.0, node, (x, 80.0));
    }
    let mut rig = Rig::new(network.set("network.breaks", breaks), link, "aodv");
    assert_eq!(rig.probe(1.0, 0, 5).0, Some(5));
    [6.0, 8.0].map(|time| rig.probe(time, 0, 5).0)
}

#[test]
fn aodv_withdraws_a_broken_route_unless_breaks_are_ignored() {
    for link in ["ideal", "csma"] {
        assert_eq!(broken_route(link, "gone"), [None, Some(7)]);
        assert_eq!(broken_route(link, "ignored"), [None, None]);
    }
}

#[test]
fn with_local_repair_the_packet_that_meets_the_break_survives() {
    assert_eq!(broken_route("ideal", "any"), [Some(7), Some(7)]);
}

#[test]
fn dsdv_holds_five_messages_until_it_has_a_route() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1"), "ideal", "dsdv");
    let ids: Vec<u32> = (0..7).map(|_| rig.send(0, Address::Stream(1), 100)).collect();
    rig.run_until(2.1);
    assert!(ids.iter().all(|&id| rig.received(id, 1).is_some() == (id >= 2)));
}

#[test]
fn a_dsdv_route_goes_stale_and_is_mended_by_later_updates() {
    let network = ScenarioBuilder::drawn("0 1 2\n3 4 5").jump(100.0, 1, AWAY);
    let mut rig = Rig::new(network, "ideal", "dsdv");
    assert_eq!(rig.probe(99.0, 0, 2).0, Some(2));
    assert_eq!(rig.probe(100.0, 0, 2).0, None);
    assert_eq!(rig.probe(170.0, 0, 2).0, Some(4));
    assert_eq!(rig.packets.known_hops(rig.now, &mut rig.topology, 5, 1), None);
}

#[test]
fn dsdv_finds_the_shortest_routes_of_a_still_network() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1 2 3\n4 . . 5\n6 7 . 8"), "ideal", "dsdv");
    rig.run_until(200.0);
    for (from, to) in (0..9).flat_map(|from| (0..from).map(move |to| (from, to))) {
        let known = rig.packets.known_hops(rig.now, &mut rig.topology, from, to);
        assert_eq!(known, rig.topology.hops(from, to), "{from} to {to}");
    }
}

#[test]
fn dsdv_falls_silent_at_the_end_of_the_measured_time() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1"), "ideal", "dsdv");
    let sent = [280.0, 300.1, 400.0].map(|time| {
        rig.run_until(time);
        rig.traffic().messages
    });
    assert!(sent[0] < sent[1] && sent[1] == sent[2], "{sent:?}");
}

#[test]
fn a_stream_retraces_its_way_and_only_there_do_unwilling_nodes_relay() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1 2\n3 4 5"), "csma", "shortest");
    rig.willingness.fill(Willingness::Refuses);
    let retraced = rig.send_by(0, Address::Stream(2), 100, &[3, 4, 5, 2]);
    let routed = rig.send(0, Address::Stream(2), 100);
    rig.run_until(1.0);
    assert_eq!(rig.received(retraced, 2).map(|(_, hops)| hops), Some(4));
    assert_eq!(rig.received(routed, 2), None);
}

#[test]
fn dsdv_and_arp_hold_all_fragments_of_a_message_unless_they_count_packets() {
    for (buffering, arrives) in [("message", true), ("packet", false)] {
        let network = ScenarioBuilder::drawn("0 1").set("network.buffering", buffering);
        let mut rig = Rig::new(network, "csma", "dsdv");
        let id = rig.send(0, Address::Stream(1), 20_000);
        rig.run_until(5.0);
        assert_eq!(rig.received(id, 1).is_some(), arrives);
    }
}
