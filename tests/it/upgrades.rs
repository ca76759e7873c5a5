//! What the first release offered and stored.

use crate::workspace::{SMALL, Workspace};
use std::collections::BTreeMap;
use std::{fs, path::PathBuf};

/// Each line of `names.txt` is a command, and a word that it must print.
#[test]
fn every_released_name_is_still_listed() {
    let here = Workspace::with("");
    let mut printed = BTreeMap::new();
    for line in include_str!("../fixtures/released/names.txt").lines() {
        let (command, name) = line.rsplit_once(' ').unwrap();
        let text = printed.entry(command).or_insert_with(|| here.ok(command).stdout);
        let is_listed = text.lines().any(|row| {
            row.split([' ', ',']).filter(|word| !word.is_empty()).take(2).any(|word| word == name)
        });
        assert!(is_listed, "{line}");
    }
    assert_eq!(printed.len(), 9);
}

/// The folders that hold earlier results, relative to the workspace.
fn earlier(here: &Workspace, name: &str) -> Vec<String> {
    let stamps = fs::read_dir(here.path(&format!("results/{name}/earlier"))).into_iter().flatten();
    let path = |stamp: String| format!("results/{name}/earlier/{stamp}/{name}");
    stamps.map(|entry| path(entry.unwrap().file_name().into_string().unwrap())).collect()
}

#[test]
fn a_released_folder_is_simulated_again_and_its_results_are_kept_whole() {
    let here = Workspace::with_fixture("released/folder");
    let (before, manifest) =
        (here.results("results/study"), here.read("results/study/manifest.json"));
    let store: Vec<(PathBuf, Vec<u8>)> = here
        .stored("results/study")
        .into_iter()
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect();
    let assert_compares_as_released = |folder: &str| {
        here.write("now.csv", here.ok(&format!("compare {folder} --baseline simple --csv")).stdout);
        let (now, released) = (here.rows("now.csv"), here.rows("compare.csv"));
        for row in released.iter().filter(|row| row["metric"] == "hit_ratio") {
            let is_same = |other: &BTreeMap<String, String>| {
                row.iter().all(|(column, cell)| other[column] == *cell)
            };
            assert!(now.iter().any(is_same), "{row:?} is not in {now:?}");
        }
    };
    assert_compares_as_released("results/study");

    here.ok("run study.toml --dry-run").says("the simulator has changed").says("fb176c9e");
    assert!(earlier(&here, "study").is_empty());
    let call = here
        .ok("run study.toml")
        .says("the simulator has changed")
        .says("0 stored, 44 to simulate");
    let [kept] = &earlier(&here, "study")[..] else { panic!("{}", call.stderr) };
    assert!(here.results(kept) == before);
    assert_eq!(here.read(&format!("{kept}/manifest.json")), manifest);
    assert!(store.iter().all(|(path, bytes)| fs::read(path).unwrap() == *bytes));
    assert_compares_as_released(kept);
    // A figure that the release never drew, from quantiles that only its store has.
    let cdf = "[[figure]]\nname = 'waits-cdf'\nkind = 'cdf'\nsweep = 'waits'\nseries = 'variant'\n";
    here.write("more.toml", here.read("study.toml") + cdf);
    here.ok(&format!("draw more.toml --out {kept} --strict"));
    assert!(here.rows(&format!("{kept}/figures/waits-cdf.csv")).len() > 20);
    here.ok(&format!("draw study.toml --out {kept}/.."));
    assert!(here.results(kept)[&PathBuf::from("runs.csv")] == before[&PathBuf::from("runs.csv")]);

    let again = here.ok("run study.toml").says("44 stored");
    assert!(!again.stderr.contains("earlier"), "{}", again.stderr);
    assert_eq!(earlier(&here, "study").len(), 1);
}

#[test]
fn results_are_kept_when_a_scheme_or_a_library_has_changed_or_their_maker_is_unknown() {
    let edits: [(&[&str], &str); 3] = [
        (&["/program/schemes/lce"], "the code of `lce` has changed"),
        (&["/program/simulator", "/program/libraries"], "from other to libm"),
        (&["/format"], "no readable manifest"),
    ];
    for (fields, reason) in edits {
        let here = Workspace::with(SMALL);
        here.ok("run e.toml");
        let runs = here.read("results/e/runs.csv");
        let mut manifest: serde_json::Value =
            serde_json::from_str(&here.read("results/e/manifest.json")).unwrap();
        for field in fields {
            *manifest.pointer_mut(field).unwrap() = "other".into();
        }
        here.write("results/e/manifest.json", manifest.to_string());
        here.ok("run e.toml --set scheme.name=simple").says(reason);
        assert_eq!(here.read(&format!("{}/runs.csv", earlier(&here, "e")[0])), runs);
    }
}
