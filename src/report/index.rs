//! `index.html` over a folder of results, made from the digest that each of them holds.

use super::{failed, page};
use crate::analysis::Results;
use crate::analysis::verdict::Judgement;
use crate::error::Error;
use minijinja::{Value, context};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const DIGEST: &str = "digest.json";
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
    claims: Vec<Claim>,
}

#[derive(Serialize, Deserialize)]
struct Claim {
    id: String,
    verdict: String,
    statement: String,
}

pub(super) fn digest(results: &Results, judgements: &[Judgement]) -> Result<Vec<u8>, Error> {
    let experiment = results.experiment;
    let claim = |judgement: &Judgement| Claim {
        id: judgement.claim.id.clone(),
        verdict: judgement.verdict.name().to_owned(),
        statement: judgement.claim.statement.clone(),
    };
    let digest = Digest {
        format: FORMAT,
        title: experiment.title.clone(),
        description: experiment.description.clone(),
        quick: experiment.quick,
        overrides: experiment.narrowed.clone(),
        runs: results.runs.len(),
        figures: experiment.presentation.figures.iter().map(|figure| figure.name.clone()).collect(),
        claims: judgements.iter().map(claim).collect(),
    };
    let json = serde_json::to_string_pretty(&digest).map_err(failed)?;
    Ok((json + "\n").into_bytes())
}

/// The page over all results in a folder. What is damaged or from a newer release is listed as unreadable.
pub fn index(out: &Path) -> Result<String, Error> {
    let entries =
        std::fs::read_dir(out).map_err(|error| failed(format!("{}: {error}", out.display())))?;
    let mut folders: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    folders.retain(|folder| !folder.starts_with('.') && out.join(folder).join(DIGEST).is_file());
    folders.sort();
    let (mut experiments, mut unreadable): (Vec<(bool, Value)>, _) = (Vec::new(), Vec::new());
    for folder in folders {
        let bytes = std::fs::read(out.join(&folder).join(DIGEST)).unwrap_or_default();
        match serde_json::from_slice::<Digest>(&bytes).ok().filter(|digest| digest.format <= FORMAT)
        {
            Some(digest) => {
                let has_report = out.join(&folder).join("report.html").is_file();
                experiments.push((
                    digest.claims.is_empty(),
                    context! { folder, has_report, ..Value::from_serialize(&digest) },
                ));
            }
            None => unreadable.push(folder),
        }
    }
    // Verdicts come first.
    experiments.sort_by_key(|(has_no_claims, _)| *has_no_claims);
    let experiments: Vec<Value> =
        experiments.into_iter().map(|(_, experiment)| experiment).collect();
    page::fill("index.html", context! { title => "hopsweep results", experiments, unreadable })
}
