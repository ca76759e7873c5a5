//! `index.html`, a gallery over a folder of results, made from the digest that each of them holds.

use super::file::failed;
use super::overview::Findings;
use super::presentation::Presentation;
use super::verdicts::{Totals, VerdictLine};
use super::{figure, html};
use crate::error::Error;
use crate::experiment::Experiment;
use crate::experiment::Source;
use crate::report::presentation::math::plain_text;
use minijinja::{Value, context};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub(crate) const DIGEST: &str = "digest.json";
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct DigestFile {
    format: u32,
    title: String,
    description: String,
    quick: bool,
    overrides: Vec<String>,
    runs: usize,
    /// One sentence on the first figure, and where it holds.
    #[serde(default)]
    finding: String,
    #[serde(default)]
    place: String,
    figures: Vec<String>,
    /// The first figure, those that have a paper's number, and then the others.
    #[serde(default)]
    gallery: Vec<GalleryItem>,
    claims: Vec<VerdictLine>,
}

#[derive(Serialize, Deserialize)]
struct GalleryItem {
    name: String,
    label: String,
    caption: String,
}

fn gallery<'a>(captioned: impl Iterator<Item = (&'a String, String)>) -> Vec<GalleryItem> {
    let mut pictures = Vec::new();
    for (name, caption) in captioned {
        pictures.push(GalleryItem { name: name.clone(), label: figure::label(name), caption });
    }
    if let Some(others) = pictures.get_mut(1..) {
        others.sort_by_key(|picture| picture.label == picture.name);
    }
    pictures
}

pub(super) fn digest(
    experiment: &Experiment,
    presentation: &Presentation,
    runs: usize,
    findings: &Findings,
    lines: &[VerdictLine],
) -> Result<Vec<u8>, Error> {
    let figures = &presentation.figures;
    let finding = findings.lines.first().filter(|_| !experiment.quick);
    let has_math = presentation.style.math;
    let digest = DigestFile {
        format: FORMAT,
        title: experiment.title.clone(),
        description: experiment.description.clone(),
        quick: experiment.quick,
        overrides: experiment.narrowed.clone(),
        runs,
        finding: finding.map(|finding| plain_text(&finding.text, has_math)).unwrap_or_default(),
        place: plain_text(&findings.place, has_math),
        figures: figures.iter().map(|figure| figure.name.clone()).collect(),
        gallery: gallery(
            figures.iter().map(|spec| (&spec.name, plain_text(&spec.caption, spec.style.math))),
        ),
        claims: lines.to_vec(),
    };
    let json = serde_json::to_string_pretty(&digest).map_err(failed)?;
    Ok((json + "\n").into_bytes())
}

/// `None` if it is damaged or from a newer release.
fn read(path: &Path) -> Option<DigestFile> {
    let mut digest: DigestFile = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
    // Earlier releases wrote no gallery, and the verdicts of quick runs too.
    if digest.gallery.is_empty() {
        digest.gallery = gallery(digest.figures.iter().map(|name| (name, String::new())));
    }
    if digest.quick {
        digest.claims.clear();
    }
    VerdictLine::count_conditions(&mut digest.claims);
    (digest.format <= FORMAT).then_some(digest)
}

/// The page over all results in a folder. It names those that it cannot read.
pub(crate) fn index(out: &Path) -> Result<String, Error> {
    let entries =
        std::fs::read_dir(out).map_err(|error| failed(format!("{}: {error}", out.display())))?;
    let mut folders: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    folders.retain(|folder| !folder.starts_with('.') && out.join(folder).join(DIGEST).is_file());
    folders.sort();
    // The built-in experiments come first, in the order in which they run.
    folders.sort_by_key(|folder| {
        Source::all_built_in().position(|source| source.name == *folder).unwrap_or(usize::MAX)
    });
    let mut experiments = Vec::new();
    let mut unreadable = Vec::new();
    for folder in folders {
        let Some(digest) = read(&out.join(&folder).join(DIGEST)) else {
            unreadable.push(folder);
            continue;
        };
        let mut rows = Vec::new();
        for line in digest.claims.iter().filter(|line| line.is_main()) {
            let conditions = line.robustness_in_words();
            rows.push(context! { conditions, ..Value::from_serialize(line) });
        }
        experiments.push(context! {
            has_report => out.join(&folder).join("report.html").is_file(),
            folder,
            rows,
            totals => Totals::of(&digest.claims),
            ..Value::from_serialize(&digest)
        });
    }
    html::fill(
        "index.html",
        context! { title => "hopsweep results", experiments, unreadable },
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
            "contradicted: 1<",
            // The repeat has no row and is not counted.
            "1 claim:",
            "results in cut are damaged",
            "results in newer are damaged",
        ] {
            assert!(!page.contains("rain") && !page.contains("holds: "));
            assert!(page.contains(expected), "{expected} is not in {page}");
        }
    }
}
