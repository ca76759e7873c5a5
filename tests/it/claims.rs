//! Claims, from the file to their verdicts. Each is about something whose truth is known beforehand.

use crate::workspace::Workspace;

const SWEEPS: &str = "\
seeds = 8
time.duration = '300 s'
network = { nodes = 12, width = 300, height = 200, range = 400 }
data.items = 30
[sweep.sizes]
scheme.name = ['none', 'simple', 'zone']
cache.size = ['100 kB', '10 kB', '40 kB']
[sweep.waits]
network.range = 110
scheme.name = ['simple', 'zone']
scheme.zone.wait = ['50 ms', '500 ms']
";

fn file(claims: &[&str]) -> String {
    let entry = |(id, claim): (usize, &&str)| {
        let sweep = if claim.contains("sweep") { "" } else { "sweep = 'sizes', " };
        format!("{{ id = 'c{id}', statement = 'So it is.', {sweep}{claim} }}")
    };
    format!(
        "claim = [{}]\n{SWEEPS}",
        claims.iter().enumerate().map(entry).collect::<Vec<_>>().join(",\n")
    )
}

#[test]
fn verdicts_follow_the_results() {
    let cases = [
        ("metric = 'hit_ratio', of = 'simple', above = 'none'", "holds", 3),
        ("metric = 'hit_ratio', of = 'none', above = ['simple', 'zone']", "contradicted", 6),
        ("metric = 'hit_ratio', of = 'simple', above = ['none', 'zone']", "contradicted", 6),
        (
            "metric = 'hit_ratio', of = 'simple', above = 'none', by = { to = '1 points' }",
            "holds in part",
            3,
        ),
        ("metric = 'hit_ratio', of = 'none', below = 'zone', by = { from = '99 %' }", "holds", 3),
        ("metric = 'accessibility', above = '50 %', where.cache.size = '40 kB'", "holds", 3),
        ("metric = 'local_hit_ratio', of = 'simple', above = 'path_hit_ratio'", "holds", 3),
        ("metric = 'hit_ratio', of = 'simple', rises = 'cache.size'", "holds", 1),
        ("metric = 'hit_ratio', of = ['simple', 'zone'], falls = 'cache.size'", "contradicted", 2),
        (
            "metric = 'hit_ratio', of = 'none', independent_of = 'cache.size', margin = '1 %'",
            "holds",
            1,
        ),
        (
            "metric = 'hit_ratio', of = 'simple', independent_of = 'cache.size', margin = '2 points'",
            "contradicted",
            1,
        ),
        ("metric = 'late_ratio', of = 'zone', above = 'simple'", "inconclusive", 3),
        (
            "sweep = ['sizes', 'waits'], metric = 'hit_ratio', of = 'zone', above = 'simple'",
            "holds",
            5,
        ),
        (
            "sweep = 'waits', metric = 'latency', of.scheme.zone.wait = '500 ms', where.scheme.name = 'zone', above.scheme.zone.wait = '50 ms'",
            "holds",
            1,
        ),
    ];
    let workspace = Workspace::with(&file(&cases.map(|case| case.0)));
    workspace.ok("run e.toml").says("14 claims");
    let rows = workspace.rows("results/e/claims.csv");
    for (row, (claim, verdict, checks)) in rows.iter().zip(cases) {
        assert_eq!(
            (row["verdict"].as_str(), row["checks"].parse()),
            (verdict, Ok(checks)),
            "{claim}"
        );
    }
    assert_eq!(
        (rows.len(), rows[4]["scale"].as_str(), rows[4]["effect"].as_str()),
        (14, "relative", "-1.0")
    );
    let page = workspace.read("results/e/report.html");
    assert!(page.find("contradicted: 4").unwrap() < page.find("<h2 id=\"tables\"").unwrap());

    // Two seeds of a constant difference prove nothing.
    workspace.ok("run e.toml --seeds 2");
    assert_eq!(workspace.rows("results/e/claims.csv")[5]["verdict"], "inconclusive");
}

