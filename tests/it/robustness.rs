//! `--robust`: the claims under each alternative, against plain runs that have it as their value.

use crate::workspace::Workspace;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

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
    let rule = "seeds = { min = 3, max = 62, metric = 'hit_ratio', precision = '12 %' }";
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
    here.ok("run e.toml --robust")
        .says("24 runs and 60 under alternatives, 24 stored, 60 to simulate");
    here.ok("run e.toml --robust --dry-run").says("84 stored, 0 to simulate");
    assert_eq!(
        plain,
        ["runs.csv", "claims.csv"].map(|name| here.read(&format!("results/e/{name}")))
    );
}

#[test]
fn the_report_says_what_changes_a_verdict_or_that_this_was_not_tried() {
    let study = STUDY.replace("seeds = 4", "seeds = 5").replace("['5 ms']", "['100 ms']");
    let here = Workspace::with(&study);
    let call = here.ok("run e.toml --robust --verbose").says("; robust 1\n");
    // `reproduce` writes the index over all results in the folder.
    let pages = || {
        here.ok("reproduce tcca --quick --sweep incentive --set time.duration=5s");
        [here.read("results/e/report.html"), here.read("results/index.html")]
    };
    let [report, index] = pages();
    for words in [
        "the verdict changes under 1 of 3: cache.size = 0 kB (contradicted); 2 more cannot affect its runs",
        "undecided under 1 of 4; 1 more cannot affect",
        "the same verdict under all 3; 2 more cannot affect its runs",
    ] {
        for text in [&call.stdout, &report] {
            assert!(text.contains(words), "expected {words:?} in:\n{text}");
        }
    }
    for page in [&report, &index] {
        assert!(page.contains("robust: 1<") && page.contains("changes in 1 of 3 conditions"));
        assert!(page.contains("undecided in 1 of 4 conditions"));
    }
    let rows = here.rows("results/e/robustness.csv");
    let count = |change| rows.iter().filter(|row| row["change"] == change).count();
    assert_eq!(["same", "undecided", "different"].map(count), [13, 1, 1]);
    let plot = here.read("results/e/robustness/hits.svg");
    assert!(plot.contains("mobility.pause = 100 s") && !plot.contains("zone.wait"));
    assert!(report.contains(&plot) && plot.contains(">0<"));

    fs::remove_file(here.path("results/e/robustness.json")).unwrap();
    here.ok("run e.toml --verbose").says("alternatives: not tried");
    let [report, index] = pages();
    assert_eq!(report.matches("not tried: --robust").count(), 3);
    assert!(!report.contains("robust: ") && !index.contains("robust: "));
    for gone in ["robustness.csv", "robustness/hits.svg"] {
        assert!(!here.path("results/e").join(gone).exists(), "{gone}");
    }
}

#[test]
fn a_plain_run_keeps_the_outcomes_for_as_long_as_they_are_about_its_sweeps() {
    let here = Workspace::with(STUDY);
    here.ok("run e.toml --robust");
    let before = here.results("results/e");
    here.ok("run e.toml").says("24 runs, 24 stored").says("; robust 1\n");
    assert!(before == here.results("results/e"));

    // This changes no run of the file, but an alternative might have given it an effect.
    here.ok("run e.toml --set consistency.ttl=5s").says("3 claims: holds 3\n");
    assert!(here.rows("results/e/robustness.csv").is_empty());
    assert!(!here.path("results/e/robustness/hits.svg").exists());
    here.write("e.toml", STUDY.replace("[sweep.sizes]", "[sweep.sizes]\nseeds = 3"));
    here.ok("run e.toml").says("robust 0, not tried 1");

    here.write("e.toml", STUDY);
    here.ok("run e.toml");
    assert!(before == here.results("results/e"));
    assert!(here.path("results/e/robustness/hits.svg").exists());

    let record = here.read("results/e/robustness.json");
    here.write(
        "results/e/robustness.json",
        record.replace("\"simulator\":\"", "\"simulator\":\"0"),
    );
    let caveat = "from an earlier --robust, and the simulator has changed";
    here.ok("run e.toml").says(caveat).says("; robust 1\n");
    assert!(here.read("results/e/report.html").contains(caveat));
    here.write("results/e/robustness.json", "{");
    here.ok("run e.toml").says("robustness.json: it is damaged").says("3 claims: holds 3\n");
}

