use super::*;

/// Bianchi's saturation throughput with RTS and CTS, in packets a second.
/// The times are microseconds: a slot, a success and a collision.
fn bianchi(
    stations: i32,
    window: f64,
    doublings: i32,
    [slot, success, collision]: [f64; 3],
) -> f64 {
    let mut sends = 0.05f64;
    for _ in 0..1000 {
        let collides = 1.0 - (1.0 - sends).powi(stations - 1);
        let stages: f64 = (0..doublings).map(|stage| (2.0 * collides).powi(stage)).sum();
        sends = 0.5 * sends + 1.0 / (1.0 + window + collides * window * stages);
    }
    let idle = (1.0 - sends).powi(stations);
    let alone = f64::from(stations) * sends * (1.0 - sends).powi(stations - 1);
    1e6 * alone / (idle * slot + alone * success + (1.0 - idle - alone) * collision)
}

#[test]
fn a_saturated_cell_carries_what_bianchis_model_says() {
    // A success is RTS, CTS, 1054 bytes, ACK, three SIFS and a DIFS; a collision RTS, EIFS and DIFS.
    let radios = [
        ("dsss", "2 Mbit/s", 32.0, 5, [20.0, 352.0 + 608.0 + 4408.0 + 80.0, 352.0 + 414.0]),
        ("ofdm", "54 Mbit/s", 16.0, 6, [9.0, 52.0 + 88.0 + 180.0 + 82.0, 52.0 + 128.0]),
    ];
    for (radio, bandwidth, window, doublings, times) in radios {
        for stations in [1, 10] {
            let network = ScenarioBuilder::at(&vec![(5.0, 5.0); stations as usize + 1])
                .set("network.radio", radio)
                .set("network.bandwidth", bandwidth);
            let mut rig = Rig::new(network, "csma", "shortest");
            for step in 1..=1000 {
                for node in 1..=stations as NodeId {
                    while rig.packets.backlog(rig.now, node) < nanos(0.012) {
                        rig.send(node, Address::Neighbour(0), 1000);
                    }
                }
                rig.run_until(f64::from(step) * 0.004);
            }
            let arrived = rig.log.iter().filter(|entry| matches!(entry.1, Arrival::Received(_)));
            let ours = arrived.count() as f64 / 4.0;
            let theirs = bianchi(stations, window, doublings, times);
            assert!((ours / theirs - 1.0).abs() < 0.04, "{radio}, {stations}: {ours} for {theirs}");
        }
    }
}

/// Nodes 1 and 2 broadcast 100 long frames, the second 1 ms later. How many of each reach node 0.
fn heard(first: f64, second: f64, sense_range: f64) -> [usize; 2] {
    let network = ScenarioBuilder::at(&[(200.0, 0.0), (200.0 + first, 0.0), (200.0 + second, 0.0)]);
    let mut rig = Rig::new(network.set("network.sense_range", sense_range), "csma", "shortest");
    for round in 0..100 {
        for (node, delay) in [(1, 0.0), (2, 0.001)] {
            rig.run_until(f64::from(round) * 0.1 + delay);
            rig.send(node, Address::Broadcast, 1000);
        }
    }
    rig.run_until(11.0);
    [0, 1].map(|turn| (0..100).filter_map(|round| rig.received(2 * round + turn, 0)).count())
}

#[test]
fn hidden_senders_collide_and_those_that_sense_each_other_take_turns() {
    assert_eq!(heard(-90.0, 90.0, 100.0), [0, 0]);
    assert_eq!(heard(-90.0, 90.0, 220.0), [100, 100]);
}

#[test]
fn only_the_earlier_frame_is_captured_and_only_at_ten_times_the_power() {
    // Within the crossover, power falls with the square of the distance; at 100 m it is 1/10 of 36.7 m's.
    assert_eq!(heard(-35.0, 100.0, 100.0), [100, 0]);
    assert_eq!(heard(-38.0, 100.0, 100.0), [0, 0]);
    assert_eq!(heard(100.0, -35.0, 100.0), [0, 0]);
}

#[test]
fn a_node_holds_fifty_packets_or_one_whole_item() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1"), "csma", "shortest");
    let ids: Vec<u32> = (0..60).map(|_| rig.send(0, Address::Neighbour(1), 100)).collect();
    rig.run_until(1.0);
    assert!(ids.iter().all(|&id| rig.received(id, 1).is_some() == (id < 50)));

    let mut rig =
        Rig::new(ScenarioBuilder::drawn("0 1").set("data.size", "300 kB"), "csma", "shortest");
    let id = rig.send(0, Address::Stream(1), 300_000);
    rig.run_until(3.0);
    assert!(rig.received(id, 1).is_some());
}

#[test]
fn a_frame_may_take_longer_than_32_bits_of_nanoseconds() {
    let network = ScenarioBuilder::drawn("0 1").set("network.bandwidth", "1 kbit/s");
    let mut rig = Rig::new(network, "csma", "shortest");
    let id = rig.send(0, Address::Neighbour(1), 1000);
    rig.run_until(20.0);
    // RTS, CTS and data are 20, 14 and 1054 bytes; preambles and the back-off add a millisecond or so.
    let (time, _) = rig.received(id, 1).unwrap();
    assert!((8.704..8.706).contains(&time), "{time}");
}

#[test]
fn a_sender_learns_once_that_a_neighbour_is_out_of_reach() {
    for (link, routing) in [("csma", "shortest"), ("ideal", "aodv")] {
        let mut rig = Rig::new(ScenarioBuilder::drawn("0 . 1"), link, routing);
        let id = rig.send(0, Address::Neighbour(1), 3000);
        rig.run_until(1.0);
        let told: Vec<Arrival> = rig.log.iter().map(|entry| entry.1).collect();
        assert_eq!(told, [Arrival::Undelivered(id), Arrival::Finished(id)]);
    }
}

#[test]
fn a_stream_is_told_to_its_relays_and_to_those_beside_it() {
    let mut rig = Rig::new(ScenarioBuilder::drawn("0 1 2\n. 3 ."), "csma", "shortest");
    rig.send(0, Address::Stream(2), 4000);
    rig.run_until(1.0);
    let told = rig.log.iter().filter_map(|entry| match entry.1 {
        Arrival::Passed(at) => Some(("passed", at.node, at.hops)),
        Arrival::Overheard(at) => Some(("overheard", at.node, at.hops)),
        Arrival::Received(at) => Some(("received", at.node, at.hops)),
        _ => None,
    });
    assert_eq!(Vec::from_iter(told), [("passed", 1, 1), ("overheard", 3, 2), ("received", 2, 2)]);
    assert_eq!((rig.traffic().messages, rig.traffic().item_bytes), (2, 8000));
}
