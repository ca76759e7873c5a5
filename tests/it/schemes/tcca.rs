use super::*;
use Outcome::*;

#[test]
fn a_group_keeps_no_duplicate() {
    let played = asking(Network::drawn("0 1 2 3"), 1.5, &[(3, 7), (2, 7)]).run_built_in("tcca");
    assert_eq!((answer(&played, 1), played.holders(7)), ((Adjacent, 3, 1), vec![3]));
}

#[test]
fn replacement_is_by_value() {
    let network =
        Network::drawn("0 1").set("cache.size", "2 items").request(9.0, 1, 8).request(20.0, 1, 9);
    assert_eq!(asking(network, 1.0, &[(1, 7); 8]).run_built_in("tcca").cached(1), [7, 9]);
}

#[test]
fn a_busy_node_serves_the_richest_requester_first() {
    // Node 1 has spent credit on earlier requests. It asks before node 2, while the server is busy for node 3.
    let network = asking(Network::drawn("1 0 2\n. 3 ."), 1.0, &[(1, 1), (1, 2), (1, 3)]);
    let network = network.request(5.0, 3, 10).request(5.001, 1, 11).request(5.002, 2, 12);
    let is_node_2_first = |played: Played| {
        let [poor, rich] =
            [4, 5].map(|index| played.endings[index].time + played.endings[index].latency.unwrap());
        rich < poor
    };
    assert!(is_node_2_first(network.run_built_in("tcca")));
    assert!(!is_node_2_first(network.set("scheme.tcca.incentive", false).run_built_in("tcca")));
}

/// All but the server are selfish, and node 2 needs node 1.
fn selfish_chain(requests: &[(NodeId, u32)]) -> Network {
    asking(Network::drawn("0 1 2").set("behaviour.selfish", 1), 1.5, requests)
}

#[test]
fn a_selfish_node_helps_only_while_it_needs_credit() {
    // At first it has enough. The penalty for refusing makes it needy, and rewards satisfy it again.
    let outcomes = selfish_chain(&(0..20).map(|item| (2, item)).collect::<Vec<_>>())
        .run_built_in("tcca")
        .outcomes();
    assert_eq!(outcomes[..2], [Failed, Source]);
    assert!(outcomes[2..].contains(&Failed));
}

#[test]
fn the_levy_on_its_own_request_makes_a_selfish_node_help() {
    let network = selfish_chain(&[(1, 1), (2, 2)]);
    assert_eq!(network.run_built_in("tcca").outcomes(), [Source, Source]);
    assert_eq!(
        network.set("scheme.tcca.levy", 0).run_built_in("tcca").outcomes(),
        [Source, Failed]
    );
}

#[test]
fn a_node_that_asks_nothing_loses_its_gains() {
    // Node 1 earns by relaying for node 2, and later asks just before node 3, which has its initial credit.
    let network =
        asking(Network::drawn("3 0 1 2\n. 4 . ."), 1.0, &[(2, 1), (2, 2), (2, 3), (2, 4)])
            .set("scheme.tcca.levy", 0);
    let network = network.request(50.0, 4, 10).request(50.001, 3, 11).request(50.002, 1, 12);
    let is_node_1_first = |played: Played| played.endings[6].latency < played.endings[5].latency;
    assert!(!is_node_1_first(network.run_built_in("tcca")));
    assert!(is_node_1_first(network.set("scheme.tcca.lazy_after", 90).run_built_in("tcca")));
}

#[test]
fn without_the_incentive_malicious_nodes_behave_as_under_coca() {
    let network = Network::generated()
        .set("time.duration", 60)
        .set("behaviour.selfish", 0.3)
        .set("network.range", 200);
    assert_eq!(network.run_built_in("coca").metric("cooperation_malicious"), 0.0);
    assert!(network.run_built_in("tcca").metric("cooperation_malicious") > 0.3);
    assert_eq!(
        network
            .set("scheme.tcca.incentive", false)
            .run_built_in("tcca")
            .metric("cooperation_malicious"),
        0.0
    );
}

