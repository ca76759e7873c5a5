use super::load;
use crate::scenario::Owner;

fn assert_refused(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let message = load(text).map(drop).expect_err(text).to_string();
        assert!(message.contains(expected), "{text}\nshould say {expected:?}, but says\n{message}");
    }
}

#[test]
fn a_message_shows_the_line_and_the_nearest_key() {
    let message = load("seeds = 2\n\n[network]\nrnage = 5\n").unwrap_err().to_string();
    assert!(
        message.starts_with(
            "test.toml:4:1: unknown key `network.rnage`; did you mean `network.range`?"
        ),
        "{message}"
    );
    assert!(message.contains("4 | rnage = 5\n  | ^^^^^"), "{message}");
}

#[test]
fn no_number_may_be_negative_or_not_finite() {
    let keys = crate::schemes::registry().keys();
    let numeric = keys.iter().filter(|key| key.owner() == Owner::Scenario && !key.kind.is_text());
    for key in numeric {
        for value in ["-1", "nan", "inf", "-inf", "1e400", "'NaN'", "1e27"] {
            assert_refused(&[(&format!("{} = {value}", key.name), &format!("{}: ", key.name))]);
        }
    }
}

#[test]
fn mistakes_name_their_fix() {
    assert_refused(&[
        ("seed = 3", "did you mean `seeds`"),
        ("nodes = 3", "did you mean `network.nodes`?"),
        ("size = 3", "did you mean `data.size` or `cache.size`?"),
        ("replications = 3", "did you mean `seeds`?"),
        ("sweep.a.runs = 3", "did you mean `seeds`?"),
        ("seeds = 0", "seeds: it must be at least 1"),
        ("seeds = [1, 1]", "seed 1 is listed twice"),
        ("seeds = [1.5]", "is no seed"),
        ("seeds = { from = 1 }", "`to` is missing"),
        ("[time]\nseeds = 2", "before the first [section]"),
        (
            "seeds = { min = 5, max = 3, metric = 'hops', precision = 0.1 }",
            "seeds.max: it must be at least 5",
        ),
        (
            "seeds = { min = 2, max = 3, metric = 'hit_rate', precision = 0.1 }",
            "did you mean `hit_ratio`",
        ),
        ("[[figures]]\nname = 'a'", "did you mean `figure`"),
        ("cache = 3", "`cache` is a section"),
        ("cache.size = [1, 2]", "[sweep.NAME]"),
        ("cache.size = 1\nCache.Size = 2", "given twice"),
        ("cache.size = '2 m'", "write one of B, kB"),
        ("scheme.name = 'grup'", "did you mean `group`"),
        ("network.bandwidth = '2 MB/s'", "counts bytes"),
        ("mobility.file = 'absent.tcl'", "absent.tcl"),
        ("time.duration = 10\ntime.warmup = 10", "test.toml:2:15: time.warmup"),
        ("mobility.min_speed = 20", "test.toml:1:22: mobility.max_speed"),
        ("sweep.a.churn.nodes = [1, 500]", "in sweep `a` at churn.nodes=500"),
    ]);
}

