//! The tables and counts of verdicts. `HOPSWEEP_UPDATE_DOCS=1 cargo test --release published` writes the
//! tables of docs/papers.md again.

use super::{Row, assert_is_current, read, table};
use crate::workspace::Workspace;

const WITH_CLAIMS: [&str; 6] =
    ["group-caching", "neighbor-group", "tcca", "overhearing", "hop-streaming", "yin-cao"];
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

    fn is_robust(&self) -> bool {
        self.verdict() != "inconclusive" && self.other_verdicts().next().is_none()
    }

    fn elsewhere(&self) -> String {
        if self.is_robust() {
            let repeats = match self.repeats.len() {
                0 => String::new(),
                1 => " and in its repeat".to_owned(),
                count => format!(" and in its {count} repeats"),
            };
            return format!("**robust** under {} alternatives{repeats}", self.alternatives.len());
        }
        let mut lines = Vec::new();
        if !self.row["seeds_needed"].is_empty() {
            lines.push(format!("needs about {} seeds", self.row["seeds_needed"]));
        }
        for verdict in VERDICTS.into_iter().filter(|&verdict| verdict != self.verdict()) {
            let gives_it = |row: &&Row| row["verdict"] == verdict;
            let values = self.alternatives.iter().filter(gives_it);
            let repeats = self.repeats.iter().filter(gives_it).map(|row| row["under"].clone());
            let causes: Vec<_> = values
                .map(|row| format!("`{} = {}`", row["key"], row["value"]))
                .chain(repeats)
                .collect();
            if verdict == "inconclusive" && !causes.is_empty() {
                let tried = self.alternatives.len() + self.repeats.len();
                lines.push(format!("undecided in {} of {tried} conditions", causes.len()));
            } else if !causes.is_empty() {
                lines.push(format!("*{verdict}:* {}", causes.join("; ")));
            }
        }
        lines.join("<br>")
    }
}

fn count(claims: &[Claim]) -> [usize; 4] {
    VERDICTS.map(|verdict| claims.iter().filter(|claim| claim.verdict() == verdict).count())
}

fn overview() -> String {
    let mut text =
        "| experiment | claims | holds | holds in part | contradicted | inconclusive | robust |\n"
            .to_owned();
    text += "| --- | --- | --- | --- | --- | --- | --- |\n";
    for name in WITH_CLAIMS {
        let claims = Claim::all_of(name);
        let counts = count(&claims).map(|count| count.to_string()).join(" | ");
        let robust = claims.iter().filter(|claim| claim.is_robust()).count();
        text += &format!("| `{name}` | {} | {counts} | {robust} |\n", claims.len());
    }
    text
}

fn claims_table(experiment: &str) -> String {
    let mut claims = Claim::all_of(experiment);
    claims.sort_by_key(|claim| !claim.is_robust());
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
    let tables = WITH_CLAIMS.into_iter().map(|name| (name, claims_table(name)));
    let mut expected = page.clone();
    for (name, table) in tables.chain([("overview", overview())]) {
        let opening = format!("<!-- generated from results/: {name} -->\n");
        let start = expected.find(&opening).expect(&opening) + opening.len();
        let length = expected[start..].find("<!-- end -->").unwrap();
        expected.replace_range(start..start + length, &format!("\n{table}\n"));
    }
    assert_is_current("docs/papers.md", &expected);
}

#[test]
fn the_index_counts_as_robust_what_the_page_on_papers_does() {
    let here = Workspace::with("");
    for name in WITH_CLAIMS {
        let file = format!("results/{name}/digest.json");
        here.write(&file, read(&file));
    }
    here.ok("reproduce tcca --quick --sweep incentive --set time.duration=5s");
    let index = here.read("results/index.html");
    let shown = index.split(">robust: ").skip(1).map(|rest| rest.split('<').next().unwrap());
    let counts =
        WITH_CLAIMS.map(|name| Claim::all_of(name).iter().filter(|it| it.is_robust()).count());
    assert_eq!(shown.collect::<Vec<_>>(), counts.map(|count| count.to_string()));
}
