//! Movement files and request files, from the experiment file to the results.

use crate::workspace::Workspace;
use std::io::Write;

const EXPERIMENT: &str = "\
seeds = 1
time.duration = '30 s'
mobility.file = 'moves'
requests.file = 'asks'
data = { owners = 'server', items = 10 }
scheme.name = 'none'
";
/// Node 2 is two hops from node 0, and one hop from 14 s on.
const NS2: &str = r#"$ns_ at 10 "\$node_(3) setdest 0 0 20"
$node_(1) set X_ 0
$node_(1) set Y_ 0
$node_(2) set X_ 90
$node_(2) set Y_ 0
$node_(3) set X_ 1.8e2
$node_(3) set Y_ 0
"#;
const REQUESTS: &str = "time,node,item\n13.5,2,4\n14.5,2,7\n";

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn workspace(moves: &[u8], asks: &[u8]) -> Workspace {
    let workspace = Workspace::with(EXPERIMENT);
    std::fs::write(workspace.path("moves"), moves).unwrap();
    std::fs::write(workspace.path("asks"), asks).unwrap();
    workspace
}

#[test]
fn every_format_and_way_of_saving_gives_the_same_hops() {
    let one = "0 19 0 180 0 0\n0 a0 0 0\n0 b1 90 0\n10 a2 180 0\n19 a2 0 0\n";
    let excel = "\u{feff}Monday\r\n\r\nItem;Node;Time\r\nv7;n2;14,5\r\nv4;n2;13,5\r\n;;\r\n";
    let files = [
        (NS2.into(), REQUESTS.into()),
        (gzip("0 0 0\n0 90 0\n10 180 0 19 0 0\n"), gzip(REQUESTS)),
        (one.into(), excel.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ];
    for (moves, asks) in files {
        let workspace = workspace(&moves, &asks);
        workspace.ok("inspect e.toml");
        let rows = workspace.rows("results/e/requests.csv");
        let seen = rows.iter().map(|row| ["time", "item", "hops"].map(|name| row[name].as_str()));
        assert_eq!(Vec::from_iter(seen), [["13.5", "4", "2"], ["14.5", "7", "1"]]);
    }
}

#[test]
fn a_file_that_does_not_fit_is_refused_before_any_run() {
    let cases = [
        (NS2.replace("X_ 90", "X_ 9O"), REQUESTS.to_owned(), "moves:4: `9O` is not a number"),
        (NS2.to_owned(), REQUESTS.replace(",7", ""), "asks:3: this row has no item"),
        (NS2.to_owned(), REQUESTS.replace("2,7", "4,7"), "nodes are numbered 0 to 2"),
        (NS2.to_owned(), REQUESTS.replace(",7", ",10"), "raise data.items to 11"),
        (NS2.to_owned(), REQUESTS.replace("\n1", "\n1701"), "from the start of the run"),
    ];
    for (moves, asks, cause) in cases {
        let workspace = workspace(moves.as_bytes(), asks.as_bytes());
        workspace.call("run e.toml").exits(2).says(cause);
        assert!(!workspace.path("results").exists());
    }
}
