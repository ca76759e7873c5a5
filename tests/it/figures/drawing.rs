//! `hopsweep draw`.

use crate::workspace::{SMALL, Workspace};

const MORE: &str = "\n[metric.cost]\nformula = 'bytes / (1 + hops)'\n\
    [[figure]]\nname = 'cost'\nsweep = 'size'\nx = 'cache.size'\ny = 'cost'\n\
    [[figure]]\nname = 'new'\nsweep = 'waits'\nx = 'variant'\ny = 'latency_all'\n\
    [[figure]]\nname = 'spread'\nsweep = 'waits'\nkind = 'cdf'\n";

#[test]
fn the_first_releases_folder_is_drawn_again_with_the_same_numbers() {
    let here = Workspace::with_fixture("released/folder");
    let before = here.results("results/study");
    let read = |file: &str| here.read(&format!("results/study/{file}"));
    let manifest = || serde_json::from_str::<serde_json::Value>(&read("manifest.json")).unwrap();
    let (table, made) = (read("tables/waits.csv"), manifest());
    let stored = here.stored("results/study");

    here.ok("draw study.toml --strict").says("more-hits  holds");
    let after = here.results("results/study");
    for file in ["runs.csv", "runs.parquet", "summary.csv", "comparisons.csv", "figures/hits.csv"] {
        assert!(before[std::path::Path::new(file)] == after[std::path::Path::new(file)], "{file}");
    }
    assert_eq!((read("tables/waits.csv"), here.stored("results/study")), (table, stored));
    assert!(here.path("results/study/figures/hits.pdf").is_file());
    assert!(["program", "points", "experiment"].iter().all(|part| manifest()[part] == made[part]));

    let original = here.read("study.toml");
    here.write("study.toml", format!("{original}{MORE}"));
    here.ok("draw study.toml").says("runs.csv has no column `latency_all`");
    assert!(here.rows("results/study/figures/cost.csv").iter().all(|row| row["n"] == "4"));
    assert!(here.rows("results/study/figures/spread.csv").iter().all(|row| row["n"] == "4"));
    assert!(read("summary.csv").contains(",cost,4,") && !read("runs.csv").contains("cost"));
    here.write("study.toml", &original);
    here.ok("draw study.toml");
    assert!(after == here.results("results/study"));

    // Once they are moved aside, the earlier results are drawn in their new place.
    here.ok("run study.toml");
    let stamp =
        std::fs::read_dir(here.path("results/study/earlier")).unwrap().next().unwrap().unwrap();
    let out = format!("results/study/earlier/{}", stamp.file_name().display());
    for out in [format!("{out}/study"), out.clone()] {
        here.ok(&format!("draw study.toml --out {out}"));
    }
    assert!(after == here.results(&format!("{out}/study")));
}

#[test]
fn draw_makes_the_bytes_that_run_makes_and_simulates_nothing() {
    let figures = "[[figure]]\nname = 'a'\nkind = 'cdf'\npanels = 'cache.size'\n\
                   [[figure]]\nname = 'b'\nx = 'cache.size'\ny = 'hops'\nbaseline = 'lce'\n";
    let here = Workspace::with(&format!("{SMALL}{figures}"));
    let printed = here.ok("run e.toml --seeds 3,9 --set data.items=20").stdout;
    let made = here.results("results/e");
    std::fs::remove_dir_all(here.path("results/e/figures")).unwrap();
    let call = here.ok("draw e.toml --strict");
    assert!(made == here.results("results/e"));
    assert_eq!(call.stdout, printed);
}

#[test]
fn draw_says_what_the_file_and_the_runs_do_not_share() {
    let here = Workspace::with(SMALL);
    here.call("draw e.toml").exits(2).says("there is no runs.csv here");
    here.ok("run e.toml");
    let draw = |text: String| {
        here.write("e.toml", text);
        here.call("draw e.toml")
    };
    draw(SMALL.replace("items = 30", "items = 31")).exits(0).says("other values of data.items");
    assert!(here.read("results/e/report.html").contains("other values of data.items"));
    here.call("draw e.toml --strict").exits(2);
    draw(SMALL.replace("'lce'", "'zone'"))
        .exits(0)
        .says("lacks 2 of the 4 points")
        .says("lacks 2 of the points in runs.csv");
    draw(SMALL.replace("sweep.sizes", "sweep.other"))
        .exits(2)
        .says("none of the experiment's points");
    draw(SMALL.replace("['20 kB', '50 kB']", "'20 kB'")).exits(2).says("varies `cache.size`");
    here.write("results/e/INCOMPLETE", "");
    draw(SMALL.to_owned()).exits(2).says("finish that with `hopsweep run`");
}
