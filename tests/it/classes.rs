//! Classes of nodes: added ones, owners, ranges, caches, rates and wires.

use crate::workspace::Workspace;
use hopsweep::testing::{Network, Played};

fn asked(played: &Played, keep: impl Fn(u32) -> bool) -> Vec<(f64, u32, u32)> {
    let kept = played.endings.iter().filter(|ending| keep(ending.node));
    kept.map(|ending| (ending.time, ending.node, ending.item)).collect()
}

fn answerers(played: &Played) -> Vec<Option<u32>> {
    played.endings.iter().map(|ending| ending.answered_by).collect()
}

#[test]
fn items_are_dealt_out_to_the_owners_which_are_numbered_after_the_others() {
    let network = Network::at(&[(80.0, 0.0), (160.0, 0.0)])
        .set("class.s.at", "0 0; 240 0")
        .set("class.s.owns", true);
    let played = network.request(1.0, 0, 4).request(2.0, 0, 7).run_built_in("none");
    assert_eq!(answerers(&played), [Some(2), Some(3)]);
    assert_eq!(played.metric("hops"), 1.5);
}

#[test]
fn a_class_leaves_the_others_movement_and_requests_as_they_were() {
    for model in ["waypoint", "group", "manhattan", "gauss-markov"] {
        let plain = Network::generated()
            .set("network.nodes", 25)
            .set("time.duration", 100)
            .set("mobility.model", model);
        // Interests by place make the items depend on the movement too.
        let plain = plain.set("requests.interests", "place").set("churn.nodes", 2);
        let mixed = plain
            .clone()
            .set("class.a.count", 3)
            .set("class.b.nodes", "4 5")
            .set("class.b.requests.rate", 5);
        let [before, after] = [plain, mixed].map(|network| network.run_built_in("none"));
        let is_other = |node| node != 4 && node != 5;
        assert_eq!(asked(&before, is_other), asked(&after, is_other), "{model}");
        assert!(asked(&after, |node| !is_other(node)).len() > 700);
    }
}

#[test]
fn a_class_has_its_own_range_with_ordinary_nodes_and_its_own_cache() {
    let network = Network::at(&[(0.0, 0.0), (500.0, 0.0)])
        .set("class.mast.at", "250 0")
        .request(1.0, 1, 7)
        .request(2.0, 1, 8);
    let with_range = |range| {
        network
            .clone()
            .set("class.mast.range", range)
            .set("class.mast.cache.size", "1 item")
            .run_built_in("lce")
    };
    assert_eq!(with_range(249).metric("failed"), 2.0);
    let played = with_range(250);
    assert_eq!((played.cached(1), played.cached(2)), (vec![7, 8], vec![8]));
}

fn wired(link: &str) -> Network {
    Network::at(&[(0.0, 0.0), (5000.0, 0.0)])
        .set("network.link", link)
        .set("class.units.at", "50 0; 4950 0")
        .set("class.units.backhaul", "20 ms")
        .request(1.0, 1, 7)
}

#[test]
fn a_wire_is_a_hop_that_takes_its_delay_and_no_airtime() {
    for link in ["ideal", "csma"] {
        let played = wired(link).run_built_in("simple");
        let figures = ["hops", "backhaul_bytes", "bytes", "messages", "degree"]
            .map(|name| played.metric(name));
        assert_eq!(figures, [3.0, 1032.0, 2064.0, 4.0, 1.0], "{link}");
        let slower = wired(link).set("class.units.backhaul", "50 ms").run_built_in("simple");
        assert!(
            (slower.metric("latency") - played.metric("latency") - 0.06).abs() < 1e-6,
            "{link}"
        );
    }
}

#[test]
fn an_invalidation_crosses_the_wire() {
    for link in ["ideal", "csma"] {
        let network =
            wired(link).set("data.items", 8).set("data.update_interval", 10).request(90.0, 1, 7);
        let stale = |mode| {
            network
                .clone()
                .set("consistency.mode", mode)
                .run_built_in("simple")
                .metric("stale_ratio")
        };
        assert_eq!([stale("none"), stale("invalidate")], [0.5, 0.0], "{link}");
    }
}

#[test]
fn class_keys_are_axes_and_their_points_are_paired() {
    let here = Workspace::with(
        "seeds = 3\ntime.duration = 60\nnetwork.nodes = 20\nscheme.name = 'lce'\n\
         [class.servers]\nat = [['0 m', '0 m'], ['1.5 km', 320]]\nowns = true\nbackhaul = '5 ms'\n\
         [class.units]\ncount = 1\nplace = 'grid'\nrange = '300 m'\nbackhaul = '20 ms'\n\
         [sweep.units]\nclass.units.count = [0, 6]\n\
         [sweep.sites]\nclass.servers.at = [[[0, 0]], [[1, 1], [2, 2]]]\n\
         [[figure]]\nname = 'f'\nsweep = 'units'\nx = 'class.units.count'\ny = 'accessibility'",
    );
    here.ok("run e.toml");
    let rows = here.rows("results/e/runs.csv");
    assert_eq!(rows[0]["requests"], rows[3]["requests"]);
    assert!(
        rows[0]["failed"].parse::<u32>().unwrap() > 2 * rows[3]["failed"].parse::<u32>().unwrap()
    );
    assert_eq!(rows[11]["class.servers.at"], "1 1; 2 2");
    here.ok("compare results/e --by class.units.count --baseline 0");
    here.ok("inspect e.toml --at 30s --set class.buses.nodes=2,3");
    let picture = here.read("results/e/network.svg");
    assert!(["servers: 2", "buses: 2", "at time 30"].iter().all(|words| picture.contains(words)));
}

#[test]
fn a_class_that_cannot_work_is_refused_with_the_reason() {
    for (text, reason) in [
        ("class.a.range = 5", "has no nodes"),
        ("class.a = { count = 1, share = 0.5 }", "only one of"),
        ("class.a = { nodes = [1], place = 'grid' }", "that `count` adds"),
        ("class.a.nodes = [100]", "there is no node 100"),
        ("class = { a.nodes = [1], b.nodes = [1, 2] }", "in another class"),
        ("class = { a.share = 0.6, b.share = 0.6 }", "leave 40"),
        ("class.a = { count = 0, owns = true }", "no node to own"),
        ("class.a.at = [[1, 2, 3]]", "an x and a y"),
        ("class.a.cuont = 1", "did you mean `class.a.count`"),
        ("class.count = 1", "a class has a name"),
        ("class.a = { count = 2, backhaul = 1 }\nnetwork.routing = 'aodv'", "never use the wire"),
        ("class.a = { count = 2, owns = true }\nscheme.name = 'hop'", "one server"),
    ] {
        Workspace::with(text).call("run e.toml").exits(2).says(reason);
    }
}

#[test]
fn who_owns_the_items_does_not_change_who_asks() {
    let requests = |owns: bool| {
        let network = Network::generated()
            .set("network.nodes", 6)
            .set("time.duration", 60)
            .set("data.owners", "server");
        asked(
            &network.set("class.r.count", 1).set("class.r.owns", owns).run_built_in("none"),
            |_| true,
        )
    };
    assert!(requests(true) == requests(false) && !requests(true).is_empty());
}
