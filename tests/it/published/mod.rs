//! What the README and docs/papers.md say of the built-in experiments is what `results/` has.

mod figures;
mod gallery;
mod verdicts;

use crate::workspace::{Row, rows};
use std::fs;
use std::path::{Path, PathBuf};

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn read(file: &str) -> String {
    fs::read_to_string(path(file)).unwrap()
}

/// `HOPSWEEP_UPDATE_DOCS=1` writes the file instead.
fn assert_is_current(file: &str, expected: &str) {
    if std::env::var_os("HOPSWEEP_UPDATE_DOCS").is_some() {
        return fs::write(path(file), expected).unwrap();
    }
    let is_current = read(file).replace("\r\n", "\n") == expected;
    assert!(is_current, "{file}: run `HOPSWEEP_UPDATE_DOCS=1 cargo test --release published`");
}

fn in_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn table(experiment: &str, name: &str) -> Vec<Row> {
    rows(&read(&format!("results/{experiment}/{name}.csv")))
}
