//! `--robust`: the claims under each alternative, against plain runs that have it as their value.

use crate::workspace::Workspace;
use std::collections::{BTreeMap, BTreeSet};

/// `zone` waits for offers, so it is clearly the slower only if it waits long.
pub const STUDY: &str = "\
seeds = 4
time.duration = '100 s'
network = { nodes = 12, width = 300, height = 200, range = 150 }
mobility.pause = { value = '10 s', assumed = 'A guess.', or = ['0 s', '100 s'] }
data.items = 30
cache.size = { value = '60 kB', assumed = 'A guess.', or = ['0 kB'] }
scheme.zone.wait = { value = '500 ms', assumed = 'A guess.', or = ['5 ms'] }

[sweep.schemes]
scheme.name = ['none', 'simple', 'zone', 'lce']

[sweep.sizes]
scheme.name = 'simple'
cache.size = { value = ['10 kB', '100 kB'], assumed = 'A guess.', or = [['10 kB', '30 kB', '50 kB']] }

[[claim]]
id = 'hits'
statement = 'Caches hit.'
sweep = 'schemes'
metric = 'hit_ratio'
of = 'simple'
above = 'none'

[[claim]]
id = 'slow'
statement = 'Waiting takes time.'
sweep = 'schemes'
metric = 'latency'
of = 'zone'
above = 'simple'

[[claim]]
id = 'rises'
statement = 'Larger caches hit more.'
sweep = 'sizes'
metric = 'hit_ratio'
rises = 'cache.size'
";

/// The key and value of each alternative, and the edit that makes it the file's value.
const EDITS: [[&str; 4]; 5] = [
    ["mobility.pause", "0 s", "'10 s', assumed = 'A guess.', or = ['0 s', '100 s']", "'0 s'"],
    ["mobility.pause", "100 s", "'10 s', assumed = 'A guess.', or = ['0 s', '100 s']", "'100 s'"],
    ["cache.size", "0 kB", "'60 kB', assumed = 'A guess.', or = ['0 kB']", "'0 kB'"],
    ["scheme.zone.wait", "5 ms", "'500 ms', assumed = 'A guess.', or = ['5 ms']", "'5 ms'"],
    [
        "cache.size",
        "10 kB, 30 kB, 50 kB",
        "['10 kB', '100 kB'], assumed = 'A guess.', or = [['10 kB', '30 kB', '50 kB']]",
        "['10 kB', '30 kB', '50 kB']",
    ],
];

fn judged(row: &BTreeMap<String, String>) -> [String; 5] {
    ["claim", "verdict", "effect", "ci_low", "ci_high"].map(|column| row[column].clone())
}

/// Returns how many runs each of the plain calls had.
fn assert_rows_are_those_of_plain_runs(study: &str, flags: &str, folder: &str) -> BTreeSet<usize> {
    // Drawing takes most of the time.
    let study = format!("figure = []\n{study}");
    let here = Workspace::with(&study);
    here.ok(&format!("run e.toml --robust {flags}"));
    let rows = here.rows(&format!("{folder}/robustness.csv"));
    assert_eq!(rows.len(), 3 * EDITS.len());
    let mut counts = BTreeSet::new();
    for [key, value, from, to] in EDITS {
        assert!(study.contains(from));
        let plain = Workspace::with(&study.replace(from, to));
        plain.ok(&format!("run e.toml {flags}"));
        let expected: Vec<_> =
            plain.rows(&format!("{folder}/claims.csv")).iter().map(judged).collect();
        let own = rows.iter().filter(|row| row["key"] == key && row["value"] == value);
        assert_eq!(own.map(judged).collect::<Vec<_>>(), expected, "{key} = {value}");
        counts.insert(plain.rows(&format!("{folder}/runs.csv")).len());
    }
    counts
}

#[test]
fn a_row_is_what_a_plain_run_gives_with_that_value() {
    assert_rows_are_those_of_plain_runs(STUDY, "", "results/e");
}

#[test]
fn so_it_is_in_a_quick_run() {
    assert_rows_are_those_of_plain_runs(STUDY, "--quick", "results/e-quick");
}

#[test]
fn so_it_is_where_a_precision_decides_the_seeds() {
    let rule = "seeds = { min = 3, max = 18, metric = 'hit_ratio', precision = '12 %' }";
    let counts =
        assert_rows_are_those_of_plain_runs(&STUDY.replace("seeds = 4", rule), "", "results/e");
    assert!(counts.len() > 2, "the alternatives should need different seeds: {counts:?}");
}

#[test]
fn only_runs_that_a_claim_needs_and_an_alternative_changes_are_simulated() {
    let here = Workspace::with(STUDY);
    here.ok("run e.toml").says("24 runs, 0 stored");
    let plain = ["runs.csv", "claims.csv"].map(|name| here.read(&format!("results/e/{name}")));
    // No claim needs `lce`, `none` has no cache, and only `zone` waits.
    here.ok("run e.toml --robust --dry-run")
        .says("or mobility.pause = 0 s: 20 more runs")
        .says("or cache.size = 0 kB: 8 more runs")
        .says("or scheme.zone.wait = 5 ms: 4 more runs")
        .says("or cache.size = 10 kB, 30 kB, 50 kB in sweep sizes: 8 more runs")
        .says("84 distinct runs, 24 stored, 60 to simulate");
    here.ok("run e.toml --robust").says("84 runs, 24 stored, 60 to simulate");
    here.ok("run e.toml --robust --dry-run").says("84 stored, 0 to simulate");
    assert_eq!(
        plain,
        ["runs.csv", "claims.csv"].map(|name| here.read(&format!("results/e/{name}")))
    );
}

