//! Vehicles, contacts, requests that wait, and a file for each seed.

use crate::workspace::Workspace;
use hopsweep::testing::Network;

fn column(here: &Workspace, file: &str, name: &str) -> Vec<String> {
    here.rows(&format!("results/e/{file}")).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn sumos_vehicles_ask_and_link_only_while_they_are_on_the_road() {
    let fcd = concat!(env!("CARGO_MANIFEST_DIR"), "/validation/sumo/fcd.xml.gz");
    let here = Workspace::with(&format!(
        "seeds = 1\ntime.duration = 300\nrequests.rate = 2\nmobility.file = '{fcd}'"
    ));
    here.ok("run e.toml").says("120 nodes entering and leaving");
    let figure = |name| column(&here, "runs.csv", name)[0].parse::<f64>().unwrap();
    assert!((figure("degree") - 1.8451).abs() < 1e-4);
    assert!((figure("requests") / 2.0 / 6288.0 - 1.0).abs() < 0.03);
}

#[test]
fn columns_of_latitude_and_longitude_are_projected() {
    // At 60 degrees north, 0.002 degrees of longitude are 111.2 m.
    let here = Workspace::with(
        "seeds = 1\ntime.duration = 9\nmobility.file = 'm'\nsweep.a.network.range = [111, 112]",
    );
    here.write("m", "time,id,lat,lon\n0,a,60,10\n0,b,60,10.002\n9,a,60,10\n9,b,60,10.002\n");
    here.ok("run e.toml");
    assert_eq!(column(&here, "runs.csv", "degree"), ["0.0", "1.0"]);
}

const MEETINGS: &str = "time.duration = 100\nscheme.name = 'none'\nmobility.file = 'm'\ndata.owners = 'server'\n\
    requests = { file = 'r', timeout = 30, no_path = 'wait' }";

#[test]
fn every_format_of_contacts_gives_the_same_links() {
    for text in [
        "20 CONN 0 1 up\n40 CONN 1 0 down\n60 CONN 0 2 up\n80 CONN 0 2 down\n",
        "0 1 20 40\n1 0 25 40\n0 2 60 80\n",
        "0\t1\t20\t40\t1\t0\n0\t2\t60\t80\t1\t0\n",
        "start,end,node1,node2\r\n20,40,0,1\r\n60,80,2,0\r\n",
        "40 0 1\n80 0 2\n",
        "40 0 1 MED NUR\n80 0 2 MED PAT\n",
    ] {
        let here = Workspace::with(MEETINGS);
        here.write("m", text);
        here.write("r", "time,node,item\n5,1,0\n25,2,0\n39.5,1,0\n40,1,0\n50,2,0\n");
        here.ok("inspect e.toml --strict");
        let latencies = column(&here, "requests.csv", "latency");
        let waits = Vec::from_iter(latencies.iter().map(|cell| cell.parse().ok().map(f64::floor)));
        assert_eq!(waits, [Some(15.0), None, Some(0.0), None, Some(10.0)], "{text}");
    }
}

#[test]
fn what_needs_positions_is_refused_under_contacts() {
    let here = Workspace::with("time.duration = 50\nmobility.file = 'm'");
    here.write("m", "0 1 20 40\n");
    for set in [
        "network.link=csma",
        "scheme.name=gro-coca",
        "network.shadowing=3",
        "requests.interests=place",
    ] {
        here.call(&format!("run e.toml --set {set}")).exits(2).says("positions");
    }
    here.call("run e.toml --set class.a.count=1").exits(2).says("meets nobody");
    here.call("run e.toml --strict --set network.range=5").exits(2).says("has no effect");
}

#[test]
fn a_waiting_request_is_answered_by_a_cache_that_its_node_meets_even_after_the_end() {
    let network = Network::at(&[(0.0, 0.0), (80.0, 0.0), (900.0, 0.0)]).set("requests.timeout", 50);
    let network = network.request(1.0, 1, 7).request(90.0, 2, 7).jump(95.0, 1, (850.0, 0.0));
    for (scheme, link) in [("zone", "ideal"), ("zone", "csma"), ("group", "ideal")] {
        let network = network.clone().set("network.link", link);
        assert_eq!(network.run_built_in(scheme).endings[1].answered_by, None);
        assert_eq!(
            network.set("requests.no_path", "wait").run_built_in(scheme).endings[1].answered_by,
            Some(1),
            "{scheme}"
        );
    }
    let late = network.jump(120.0, 2, (0.0, 50.0)).set("requests.no_path", "wait");
    assert_eq!(late.run_built_in("none").endings[1].latency.map(f64::floor), Some(30.0));
}

#[test]
fn each_seed_reads_its_own_file_and_is_stored_by_its_content() {
    let here = Workspace::with("seeds = [1, 5]\ntime.duration = 50\nmobility.file = 'm{seed}'");
    here.write("m1", "0 0 0\n0 50 0\n");
    here.call("run e.toml").exits(2).says("m5");
    here.write("m5", "0 0 0\n0 50 0\n0 0 50\n");
    here.ok("run e.toml");
    assert_eq!(column(&here, "runs.csv", "degree"), ["1.0", "2.0"]);
    here.ok("run e.toml --set mobility.file=m5 --out one");
    assert_eq!(here.rows("one/e/runs.csv")[1], here.rows("results/e/runs.csv")[1]);
    here.write("m5", "0 0 0\n0 500 0\n");
    here.ok("run e.toml");
    assert_eq!(column(&here, "runs.csv", "degree"), ["1.0", "0.0"]);
    let manifest = here.read("results/e/manifest.json");
    assert!(manifest.contains("\"m5\"") && manifest.contains("\"reused\": 1"));
    here.write("7", "0 0 0\n0 9 0\n0 0 9\n0 9 9\n");
    here.ok("inspect e.toml --seed 7 --set mobility.file={seed}").says("4 nodes");
}
