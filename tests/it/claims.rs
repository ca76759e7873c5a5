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
        ("metric = 'hit_ratio', of = 'simple', above = ['none', 'zone']", "holds in part", 6),
        (
            "metric = 'hit_ratio', of = 'simple', above = 'none', by = { from = '95 points' }",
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
    assert!(page.find("contradicted: 3").unwrap() < page.find("<h2 id=\"tables\"").unwrap());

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
