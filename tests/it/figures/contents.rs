//! What figures can show: formulas, scatters, time, several sweeps and overlays; and what the report says of them.

use super::{assert_legible, with_figures};
use crate::workspace::{Row, SMALL, Workspace};

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

fn drawn(workspace: &Workspace, name: &str) -> Vec<Row> {
    assert_legible(&workspace.read(&format!("results/e/figures/{name}.svg")));
    workspace.rows(&format!("results/e/figures/{name}.csv"))
}

fn with(rows: &[Row], wanted: &[(&str, &str)]) -> Vec<Row> {
    rows.iter()
        .filter(|row| wanted.iter().all(|(column, cell)| row[*column] == *cell))
        .cloned()
        .collect()
}

#[track_caller]
fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-8 * b.abs().max(1e-3), "{a} is not {b}");
}

fn append(workspace: &Workspace, text: &str) {
    workspace.write("e.toml", workspace.read("e.toml") + text);
}

#[test]
fn a_formula_is_computed_for_each_run_and_is_a_metric_like_any_other() {
    let workspace = with_figures(&["x = 'cache.size', y = 'cost'"]);
    append(
        &workspace,
        "[metric.cost]\nformula = 'bytes / (1 + hops)'\nlabel = 'Cost'\nbetter = 'low'\nunit = 'B'\n\
         [metric.per_size]\nformula = 'cost / cache.size'\n[metric.void]\nformula = 'hops / adjacent_hits'\n\
         [[table]]\nname = 't'\nmetrics = 'cost'\nrank = true\nwhere.cache.size = '20 kB'\n\
         [[claim]]\nid = 'c'\nstatement = 'So.'\nmetric = 'cost'\nabove = '1 B'\n",
    );
    workspace.ok("run e.toml --seeds 6");
    let runs = workspace.rows("results/e/runs.csv");
    for run in &runs {
        let cost = number(run, "bytes") / (1.0 + number(run, "hops"));
        assert_eq!(
            [number(run, "cost"), number(run, "per_size")],
            [cost, cost / number(run, "cache.size")]
        );
        assert_eq!(run["void"], "");
    }
    let mean = |scheme| {
        let runs = with(&runs, &[("scheme.name", scheme), ("cache.size", "20000")]);
        runs.iter().map(|run| number(run, "cost")).sum::<f64>() / 6.0
    };
    let first = |file: &str| {
        with(&workspace.rows(&format!("results/e/{file}.csv")), &[("metric", "cost")]).remove(0)
    };
    assert_close(number(&first("summary"), "mean"), mean("simple"));
    assert_close(number(&first("comparisons"), "difference"), mean("lce") - mean("simple"));
    assert_close(number(&first("tables/t"), "mean"), mean("lce").min(mean("simple")));
    assert_close(1000.0 * number(&drawn(&workspace, "f0")[0], "mean"), mean("simple"));
    assert_eq!(first("claims")["verdict"], "holds");
    assert!(workspace.read("results/e/figures/f0.svg").contains(">Cost (kB)<"));
    workspace.ok("compare results/e --baseline simple --metric cost").says("cost against simple");

    for (entry, message) in [
        ("[metric.m]\nformula = 'byts / 2'", "did you mean `bytes`"),
        ("[metric.m]\nformula = 'm + 1'", "the metrics above it"),
        ("[metric.hops]\nformula = '1'", "a column `hops` already"),
        ("[metric.'a,b']\nformula = '1'", "cannot be called"),
        ("[metric.m]\nlabel = 'M'", "`formula` is missing"),
        (
            "[metric.m]\nformula = '1'\n[[table]]\nname = 't'\nmetrics = 'm'\nrank = true",
            "add better =",
        ),
    ] {
        Workspace::with(&format!("{SMALL}{entry}"))
            .call("run e.toml")
            .exits(2)
            .says("e.toml:")
            .says(message);
    }
}

