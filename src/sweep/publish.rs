//! Replaces the tables and figures of a results folder.
//!
//! All files are written in full before the first takes its place. While they do, the folder has a
//! file `INCOMPLETE` and no manifest, so a mix of old and new never looks whole.

use super::earlier::{self, Earlier};
use super::manifest::{self, Hashes, INCOMPLETE};
use super::progress::say;
use super::staging::{self, Staged};
use super::{interrupt, store};
use crate::{Error, folder, schemes::Registry, text};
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
    let subfolders = SUBFOLDERS.into_iter().chain([folder::TORNADOES]);
    let subfolders = subfolders.map(|name| folder.join(name)).filter(|path| path.exists());
    for folder in subfolders.chain([folder.to_owned()]) {
        Staged::write(&folder.join(manifest::NAME), |out| out.write_all(b"\n"))?;
    }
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
    let hash = |(file, staged): (&folder::File, &Staged)| Ok((file.path.clone(), staged.sha256()?));
    let new: Hashes = files.iter().zip(&staged).map(hash).collect::<Result<_, Error>>()?;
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
    // A file that was changed since we wrote it is the user's now.
    let is_unchanged =
        |path: &str, hash: &str| text::sha256(&folder.join(path)).is_ok_and(|now| now == hash);
    let stale =
        ours.iter().filter(|(path, hash)| !new.contains_key(path) && is_unchanged(path, hash));

    let _undisturbed = interrupt::hold();
    marker.commit()?;
    remove(&folder.join(manifest::NAME))?;
    for (path, _) in stale {
        remove(&folder.join(path))?;
    }
    for file in staged {
        file.commit()?;
    }
    manifest.commit()?;
    remove(&folder.join(INCOMPLETE))?;

    let listed = SUBFOLDERS.iter().flat_map(|name| {
        let entries = fs::read_dir(folder.join(name)).into_iter().flatten().flatten();
        entries.map(move |entry| format!("{name}/{}", entry.file_name().to_string_lossy()))
    });
    let mut others: BTreeSet<String> =
        listed.chain(ours.into_iter().map(|(path, _)| path)).collect();
    others.retain(|path| {
        !new.contains_key(path) && !path.contains("/.") && folder.join(path).is_file()
    });
    if others.is_empty() {
        return Ok(Vec::new());
    }
    let others = Vec::from_iter(others).join(", ");
    Ok(vec![format!("left in {}, but not from these results: {others}", folder.display())])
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
    let listed = unfinished.lines().filter_map(|line| line.split_once("  "));
    written.extend(listed.map(|(hash, path)| (path.to_owned(), hash.to_owned())));
    written.retain(|(path, _)| manifest::is_inside(path));
    Ok(written)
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
