//! The summary, the paired comparisons and `hopsweep compare`.

use crate::workspace::{Row, SMALL, Workspace};
use polars::prelude::*;

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

#[track_caller]
fn assert_close(row: &Row, expected: &[(&str, f64)]) {
    for &(column, value) in expected {
        assert!(
            (number(row, column) - value).abs() <= 1e-10 + 1e-8 * value.abs(),
            "{column} is not {value} in {row:?}"
        );
    }
}

fn printed(workspace: &Workspace, arguments: &str) -> Vec<Row> {
    workspace.write("printed.csv", workspace.ok(arguments).stdout);
    workspace.rows("printed.csv")
}

/// As another release might have written it: other columns, in another order.
const STORED: &str = "\
seed,novelty,scheme.name,sweep,hit_ratio
1,6,a,s,0.61
2,2,a,s,0.553
3,5,a,s,0.702
4,1,a,s,0.648
5,4,a,s,0.59
6,0,a,s,0.667
7,3,a,s,0.52
1,0,b,s,0.632
2,3,b,s,0.561
3,6,b,s,0.743
4,2,b,s,0.645
5,5,b,s,0.627
6,1,b,s,0.684
7,4,b,s,
1,1,c,s,0.7
2,4,c,s,0.605
3,0,c,s,0.735
4,3,c,s,0.721
5,6,c,s,0.62
6,2,c,s,0.77
7,5,c,s,0.58
";

fn stored(text: impl AsRef<[u8]>) -> Workspace {
    let workspace = Workspace::with("");
    workspace.write("old/runs.csv", text);
    workspace
}

#[test]
fn compare_agrees_with_scipy() {
    let workspace = stored(STORED);
    // ttest_rel with its confidence_interval, and wilcoxon; Holm's factors over the three pairs by hand.
    let rows = printed(&workspace, "compare old --baseline b --csv");
    assert_eq!(rows.iter().map(|row| row["scheme"].as_str()).collect::<Vec<_>>(), ["a", "c"]);
    assert_close(
        &rows[0],
        &[("n", 6.0), ("difference", -0.020333333333), ("relative", -0.03134635149)],
    );
    assert_close(&rows[0], &[("ci_low", -0.037989652654), ("ci_high", -0.0026770140131)]);
    assert_close(&rows[0], &[("p", 0.031506948892), ("p_holm", 0.063013897784)]);
    assert_close(
        &rows[1],
        &[("n", 6.0), ("difference", 0.043166666667), ("relative", 0.06654676259)],
    );
    assert_close(&rows[1], &[("ci_low", -0.00052020167764), ("ci_high", 0.086853535011)]);
    assert_close(&rows[1], &[("p", 0.051895537815), ("p_holm", 0.063013897784)]);
    let rows = printed(&workspace, "compare old --baseline B --csv --test wilcoxon");
    assert_close(&rows[0], &[("p", 0.0625), ("p_holm", 0.125)]);
    assert_close(&rows[1], &[("p", 0.15625), ("p_holm", 0.15625)]);
    workspace
        .ok("compare old --baseline a --metric novelty")
        .says("novelty against a")
        .says("Holm");
}

#[test]
fn compare_reads_a_file_that_a_spreadsheet_saved_again() {
    let expected = stored(STORED).ok("compare old --baseline a").stdout;
    let mut lines: Vec<&str> = STORED.lines().collect();
    lines[1..].sort_by_key(|line| std::cmp::Reverse(&line[..1]));
    let saved =
        format!("\u{feff}{}\r\n,,,,\r\n", lines.join("\r\n").replace("hit_ratio", "Hit_Ratio"));
    let continental = STORED.replace(',', ";").replace("0.", "0,").replacen(";c;", ";C;", 1);
    let titled = format!("Results\n{STORED}");
    for text in [saved, continental, titled, STORED.replace(',', "\t")] {
        assert_eq!(stored(text).ok("compare old --baseline a").stdout, expected);
    }
}

