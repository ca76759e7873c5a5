//! Dated files on one clock, and fixed nodes on the movement file's map.

use crate::workspace::Workspace;

/// Node 1 is 900 m from the server until 10:05, and beside it from 10:06 on.
const MOVES: &str = "time,id,x,y\n2024-03-14 10:00:00,0,0,0\n2024-03-14 10:00:00,1,900,0\n\
    2024-03-14 10:05:00,1,900,0\n2024-03-14 10:06:00,1,50,0\n2024-03-14 10:10:00,1,50,0\n";

fn column(here: &Workspace, name: &str) -> Vec<String> {
    here.rows("results/e/requests.csv").iter().map(|row| row[name].clone()).collect()
}

#[test]
fn dated_requests_come_at_their_time_in_the_movement() {
    let here = Workspace::with(
        "time.duration = 300\nmobility.file = 'm.csv'\nrequests.file = 'r.csv'\ndata.owners = 'server'",
    );
    here.write("m.csv", MOVES);
    here.write("r.csv", "time,node,item\n20240314100400,1,6\n20240314100700,1,7\n");
    here.ok("inspect e.toml --strict --set time.duration=600").says("on the movement file's clock");
    assert_eq!([column(&here, "time"), column(&here, "hops")], [["240", "420"], ["", "1"]]);
    // 10:03:20, from the first row and as a Unix time.
    for start in [200, 1710410600] {
        here.ok(&format!("inspect e.toml --strict --set mobility.start={start}"));
        assert_eq!([column(&here, "time"), column(&here, "hops")], [["40", "220"], ["", "1"]]);
    }
    here.ok("inspect e.toml --set mobility.start=300")
        .says("1 of the request file's 2 rows are left out");
    here.call("inspect e.toml --set time.duration=100")
        .exits(2)
        .says("no request falls into the run");

    here.write("r.csv", "time,node,item\n1710410640,1,6\n");
    here.ok("inspect e.toml").says("taken as UTC");
    here.write("r.csv", "time,node,item\n2024-03-14 11:04:00,1,6\n");
    here.ok("inspect e.toml").says("miss those of the movement file by 3240 s");
    // A log of another year only lends its pattern.
    here.write("r.csv", "time,node,item\n1995-07-01 00:00:01,1,6\n");
    here.ok("inspect e.toml --strict --set time.duration=600");
    assert_eq!(column(&here, "time"), ["0"]);
}

/// The hops of one request of node 0, which the class `unit` answers if it is within 100 m.
fn hops_to_unit(moves: &str, class: &str, flags: &str) -> String {
    let here = Workspace::with(&format!(
        "time.duration = 10\nmobility.file = 'm.csv'\nrequests.file = 'r.csv'\n\
         class.unit = {{ owns = true, {class} }}"
    ));
    here.write("m.csv", moves);
    here.write("r.csv", "time,node,item\n1,0,0\n");
    let call = here.ok(&format!("inspect e.toml {flags}"));
    column(&here, "hops").concat() + &call.stderr
}

#[test]
fn a_unit_stands_where_the_files_coordinates_or_its_traffic_say() {
    let metres =
        "time,id,x,y\n0,0,-290,5400010\n10,0,-280,5400010\n0,1,600,5400900\n10,1,600,5400900\n";
    assert_eq!(
        hops_to_unit(metres, "at = [[-300, 5400000]], coordinates = 'file'", "--strict"),
        "1"
    );
    let lost = hops_to_unit(metres, "at = [[600, 5400900]]", "");
    assert!(lost.contains("class.unit: no node ever comes within range of 1 of its 1"), "{lost}");
    assert!(
        lost.contains("outside the area of 890 x 890 m") && lost.contains("coordinates = \"file\"")
    );

    let degrees =
        "time,id,lat,lon\n0,0,48.11,-11.5\n10,0,48.1101,-11.5\n0,1,48.1,-11.52\n10,1,48.1,-11.52\n";
    for at in ["48.1105, -11.5", "-11.5, 48.1105"] {
        assert_eq!(
            hops_to_unit(degrees, &format!("at = [[{at}]], coordinates = 'file'"), "--strict"),
            "1"
        );
    }
    let far = "time,id,x,y\n0,0,4000,9000\n10,0,4010,9000\n0,1,4100,9100\n10,1,4100,9100\n";
    assert_eq!(hops_to_unit(far, "count = 1, place = 'center'", "--strict"), "1");
}

#[test]
fn all_seeds_files_share_the_first_ones_origin() {
    let here = Workspace::with(
        "seeds = 2\ntime.duration = 10\nmobility.file = 'm{seed}.csv'\nrequests.file = 'r.csv'\n\
         class.unit = { owns = true, at = [[0, 0]] }",
    );
    let car = "time,id,lat,lon\n0,0,48.1,11.5\n10,0,48.1,11.5005\n";
    here.write("m1.csv", car);
    here.write("m2.csv", format!("{car}0,1,48.09,11.49\n10,1,48.09,11.49\n"));
    here.write("r.csv", "time,node,item\n1,0,0\n");
    for command in ["run e.toml --strict", "run e.toml --strict --seeds 2-2"] {
        here.ok(command);
        assert!(here.rows("results/e/runs.csv").iter().all(|row| row["failed"] == "0"));
    }
}

#[test]
fn devices_that_were_only_seen_are_named_until_the_nodes_are_given() {
    let here = Workspace::with("time.duration = 100\nmobility.file = 'c.dat'");
    let passers_by = (10..16).map(|id| format!("{} {id} {id} 90\n", 1 + id % 2));
    here.write("c.dat", format!("1 2 0 50\n{}", passers_by.collect::<String>()));
    here.call("run e.toml --dry-run --strict")
        .exits(2)
        .says("6 of its 8 ids")
        .says("network.nodes = 2");
    here.ok("run e.toml --dry-run --strict --set network.nodes=8");
}

#[test]
fn columns_that_make_no_table_are_refused_at_their_key() {
    let here = Workspace::with("mobility = { file = 'c.dat', columns = ['a', 'b', '-', 'time'] }");
    here.write("c.dat", "1 2 1 20\n1 2 1 40\n");
    here.ok("run e.toml --dry-run").says("table of a, b, -, time, 2 nodes, 2 contacts");
    here.write("e.toml", "mobility = { file = 'c.dat', columns = 'a b weight time' }");
    here.call("run e.toml").exits(2).says("e.toml:1:").says("describes no table");
}
