//! What the README and docs/papers.md say of the built-in experiments is what `results/` has.

mod figures;
mod verdicts;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

type Row = HashMap<String, String>;

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn read(file: &str) -> String {
    fs::read_to_string(path(file)).unwrap()
}

fn in_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn table(experiment: &str, name: &str) -> Vec<Row> {
    let reader = csv::Reader::from_path(path(&format!("results/{experiment}/{name}.csv")));
    reader.unwrap().deserialize().map(Result::unwrap).collect()
}
