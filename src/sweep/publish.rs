//! Replaces the tables and figures of a results folder.
//!
//! All files are written in full before the first takes its place. While they do, the folder has a
//! file `INCOMPLETE` and no manifest, so a mix of old and new never looks whole.

use super::earlier::{self, Earlier};
use super::manifest::{self, Hashes, INCOMPLETE};
use super::progress::say;
use super::staging::{self, Staged};
use super::{interrupt, store};
use crate::{Error, folder, schemes::Registry};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const EXPLANATION: &str =
    "These files were being replaced when hopsweep was stopped. Run it again.";
pub(super) const SUBFOLDERS: [&str; 2] = ["figures", "tables"];

/// Makes other processes wait with their writing in `folder`, where the file system has locks.
pub(crate) fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(store::FOLDER).join("lock");
    // Windows locks no file that is open only for appending.
    let file = fs::create_dir_all(folder.join(store::FOLDER))
        .and_then(|()| {
            File::options().read(true).write(true).create(true).truncate(false).open(&path)
        })
        .map_err(|error| Error::unwritable(folder, error))?;
    if file.lock().is_ok() {
        staging::remove_drafts(folder);
        for name in SUBFOLDERS.into_iter().chain([folder::TORNADOES]) {
            staging::remove_drafts(&folder.join(name));
        }
    }
    Ok(file)
}

/// Finds out before the simulation whether its results can be written.
pub(super) fn check_writable(folder: &Path) -> Result<(), Error> {
    let _lock = lock(folder)?;
    let try_writing =
        |place: &Path| Staged::write(&place.join(manifest::NAME), |out| out.write_all(b"\n"));
    for name in SUBFOLDERS.into_iter().chain([folder::TORNADOES]) {
        let subfolder = folder.join(name);
        if subfolder.exists() {
            try_writing(&subfolder)?;
        }
    }
    try_writing(folder)?;
    Ok(())
}

/// Returns warnings about files that it left alone.
pub(super) fn publish(
    folder: &Path,
    files: &[folder::File],
    registry: &Registry,
    write_manifest: impl FnOnce(&Hashes, &mut dyn Write) -> io::Result<()>,
) -> Result<Vec<String>, Error> {
    let _lock = lock(folder)?;
    let stage =
        |file: &folder::File| Staged::write(&folder.join(&file.path), |out| file.write(out));
    let staged: Vec<Staged> = files.par_iter().map(stage).collect::<Result<_, _>>()?;
    let mut new = Hashes::new();
    for (file, draft) in files.iter().zip(&staged) {
        new.insert(file.path.clone(), draft.sha256()?);
    }
    let manifest = Staged::write(&folder.join(manifest::NAME), |out| write_manifest(&new, out))?;

    if let Some(earlier) = Earlier::find(folder, registry)? {
        earlier.keep(folder)?;
        say(&format!("the earlier results are kept in {}", earlier.folder.display()));
    }

    if manifest::Head::read(folder)?.is_none() && !folder.join(INCOMPLETE).exists() {
        earlier::set_robustness_aside(folder, &new)?;
    }

    let mut ours = written_earlier(folder)?;
    ours.extend(new.clone());
    let marker = marker(folder, EXPLANATION, ours.iter().map(|(path, hash)| (path, hash)))?;

    let _undisturbed = interrupt::hold();
    marker.commit()?;
    remove(&folder.join(manifest::NAME))?;
    for (path, hash) in &ours {
        if !new.contains_key(path) {
            remove_if_unchanged(&folder.join(path), hash)?;
        }
    }
    for file in staged {
        file.commit()?;
    }
    manifest.commit()?;
    remove(&folder.join(INCOMPLETE))?;
    Ok(left_alone(folder, ours, &new))
}

/// A warning of the figures, tables and earlier files that are not among the `new` ones.
fn left_alone(folder: &Path, ours: BTreeSet<(String, String)>, new: &Hashes) -> Vec<String> {
    let mut others: BTreeSet<String> = ours.into_iter().map(|(path, _)| path).collect();
    for name in SUBFOLDERS {
        for entry in folder::entries(&folder.join(name)) {
            others.insert(format!("{name}/{}", entry.file_name().to_string_lossy()));
        }
    }
    others.retain(|path| {
        !new.contains_key(path) && !path.contains("/.") && folder.join(path).is_file()
    });
    if others.is_empty() {
        return Vec::new();
    }
    let others = Vec::from_iter(others).join(", ");
    vec![format!("left in {}, but not from these results: {others}", folder.display())]
}

/// The file `INCOMPLETE`, with the paths and hashes of the files that are ours.
pub(super) fn marker<'a>(
    folder: &Path,
    explanation: &str,
    files: impl IntoIterator<Item = (&'a String, &'a String)>,
) -> Result<Staged, Error> {
    Staged::write(&folder.join(INCOMPLETE), |out| {
        writeln!(out, "{explanation}")?;
        files.into_iter().try_for_each(|(path, hash)| writeln!(out, "{hash}  {path}"))
    })
}

/// Paths inside the folder, and the hashes that they had when an earlier call wrote them.
fn written_earlier(folder: &Path) -> Result<BTreeSet<(String, String)>, Error> {
    let mut written = BTreeSet::from_iter(manifest::Head::read(folder)?.unwrap_or_default().files);
    let unfinished = fs::read_to_string(folder.join(INCOMPLETE)).unwrap_or_default();
    for line in unfinished.lines() {
        if let Some((hash, path)) = line.split_once("  ") {
            written.insert((path.to_owned(), hash.to_owned()));
        }
    }
    written.retain(|(path, _)| manifest::is_inside(path));
    Ok(written)
}

/// A file that was changed since we wrote it is the user's now.
pub(super) fn remove_if_unchanged(path: &Path, hash: &str) -> Result<(), Error> {
    if folder::is_unchanged(path, hash) {
        remove(path)?;
    }
    Ok(())
}

pub(super) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Error::unwritable(path, error))
        }
        _ => {
            staging::sync_folder(path.parent().unwrap_or(path));
            Ok(())
        }
    }
}
