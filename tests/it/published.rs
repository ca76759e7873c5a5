//! The verdicts that the README and the manual count are those of `results/`.

use std::{fs, path::Path};

const PAPERS: [&str; 5] =
    ["group-caching", "neighbor-group", "tcca", "overhearing", "hop-streaming"];
const VERDICTS: [&str; 4] = ["holds", "holds in part", "contradicted", "inconclusive"];

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The paper's claims by verdict, and how many of them get another verdict in a repeat.
fn count(paper: &str) -> ([usize; 4], usize) {
    let text = read(&format!("results/{paper}/claims.csv"));
    let mut table = csv::Reader::from_reader(text.as_bytes());
    let header = table.headers().unwrap().clone();
    let column = |name| header.iter().position(|column| column == name).unwrap();
    let rows = table.records().map(Result::unwrap);
    let claims: Vec<_> = rows.filter(|row| row[column("repeats")].is_empty()).collect();
    let with = |verdict| claims.iter().filter(|row| &row[column("verdict")] == verdict).count();
    (VERDICTS.map(with), claims.iter().filter(|row| !row[column("otherwise")].is_empty()).count())
}

#[test]
fn the_table_of_papers_counts_their_verdicts() {
    let page = read("docs/papers.md");
    for paper in PAPERS {
        let row = page.lines().find(|line| line.starts_with(&format!("| `{paper}`"))).unwrap();
        let ([holds, in_part, contradicted, open], _) = count(paper);
        let cells = format!("| {holds} | {in_part} | {contradicted} | {open} |");
        assert!(row.ends_with(&cells), "{paper} should end with {cells}");
    }
}

#[test]
fn the_readme_counts_the_verdicts_of_all_papers() {
    let counts = PAPERS.map(count);
    let [holds, in_part, contradicted, open]: [usize; 4] =
        std::array::from_fn(|verdict| counts.iter().map(|paper| paper.0[verdict]).sum());
    let all = holds + in_part + contradicted + open;
    let turning: usize = counts.iter().map(|paper| paper.1).sum();
    let sentences = format!(
        "Of their {all} testable claims, {holds} hold on the ideal link under our default readings, \
         {in_part} hold in part, {contradicted} are contradicted and {open} are inconclusive. \
         For {turning} of them,"
    );
    let readme = read("README.md").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(readme.contains(&sentences), "the README should say: {sentences}");
}