#[test]
fn a_claim_that_cannot_be_tested_is_refused_before_anything_runs() {
    for (claim, message) in [
        ("metric = 'hit_ratio'", "exactly one of"),
        ("metric = 'hit_ratio', above = 'none', below = 'zone'", "exactly one of"),
        ("metric = 'hit_ratio', of = 'zone', above = 'group'", "write one of none, simple, zone"),
        ("metric = 'hit_ratio', of = 'zone', above = 'zone'", "no other point"),
        ("metric = 'hit_ratio', above = 50", "\"50 %\""),
        ("metric = 'hit_ratio', above = 'latency'", "another unit"),
        ("metric = 'hit_ratio', rises = 'scheme.zone.wait'", "has one value"),
        ("metric = 'hit_ratio', independent_of = 'cache.size'", "`margin` is missing"),
        ("metric = 'hit_ratio', rises = 'cache.size', by = { from = '9 %', to = '3 %' }", "swap"),
        (
            "metric = 'hit_ratio', rises = 'cache.size', by = { from = '1 %', to = '3 points' }",
            "relative",
        ),
    ] {
        let workspace = Workspace::with(&file(&[claim]));
        workspace.call("run e.toml").exits(2).says("e.toml:1:").says(message);
        assert!(!workspace.path("results").exists());
    }
}

fn case(name: &str) -> Workspace {
    let read = |file: &str| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/verdicts");
        std::fs::read_to_string(format!("{folder}/{file}")).unwrap()
    };
    let workspace = Workspace::with(&read(&format!("{name}.toml")));
    for file in ["m.tcl", "q.csv"] {
        workspace.write(file, read(file));
    }
    workspace
}