#[test]
fn bad_sweeps_are_refused() {
    assert_refused(&[
        ("[sweep]\ncache.size = [1, 2]", "write [sweep.NAME]"),
        ("[[sweep]]\nname = 'a'", "write [sweep.NAME]"),
        ("sweep.'../up' = {}", "cannot be a name"),
        ("sweep.a = {}\nsweep.A = {}", "two sweeps have this name"),
        ("sweep.a.cache.size = []", "cache.size: the list is empty"),
        ("sweep.a.cache.size = ['1 kB', 1000]", "the same value twice"),
        (
            "sweep.a.cache.size = { from = 1, to = 2, step = 0 }",
            "cache.size: the step must be more than 0",
        ),
        ("sweep.a.cache.size = { from = 1, to = 2, step = -1 }", "the step must be more than 0"),
        ("sweep.a.cache.size = { from = 0, to = 8, factor = 2 }", "must be more than 0"),
        ("sweep.a.cache.size = { from = 1, to = 8, factor = 1 }", "the factor must be more than 1"),
        ("sweep.a.cache.size = { from = 1, to = 8, factor = 2, step = 1 }", "not both"),
        ("sweep.a.data.items = { from = 1, to = 8, factor = 1.5 }", "a whole number"),
        ("sweep.a.cache.size = { from = 1, to = 2 }", "`step` is missing"),
        ("sweep.a.cache.size = { from = '1 items', to = '2 kB', step = 1 }", "all in items"),
        ("sweep.a.cache.policy = { from = 1, to = 2, step = 1 }", "a range needs numbers"),
        (
            "sweep.a = { cache.size = [1], data.items = [1, 2], zip = ['cache.size', 'data.items'] }",
            "data.items has 2",
        ),
        (
            "sweep.a = { cache.size = [1], zip = ['cache.size', 'data.items'] }",
            "unknown axis `data.items`",
        ),
        ("sweep.a = { cache.size = [1], exclude = [{ cache.size = 2 }] }", "nothing is excluded"),
        ("sweep.a = { cache.size = [1], exclude = [{ cache.size = 1 }] }", "no point"),
        ("sweep.a.variant = [{ label = 'x' }, { label = 'x' }]", "a label of its own"),
        (
            "sweep.a = { cache.size = [1], variant = [{ label = 'x', cache.size = 2 }] }",
            "is an axis of this sweep too",
        ),
    ]);
}

#[test]
fn syntax_errors_name_their_cause() {
    assert_refused(&[
        ("title = “Hello”", "typographic quotes"),
        ("title = \"Hello”", "typographic quotes"),
        ("sweep.a.scheme.name = [‘lce’]", "typographic quotes"),
        ("seeds\u{a0}= 2", "no-break"),
        ("time.duration = 20 s", "stands in quotes"),
        ("```toml\nseeds = 2\n```", "Markdown fence"),
        ("scheme.name = zone", "stands in quotes"),
        ("requests.rate = 0,5", "with a point"),
        ("mobility.file = \"C:\\data\\moves.tcl\"", "single quotes"),
    ]);
}

#[test]
fn limits_name_the_key_to_change() {
    assert_refused(&[
        ("network.nodes = 1000000", "network.nodes: it must be at most"),
        (
            "time.duration = 1\nnetwork = { nodes = 9000, range = 5, routing = 'aodv' }",
            "for routing tables",
        ),
        ("requests = { timeout = 1e8, retries = 9 }", "requests.timeout: one run would take"),
        ("scheme.name = 'benefit'\ndata.items = 1e7\nrequests.rate = 10", "for tables of copies"),
        ("time.duration = 1e8", "time.duration: one run would take"),
        ("requests.rate = 1e5", "requests.rate: one run would take"),
        ("time = { tick = '1 ms', duration = 1e6 }", "time.tick: one run would take"),
        ("data.frames = 10000\nrequests.rate = 1", "data.frames: one run would take"),
        (
            "data.update_interval = '1 ms'\nconsistency.mode = 'invalidate'",
            "data.update_interval: one run",
        ),
        (
            "consistency = { mode = 'poll', poll_interval = '1 ms' }",
            "consistency.poll_interval: one run",
        ),
        (
            "mobility = { pause = 0, max_speed = 10000 }\nnetwork = { width = 0.01, height = 0.01 }",
            "for movement",
        ),
        ("cache.size = '1000 GB'\ndata.items = 1e7", "cache.size: one run would take about 65 GB"),
        (
            "sweep.a.cache.size = { from = 1, to = 1e9, step = 1 }",
            "cache.size: the range has more than the limit",
        ),
        (
            "seeds = 2000\nsweep.a.cache.size = { from = 1, to = 1000, step = 1 }",
            "1000 of cache.size × 2000 seeds",
        ),
    ]);
}
