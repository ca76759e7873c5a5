//! `validate`, on a copy of the stored figures that is cut to one case of each reference.

use crate::workspace::Workspace;
use std::fs;
use std::path::Path;

#[test]
fn validate_keeps_the_page_around_its_table_and_fails_on_a_disagreement() {
    let workspace = Workspace::with("");
    workspace.call("validate").exits(2).says("no stored figures");
    for folder in ["icarus", "icarus-classes", "libcachesim", "sumo", "ns2"] {
        let folder = format!("validation/{folder}");
        for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(&folder)).unwrap() {
            let file = file.unwrap();
            let name = format!("{folder}/{}", file.file_name().display());
            if name.ends_with(".gz") {
                workspace.write(&name, fs::read(file.path()).unwrap());
                continue;
            }
            let text = fs::read_to_string(file.path()).unwrap();
            let is_table =
                ["expected.csv", "measured.csv", "more.csv"].iter().any(|end| name.ends_with(end));
            let kept = text.split_inclusive('\n').take(if is_table { 2 } else { usize::MAX });
            // ns-2's first latency, made a third longer.
            workspace.write(&name, kept.collect::<String>().replace("0.007346", "0.0098"));
        }
    }
    workspace.write(
        "docs/validation.md",
        "Before\n<!-- hopsweep validate -->\nstale\n<!-- end -->\nAfter\n",
    );
    let call = workspace.call("validate --out docs").exits(1);
    call.says("of 30 cases, 29 agree, 0 agree only like for like, and 1 differ");
    let page = workspace.read("docs/validation.md");
    assert!(page.starts_with("Before\n") && page.ends_with("After\n") && !page.contains("stale"));
    assert!(page.lines().any(|row| row.contains("chain-1hop") && row.ends_with("**no** |")));
    let column = page.lines().nth(2).unwrap().split('|').position(|cell| cell == " held out ");
    let is_held_out = |row: &&str| row.split('|').nth(column.unwrap()) == Some(" yes ");
    let held_out: Vec<&str> = page.lines().filter(is_held_out).collect();
    assert!(matches!(held_out[..], [row] if row.contains("5000B-11Mbit")), "{held_out:?}");
    assert!(workspace.read("docs/validation.svg").contains("libCacheSim"));
}