#[test]
fn compare_names_what_is_wrong() {
    let workspace = stored(STORED);
    workspace.call("compare old --baseline z").exits(2).says("write one of a, b, c");
    workspace.call("compare old --baseline a --metric hit_rate").exits(2).says("`hit_ratio`");
    workspace.call("compare old --baseline a --sweep x").exits(2).says("unknown sweep");
    workspace.call("compare nowhere --baseline a").exits(2).says("no runs.csv");
    workspace.write("old/manifest.json", "{\"format\": 999}");
    workspace.call("compare old --baseline a").exits(2).says("newer");
    for (text, message) in [
        (STORED.replace("0.61", "high"), "line 2: `high` in column hit_ratio"),
        (STORED.replace("sweep", "study"), "no column `sweep`"),
        (format!("{STORED}9,1,a"), "3 cells for 5 columns"),
        (format!("{STORED}1,0,a,s,0.99\n"), "seed 1 of this point again"),
    ] {
        stored(text).call("compare old --baseline a").exits(2).says("runs.csv").says(message);
    }
}

#[test]
fn the_tables_agree_with_the_runs() {
    let workspace = Workspace::with(SMALL);
    workspace.ok("run e.toml --seeds 3");
    let runs = workspace.rows("results/e/runs.csv");
    let latencies = |scheme: &str| -> Vec<f64> {
        let rows =
            runs.iter().filter(|row| row["scheme.name"] == scheme && row["cache.size"] == "50000");
        rows.map(|row| number(row, "latency")).collect()
    };
    let moments = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / 3.0;
        let sd = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
        (mean, sd, 4.302_652_729_75 * sd / 3.0_f64.sqrt())
    };
    let is_wanted = |row: &Row| row["metric"] == "latency" && row["cache.size"] == "50000";

    let summary = workspace.rows("results/e/summary.csv");
    let row = summary.iter().find(|row| is_wanted(row) && row["scheme.name"] == "lce").unwrap();
    let (mean, sd, half) = moments(&latencies("lce"));
    assert_close(
        row,
        &[
            ("n", 3.0),
            ("mean", mean),
            ("sd", sd),
            ("ci_low", mean - half),
            ("ci_high", mean + half),
        ],
    );
    let undefined = summary.iter().find(|row| row["metric"] == "late_ratio").unwrap();
    assert_eq!(
        ["n", "mean", "sd", "ci_low"].map(|column| undefined[column].as_str()),
        ["0", "", "", ""]
    );

    let comparisons: Vec<Row> =
        workspace.rows("results/e/comparisons.csv").into_iter().filter(is_wanted).collect();
    let differences: Vec<f64> =
        latencies("lce").iter().zip(latencies("simple")).map(|(a, b)| a - b).collect();
    let (mean, _, half) = moments(&differences);
    assert_close(&comparisons[0], &[("difference", mean), ("ci_high", mean + half)]);
    let again = printed(&workspace, "compare results/e --baseline simple --metric latency --csv");
    assert_eq!(again.into_iter().filter(is_wanted).collect::<Vec<_>>(), comparisons);

    let parquet =
        ParquetReader::new(std::fs::File::open(workspace.path("results/e/runs.parquet")).unwrap());
    let reader = CsvReadOptions::default()
        .try_into_reader_with_file_path(Some(workspace.path("results/e/runs.csv")));
    let (parquet, csv) = (parquet.finish().unwrap(), reader.unwrap().finish().unwrap());
    assert_eq!(parquet.get_column_names(), csv.get_column_names());
    for column in ["sweep", "scheme.name", "cache.size", "seed", "requests", "latency"] {
        assert!(
            parquet[column].equals(&csv[column]) && parquet[column].dtype() == csv[column].dtype(),
            "{column}"
        );
    }
}

#[test]
fn one_seed_gives_no_interval_and_no_p() {
    let workspace = Workspace::with(SMALL);
    workspace.ok("run e.toml --seeds 1");
    for (file, columns) in [("summary", ["sd", "ci_low"]), ("comparisons", ["ci_high", "p_holm"])] {
        let rows = workspace.rows(&format!("results/e/{file}.csv"));
        assert!(
            !rows.is_empty()
                && rows.iter().all(|row| columns.iter().all(|&column| row[column].is_empty()))
        );
    }
}

