//! The bound in a study: shown beside the schemes, and never their rival.

use crate::workspace::Workspace;

const STUDY: &str = r#"
seeds = 4
time.duration = "100 s"
network = { nodes = 20, width = 500, height = 200 }
data.items = 100
cache.size = "5 items"

[sweep.s]
scheme.name = ["bound", "none", "simple", "zone"]

[[figure]]
name = "front"
kind = "scatter"
x = "hops"
y = "hit_ratio"

[[table]]
name = "ranks"
metrics = ["hit_ratio"]
rank = true

[[claim]]
id = "below"
statement = "No scheme reaches the bound."
metric = "hit_ratio"
below = "bound"

[[claim]]
id = "all"
statement = "Every scheme misses some requests."
metric = "latency"
above = 0
"#;

#[test]
fn the_bound_is_no_rival() {
    let here = Workspace::with(STUDY);
    let call = here.ok("run e.toml");
    assert!(call.stdout.contains("hit_ratio against none"), "{}", call.stdout);
    let ranks = here.rows("results/e/tables/ranks.csv");
    assert_eq!(Vec::from_iter(ranks.iter().map(|row| &row["rank"])), ["1", "2", "3", ""]);
    let page = here.read("results/e/report.html");
    assert!(!page.contains("Bound leads") && !page.contains("Bound has"));
    let front = page.split("On the Pareto front").nth(1).unwrap().split('.').next().unwrap();
    assert!(!front.contains("Bound"), "{front}");
    assert!(call.stdout.contains("2 claims: holds 2"), "{}", call.stdout);

    here.write("few.toml", STUDY.replace("\"bound\", ", "").replace("\"bound\"", "1"));
    here.ok("run few.toml");
    let mut with_bound = here.rows("results/e/comparisons.csv");
    with_bound.retain(|row| row["baseline"] != "bound");
    assert_eq!(with_bound, here.rows("results/few/comparisons.csv"));
    assert!(here.ok("compare results/e --baseline bound").stdout.contains("zone"));
}

#[test]
fn a_sweep_is_told_of_schemes_that_can_pass_the_bound() {
    let here = Workspace::with(
        "seeds = 2\nfigure = []\ntime.duration = 60\ndata.items = 20\ncache.size = '1 items'\n\
         network = { nodes = 30, width = 600, height = 150 }\nrequests.rate = 2\n\
         behaviour.greedy = 0.2\nscheme.tcca.restrains_greedy = true\n\
         [sweep.s]\nscheme.name = ['overhear', 'tcca', 'bound']",
    );
    here.ok("run e.toml").says("tcca can pass the bound").says("by its pended_ratio");
}

#[test]
fn a_scheme_that_does_better_than_the_bound_gets_a_warning() {
    let study = "seeds = 10\nfigure = []\ntime.duration = 1000\ndata.items = 30\ncache.size = 0\n\
         network = { nodes = 6, width = 600, height = 300 }\nrequests.rate = 0.5\n\
         mobility = { min_speed = 20, max_speed = 30, pause = 0 }\n\
         [sweep.s]\nscheme.name = ['zone', 'bound']\nscheme.zone.wait = ['10 ms', '3 s']";
    let here = Workspace::with(study);
    here.ok("run e.toml")
        .says("better than the bound at 1 of 3 points")
        .says("of accessibility (sweep s: zone, scheme.zone.wait = 3 s)")
        .says("a long `wait`");
    here.write("short.toml", study.replace("'3 s'", "'20 ms'"));
    assert!(!here.ok("run short.toml").stderr.contains("better than the bound"));
}

#[test]
fn a_claim_on_a_metric_that_the_bound_lacks_is_refused() {
    let here = Workspace::with(&STUDY.replace("above = 0", "above = 'bound'"));
    here.call("run e.toml").exits(2).says("the bound has no `latency`").says("accessibility, hops");
}