#[test]
fn a_scatter_has_intervals_both_ways_and_the_pareto_front() {
    // The means are (1, 9), (2, 4), (3, 1), (4, 0), (5, 1), (6, 4), (7, 9), (8, 16): lower is better on both.
    let workspace = Workspace::with(&format!(
        "{}[sweep.s]\nrequests.retries = [1, 2, 3, 4, 5, 6, 7, 8]\n\
         [metric.a]\nformula = 'requests.retries + 0 * hops'\nbetter = 'low'\n\
         [metric.b]\nformula = '(requests.retries - 4)^2'\nbetter = 'low'\n\
         [[figure]]\nname = 'known'\nkind = 'scatter'\nx = 'a'\ny = 'b'\nseries = 'requests.retries'\n\
         [[figure]]\nname = 'real'\nkind = 'scatter'\nx = 'bytes'\ny = 'latency'\nx_unit = 'B'\nwhere.requests.retries = 1",
        SMALL.split("[sweep").next().unwrap()
    ));
    workspace.ok("run e.toml");
    let front: Vec<bool> =
        drawn(&workspace, "known").iter().map(|row| row["pareto"] == "true").collect();
    assert_eq!(front, [true, true, true, true, false, false, false, false]);
    assert!(workspace.read("results/e/figures/known.svg").contains(">Pareto front<"));
    let bytes = with(&workspace.rows("results/e/summary.csv"), &[("metric", "bytes")]).remove(0);
    let point = drawn(&workspace, "real").remove(0);
    assert_close(number(&point, "x"), number(&bytes, "mean"));
    assert_close(number(&point, "x_ci_high"), number(&bytes, "ci_high"));
    let tex = workspace.read("results/e/figures/real.tex");
    assert!(tex.contains("x dir=both") && tex.contains("y dir=both"));
}

#[test]
fn windows_add_up_to_their_run_and_are_drawn_over_the_time() {
    let over_time = "x = 'time', y = 'hit_ratio', where.cache.size = '50 kB'";
    let workspace = with_figures(&[over_time, &format!("{over_time}, baseline = 'simple'")]);
    workspace.call("run e.toml").exits(2).says("add for example time.window");
    workspace.write(
        "e.toml",
        format!(
            "time.window = '10 s'\nmetric.twice.formula = '2 * requests'\n{}",
            workspace.read("e.toml")
        ),
    );
    workspace.ok("run e.toml");
    assert!(
        workspace
            .read("results/e/windows.csv")
            .starts_with("sweep,scheme.name,cache.size,seed,time,requests,")
    );
    let windows = workspace.rows("results/e/windows.csv");
    let runs = workspace.rows("results/e/runs.csv");
    assert_eq!(windows.len(), 4 * runs.len());
    for (run, windows) in runs.iter().zip(windows.chunks(4)) {
        assert_eq!(
            windows.iter().map(|window| window["time"].as_str()).collect::<Vec<_>>(),
            ["0.0", "10.0", "20.0", "30.0"]
        );
        assert_eq!(
            windows.iter().map(|window| number(window, "twice")).sum::<f64>(),
            2.0 * number(run, "requests")
        );
    }
    let mean = |scheme| {
        let last =
            with(&windows, &[("scheme.name", scheme), ("cache.size", "50000"), ("time", "30.0")]);
        50.0 * (number(&last[0], "hit_ratio") + number(&last[1], "hit_ratio"))
    };
    assert_close(number(&drawn(&workspace, "f0")[3], "mean"), mean("simple"));
    assert_close(number(&drawn(&workspace, "f1")[3], "mean"), mean("lce") - mean("simple"));

    let before = workspace.results("results/e");
    workspace.ok("draw e.toml");
    assert!(before == workspace.results("results/e"));
    workspace.ok("run e.toml --set time.warmup=20");
    assert!(workspace.read("results/e/figures/f0.svg").contains(">End of warm-up<"));
    workspace.write("e.toml", workspace.read("e.toml").replace("'hit_ratio'", "'fairness'"));
    workspace.call("run e.toml").exits(2).says("a window of time has only these metrics");
}

#[test]
fn several_sweeps_share_a_panel_as_series_of_their_own() {
    let both = "sweep = ['sizes', 'wide'], x = 'cache.size', y = 'hops'";
    let workspace = with_figures(&[
        &format!("{both}, labels.wide = 'far'"),
        &format!("{both}, baseline = 'simple'"),
        &format!("{both}, panels = 'sweep'"),
    ]);
    append(
        &workspace,
        "[sweep.wide]\nnetwork.range = 200\nscheme.name = ['simple', 'lce']\ncache.size = ['50 kB', '30 kB']",
    );
    workspace.ok("run e.toml --strict");
    let rows = drawn(&workspace, "f0");
    let places: Vec<String> =
        rows.iter().map(|row| format!("{} {}", row["series"], row["x"])).collect();
    assert_eq!(
        [&places[1], &places[6], &places[7]],
        ["simple, sizes 50.0", "lce, far 30.0", "lce, far 50.0"]
    );
    let wanted = [("sweep", "wide"), ("cache.size", "50000"), ("metric", "hops")];
    assert_eq!(rows[7]["mean"], with(&workspace.rows("results/e/summary.csv"), &wanted)[1]["mean"]);
    assert_eq!(
        drawn(&workspace, "f1")[3]["mean"],
        with(&workspace.rows("results/e/comparisons.csv"), &wanted)[0]["difference"]
    );
    assert_eq!(with(&drawn(&workspace, "f2"), &[("panel", "b")]).len(), 4);
}

