//! A results folder loses nothing, and no call outgrows the machine unannounced.

use crate::robustness::STUDY;
use crate::workspace::Workspace;

const WINDOWS: &str = "seeds = 2\ntime = { duration = 20, window = 5 }\nnetwork.nodes = 5\n\
    figure = [{ name = 'f', x = 'time', y = 'hit_ratio' }]\n";

#[test]
fn a_narrower_robust_call_keeps_the_other_outcomes() {
    let here = Workspace::with(STUDY);
    here.ok("run e.toml --robust");
    let whole = here.read("results/e/robustness.csv");
    for flags in ["--sweep sizes", "--seeds 2"] {
        here.ok(&format!("run e.toml --robust {flags}"));
        assert_ne!(here.read("results/e/robustness.csv"), whole);
    }
    here.ok("run e.toml");
    assert_eq!(here.read("results/e/robustness.csv"), whole);
}

#[test]
fn draw_names_an_input_file_that_has_changed() {
    let here = Workspace::with("seeds = 1\ntime.duration = 10\nmobility.file = 'm.txt'");
    here.write("m.txt", "0 0 0\n0 50 0\n");
    here.ok("run e.toml");
    here.ok("draw e.toml --strict");
    here.write("m.txt", "0 0 0\n0 50 0\n0 90 0\n");
    here.call("draw e.toml --strict").exits(2).says("m.txt: it has changed since the runs");
    here.ok("draw e.toml");
    assert!(!here.read("results/e/report.html").contains("3 nodes"));
}

#[test]
fn labels_that_are_equal_as_numbers_are_drawn_apart() {
    let variants = "sweep.s.variant = [{ label = '1.1', cache.size = 0 }, { label = '1.10' }]";
    let here = Workspace::with(&format!("{WINDOWS}requests.rate = 9\ndata.items = 9\n{variants}"));
    here.ok("run e.toml");
    let figure = here.read("results/e/figures/f.csv");
    here.ok("draw e.toml --strict");
    assert_eq!(here.read("results/e/figures/f.csv"), figure);
}

#[cfg(unix)]
#[test]
fn a_draw_that_stops_halfway_marks_the_folder_and_can_be_repeated() {
    let here = Workspace::with(WINDOWS);
    here.ok("run e.toml");
    // A folder in the place of a stale figure's file, with the hash of no bytes, cannot be removed.
    let empty = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    let listed = format!("\"files\": {{\n\"figures/old.svg\": \"{empty}\",");
    here.write(
        "results/e/manifest.json",
        here.read("results/e/manifest.json").replace("\"files\": {", &listed),
    );
    here.write("results/e/figures/old.svg/inside", "");
    here.call("draw e.toml").exits(1);
    assert!(here.read("results/e/INCOMPLETE").contains("drawn again"));
    std::fs::remove_dir_all(here.path("results/e/figures/old.svg")).unwrap();
    here.ok("draw e.toml");
    assert!(!here.path("results/e/INCOMPLETE").exists());
}

#[test]
fn without_a_manifest_the_earlier_results_are_kept_whole() {
    let here = Workspace::with(WINDOWS);
    here.ok("run e.toml");
    let files = ["windows.csv", "figures/f.svg", "report.html"];
    let before = files.map(|file| here.read(&format!("results/e/{file}")));
    std::fs::remove_file(here.path("results/e/manifest.json")).unwrap();
    here.ok("run e.toml --set network.range=900");
    let kept =
        std::fs::read_dir(here.path("results/e/earlier")).unwrap().next().unwrap().unwrap().path();
    assert_eq!(
        files.map(|file| std::fs::read_to_string(kept.join("e").join(file)).unwrap()),
        before
    );
}

#[test]
fn windows_class_caches_and_floods_count_towards_the_limits() {
    for (file, words) in [
        ("seeds = 10000\ntime = { duration = 100, window = 0.01 }", "about 47.0 GB of memory"),
        (
            "class.a = { share = 1, cache.size = '100 GB' }\ndata = { items = 1e6, size = 100 }\ncache.size = 0\n\
             consistency = { mode = 'poll', poll_interval = 0.1 }",
            "mostly for polls",
        ),
        (
            "scheme = { name = 'hara', hara.period = 10 }\n\
             network = { nodes = 10000, width = 8000, height = 8000, range = 130 }",
            "mostly for floods; change scheme.hara.period",
        ),
    ] {
        Workspace::with(file).call("run e.toml --dry-run").exits(2).says(words);
    }
}

#[test]
fn a_misspelt_section_suggests_the_nearest_name() {
    Workspace::with("[sweeps.x]\ncache.size = [1, 2]")
        .call("run e.toml")
        .exits(2)
        .says("did you mean `sweep`");
}
