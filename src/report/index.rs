//! `index.html` over a folder of results, made from the digest that each of them holds.

use super::claims::{VerdictLine, robustness_counts};
use super::file::failed;
use super::html;
use crate::analysis::Results;
use crate::error::Error;
use minijinja::{Value, context};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub(crate) const DIGEST: &str = "digest.json";
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Digest {
    format: u32,
    title: String,
    description: String,
    quick: bool,
    overrides: Vec<String>,
    runs: usize,
    figures: Vec<String>,
    claims: Vec<VerdictLine>,
}

pub(super) fn digest(results: &Results, lines: &[VerdictLine]) -> Result<Vec<u8>, Error> {
    let experiment = results.experiment;
    let digest = Digest {
        format: FORMAT,
        title: experiment.title.clone(),
        description: experiment.description.clone(),
        quick: experiment.quick,
        overrides: experiment.narrowed.clone(),
        runs: results.runs.count(),
        figures: results.presentation.figures.iter().map(|figure| figure.name.clone()).collect(),
        claims: lines.to_vec(),
    };
    let json = serde_json::to_string_pretty(&digest).map_err(failed)?;
    Ok((json + "\n").into_bytes())
}

/// The page over all results in a folder. What is damaged or from a newer release is listed as unreadable.
pub(crate) fn index(out: &Path) -> Result<String, Error> {
    let entries =
        std::fs::read_dir(out).map_err(|error| failed(format!("{}: {error}", out.display())))?;
    let mut folders: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    folders.retain(|folder| !folder.starts_with('.') && out.join(folder).join(DIGEST).is_file());
    folders.sort();
    let (mut experiments, mut unreadable): (Vec<(bool, Value)>, _) = (Vec::new(), Vec::new());
    let mut has_robustness = false;
    for folder in folders {
        let bytes = std::fs::read(out.join(&folder).join(DIGEST)).unwrap_or_default();
        match serde_json::from_slice::<Digest>(&bytes).ok().filter(|digest| digest.format <= FORMAT)
        {
            Some(digest) => {
                let has_report = out.join(&folder).join("report.html").is_file();
                let robustness = robustness_counts(&digest.claims)
                    .map(|[stand, turn, _]| [stand, turn])
                    .filter(|counts| *counts != [0, 0]);
                has_robustness |= robustness.is_some();
                experiments.push((
                    digest.claims.is_empty(),
                    context! { folder, has_report, robustness, ..Value::from_serialize(&digest) },
                ));
            }
            None => unreadable.push(folder),
        }
    }
    // Verdicts come first.
    experiments.sort_by_key(|(has_no_claims, _)| *has_no_claims);
    let experiments: Vec<Value> =
        experiments.into_iter().map(|(_, experiment)| experiment).collect();
    html::fill(
        "index.html",
        context! { title => "hopsweep results", experiments, unreadable, has_robustness },
        false,
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_index_lists_what_it_can_read_and_names_the_rest() {
        let out = tempfile::tempdir().unwrap();
        let digest = r#"{"format": 1, "title": "<T>", "description": "`a<` and `", "quick": false, "overrides": [], "runs": 4,
            "figures": ["f 1"], "claims": [{"id": "c", "verdict": "contradicted", "statement": "So."},
            {"id": "d", "verdict": "holds", "statement": "So.", "repeats": "c", "under": "rain", "points": "2 of 2 points"}], "later": 0}"#;
        for (folder, text) in
            [("a#b", digest), ("cut", &digest[..40]), ("newer", &digest.replace(": 1,", ": 2,"))]
        {
            std::fs::create_dir(out.path().join(folder)).unwrap();
            std::fs::write(out.path().join(folder).join(super::DIGEST), text).unwrap();
        }
        let page = super::index(out.path()).unwrap();
        for expected in [
            "&lt;T&gt;</h2>",
            "<code>a&lt;</code> and `",
            "src=\"a%23b/figures/f%201.svg\"",
            "contradicted</span></div>\n<div>\n<p>So.",
            "<i>Under rain:</i> So.</p>\n<p class=\"points\">2 of 2 points",
            // One figure; then the totals, without the repeat.
            ">1</td><td class=\"number\">0</td><td class=\"number\">0</td><td class=\"number\">1<",
            "results in cut are damaged",
            "results in newer are damaged",
        ] {
            assert!(page.contains(expected), "{expected} is not in {page}");
        }
    }
}