#[test]
fn a_csv_file_is_laid_over_a_figure_however_it_was_saved() {
    let workspace = with_figures(&[
        "x = 'cache.size', y = 'hit_ratio', overlay = [{ file = 'theirs.csv', label = 'Theirs' }]",
        "x = 'scheme.name', y = 'hit_ratio', series = 'cache.size', overlay = { file = 'bars.csv' }",
    ]);
    workspace.write("bars.csv", "x,y,ci_low,ci_high\nLCE,30,25,31\n");
    for saved in [
        "x,y\n10,12.5\n80,40\n",
        "\u{feff}# Figure 4\r\nY; X\r\n40;80\r\n\r\n12,5;10\r\n;\r\n",
        "x\ty\n10\t12.5\n80\t4e1",
        // As WebPlotDigitizer exports one curve, and all of its curves.
        "10, 12.5\n80, 40\n",
        "10; 12,5\n80; 40\n",
        "Default Dataset,\nX,Y\n10,12.5\n80,40\n",
    ] {
        workspace.write("theirs.csv", saved);
        workspace.ok("run e.toml --strict");
        let theirs = with(&drawn(&workspace, "f0"), &[("series", "Theirs")]);
        assert_eq!(
            theirs.iter().map(|row| (number(row, "x"), number(row, "mean"))).collect::<Vec<_>>(),
            [(10.0, 12.5), (80.0, 40.0)]
        );
    }
    assert!(workspace.read("results/e/figures/f0.tex").contains("(10,12.5)\n  (80,40)"));
    let bar = drawn(&workspace, "f1").pop().unwrap();
    assert_eq!(
        ["series", "x", "ci_low"].map(|column| bar[column].as_str()),
        ["bars", "lce", "25.0"]
    );

    workspace.write("theirs.csv", "Ours,,Old,\nX,Y,X,Y\n10,12.5,10,9\n80,40,,\n");
    workspace.ok("run e.toml --strict");
    let count = |name| with(&drawn(&workspace, "f0"), &[("series", name)]).len();
    assert_eq!(["Ours, Theirs", "Old, Theirs"].map(count), [2, 1]);
    assert!(workspace.read("results/e/manifest.json").contains("\"theirs.csv\": \""));
    workspace.write("theirs.csv", "10000, 12.5\n80000, 40\n");
    workspace.ok("run e.toml").says("theirs.csv is read as Cache size (kB) along x");

    workspace.write("theirs.csv", "x,y,ci_low,ci_high\n10,12,11,\n20,,,\n40,NaN,,\n80,40,,\n");
    workspace
        .ok("run e.toml")
        .says("theirs.csv has 2 rows with no y, so no point is drawn there (the first is line 3)")
        .says("1 row with only one of ci_low and ci_high");

    workspace.write("theirs.csv", "x,y,note\n20,0.9,a\n");
    workspace
        .ok("run e.toml")
        .says("the column `note`")
        .says("`Theirs` is far off")
        .says("theirs.csv is read in %");
    for (text, message) in [
        ("size,hits\n1,2\n", "no header such as `x,y` on top. The first row is `size,hits`"),
        ("x,y\n1,2\n2,40 %\n", "line 3: the y `40 %` is not a number"),
        ("x,y\n1,2,5\n", "3 cells, and the table 2 columns"),
        (
            "sep=;\nx;y\n1.300;2,5\n",
            "line 3: the `.` in the x `1.300` may mark decimals or thousands",
        ),
        ("x,y\n", "no value to draw"),
        ("x,y\n1,#DIV/0!\n2,3\n", "line 2: this row has no y, only `#DIV/0!`"),
        ("x,y\n1,1e308\n", "too large"),
    ] {
        workspace.write("theirs.csv", text);
        workspace.call("run e.toml").exits(2).says("e.toml:1:").says("theirs.csv").says(message);
    }
    std::fs::remove_file(workspace.path("theirs.csv")).unwrap();
    workspace.call("run e.toml").exits(2).says("no such file");
}