/// The pairs of a sweep over the small scenario, each with its values of some keys.
fn pairs(sweep: &str, keys: &[&str]) -> Vec<String> {
    let workspace =
        Workspace::with(&format!("{}[sweep.s]\n{sweep}", SMALL.split("[sweep").next().unwrap()));
    workspace.ok("run e.toml");
    let rows = workspace.rows("results/e/comparisons.csv");
    let words = |row: &Row| {
        ["scheme", "baseline"]
            .iter()
            .chain(keys)
            .map(|&key| row[key].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    rows.iter().filter(|row| row["metric"] == "hops").map(words).collect()
}

#[test]
fn variants_are_compared_unless_schemes_are_an_axis_beside_them() {
    let variants = "variant = [{ label = 'near', network.range = 50 }, { label = 'far', network.range = 200 }]\n";
    assert_eq!(
        pairs(&format!("{variants}data.items = [9, 20]"), &["data.items"]),
        ["far near 9", "far near 20"]
    );
    assert_eq!(
        pairs(&format!("{variants}scheme.name = ['simple', 'lce']"), &["variant"]),
        ["lce simple near", "lce simple far"]
    );
}

#[test]
fn a_scheme_is_the_baseline_at_every_value_of_another_schemes_option() {
    let sweep = "scheme.name = ['simple', 'zone']\nscheme.zone.wait = ['10 ms', '30 ms']";
    assert_eq!(pairs(sweep, &["scheme.zone.wait"]), ["zone simple 0.01", "zone simple 0.03"]);
}

#[test]
fn drift_and_missing_paths_are_warned_of_only_when_they_are_there() {
    let warnings = |settings: &str| {
        let scenario = "seeds = 6\nnetwork = { nodes = 12, width = 300, height = 200 }\ndata.items = 60\nscheme.name = 'simple'";
        Workspace::with(scenario).ok(&format!("run e.toml {settings}")).stderr
    };
    let cold_and_sparse = warnings("--set time.duration=200 --set network.range=50");
    assert_eq!(cold_and_sparse.matches("hit_ratio still drifts").count(), 1, "{cold_and_sparse}");
    assert!(cold_and_sparse.contains("no path"), "{cold_and_sparse}");
    let warm_and_dense = warnings(
        "--set time.duration=3000 --set time.warmup=2000 --set network.range=400 --set cache.size=100kB",
    );
    assert!(!warm_and_dense.contains("warning"), "{warm_and_dense}");
}

#[test]
fn any_axis_that_leaves_the_world_alone_can_be_compared_along() {
    let workspace = Workspace::with(&format!(
        "{SMALL}cache.policy = ['lru', 'fifo']\nnetwork.range = [80, 120]"
    ));
    workspace.ok("run e.toml --seeds 4");
    let runs = workspace.rows("results/e/runs.csv");
    let mean = |policy: &str, size: &str| {
        let cells = |row: &Row| {
            ["scheme.name", "cache.policy", "cache.size", "network.range"]
                .map(|key| row[key].clone())
        };
        let rows = runs.iter().filter(|row| cells(row) == ["lce", policy, size, "120.0"]);
        rows.map(|row| number(row, "hit_ratio")).sum::<f64>() / 4.0
    };
    let rows = printed(&workspace, "compare results/e --by cache.policy --baseline lru --csv");
    let last = rows.last().unwrap();
    assert_eq!(
        (rows.len(), last["scheme.name"].as_str(), last["scheme"].as_str()),
        (8, "lce", "fifo")
    );
    assert_close(last, &[("n", 4.0), ("difference", mean("fifo", "50000") - mean("lru", "50000"))]);
    let rows = printed(&workspace, "compare results/e --by cache.size --baseline 50kB --csv");
    assert_close(&rows[7], &[("difference", mean("fifo", "20000") - mean("fifo", "50000"))]);

    workspace
        .ok("compare results/e --by cache.size --baseline 50000")
        .says("hit_ratio against 50 kB")
        .says("120 m          20 kB");
    workspace
        .call("compare results/e --by cache.size --baseline 7MB")
        .exits(2)
        .says("20 kB, 50 kB");
    workspace
        .call("compare results/e --by network.range --baseline 80")
        .exits(2)
        .says("changes the world");
    workspace
        .call("compare results/e --by cache.polcy --baseline lru")
        .exits(2)
        .says("`cache.policy`");
    workspace.ok("compare results/e --baseline lce --test wilcoxon").says("it needs 6 seeds");
    workspace
        .ok("run e.toml --set scheme.name=lce --set cache.size=20kB")
        .says("against cache.policy = lru, paired");
}

#[test]
fn a_schemes_own_metric_is_no_key() {
    let with_own: String = (STORED.lines().enumerate())
        .map(|(at, line)| {
            format!("{line},{}\n", if at == 0 { "b.asked".to_owned() } else { at.to_string() })
        })
        .collect();
    let printed = |text: &str| stored(text).ok("compare old --baseline a").stdout;
    assert_eq!(printed(&with_own), printed(STORED));
    stored(&with_own).ok("compare old --baseline a --metric b.asked").says("b.asked against a");
}

#[test]
fn the_parquet_file_has_no_arrow_schema_with_types_that_older_readers_lack() {
    let workspace = Workspace::with(SMALL);
    workspace.ok("run e.toml");
    let file = std::fs::File::open(workspace.path("results/e/runs.parquet")).unwrap();
    let mut reader = ParquetReader::new(file);
    assert!(reader.get_metadata().unwrap().key_value_metadata().iter().all(Vec::is_empty));
}

#[test]
fn the_policies_of_one_scheme_are_rivals_for_the_seeds_and_in_the_comparisons() {
    let here = Workspace::with(
        "seeds = { min = 3, max = 60, metric = 'hit_ratio', precision = '6 %' }
         time.duration = 60\nnetwork = { nodes = 15, width = 300 }\ndata.items = 100\ncache.size = '5 items'
         scheme.name = 'lce'\nsweep.s.cache.policy = ['lru', 'lfu', 'fifo']",
    );
    here.ok("run e.toml").says("against cache.policy = lru");
    let summary = here.rows("results/e/summary.csv");
    let seeds: Vec<_> =
        summary.iter().filter(|row| row["metric"] == "hit_ratio").map(|row| &row["n"]).collect();
    assert_eq!(seeds, [seeds[0]; 3]);
    let mut pairs = here.rows("results/e/comparisons.csv");
    pairs.retain(|row| row["metric"] == "hit_ratio");
    let names: Vec<_> =
        pairs.iter().map(|row| format!("{}-{}", row["scheme"], row["baseline"])).collect();
    assert_eq!(names, ["lfu-lru", "fifo-lru", "fifo-lfu"]);
}

#[test]
fn skewed_runs_draw_a_warning() {
    // The server is cut off in about one world of ten.
    let here = Workspace::with(
        "seeds = 20\ntime = { duration = 60, warmup = 20 }\nscheme.name = 'lce'\nrequests.rate = 0.5
         data = { items = 40, size = '1 kB', owners = 'server' }
         network = { nodes = 10, width = 500, height = 300, range = 150 }",
    );
    here.ok("run e.toml").says("a few seeds lie far to one side in accessibility");
    assert!(
        !here.ok("run e.toml --set network.range=600").stderr.contains("one side in accessibility")
    );
}

#[test]
fn under_a_precision_points_that_differ_in_scheme_and_variant_get_the_same_seeds() {
    let workspace = Workspace::with(
        "seeds = { min = 3, max = 40, metric = 'hit_ratio', precision = '15 %' }
        time = { duration = '100 s', warmup = '20 s' }
        network = { nodes = 20, width = '500 m', height = '400 m' }
        [sweep.s]
        scheme.name = ['simple', 'zone']
        variant = [{ label = 'A' }, { label = 'B', requests.rate = '0.02 /s' }]
        exclude = [{ scheme.name = 'simple', variant = 'A' }, { scheme.name = 'zone', variant = 'B' }]",
    );
    workspace.ok("run e.toml");
    let runs = workspace.rows("results/e/runs.csv");
    let seeds = ["A", "B"].map(|label| runs.iter().filter(|run| run["variant"] == label).count());
    // Alone, A would stop at 27.
    assert_eq!(seeds, [40, 40]);
}
