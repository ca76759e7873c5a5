//! The tables and counts of verdicts. `HOPSWEEP_UPDATE_DOCS=1 cargo test --release published` writes the
//! tables of docs/papers.md again.

use super::{Row, in_one_line, path, read, table};

const PAPERS: [&str; 5] =
    ["group-caching", "neighbor-group", "tcca", "overhearing", "hop-streaming"];
const VERDICTS: [&str; 4] = ["holds", "holds in part", "contradicted", "inconclusive"];

/// A claim that is no repeat of another.
struct Claim {
    row: Row,
    /// Those that affect it.
    alternatives: Vec<Row>,
    repeats: Vec<Row>,
}

impl Claim {
    fn all_of(experiment: &str) -> Vec<Self> {
        let (claims, tried) = (table(experiment, "claims"), table(experiment, "robustness"));
        let with_its_rows = |row: &Row| {
            let affects =
                |other: &&Row| other["claim"] == row["claim"] && other["affects"] == "true";
            let repeats = claims.iter().filter(|other| other["repeats"] == row["claim"]);
            let alternatives: Vec<_> = tried.iter().filter(affects).cloned().collect();
            assert!(!alternatives.is_empty(), "{experiment}: {} was not tried", row["claim"]);
            Self { row: row.clone(), alternatives, repeats: repeats.cloned().collect() }
        };
        claims.iter().filter(|row| row["repeats"].is_empty()).map(with_its_rows).collect()
    }

    fn verdict(&self) -> &str {
        &self.row["verdict"]
    }

    fn other_verdicts(&self) -> impl Iterator<Item = &str> {
        let all = self.alternatives.iter().chain(&self.repeats).map(|row| row["verdict"].as_str());
        all.filter(|&verdict| verdict != self.verdict())
    }

    fn is_firm(&self) -> bool {
        self.other_verdicts().next().is_none()
    }

    /// Whether it holds under some assumption and is contradicted under another.
    fn is_reversed(&self) -> bool {
        let gets = |verdict| self.other_verdicts().chain([self.verdict()]).any(|it| it == verdict);
        gets("holds") && gets("contradicted")
    }

    fn elsewhere(&self) -> String {
        if self.is_firm() {
            let repeats = match self.repeats.len() {
                0 => String::new(),
                1 => " and in its repeat".to_owned(),
                count => format!(" and in its {count} repeats"),
            };
            return format!("**firm** under {} alternatives{repeats}", self.alternatives.len());
        }
        let mut lines = Vec::new();
        for verdict in VERDICTS.into_iter().filter(|&verdict| verdict != self.verdict()) {
            let gives_it = |row: &&Row| row["verdict"] == verdict;
            let values = self.alternatives.iter().filter(gives_it);
            let repeats = self.repeats.iter().filter(gives_it).map(|row| row["under"].clone());
            let causes: Vec<_> = values
                .map(|row| format!("`{} = {}`", row["key"], row["value"]))
                .chain(repeats)
                .collect();
            if !causes.is_empty() {
                lines.push(format!("*{verdict}:* {}", causes.join("; ")));
            }
        }
        lines.join("<br>")
    }
}

/// How many are firm, and how many of those have each verdict.
fn count_firm(claims: &[Claim]) -> (usize, [usize; 4]) {
    let firm = || claims.iter().filter(|claim| claim.is_firm());
    (firm().count(), VERDICTS.map(|verdict| firm().filter(|it| it.verdict() == verdict).count()))
}

fn count(claims: &[Claim]) -> [usize; 4] {
    VERDICTS.map(|verdict| claims.iter().filter(|claim| claim.verdict() == verdict).count())
}

fn overview() -> String {
    let mut text =
        "| experiment | firm | holds | holds in part | contradicted | inconclusive |\n".to_owned();
    text += "| --- | --- | --- | --- | --- | --- |\n";
    for paper in PAPERS {
        let claims = Claim::all_of(paper);
        let (firm, by_verdict) = count_firm(&claims);
        text += &format!("| `{paper}` | {firm} of {} |", claims.len());
        for (all, firm) in count(&claims).into_iter().zip(by_verdict) {
            text += &if all == 0 { " 0 |".to_owned() } else { format!(" {all} ({firm} firm) |") };
        }
        text += "\n";
    }
    text
}

fn claims_table(experiment: &str) -> String {
    let mut claims = Claim::all_of(experiment);
    claims.sort_by_key(|claim| !claim.is_firm());
    let mut text =
        "| claim | verdict | under other assumptions |\n| --- | --- | --- |\n".to_owned();
    for claim in claims {
        text += &format!(
            "| {} | {} | {} |\n",
            claim.row["statement"],
            claim.verdict(),
            claim.elsewhere()
        );
    }
    text
}

#[test]
fn the_tables_of_the_page_on_papers_are_those_of_the_results() {
    let page = read("docs/papers.md").replace("\r\n", "\n");
    let tables = PAPERS.into_iter().chain(["yin-cao"]).map(|name| (name, claims_table(name)));
    let mut expected = page.clone();
    for (name, table) in tables.chain([("overview", overview())]) {
        let opening = format!("<!-- generated from results/: {name} -->\n");
        let start = expected.find(&opening).expect(&opening) + opening.len();
        let length = expected[start..].find("<!-- end -->").unwrap();
        expected.replace_range(start..start + length, &format!("\n{table}\n"));
    }
    if std::env::var_os("HOPSWEEP_UPDATE_DOCS").is_some() {
        return std::fs::write(path("docs/papers.md"), expected).unwrap();
    }
    assert!(page == expected, "run `HOPSWEEP_UPDATE_DOCS=1 cargo test --release published`");
}

#[test]
fn the_readme_counts_the_verdicts_and_names_only_firm_ones_as_firm() {
    let claims: Vec<_> = PAPERS.into_iter().flat_map(Claim::all_of).collect();
    let (firm, [firm_holds, _, firm_contradicted, _]) = count_firm(&claims);
    assert_eq!(firm, firm_holds + firm_contradicted, "the README names no other firm verdicts");
    let [holds, in_part, contradicted, open] = count(&claims);
    let reversed = claims.iter().filter(|claim| claim.is_reversed()).count();
    let readme = in_one_line(&read("README.md"));
    for sentence in [
        format!(
            "Of the five papers' {} testable claims, {firm} get the same verdict",
            claims.len()
        ),
        format!("{firm_holds} hold and {firm_contradicted} are contradicted."),
        format!("The other {} verdicts turn", claims.len() - firm),
        format!("{reversed} claims hold under one and are contradicted under another"),
        format!(
            "{holds} claims hold, {in_part} hold in part, {contradicted} are contradicted and {open} are inconclusive"
        ),
    ] {
        assert!(readme.contains(&sentence), "the README should say: {sentence}");
    }
    for (paper, id, verdict) in [
        ("neighbor-group", "more-accessible", "holds"),
        ("tcca", "malicious-cooperate", "holds"),
        ("group-caching", "power-efficient", "contradicted"),
        ("tcca", "least-overhead", "contradicted"),
    ] {
        let claim =
            Claim::all_of(paper).into_iter().find(|claim| claim.row["claim"] == id).unwrap();
        assert!(claim.is_firm() && claim.verdict() == verdict, "{id} is the README's example");
    }
}
