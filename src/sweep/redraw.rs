//! A results folder whose runs stay as they are, while all that is derived from them is replaced.

use super::manifest::{self, Hashes, Head, INCOMPLETE, MadeFrom, POINTS};
use super::staging::Staged;
use super::{interrupt, key, publish};
use crate::analysis::{Results, RunTable};
use crate::problem::Problem;
use crate::{Error, folder, schemes::Registry, text};
use std::collections::HashSet;
use std::fs;
use std::path::Path;

/// Above the table of the largest sweep that can be run.
const MOST_BYTES: u64 = 4 << 30;
const EXPLANATION: &str =
    "The figures and tables were being drawn again when hopsweep was stopped. Draw or run again.";

/// Reads `runs.csv` or `windows.csv`.
pub(crate) fn read_table(
    path: &Path,
    read: fn(&str) -> Result<RunTable, Problem>,
) -> Result<RunTable, Error> {
    let in_file = |problem: String| Error::input(format!("{}: {problem}", path.display()));
    let text = text::read(path, MOST_BYTES).map_err(|error| in_file(error.to_string()))?;
    read(&text).map_err(|problem| {
        in_file(format!("{problem}; run the experiment again to write the file anew"))
    })
}

/// What the folder's runs were made from, if its manifest says. Refuses a folder that is not whole.
pub(crate) fn made_from(folder: &Path) -> Result<Option<MadeFrom>, Error> {
    // One that `draw` left says nothing against the runs.
    let marker = fs::read_to_string(folder.join(INCOMPLETE)).unwrap_or_default();
    if folder.join(INCOMPLETE).exists() && !marker.starts_with(EXPLANATION) {
        let problem = "its files were being replaced when hopsweep was stopped; finish that with `hopsweep run`";
        return Err(Error::input(format!("{}: {problem}", folder.display())));
    }
    Ok(Head::read(folder)?.map(|head| MadeFrom { inputs: head.inputs, ..head.experiment }))
}

/// How many runs the rows stand for: one that several points share has a row in each.
pub(crate) fn distinct_runs(results: &Results, registry: &Registry) -> Result<usize, Error> {
    let mut runs = HashSet::new();
    for id in results.experiment.all_points() {
        let point = results.experiment.point(id);
        let scheme = registry.get(&point.scenario.scheme).expect("a checked scheme");
        let shared = key::point_digest(point, scheme)?;
        for &seed in results.seeds(id) {
            match point.by_seed.get(&seed) {
                Some(own) => runs.insert((key::point_digest(own, scheme)?, seed)),
                None => runs.insert((shared, seed)),
            };
        }
    }
    Ok(runs.len())
}

/// Puts the files in place, and removes the figures and tables that an earlier call wrote and that are no
/// longer asked for. Of the manifest, only the lists of files change.
pub(crate) fn replace(
    folder: &Path,
    files: &[folder::File],
    overlays: &Hashes,
) -> Result<(), Error> {
    let _lock = publish::lock(folder)?;
    let mut listed = Head::read(folder)?.map(|head| head.files);
    let mut staged = Vec::new();
    let mut new = Hashes::new();
    for file in files {
        let draft = Staged::write(&folder.join(&file.path), |out| file.write(out))?;
        new.insert(file.path.clone(), draft.sha256()?);
        staged.push(draft);
    }
    let marker = publish::marker(folder, EXPLANATION, &new)?;
    let mut stale = Vec::new();
    if let Some(listed) = &mut listed {
        let is_gone = |path: &String, _: &mut String| path.contains('/') && !new.contains_key(path);
        stale.extend(listed.extract_if(.., is_gone));
        listed.extend(new);
        let path = folder.join(manifest::NAME);
        let text =
            with_files(&path, listed, overlays).map_err(|error| Error::unwritable(&path, error))?;
        staged.push(Staged::write(&path, |out| out.write_all(text.as_bytes()))?);
    }

    let _undisturbed = interrupt::hold();
    marker.commit()?;
    for (path, hash) in stale {
        publish::remove_if_unchanged(&folder.join(path), &hash)?;
    }
    staged.into_iter().try_for_each(Staged::commit)?;
    publish::remove(&folder.join(INCOMPLETE))
}

/// A manifest's text with other lists of files.
fn with_files(path: &Path, files: &Hashes, overlays: &Hashes) -> std::io::Result<String> {
    let text = fs::read_to_string(path)?;
    let (head, points) = match text.split_once(POINTS) {
        Some((head, points)) => (format!("{head}}}"), format!("{POINTS}{points}")),
        None => (text, "\n}\n".to_owned()),
    };
    let mut head: serde_json::Value = serde_json::from_str(&head)?;
    head["files"] = serde_json::to_value(files)?;
    head["overlays"] = serde_json::to_value(overlays)?;
    let head = serde_json::to_string_pretty(&head)?;
    Ok(head.trim_end_matches('}').trim_end().to_owned() + &points)
}