#[test]
fn another_results_folder_is_laid_over_a_figure() {
    let overlay = "overlay = [{ file = 'results/other', label = 'Far' }]";
    let workspace = with_figures(&[
        &format!("x = 'cache.size', y = 'latency', y_unit = 's', {overlay}"),
        &format!(
            "kind = 'scatter', x = 'hops', y = 'latency', where.cache.size = '50 kB', {overlay}"
        ),
        &format!("x = 'scheme.name', y = 'hops', where.cache.size = '50 kB', {overlay}"),
    ]);
    workspace.write(
        "other.toml",
        SMALL.replace("'simple'", "'zone'").replace("20 kB", "90 kB").replace("sizes", "its"),
    );
    workspace.ok("run other.toml");
    workspace.ok("run e.toml");
    let stored = workspace.rows("results/other/summary.csv");
    let stored =
        with(&stored, &[("scheme.name", "zone"), ("cache.size", "90000"), ("metric", "latency")])
            .remove(0);
    let shown =
        with(&drawn(&workspace, "f0"), &[("series", "ZoneCooperative, Far"), ("x", "90.0")])
            .remove(0);
    assert_eq!(
        ["n", "mean", "ci_high"].map(|column| &shown[column]),
        ["n", "mean", "ci_high"].map(|column| &stored[column])
    );
    assert_eq!(drawn(&workspace, "f1").len(), 4);
    let bars: Vec<String> = drawn(&workspace, "f2").iter().map(|row| row["x"].clone()).collect();
    assert_eq!(bars, ["simple", "lce", "lce", "zone"]);
}

#[test]
fn the_report_opens_with_the_figure_and_says_what_was_run() {
    let workspace = Workspace::with(&format!(
        "{}[sweep.load]\nscheme.name = ['none', 'nearest']\nrequests.rate = [1, 2]\ntime.duration = [40, 20]\n\
         zip = ['requests.rate', 'time.duration']\n\
         [[claim]]\nid = 'c'\nstatement = 'So.'\nmetric = 'hit_ratio'\nof = 'none'\nabove = 'nearest'",
        SMALL.split("[sweep").next().unwrap()
    ));
    let call = workspace
        .ok("run e.toml --seeds 5 --verbose")
        .says("refuted against nearest (global view)");
    let page = workspace.read("results/e/report.html");
    let at = |text: &str| page.find(text).unwrap_or_else(|| panic!("no {text} in the page"));
    assert!(
        at("<svg") < at("id=\"findings\"")
            && at("(global view) leads with") < at("id=\"verdicts\"")
    );
    at("Link model: the ideal link");
    at("Means over n = 5 seeds; error bars are 95 % Student-t intervals.");
    at("changes <code>time.duration</code> (40 s, 20 s)");
    assert!(workspace.read("results/e/figures/load.svg").contains(" (global view)<"));
    assert_eq!(drawn(&workspace, "load")[2]["series"], "nearest");
    // The paired difference that the terminal shows.
    let row = call.stdout.split("paired by seed:").nth(1).unwrap().lines().nth(2).unwrap();
    let difference = row.split_whitespace().find(|word| word.starts_with('+')).unwrap();
    assert!(at("id=\"differences\"") < at(&format!(">{difference}</td>")));
    workspace.ok("compare results/e --baseline none").says("nearest (global view)");
}

#[test]
fn a_schemes_own_metrics_have_columns_only_where_it_runs() {
    let text = format!(
        "data.owners = 'server'\nmetric.twice.formula = '2 * hop.path_nodes'\n\
         figure = [{{ name = 'own', x = 'cache.size', y = 'hop.path_nodes' }}, {{ name = 'derived', x = 'cache.size', y = 'twice' }}]\n{SMALL}"
    );
    let workspace = Workspace::with(&text);
    workspace.call("run e.toml").exits(2).says("e.toml:2:").says("a scheme that no sweep runs");
    workspace.write("e.toml", text.replace("'lce'", "'hop'"));
    workspace.ok("run e.toml");
    let runs = workspace.rows("results/e/runs.csv");
    assert_eq!(
        (runs[0]["hop.path_nodes"].as_str(), number(&runs[7], "twice")),
        ("", 2.0 * number(&runs[7], "hop.path_nodes"))
    );
    workspace.ok("run e.toml --set scheme.name=simple").says("skipped figure own, derived");
    assert!(
        !workspace.read("results/e/runs.csv").contains("hop.")
            && !workspace.read("results/e/summary.csv").contains("twice")
    );
}
