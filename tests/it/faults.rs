//! Signals, damage, full disks and rival processes lose nothing.
#![cfg(unix)]

use crate::workspace::{Call, SMALL, Workspace, start, wait_until};
use std::fs;

const FIGURE: &str =
    "[[figure]]\nname = 'hits'\nsweep = 'sizes'\nx = 'cache.size'\ny = 'hit_ratio'\n";

/// Long enough to be caught in the middle.
fn longer() -> Workspace {
    Workspace::with(&SMALL.replace("seeds = 2", "seeds = 25").replace("40 s", "2000 s"))
}

#[test]
fn an_interrupted_or_killed_sweep_ends_like_an_unbroken_one() {
    let here = longer();
    here.ok("run e.toml --out unbroken");
    for (signal, status) in [("INT", Some(130)), ("KILL", None)] {
        let files = here.stored("results/e").len();
        let child = start(&mut here.command("run e.toml --threads 1"));
        wait_until(|| here.stored("results/e").len() > files);
        Call::of(here.command_of("sh", "-c").arg(format!("kill -{signal} {}", child.id())))
            .exits(0);
        assert_eq!(Call::end_of(child).status, status);
    }
    let last = here.ok("run e.toml");
    assert!(!last.stderr.contains(" 0 stored"), "{}", last.stderr);
    here.assert_same_results("unbroken/e", "results/e");
}

#[test]
fn a_kill_while_the_files_are_written_leaves_no_mix_and_no_litter() {
    let here = Workspace::with(&format!("{SMALL}{FIGURE}"));
    here.ok("run e.toml --out unbroken --seeds 3");
    here.ok("run e.toml");
    let entries = || here.path("results/e/figures").read_dir().unwrap().count();
    let (before, whole) = (here.read("results/e/runs.csv"), entries());
    let mut child = start(&mut here.command("run e.toml --seeds 3"));
    wait_until(|| entries() > whole + 1 || child.try_wait().unwrap().is_some());
    child.kill().unwrap();
    child.wait().unwrap();
    assert!([before, here.read("unbroken/e/runs.csv")].contains(&here.read("results/e/runs.csv")));
    here.ok("run e.toml --seeds 3");
    here.assert_same_results("unbroken/e", "results/e");
}

#[test]
fn a_folder_that_was_left_incomplete_is_made_whole() {
    let here = Workspace::with(&format!("{SMALL}{FIGURE}"));
    here.ok("run e.toml");
    let manifest: serde_json::Value =
        serde_json::from_str(&here.read("results/e/manifest.json")).unwrap();
    let files = manifest["files"].as_object().unwrap();
    let listed: String =
        files.iter().map(|(path, hash)| format!("{}  {path}\n", hash.as_str().unwrap())).collect();
    // The state after a kill between the removal of the old manifest and the arrival of the new.
    here.write("results/e/INCOMPLETE", format!("These files were being replaced.\n{listed}"));
    fs::remove_file(here.path("results/e/manifest.json")).unwrap();
    here.write("results/e/summary.csv", "of the killed call");
    here.write("results/e/figures/hits.tex", "edited");

    here.write("e.toml", SMALL);
    here.ok("run e.toml").says("8 stored").says("not from these results: figures/hits.tex\n");
    fs::remove_file(here.path("results/e/figures/hits.tex")).unwrap();
    here.ok("run e.toml --out unbroken");
    here.assert_same_results("unbroken/e", "results/e");
    assert!(
        here.path("results/e/manifest.json").exists() && !here.path("results/e/earlier").exists()
    );
}

/// A file that nobody has locked and that ends in half a record is what a live shard looks like where locks do not work.
#[test]
fn a_second_call_leaves_the_files_of_another_machine_alone() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml --shard 0/2");
    let closed = here.stored("results/e").remove(0);
    let bytes = fs::read(&closed).unwrap();
    fs::remove_file(closed).unwrap();
    let theirs = ["results/e/store/1-shard.open", "results/e/.0-draft.hopsweep-part"];
    for name in theirs {
        here.write(name, &bytes[..bytes.len() - 9]);
    }
    assert!(!here.ok("run e.toml").says("3 stored").stderr.contains("damaged"));
    assert!(theirs.iter().all(|name| here.path(name).exists()));
}

