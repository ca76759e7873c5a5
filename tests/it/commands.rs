//! The commands and flags, as a new user meets them.

use crate::workspace::{SMALL, Workspace};
use std::{fs, path::Path};

#[test]
fn init_and_run_give_a_figure_and_a_comparison() {
    let here = Workspace::with("");
    here.ok("init");
    here.ok("run --quick").says("group").says("results/experiment-quick/report.html");
    assert!(here.read("results/experiment-quick/figures/hit-ratio.svg").contains("<svg"));
    assert!(!here.rows("results/experiment-quick/comparisons.csv").is_empty());
    assert!(!here.path("results/experiment").exists());
}

#[test]
fn init_copies_a_built_in_experiment_and_never_overwrites() {
    let here = Workspace::with("mine");
    here.ok("init tcca");
    assert_eq!(here.read("tcca.toml"), include_str!("../../experiments/tcca.toml"));
    here.call("init e.toml").exits(2).says("exists already");
    assert_eq!(here.read("e.toml"), "mine");
    here.call("init tca").exits(2).says("did you mean `tcca`");
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let here = Workspace::with(SMALL);
    here.write("bad.toml", "[cache]\nsize = '3 s'");
    here.write("other/e.toml", SMALL);
    here.write("...toml", SMALL);
    for (arguments, message) in [
        ("run e.toml bad.toml", "bad.toml:2:8"),
        ("run absent.toml", "absent.toml"),
        ("run tcca", "hopsweep reproduce tcca"),
        ("run e.toml other/e.toml", "share a results folder"),
        ("run ...toml", "rename the file"),
        ("run e.toml --sweep size", "did you mean `sizes`"),
        ("run e.toml --shard 2/2", "I/N"),
        ("run e.toml --seeds 0", "--seeds"),
        ("run e.toml --threads 0", "--threads"),
        ("reproduce arena nothing", "unknown experiment `nothing`"),
        ("inspect e.toml --point 4", "less than 4"),
        ("inspect e.toml --at 41s", "--at"),
    ] {
        here.call(arguments).exits(2).says(message);
    }
    here.ok("run e.toml --dry-run").says("cache.size = 20000B, 50000B");
    here.ok("reproduce --dry-run").says("group-caching.toml");
    assert!(!here.path("results").exists());
}

#[test]
fn sweep_selects_among_several_files() {
    let here = Workspace::with(SMALL);
    here.write("f.toml", SMALL.replace("sizes", "others"));
    let printed = here.ok("run e.toml f.toml --sweep others --dry-run").says("f.toml").stdout;
    assert!(!printed.contains("e.toml"), "{printed}");
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = format!("title = 'Café' # Größe\n{SMALL}");
    let here = Workspace::with(&text);
    here.ok("run e.toml");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let forms: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    for bytes in forms {
        here.write("e.toml", bytes);
        here.ok("run e.toml").says("8 stored");
        assert!(here.read("results/e/report.html").contains("Café"));
    }
}

#[test]
fn a_label_stays_text_in_a_spreadsheet() {
    let here = Workspace::with(&format!("{SMALL}variant = [{{ label = '=1+1' }}]"));
    here.ok("run e.toml");
    assert_eq!(here.rows("results/e/runs.csv")[0]["variant"], "'=1+1");
}

#[test]
fn inspect_logs_the_run_of_the_sweep_and_its_exports_replay_it() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml");
    here.ok("inspect e.toml --point 3 --seed 2");
    let (run, requests) =
        (&here.rows("results/e/runs.csv")[7], here.rows("results/e/requests.csv"));
    assert!(
        here.read("results/e/requests.csv")
            .starts_with("time,node,item,outcome,answered_by,hops,latency\n")
    );
    assert_eq!(requests.len().to_string(), run["requests"]);
    assert_eq!(
        requests.iter().filter(|row| row["answered_by"].is_empty()).count().to_string(),
        run["failed"]
    );
    assert!(here.read("results/e/network.svg").contains("<svg"));

    let exports =
        "--set mobility.file=results/e/movement.tcl --set requests.file=results/e/workload.csv";
    here.call(&format!("inspect e.toml {exports}")).exits(2).says("would be overwritten");
    here.ok(&format!("inspect e.toml --point 3 --seed 2 --out replay {exports}"));
    let ways = |file| {
        here.rows(file)
            .into_iter()
            .map(|row| ["node", "item", "outcome", "hops"].map(|name| row[name].clone()))
    };
    assert!(ways("replay/e/requests.csv").eq(ways("results/e/requests.csv")));
}

#[test]
fn inspect_gives_the_hops_between_all_pairs_at_a_time() {
    let here = Workspace::with("");
    here.write("in/line.toml", "time.duration = 20\nmobility.file = 'line.tcl'");
    let place =
        |node: u32| format!("$node_({node}) set X_ {}\n$node_({node}) set Y_ 1\n", node * 90);
    here.write(
        "in/line.tcl",
        (0..3).map(place).collect::<String>() + "$ns_ at 5 \"$node_(2) setdest 500 1 100\"\n",
    );
    here.ok("inspect in/line.toml");
    assert_eq!(
        here.read("results/line/hops.csv"),
        "time,from,to,hops\n0,0,1,1\n0,0,2,2\n0,1,2,1\n"
    );
    here.ok("inspect in/line.toml --at 10s");
    assert_eq!(
        here.read("results/line/hops.csv"),
        "time,from,to,hops\n10,0,1,1\n10,0,2,\n10,1,2,\n"
    );
}

#[test]
fn the_schema_and_the_completions_know_the_keys_and_flags() {
    let here = Workspace::with("");
    let schema: serde_json::Value = serde_json::from_str(&here.ok("schema").stdout).unwrap();
    for line in here.ok("list keys").stdout.lines().skip(1) {
        let key = line.split(' ').next().unwrap();
        let path = key.replace(".NAME", "/additionalProperties").replace('.', "/properties/");
        let entry = schema.pointer(&format!("/definitions/{path}/description"));
        assert!(entry.is_some(), "{key}");
    }
    here.ok("completions bash").says("--sbatch-arg");
}

#[test]
fn the_manual_has_the_tables_that_list_prints() {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/reference.md"))
        .unwrap();
    let here = Workspace::with("");
    for topic in ["schemes", "keys", "metrics", "experiments"] {
        let table = here.ok(&format!("list {topic} --markdown")).stdout;
        assert!(
            page.replace('\r', "").contains(&table),
            "run docs/update-reference: the {topic} have changed"
        );
    }
}