#[test]
fn a_plain_run_in_a_fresh_clone_agrees_with_the_committed_files_and_loses_none() {
    let origin = Workspace::with(STUDY);
    origin.ok("run e.toml --robust");
    let committed = ["robustness.json", "robustness.csv", "robustness/hits.svg", "digest.json"];
    let clone = |files: &[&str]| {
        let clone = Workspace::with(STUDY);
        for file in files.iter().map(|file| format!("results/e/{file}")) {
            clone.write(&file, origin.read(&file));
        }
        clone
    };
    let here = clone(&committed);
    here.ok("run e.toml").says("24 runs, 0 stored");
    assert!(here.results("results/e") == origin.results("results/e"));

    // Without the record, or with other seeds, the plot is about something else than the report.
    for (here, flags) in [(clone(&committed[1..]), ""), (clone(&committed), "--seeds 2")] {
        let said = here.ok(&format!("run e.toml {flags}")).stderr;
        let kept = said.split_once("are kept in ").unwrap().1.lines().next().unwrap();
        let plot = "results/e/robustness/hits.svg";
        assert_eq!(here.read(&format!("{kept}/robustness/hits.svg")), origin.read(plot));
        assert!(!here.path(plot).exists());
        let table = fs::read_to_string(here.path("results/e/robustness.csv")).unwrap_or_default();
        assert!(table.lines().count() <= 1, "{table}");
    }
}

#[test]
fn an_outcome_is_not_kept_once_the_file_of_its_alternative_has_changed() {
    let here = Workspace::with(&format!(
        "figure = []\nrequests.file = {{ value = 'a.csv', or = ['b.csv'] }}\n{STUDY}"
    ));
    for name in ["a.csv", "b.csv"] {
        here.write(name, "time,node,item\n1,2,3\n5,2,3\n");
    }
    let has_row = || here.read("results/e/robustness.csv").contains("b.csv");
    here.ok("run e.toml --robust");
    here.ok("run e.toml");
    assert!(has_row());
    here.write("b.csv", "time,node,item\n1,2,3\n5,2,4\n");
    here.ok("run e.toml --verbose").says("1 more not tried");
    assert!(!has_row());
}

#[test]
fn a_verdict_changes_with_a_key_that_only_its_formula_reads() {
    let here = Workspace::with(&format!(
        "figure = []\nmetric.worth.formula = 'accessibility * cache.size / 1000'\n{}
        [sweep.sizes]
        scheme.name = 'none'
        cache.size = {{ value = ['100 kB'], or = [['10 kB']] }}
        [[claim]]
        id = 'c'
        statement = 'So.'
        metric = 'worth'
        above = 20",
        STUDY.split("mobility").next().unwrap()
    ));
    here.ok("run e.toml --robust --verbose")
        .says("e: 4 runs,")
        .says("10 kB in sweep sizes (contradicted)");
}

#[test]
fn robust_is_recommended_only_where_it_would_try_something() {
    let exempt = STUDY.replace("[sweep.schemes]", "[sweep.schemes]\nrobust = false");
    let here = Workspace::with(&exempt);
    here.ok("run e.toml");
    let report = here.read("results/e/report.html");
    assert_eq!(report.matches("its sweep schemes has robust = false").count(), 2);
    assert_eq!(report.matches("--robust does that").count(), 1);
}

#[test]
fn a_claim_that_an_alternative_cannot_judge_is_named_with_the_reason() {
    let study = STUDY.replace("rises = 'cache.size'", "above = 0\nwhere.cache.size = '100 kB'");
    Workspace::with(&study)
        .ok("run e.toml --robust --dry-run --set data.items=20")
        .says("50 kB in sweep sizes: skipped claim rises");
}

#[test]
fn a_sweep_can_be_left_out_and_its_claims_say_so() {
    let study = STUDY.replace("[sweep.schemes]", "[sweep.schemes]\nrobust = false");
    let here = Workspace::with(&study);
    here.ok("run e.toml --robust --verbose")
        .says("24 runs and 24 under alternatives")
        .says("not tried: its sweep schemes has robust = false")
        .says("robust 1, not tried 2");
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
    here.ok("draw e.toml --strict --verbose")
        .says("the claim or its sweeps have changed since --robust was run")
        .says("the same verdict under 2; 2 more cannot affect its runs; 1 more not tried")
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
