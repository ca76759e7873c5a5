//! Keeps the results of an earlier simulator, which this one could not make again.
//!
//! They go to `NAME/earlier/STAMP/NAME/`, a results folder like any other, so `--out NAME/earlier/STAMP` opens it.

use super::{manifest, progress::say, publish, staging, store};
use crate::{Error, folder, schemes::Registry, text};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{fs, io};

const FOLDER: &str = "earlier";
const RUNS: &str = "runs.csv";

pub(super) struct Earlier {
    pub reason: String,
    /// Where they are kept.
    pub folder: PathBuf,
    files: Vec<String>,
}

impl Earlier {
    /// `None` if the folder has no results, or those of this simulator.
    pub(super) fn find(folder: &Path, registry: &Registry) -> Result<Option<Self>, Error> {
        let head = manifest::Head::read(folder)?;
        let reason = match &head {
            Some(head) => head.program.change(registry)?,
            // What that call was replacing has been kept already.
            None if folder.join(manifest::INCOMPLETE).exists() => None,
            None => Some(
                "no readable manifest says which simulator made the folder's results".to_owned(),
            ),
        };
        let Some(reason) = reason else { return Ok(None) };
        let runs = match text::sha256(&folder.join(RUNS)) {
            Ok(hash) => hash,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(Error::unwritable(&folder.join(RUNS), error)),
        };
        let unlisted = if head.is_none() { all_files(folder) } else { Vec::new() };
        let head = head.unwrap_or_default();
        let stamp = format!("{}-{}", time_stamp(&head.timings.finished), &runs[..8]);
        let mut files: Vec<String> = head.files.into_keys().collect();
        files.extend([RUNS.to_owned(), manifest::NAME.to_owned()]);
        files.extend(unlisted);
        files.sort();
        files.dedup();
        let name = folder.file_name().unwrap_or_default();
        Ok(Some(Self { reason, folder: folder.join(FOLDER).join(stamp).join(name), files }))
    }

    /// Copies them, so that the folder stays whole until new files take their places.
    pub(super) fn keep(&self, from: &Path) -> Result<(), Error> {
        if self.folder.exists() {
            return Ok(());
        }
        self.copy(from).map_err(|error| Error::unwritable(&self.folder, error))?;
        for parent in self.folder.ancestors().skip(1).take(3) {
            staging::sync_folder(parent);
        }
        Ok(())
    }

    fn copy(&self, from: &Path) -> io::Result<()> {
        let draft = self.folder.with_file_name(".unfinished");
        for file in self.files.iter().filter(|file| from.join(file).is_file()) {
            let target = draft.join(file);
            let parent = target.parent().unwrap_or(&draft);
            fs::create_dir_all(parent)?;
            let mut out = fs::File::create(&target)?;
            io::copy(&mut fs::File::open(from.join(file))?, &mut out)?;
            out.sync_data()?;
            staging::sync_folder(parent);
        }
        link_store(&from.join(store::FOLDER), &draft.join(store::FOLDER))?;
        fs::rename(&draft, &self.folder)
    }
}

/// `20250131-120000` for `2025-01-31T12:00:00Z`.
fn time_stamp(finished: &str) -> String {
    let digits: String = finished.chars().filter(char::is_ascii_digit).take(14).collect();
    match digits.split_at_checked(8) {
        Some((day, time)) => format!("{day}-{time}"),
        None => "undated".to_owned(),
    }
}

/// What may be ours, where no manifest says. The hidden files are drafts.
fn all_files(folder: &Path) -> Vec<String> {
    let mut files = Vec::new();
    for inner in publish::SUBFOLDERS.into_iter().chain([folder::TORNADOES, "."]) {
        for entry in folder::entries(&folder.join(inner)) {
            if let Ok(name) = entry.file_name().into_string()
                && !name.starts_with('.')
            {
                files.push(if inner == "." { name } else { format!("{inner}/{name}") });
            }
        }
    }
    files
}

/// For a folder without a manifest, such as a fresh clone's. What `--robust` left there, and the `new` files do not
/// replace, would contradict them. It may be the only copy, so it is moved and not removed.
pub(super) fn set_robustness_aside(folder: &Path, new: &manifest::Hashes) -> Result<(), Error> {
    let mut files = vec![folder::ROBUSTNESS_TABLE.to_owned()];
    for plot in folder::entries(&folder.join(folder::TORNADOES)) {
        files.push(format!("{}/{}", folder::TORNADOES, plot.file_name().display()));
    }
    // The hidden files are the drafts of the new ones.
    files.retain(|file| {
        !new.contains_key(file) && !file.contains("/.") && folder.join(file).is_file()
    });
    if files.is_empty() {
        return Ok(());
    }
    files.sort();
    let target = move_aside(folder, &files).map_err(|error| Error::unwritable(folder, error))?;
    say(&format!(
        "files of --robust that are not of these results are kept in {}",
        target.display()
    ));
    Ok(())
}

/// Returns the folder that they went to, which is named after their content.
fn move_aside(folder: &Path, files: &[String]) -> io::Result<PathBuf> {
    let mut hasher = Sha256::new();
    for file in files {
        hasher.update(text::sha256(&folder.join(file))?);
    }
    let stamp = format!("{:x}", hasher.finalize());
    let target = folder.join(FOLDER).join(format!("robustness-{}", &stamp[..8]));
    fs::create_dir_all(target.join(folder::TORNADOES))?;
    for file in files {
        fs::rename(folder.join(file), target.join(file))?;
    }
    Ok(target)
}

/// Only the store has the quantiles that a CDF is drawn from. Links take no room, where the file system has them.
fn link_store(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for path in fs::read_dir(from)?.flatten().map(|entry| entry.path()) {
        let target = to.join(path.file_name().unwrap_or_default());
        if store::holds_runs(&path) && !target.exists() {
            match fs::hard_link(&path, &target).or_else(|_| fs::copy(&path, &target).map(drop)) {
                // A writer has just closed it under another name, so it has no earlier runs.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                outcome => outcome?,
            }
        }
    }
    staging::sync_folder(to);
    Ok(())
}