#[test]
fn a_leaving_node_hands_its_cache_to_a_member() {
    let network = Network::at(&[(0.0, 0.0), (80.0, 0.0), (160.0, 0.0), (160.0, 40.0)])
        .set("churn.nodes", 1)
        .request(1.5, 2, 7);
    let mut handovers = 0;
    for seed in 1..=12 {
        let network = network.clone().seed(seed);
        let has_left = network.run_built_in("coca").holders(7).is_empty();
        let played = network.run_built_in("tcca");
        let holders = played.holders(7);
        assert_eq!(played.metric("tcca.handed_over"), f64::from(has_left));
        let without = network.set("scheme.tcca.hand_over", false).run_built_in("tcca");
        assert_eq!(without.holders(7).is_empty(), has_left);
        assert_eq!((holders.len(), holders != [2]), (1, has_left));
        handovers += u32::from(has_left);
    }
    assert!(handovers > 0);
}

#[test]
fn a_drained_battery_changes_the_payoffs() {
    let cooperation = |joules| {
        let network = selfish_chain(&(0..80).map(|item| (2, item)).collect::<Vec<_>>())
            .set("resources.poorest", 1)
            .set("scheme.tcca.lazy_after", 1000);
        // With the battery alone counting, V is at most 1 when it is full, and far above when it is empty.
        let network = network
            .set("resources.battery", joules)
            .set("scheme.tcca.beta", 0.1)
            .set("scheme.tcca.gamma", 0.1);
        network.run_built_in("tcca").metric("cooperation_malicious")
    };
    // One refusal takes four rewards to make up at V < 1; one reward pays for four refusals at V > 1.
    assert!((cooperation(1e6) - 0.8).abs() < 0.03);
    assert!((cooperation(1e-6) - 0.2).abs() < 0.03);
}

#[test]
fn a_node_that_would_refuse_lists_nothing() {
    // One of the two is selfish. The other cannot count on it, and so stores what it fetches.
    let network = Network::at(&[(10.0, 10.0), (60.0, 10.0), (35.0, 50.0)]);
    let network = asking(network, 1.5, &[(1, 0), (2, 1), (2, 0), (1, 1), (2, 0), (1, 1)]);
    let network = network.set("behaviour.selfish", 0.5);
    let played = network.clone().set("scheme.tcca.incentive", false).run_built_in("tcca");
    assert_eq!(played.outcomes(), network.run_built_in("group").outcomes());
    assert_eq!(played.metric("local_hits"), 1.0);
}

#[test]
fn a_greedy_node_that_is_short_of_credit_asks_like_an_ordinary_one() {
    // The one client pays the levy and can earn nothing. It would ask 4 × 1 × 2000 times.
    let network = Network::drawn("0 1")
        .set("behaviour.greedy", 1)
        .set("requests.rate", 1)
        .set("time.duration", 2000);
    let requests = |network: &Network| network.run_built_in("tcca").metric("requests");
    assert!((requests(&network) - 2000.0).abs() < 150.0);
    let unrestrained = network.clone().set("scheme.tcca.restrains_greedy", false);
    assert_eq!(requests(&unrestrained), network.run_built_in("coca").metric("requests"));
}

#[test]
fn on_csma_no_more_wait_than_the_interface_queue_would_hold() {
    // Four neighbours flood the server with requests for items of 7 fragments. Its queue has room for 7
    // of them, and it sends about as many again while the requests contend for the channel.
    let mut network =
        Network::drawn(". 1 .\n2 0 3\n. 4 .").set("network.link", "csma").set("data.size", "10 kB");
    for item in 0..40 {
        network = network.request(1.1 + f64::from(item) * 0.004, 1 + item % 4, item);
    }
    let answered = |scheme| 40.0 - network.run_built_in(scheme).metric("failed");
    assert!((7.0..=16.0).contains(&answered("tcca")), "{}", answered("tcca"));
    assert!((5.0..=16.0).contains(&answered("simple")), "{}", answered("simple"));
}
