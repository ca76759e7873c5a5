//! Replaces the tables and figures of a results folder.
//!
//! All files are written in full before the first takes its place. While they do, the folder has a
//! file `INCOMPLETE` and no manifest, so a mix of old and new never looks whole.

use super::manifest::{self, Hashes};
use super::staging::{self, Staged};
use super::{interrupt, store};
use crate::{Error, report};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path};

const INCOMPLETE: &str = "INCOMPLETE";
const EXPLANATION: &str =
    "These files were being replaced when hopsweep was stopped. Run it again.";
const SUBFOLDERS: [&str; 2] = ["figures", "tables"];

/// Makes other processes wait with their writing in `folder`, where the file system has locks.
pub fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(store::FOLDER).join("lock");
    let file = fs::create_dir_all(folder.join(store::FOLDER))
        .and_then(|()| File::options().append(true).create(true).open(&path))
        .map_err(|error| Error::unwritable(folder, error))?;
    if file.lock().is_ok() {
        staging::remove_drafts(folder);
        SUBFOLDERS.iter().for_each(|name| staging::remove_drafts(&folder.join(name)));
    }
    Ok(file)
}

/// Finds out before the simulation whether its results can be written.
pub fn check_writable(folder: &Path) -> Result<(), Error> {
    let _lock = lock(folder)?;
    let subfolders = SUBFOLDERS.iter().map(|name| folder.join(name)).filter(|path| path.exists());
    for folder in subfolders.chain([folder.to_owned()]) {
        Staged::write(&folder.join(manifest::NAME), |out| out.write_all(b"\n"))?;
    }
    Ok(())
}

/// Returns warnings about files that it left alone.
pub fn publish(
    folder: &Path,
    files: &[report::File],
    write_manifest: impl FnOnce(&Hashes, &mut dyn Write) -> io::Result<()>,
) -> Result<Vec<String>, Error> {
    let _lock = lock(folder)?;
    let stage =
        |file: &report::File| Staged::write(&folder.join(&file.path), |out| file.write(out));
    let staged: Vec<Staged> = files.par_iter().map(stage).collect::<Result<_, _>>()?;
    let hash = |(file, staged): (&report::File, &Staged)| Ok((file.path.clone(), staged.sha256()?));
    let new: Hashes = files.iter().zip(&staged).map(hash).collect::<Result<_, Error>>()?;
    let manifest = Staged::write(&folder.join(manifest::NAME), |out| write_manifest(&new, out))?;

    let mut ours = written_earlier(folder)?;
    ours.extend(new.clone());
    let marker = Staged::write(&folder.join(INCOMPLETE), |out| {
        writeln!(out, "{EXPLANATION}")?;
        ours.iter().try_for_each(|(path, hash)| writeln!(out, "{hash}  {path}"))
    })?;
    // A file that was changed since we wrote it is the user's now.
    let is_unchanged =
        |path: &str, hash: &str| staging::sha256(&folder.join(path)).is_ok_and(|now| now == hash);
    let stale =
        ours.iter().filter(|(path, hash)| !new.contains_key(path) && is_unchanged(path, hash));

    let _undisturbed = interrupt::hold();
    marker.commit()?;
    remove(&folder.join(manifest::NAME))?;
    stale.into_iter().try_for_each(|(path, _)| remove(&folder.join(path)))?;
    staged.into_iter().try_for_each(Staged::commit)?;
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
    let others = Vec::from_iter(others).join(", ");
    let warning = format!("left in {}, but not from these results: {others}", folder.display());
    Ok(Vec::from_iter((!others.is_empty()).then_some(warning)))
}

/// Paths inside the folder, and the hashes that they had when an earlier call wrote them.
fn written_earlier(folder: &Path) -> Result<BTreeSet<(String, String)>, Error> {
    let mut written = BTreeSet::from_iter(manifest::files(folder)?);
    let unfinished = fs::read_to_string(folder.join(INCOMPLETE)).unwrap_or_default();
    let listed = unfinished.lines().filter_map(|line| line.split_once("  "));
    written.extend(listed.map(|(hash, path)| (path.to_owned(), hash.to_owned())));
    written.retain(|(path, _)| {
        Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
    });
    Ok(written)
}

fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Error::unwritable(path, error))
        }
        _ => Ok(()),
    }
}
