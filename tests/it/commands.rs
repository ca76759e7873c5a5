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
fn the_readme_shows_what_the_starter_prints_and_neither_of_its_examples_warns() {
    let readme = include_str!("../../README.md").replace('\r', "");
    let block = |opening: &str| readme.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let here = Workspace::with(block("```toml\n"));
    let (init, run) = (here.ok("init"), here.ok("run"));
    let printed = format!("{}$ hopsweep run\n{}{}", init.stdout, run.stderr, run.stdout);
    // A slow machine also says how far it has come.
    let lines = printed.lines().filter(|line| !line.contains("/60 runs"));
    let printed: String = lines.map(|line| line.replace('\\', "/") + "\n").collect();
    assert_eq!(printed, block("$ hopsweep init\n"));
    let said = here.ok("run e.toml").stderr;
    assert!(!said.contains("warning"), "{said}");
}

#[test]
fn the_terminal_and_the_report_count_a_run_that_two_sweeps_share_once() {
    let here = Workspace::with(&format!(
        "{SMALL}[sweep.again]\nscheme.name = 'lce'\ncache.size = '50 kB'"
    ));
    here.ok("run e.toml").says("e: 8 runs,");
    assert_eq!(here.rows("results/e/runs.csv").len(), 10);
    let page = here.read("results/e/report.html");
    assert!(page.contains(">8 runs in 2 sweeps"));
    here.ok("draw e.toml");
    assert_eq!(page, here.read("results/e/report.html"));
}

#[test]
fn reproduce_is_brief_says_a_caveat_once_and_ends_in_a_gallery() {
    let here = Workspace::with("");
    let command = "reproduce group-caching neighbor-group --sweep cache_size --seeds 3 \
                   --set time.duration=60s --set cache.size=200kB,800kB";
    let call = here.ok(command).says("Hit ratio: ").says("All figures: ");
    assert!(call.stdout.lines().count() <= 14, "{}", call.stdout);
    assert!(call.stdout.lines().all(|line| line.chars().count() <= 120), "{}", call.stdout);
    assert_eq!(call.stdout.matches(" claims: ").count(), 2);
    assert_eq!(call.stderr.matches("no path to the item").count(), 1, "{}", call.stderr);
    assert!(call.stderr.contains("owner (group-caching, neighbor-group)"));
    let verbose = here.ok(&format!("{command} --verbose")).says("hits-rise: ");
    assert_eq!(verbose.stderr.matches("no path to the item").count(), 2);

    let index = here.read("results/index.html");
    let at = |text: &str| index.find(text).unwrap_or_else(|| panic!("no {text} in {index}"));
    assert!(at("figures/fig4a.svg") < at("Hit ratio: ") && at("Hit ratio: ") < at(">Fig. 5a<"));
    assert!(at(">Fig. 5a<") < at(">cost<") && at(">cost<") < at("<details"));
    assert!(at("<details") < at("data-verdict=\"holds\">"));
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
    here.ok("run e.toml --dry-run").says("cache.size = 20 kB, 50 kB");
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

#[test]
fn a_dry_run_counts_in_the_singular_and_shows_values_in_their_units() {
    let here = Workspace::with("seeds = 1\nmobility.pause = { value = 1, or = [2] }");
    here.ok("run e.toml --dry-run")
        .says("1 point x 1 seed = 1 run\n")
        .says("1 point, 1 distinct run,");
    here.ok("run e.toml --dry-run --set scheme.name=zone --set scheme.zone.wait=5ms,0.02")
        .says("scheme.zone.wait = 5 ms, 20 ms");
}

#[test]
fn the_help_of_validate_names_every_simulator_that_it_compares_with() {
    let help = Workspace::with("").ok("validate --help");
    for name in ["ns-2", "Icarus", "libCacheSim", "SUMO"] {
        assert!(help.stdout.contains(name), "{name}");
    }
}

#[test]
fn a_key_can_be_found_by_the_words_of_the_field() {
    let keys = Workspace::with("").ok("list keys").stdout;
    for (words, key) in [
        ("802.11 DCF", "network.link"),
        ("random waypoint", "mobility.model"),
        ("RPGM", "mobility.model"),
        ("TTL", "consistency.mode"),
        ("Zipf", "requests.popularity"),
        ("RSU", "class.NAME.at"),
    ] {
        assert!(keys.lines().any(|line| line.starts_with(key) && line.contains(words)), "{words}");
    }
}

#[test]
fn variants_keep_their_other_values_when_one_is_overridden() {
    let variant =
        |label: &str, keys: &str| format!("[[sweep.waits.variant]]\nlabel = '{label}'\n{keys}\n");
    let zone = |wait| format!("scheme.name = 'zone'\nscheme.zone.wait = '{wait} ms'");
    let head = format!("figure = []\n{}", SMALL.split("[sweep").next().unwrap());
    let alike = head + &variant("short", &zone(5)) + &variant("long", &zone(50));
    let points = |study: &str, flag: &str, columns: [&str; 2]| {
        let here = Workspace::with(study);
        here.ok(&format!("run e.toml --seeds 1 --set {flag}")).says("no variant of sweep `waits`");
        let rows = here.rows("results/e/runs.csv");
        Vec::from_iter(rows.iter().map(|row| columns.map(|name| row[name].as_str()).join(", ")))
    };
    let wait = "scheme.zone.wait=9ms";
    assert_eq!(points(&alike, wait, ["scheme.name", "scheme.zone.wait"]), ["zone, 0.009"]);
    let mixed = alike + &variant("plain", "scheme.name = 'lce'");
    assert_eq!(
        points(&mixed, wait, ["scheme.name", "variant"]),
        [
            "zone, short (scheme.zone.wait overridden)",
            "zone, long (scheme.zone.wait overridden)",
            "lce, plain"
        ]
    );
    assert_eq!(points(&mixed, wait, ["scheme.name", "scheme.zone.wait"])[1], "zone, 0.009");
    // The options of a scheme go with it.
    assert_eq!(points(&mixed, "scheme.name=none", ["sweep", "scheme.name"]), ["waits, none"]);
}
