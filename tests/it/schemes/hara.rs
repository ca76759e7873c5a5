use super::*;
use Outcome::*;

/// Nodes 2 and 3 both ask most for item 7, node 3 the more, and next for items 8 and 9. The period ends at 50 s.
fn two_fans(method: &str) -> Network {
    let network =
        Network::drawn("0 1 2 3").set("cache.size", "1 item").set("scheme.hara.period", 50);
    let requests = [(3, 9), (2, 8), (3, 7), (3, 7), (3, 7), (3, 7), (2, 7), (2, 7), (2, 7), (2, 8)];
    asking(network.set("scheme.hara.method", method), 1.0, &requests)
}

#[test]
fn replicas_change_only_at_a_relocation_and_by_the_method() {
    let caches = |network: Network| {
        let played = network.run_built_in("hara");
        [played.cached(2), played.cached(3)].concat()
    };
    assert_eq!(caches(two_fans("saf").set("time.duration", 49)), [8, 9]);
    assert_eq!(caches(two_fans("saf")), [7, 7]);
    assert_eq!(caches(two_fans("dafn")), [8, 7]);
    assert_eq!(caches(two_fans("dcg")), [8, 7]);
}

#[test]
fn a_request_goes_to_the_nearest_planned_replica() {
    let played = two_fans("dafn").request(90.0, 2, 7).run_built_in("hara");
    assert_eq!(answer(&played, 10), (Adjacent, 3, 1));
}

#[test]
fn plans_and_fetches_are_paid_for() {
    let played = two_fans("saf").set("time.warmup", 49).request(99.0, 3, 7).run_built_in("hara");
    assert_eq!(played.outcomes(), [Local]);
    let control = total(&played, "bytes") * played.metric("control_share");
    // Two plans of one item are sent by all four nodes. The item then travels two hops and one, or three.
    assert_eq!(((total(&played, "bytes") - control) / 1000.0).round(), 3.0);
    assert!(control.round() >= 2.0 * 4.0 * 36.0 + 3.0 * 32.0);
}
