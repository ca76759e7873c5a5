//! What is simulated again, and what never changes.

use crate::workspace::{SMALL, Workspace};

#[test]
fn results_do_not_depend_on_threads_or_shards() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml --out one --threads 1");
    here.ok("run e.toml --out three --threads 3");
    here.assert_same_results("one/e", "three/e");

    for shard in [3, 0, 2, 1] {
        here.ok(&format!("run e.toml --shard {shard}/4")).says("2 to simulate");
    }
    assert!(!here.path("results/e/runs.csv").exists());
    here.ok("run e.toml").says("8 stored, 0 to simulate");
    here.assert_same_results("one/e", "results/e");
}

#[test]
fn more_seeds_and_values_add_rows_and_change_none() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml");
    let before = here.rows("results/e/runs.csv");
    here.write("e.toml", SMALL.replace("'20 kB'", "'10 kB', 20000"));
    here.ok("run e.toml --seeds 3 --dry-run")
        .says("6 points, 18 distinct runs, 8 stored, 10 to simulate");
    here.ok("run e.toml --seeds 3").says("8 stored, 10 to simulate");
    let after = here.rows("results/e/runs.csv");
    assert_eq!((before.len(), after.len()), (8, 18));
    assert!(before.iter().all(|row| after.contains(row)));
}

#[test]
fn listed_seeds_are_the_runs_of_those_numbers() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml --seeds 5");
    let mut expected = here.rows("results/e/runs.csv");
    expected.retain(|row| ["2", "4", "5"].contains(&row["seed"].as_str()));
    here.ok("run e.toml --seeds 4-5,2").says("12 stored, 0 to simulate");
    assert_eq!(here.rows("results/e/runs.csv"), expected);
    assert!(here.read("results/e/manifest.json").contains("--seeds 2,4-5"));
}

#[test]
fn points_that_share_a_run_keep_their_own_values() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml --seeds 1 --set scheme.name=none,lce --set cache.size=2items,50kB")
        .says("e: 3 runs");
    let sizes = here.rows("results/e/runs.csv").into_iter().map(|row| row["cache.size"].clone());
    assert_eq!(Vec::from_iter(sizes), ["20000", "50000", "20000", "50000"]);
}

#[test]
fn a_run_of_two_sweeps_is_simulated_once() {
    let here = Workspace::with(&format!(
        "{SMALL}[sweep.again]\nscheme.name = ['lce', 'lcd']\ncache.size = 50000"
    ));
    here.ok("run e.toml").says("10 to simulate");
    assert_eq!(here.rows("results/e/runs.csv").len(), 12);
}

#[test]
fn a_changed_parameter_or_input_is_simulated_again() {
    let here = Workspace::with(&format!("requests.file = 'in/requests.csv'\n{SMALL}"));
    here.write("in/requests.csv", "time,node,item\n1,0,5\n");
    here.ok("run e.toml");
    here.ok("run e.toml --dry-run").says("8 stored");
    here.ok("run e.toml --dry-run --set requests.timeout=9").says("0 stored");
    here.write("in/requests.csv", "time,node,item\n1,0,6\n");
    here.ok("run e.toml --dry-run").says("0 stored");
    here.write("in/requests.csv", "time,node,item\n1,0,5\n");
    here.ok("run e.toml --fresh").says("0 stored, 8 to simulate");
}

#[test]
fn seeds_are_added_for_all_schemes_until_the_precision_is_reached() {
    let rule = "seeds = { min = 3, max = 200, metric = 'hit_ratio', precision = '8 %' }";
    let here = Workspace::with(&SMALL.replace("seeds = 2", rule));
    here.ok("run e.toml --threads 3");
    let mut summary = here.rows("results/e/summary.csv");
    summary.retain(|row| row["metric"] == "hit_ratio");
    let number = |row: usize, column: &str| summary[row][column].parse::<f64>().unwrap();
    for row in 0..4 {
        assert!(number(row, "ci_high") <= 1.08 * number(row, "mean"));
        assert!((4.0..200.0).contains(&number(row, "n")));
        assert_eq!(number(row, "n"), number((row + 2) % 4, "n"));
    }

    // Runs that are stored beyond the need must not be taken in.
    here.ok("run e.toml --out other --seeds 200 --shard 0/1");
    here.ok("run e.toml --out other --threads 1").says("0 to simulate");
    here.assert_same_results("results/e", "other/e");

    here.write("e.toml", SMALL.replace("seeds = 2", &rule.replace("200", "4")));
    here.ok("run e.toml").says("did not reach its precision with 4 seeds");
}

#[test]
fn the_manifest_says_what_was_run() {
    let here = Workspace::with(&format!("requests.file = 'r.csv'\n{SMALL}"));
    here.write("r.csv", "time,node,item\n1,0,5\n");
    here.ok("run e.toml");
    let manifest: serde_json::Value =
        serde_json::from_str(&here.read("results/e/manifest.json")).unwrap();
    assert_eq!(manifest["format"], 1);
    assert_eq!(manifest["runs"]["simulated"], 8);
    assert_eq!(manifest["points"][3]["scenario"]["cache_bytes"], 50_000);
    // By sha256sum.
    assert_eq!(
        manifest["inputs"]["r.csv"],
        "fdeb7336b32002b3b47e5aa9e5b7ece79af47fc1a5aaa94cceacec4cbd347e56"
    );
}

#[test]
fn a_folder_of_a_newer_format_is_left_alone() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml");
    let newer = here.read("results/e/manifest.json").replace("\"format\": 1", "\"format\": 2");
    here.write("results/e/manifest.json", &newer);
    here.call("run e.toml").exits(2).says("format version 2");
    here.call("compare results/e --baseline simple").exits(2).says("format version 2");
    assert_eq!(here.read("results/e/manifest.json"), newer);
}

#[test]
fn a_folder_of_format_1_is_opened() {
    let here = Workspace::with_fixture("format-1");
    here.ok("compare pair --baseline simple").says("lce");
    let call = here.ok("run pair.toml --out .");
    assert!(!call.stderr.contains("damaged"), "{}", call.stderr);
}
