//! `results/README.md` is the gallery of `index.html`, from the committed digests and figures.

use super::{assert_is_current, path, read};
use crate::workspace::Workspace;
use serde_json::Value;

const OPENING: &str = "\
<!-- generated from results/*/digest.json -->

# What `hopsweep reproduce` draws

Each figure shows means over seeds with 95 % intervals. \"Fig. 4a\" is a paper's own number for the figure that we repeat. The
[page on the papers](../docs/papers.md) has the verdicts on their claims.
";
const THUMBNAILS_IN_A_ROW: usize = 4;

fn section(name: &str) -> String {
    let digest: Value =
        serde_json::from_str(&read(&format!("results/{name}/digest.json"))).unwrap();
    let text = |value: &Value, field: &str| value[field].as_str().unwrap().to_owned();
    let file = |picture: &Value| {
        let file = format!("{name}/figures/{}.svg", text(picture, "name"));
        assert!(path("results").join(&file).is_file(), "{file}");
        file
    };
    let (central, others) = digest["gallery"].as_array().unwrap().split_first().unwrap();
    let [title, description, finding, place] =
        ["title", "description", "finding", "place"].map(|field| text(&digest, field));
    let [label, caption] = ["label", "caption"].map(|field| text(central, field));
    let mut section = format!(
        "\n## {title}\n\n{description}\n\n![{label}]({})\n\n*{label}.* {caption}\n\n**{finding}** ({place})\n\n<table>\n",
        file(central)
    );
    for row in others.chunks(THUMBNAILS_IN_A_ROW) {
        section += "<tr>\n";
        for picture in row {
            let (file, label) = (file(picture), text(picture, "label"));
            section += &format!(
                "<td align=\"center\"><a href=\"{file}\"><img src=\"{file}\" width=\"190\" alt=\"\"><br>{label}</a></td>\n"
            );
        }
        section += "</tr>\n";
    }
    section + "</table>\n"
}

#[test]
fn the_readme_of_the_results_shows_every_built_in_experiment() {
    let listed = Workspace::with("").ok("list experiments").stdout;
    let names = listed.lines().skip(1).filter_map(|line| line.split(' ').next());
    let sections: String = names.map(section).collect();
    assert_is_current("results/README.md", &format!("{OPENING}{sections}"));
}