fn column(workspace: &Workspace, file: &str, name: &str) -> Vec<String> {
    workspace.rows(&format!("results/e/{file}.csv")).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn points_decide_a_verdict_and_stand_beside_it() {
    let workspace = case("one-of-forty");
    let beside = "0 of 40 points; 40 refuted against zone";
    workspace
        .ok("run e.toml --verbose")
        .says(&format!("worst: {beside}"))
        .says("obvious: 40 of 40 points");
    assert_eq!(column(&workspace, "claims", "verdict"), ["contradicted", "contradicted", "holds"]);
    assert_eq!(column(&workspace, "claims", "refuted_by"), ["22 %", "zone", ""]);
    assert_eq!(column(&workspace, "claims", "points"), ["40"; 3]);
    for file in ["report.html", "digest.json"] {
        assert!(workspace.read(&format!("results/e/{file}")).contains(beside));
    }

    // Ten seeds give the signed-rank test a p of 0.002 at best: 0.078 over 40 checks, 0.156 over 80.
    workspace.write("e.toml", format!("test = 'wilcoxon'\n{}", workspace.read("e.toml")));
    let warnings = workspace.ok("run e.toml --dry-run").stderr;
    for (claim, seeds) in [("one-of-40", "needs 11 seeds"), ("worst", "needs 12 seeds")] {
        assert!(warnings.lines().any(|line| line.contains(claim) && line.ends_with(seeds)));
    }
    assert!(!workspace.ok("run e.toml --dry-run --seeds 12").stderr.contains("significance"));
    workspace.ok("run e.toml");
    assert_eq!(column(&workspace, "claims", "verdict")[2], "holds");
}

#[test]
fn the_size_of_an_effect_is_judged_on_its_interval_with_any_seeds() {
    let workspace = case("size-of-effect");
    for seeds in [2, 3, 5, 10, 30] {
        workspace.ok(&format!("run e.toml --seeds {seeds}"));
        let rows = workspace.rows("results/e/claims.csv");
        assert_eq!(rows[0]["verdict"], "contradicted", "{seeds} seeds");
        let clears = rows[1]["ci_low"].parse::<f64>().unwrap() >= 0.09;
        assert_eq!(rows[1]["verdict"] == "holds", clears, "{seeds} seeds");
    }
}

#[test]
fn seeds_that_give_the_same_run_are_one_observation() {
    let workspace = case("identical-seeds");
    workspace.ok("run e.toml").says("one observation").says("{seed}");
    assert_eq!(column(&workspace, "claims", "verdict"), ["inconclusive"]);
    assert_eq!(column(&workspace, "runs", "seed").len(), 20);
    for (file, name) in [("comparisons", "p"), ("claim-checks", "p_holm"), ("summary", "ci_low")] {
        let cells = column(&workspace, file, name);
        assert!(!cells.is_empty() && cells.iter().all(String::is_empty), "{file}");
    }
    let printed = workspace.ok("compare results/e --baseline simple --csv").stdout;
    assert!(printed.contains("lce,simple,1,") && printed.ends_with(",,\n"), "{printed}");
}

#[test]
fn schemes_in_different_worlds_are_never_paired() {
    let workspace = case("different-worlds");
    assert!(!workspace.ok("run e.toml").stdout.contains("paired by seed"));
    assert!(workspace.rows("results/e/comparisons.csv").is_empty());
    workspace.call("compare results/e --baseline simple").exits(2).says("no point has two");

    let zipped = workspace.read("e.toml").split("exclude").next().unwrap().to_owned();
    let entries = "zip = ['scheme.name', 'network.nodes']\n\
        [[claim]]\nid = 'c'\nstatement = 'So.'\nmetric = 'hops'\nof = 'lce'\nbelow = 'simple'\n\
        [[figure]]\nname = 'f'\nx = 'scheme.name'\ny = 'hops'\nbaseline = 'simple'";
    workspace.write("e.toml", zipped + entries);
    workspace
        .ok("run e.toml")
        .says("skipped claim c")
        .says("skipped figure f")
        .says("different worlds");
    assert!(workspace.rows("results/e/comparisons.csv").is_empty());
}

#[test]
fn the_drift_nearest_to_zero_ranks_first() {
    let workspace = case("drift-ranking");
    workspace.ok("run e.toml");
    let drifts = column(&workspace, "tables/t", "mean");
    let sizes: Vec<f64> = drifts.iter().map(|mean| mean.parse::<f64>().unwrap().abs()).collect();
    assert!(sizes.len() == 4 && sizes.is_sorted(), "{sizes:?}");
}

#[test]
fn a_side_that_gives_up_is_named_beside_the_verdict_and_the_figure() {
    let workspace = case("giving-up");
    let brief = workspace.ok("run e.toml");
    assert_eq!((brief.stdout + &brief.stderr).matches("% of the requests").count(), 1);
    let call = workspace.ok("run e.toml --verbose");
    let summary = workspace.rows("results/e/summary.csv");
    let shares = summary.iter().filter(|row| row["metric"] == "accessibility");
    let shares: Vec<f64> = shares.map(|row| 100.0 * row["mean"].parse::<f64>().unwrap()).collect();
    let words = format!("answer {:.0} % and {:.0} % of the requests", shares[1], shares[0]);
    assert!(call.stdout.contains(&words) && call.stderr.contains(&words), "{}", call.stderr);
    assert!(column(&workspace, "claims", "warning")[0].contains("latency_all"));
    let page = workspace.read("results/e/report.html");
    for (from, to) in [("id=\"claim-faster\"", "</details>"), ("<figure", "</figure>")] {
        let part = page.split_once(from).unwrap().1.split_once(to).unwrap().0;
        assert!(part.contains(&words), "{from}");
    }
}

#[test]
fn a_repeat_inherits_stands_beneath_its_claim_and_is_not_counted() {
    let claims = "claim = [\n\
        { id = 'other-way', repeats = 'MAIN', under = 'the opposite reading', below = 'simple' },\n\
        { id = 'main', statement = 'More.', under = 'one hop', sweep = 'sizes', metric = 'hit_ratio', of = 'zone', above = 'simple' },\n\
        { id = 'last', statement = 'Some.', sweep = 'sizes', metric = 'hit_ratio', of = 'simple', above = 'none' },\n\
        { id = 'far', repeats = 'main', under = 'short range', sweep = 'waits' }]\n";
    let workspace = Workspace::with(&format!("{claims}{SWEEPS}"));
    let totals = "2 claims: holds 2; robust 0, not tried 1";
    let printed = workspace.ok("run e.toml").says(totals).stdout;
    let rows: Vec<&str> = printed.lines().skip_while(|line| !line.starts_with("claim ")).collect();
    assert!(
        rows[1].starts_with("main (one hop)  holds") && rows[1].ends_with("in 1 of 2 conditions")
    );
    assert!(rows[2].starts_with("last") && rows[3] == totals, "{printed}");
    workspace
        .ok("run e.toml --verbose")
        .says("\nholds          main (one hop): 3 of 3 points\n")
        .says("\n  contradicted   other-way (the opposite reading): 0 of 3 points");
    assert_eq!(column(&workspace, "claims", "claim"), ["main", "other-way", "far", "last"]);
    assert_eq!(column(&workspace, "claims", "repeats"), ["", "main", "main", ""]);
    assert_eq!(column(&workspace, "claims", "points"), ["3", "3", "2", "3"]);
    let page = workspace.read("results/e/report.html");
    let grid = page.split_once("class=\"grid\"").unwrap().1.split_once("</table>").unwrap().0;
    assert!(page.contains("holds: 2") && !page.contains("contradicted: "));
    assert!(grid.contains(
        "the opposite reading</th><td><span class=\"sign\" data-verdict=\"contradicted\""
    ));
    assert!(
        !grid.contains("short range")
            && page.contains("Every verdict is the same under 1 more condition")
    );
    workspace.ok("run e.toml --sweep waits").says("far (short range)  holds");

    for (wrong, right, message) in [
        ("'mian'", "'MAIN'", "unknown claim `mian`"),
        ("'far'", "'MAIN'", "a repeat itself"),
        ("", "under = 'short range', ", "`under` is missing"),
    ] {
        workspace.write("e.toml", format!("{}{SWEEPS}", claims.replace(right, wrong)));
        workspace.call("run e.toml").exits(2).says(message);
    }
}

#[test]
fn a_claim_is_shown_with_its_effect_against_the_least_favourable_baseline() {
    let claim =
        "metric = 'hit_ratio', of = 'simple', above = ['none', 'zone'], where.cache.size = '40 kB'";
    let workspace = Workspace::with(&file(&[claim]));
    let printed = workspace.ok("run e.toml").stdout;
    let check = &workspace.rows("results/e/claim-checks.csv")[1];
    let points = 100.0 * check["effect"].parse::<f64>().unwrap();
    let row = printed.lines().find(|line| line.starts_with("c0")).unwrap();
    assert!(
        row.contains(&format!("−{:.1} ± ", -points)) && row.ends_with("vs. ZoneCooperative"),
        "{row}"
    );
    assert!(workspace.read("results/e/report.html").contains("points vs. No caching<"));
}

#[test]
fn a_quick_run_shows_no_verdict_and_no_winner() {
    let workspace =
        Workspace::with(&file(&["metric = 'hit_ratio', of = 'simple', above = 'none'"]));
    let printed = workspace
        .ok("run e.toml --quick --verbose")
        .says("checks the set-up on cold caches")
        .stdout;
    assert!(!printed.contains("c0") && !printed.contains("against"), "{printed}");
    for file in ["report.html", "digest.json"] {
        let text = workspace.read(&format!("results/e-quick/{file}"));
        assert!(
            !text.contains("claim-c0") && !text.contains("\"c0\"") && !text.contains("Hit ratio: "),
            "{file}"
        );
    }
    assert_eq!(workspace.rows("results/e-quick/claims.csv").len(), 1);
}