#[test]
fn a_damaged_store_keeps_its_good_runs_and_warns_once() {
    let cut: fn(&mut Vec<u8>) = |bytes| bytes.truncate(bytes.len() - 1);
    let zeroed: fn(&mut Vec<u8>) = |bytes| bytes[10..100].fill(0);
    for damage in [cut, zeroed] {
        let here = Workspace::with(SMALL);
        here.ok("run e.toml");
        let before = here.results("results/e");
        let file = here.stored("results/e").remove(0);
        let mut bytes = fs::read(&file).unwrap();
        damage(&mut bytes);
        fs::write(file, bytes).unwrap();
        here.ok("run e.toml").says("is damaged").says("7 stored, 1 to simulate");
        assert!(here.results("results/e") == before);
        assert!(!here.ok("run e.toml").says("8 stored").stderr.contains("damaged"));
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_results_whole() {
    let here = Workspace::with(SMALL);
    here.ok("run e.toml");
    let (before, manifest) = (here.results("results/e"), here.read("results/e/manifest.json"));
    let with_small_files = |arguments: &str| {
        let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {arguments}");
        Call::of(here.command_of("sh", "-c").args([&script, env!("CARGO_BIN_EXE_hopsweep")]))
    };
    with_small_files("run e.toml --seeds 20").exits(1).says("cannot write results/e/store");
    assert!(!here.ok("run e.toml --seeds 20 --shard 0/1").stderr.contains("damaged"));
    with_small_files("run e.toml --seeds 20").exits(1).says("0 to simulate").says("cannot write");
    assert!(here.results("results/e") == before);
    assert_eq!(here.read("results/e/manifest.json"), manifest);
}

#[test]
fn a_folder_that_cannot_be_written_is_found_before_the_simulation() {
    let here = Workspace::with(SMALL);
    here.write("results/e/figures", "a file in the way");
    here.call("run e.toml").exits(1).says("cannot write results/e/figures");
    assert!(here.stored("results/e").is_empty());
    here.call("run e.toml --out e.toml").exits(1).says("cannot write e.toml");
}

#[test]
fn processes_on_one_folder_leave_the_results_of_one_of_them() {
    let here = Workspace::with(SMALL);
    let rivals =
        [3, 4, 3, 4].map(|seeds| start(&mut here.command(&format!("run e.toml --seeds {seeds}"))));
    for rival in rivals {
        assert!(!Call::end_of(rival).exits(0).stderr.contains("damaged"));
    }
    let seeds = here.rows("results/e/runs.csv").len() / 4;
    here.ok(&format!("run e.toml --seeds {seeds} --out alone"));
    here.assert_same_results("alone/e", "results/e");
    here.ok("run e.toml --seeds 4 --dry-run").says("16 stored");
}

#[test]
fn a_narrowed_call_removes_its_stale_figures_and_nothing_of_the_user() {
    let here = Workspace::with(&format!("{SMALL}[sweep.other]\nscheme.name = ['lcd']\n{FIGURE}"));
    here.ok("run e.toml");
    here.write("results/e/notes.txt", "mine");
    here.write("results/e/figures/hits.tex", "edited");
    here.ok("run e.toml --sweep other").says("not from these results: figures/hits.tex");
    assert_eq!(here.rows("results/e/runs.csv").len(), 2);
    assert!(!here.path("results/e/figures/hits.svg").exists());
    assert_eq!(
        here.read("results/e/notes.txt") + &here.read("results/e/figures/hits.tex"),
        "mineedited"
    );
    here.ok("run e.toml --dry-run").says("10 stored");
}
