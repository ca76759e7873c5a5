use super::*;
use Outcome::*;

/// Nodes 2 and 3 are neighbours, far from the server. Both like item 1, which makes them a group.
fn friends() -> Network {
    asking(Network::drawn("0 1 2 3").set("cache.size", "3 items"), 1.5, &[(3, 1), (2, 1)].repeat(4))
}

#[test]
fn a_search_is_spared_unless_a_members_signature_has_the_item() {
    let played = asking(friends(), 20.5, &[(2, 7), (3, 7)]).run_built_in("gro-coca");
    assert_latency(&played, 8, 2.0 * (REQUEST + ITEM));
    assert_latency(&played, 9, BROADCAST + 2.0 * REQUEST + ITEM);
    assert_eq!(total(&played, "gro-coca.spared"), 1.0);
}

#[test]
fn a_node_that_is_too_far_or_likes_other_items_is_no_member() {
    let members = |network: Network| {
        network.set("time.warmup", 50).run_built_in("gro-coca").metric("gro-coca.members")
    };
    // Two of the four nodes have one member each.
    assert_eq!(members(friends()), 0.5);
    assert_eq!(members(friends().set("scheme.gro-coca.distance", 70)), 0.0);
    let strangers = asking(Network::drawn("0 1 2 3"), 1.5, &[(3, 1), (2, 2)].repeat(4));
    assert_eq!(members(strangers.set("scheme.gro-coca.similarity", 0.5)), 0.0);
}

#[test]
fn a_full_cache_does_not_take_what_a_member_supplies() {
    let played =
        asking(friends(), 20.5, &[(2, 7), (3, 8), (3, 9), (3, 7)]).run_built_in("gro-coca");
    assert_eq!((played.outcomes()[11], played.cached(3)), (Path, vec![1, 8, 9]));
}

#[test]
fn a_duplicate_goes_before_an_older_copy_that_the_group_would_lose() {
    let network = asking(friends(), 20.5, &[(3, 8), (3, 1), (3, 9), (3, 10)]);
    assert_eq!(network.run_built_in("gro-coca").cached(3), [8, 9, 10]);
    assert_eq!(network.run_built_in("coca").cached(3), [1, 9, 10]);
}