#[test]
fn every_page_says_what_a_verdict_turns_on_or_that_this_was_not_tried() {
    let here = Workspace::with(STUDY);
    let call = here.ok("run e.toml --robust").says("standing 1, turning 2, not tried 0");
    // `reproduce` writes the index over all results in the folder.
    let pages = || {
        here.ok("reproduce tcca --quick --sweep incentive --set time.duration=5s");
        [here.read("results/e/report.html"), here.read("results/index.html")]
    };
    let [report, index] = pages();
    for words in [
        "turns on cache.size = 0 kB (inconclusive): 1 of 3 alternatives; 2 more cannot affect its runs",
        "turns on scheme.zone.wait = 5 ms (inconclusive): 1 of 4 alternatives; 1 more cannot affect",
        "stands under all 3 alternatives; 2 more cannot affect its runs",
    ] {
        for text in [&call.stdout, &report, &index] {
            assert!(text.contains(words), "expected {words:?} in:\n{text}");
        }
    }
    let plot = here.read("results/e/robustness/hits.svg");
    assert!(plot.contains("mobility.pause = 100 s") && !plot.contains("zone.wait"));
    assert!(report.contains(&plot) && index.contains("e/robustness/hits.svg"));

    here.ok("run e.toml").says("not tried under other assumptions");
    for page in pages() {
        assert_eq!(page.matches("was not tried under other assumptions").count(), 3);
    }
    for gone in ["robustness.csv", "robustness.json", "robustness/hits.svg"] {
        assert!(!here.path("results/e").join(gone).exists(), "{gone}");
    }
}

#[test]
fn a_sweep_can_be_left_out_and_its_claims_say_so() {
    let study = STUDY.replace("[sweep.schemes]", "[sweep.schemes]\nrobust = false");
    let here = Workspace::with(&study);
    here.ok("run e.toml --robust")
        .says("48 runs")
        .says("not tried under other assumptions: its sweep schemes has robust = false")
        .says("standing 1, turning 0, not tried 2");
    assert!(here.rows("results/e/robustness.csv").iter().all(|row| row["claim"] == "rises"));
}

#[test]
fn shards_give_the_same_files() {
    let here = Workspace::with(STUDY);
    here.ok("run e.toml --robust --threads 1 --out whole");
    for shard in 0..3 {
        here.ok(&format!("run e.toml --robust --shard {shard}/3"));
    }
    here.ok("run e.toml --robust").says("84 stored, 0 to simulate");
    here.assert_same_results("whole/e", "results/e");
}

#[test]
fn draw_keeps_the_outcomes_but_lends_them_to_no_other_claim_or_alternative() {
    let here = Workspace::with(STUDY);
    here.ok("run e.toml --robust");
    let (before, plot) = (here.results("results/e"), here.read("results/e/robustness/slow.svg"));
    here.ok("draw e.toml");
    assert!(before == here.results("results/e"));
    assert_eq!(plot, here.read("results/e/robustness/slow.svg"));

    let edited = STUDY
        .replace("Caches hit.", "Other words.")
        .replace("above = 'simple'", "above = 'simple'\nby = { from = '1 ms' }")
        .replace("['0 s', '100 s']", "['0 s', '50 s']");
    here.write("e.toml", edited);
    here.ok("draw e.toml --strict")
        .says("the claim has changed since --robust was run")
        .says("stands under 2 alternatives; 2 more cannot affect its runs; 1 more not tried")
        .says("claim hits, slow, rises: not judged under every alternative");
    let rows = here.rows("results/e/robustness.csv");
    assert_eq!(rows.len(), 8);
    assert!(rows.iter().all(|row| row["claim"] != "slow" && row["value"] != "50 s"));
    assert!(!here.path("results/e/robustness/slow.svg").exists());

    here.write("e.toml", STUDY);
    here.ok("draw e.toml");
    assert!(before == here.results("results/e"));
    here.write("results/e/robustness.json", "{");
    here.call("draw e.toml").exits(2).says("robustness.json: it is damaged");
}

#[test]
fn an_alternative_that_cannot_be_run_or_judged_is_refused_before_any_work() {
    let late = format!("time.warmup = {{ value = 0, or = ['200 s'] }}\n{STUDY}");
    let here = Workspace::with(&late);
    for flags in ["", "--robust"] {
        here.call(&format!("run e.toml {flags}"))
            .exits(2)
            .says("e.toml:1:34: under the alternative time.warmup = 200 s")
            .says("shorter than time.duration");
    }
    here.write(
        "e.toml",
        STUDY.replace("rises = 'cache.size'", "above = 0\nwhere.cache.size = '100 kB'"),
    );
    here.call("run e.toml --robust").exits(2).says("in sweep sizes: sweep `sizes` has no `100 kB`");
    assert!(!here.path("results").exists());
}

#[test]
fn the_example_of_the_manual_prints_what_the_manual_shows() {
    let page = include_str!("../../docs/robustness.md");
    let block = |kind: &str| page.split_once(kind).unwrap().1.split_once("```").unwrap().0;
    Workspace::with(block("```toml\n")).ok("run e.toml --robust").says(block("```text\n"));
}
