//! A file that is written beside its place and then takes it in one step.

use super::store::unique_word;
use crate::Error;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const ENDING: &str = "hopsweep-part";

/// Removes its draft when dropped.
pub struct Staged {
    draft: PathBuf,
    target: PathBuf,
}

impl Staged {
    pub fn write(
        target: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let draft = target.with_file_name(format!(".{}.{ENDING}", unique_word()));
        let staged = Self { draft, target: target.to_owned() };
        let write = || {
            if target.is_dir() {
                return Err(io::Error::other("a folder has this name"));
            }
            target.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = BufWriter::with_capacity(1 << 16, File::create_new(&staged.draft)?);
            content(&mut file)?;
            // A full disk may show only here.
            file.into_inner()?.sync_data()
        };
        write().map_err(|error| Error::unwritable(target, error))?;
        Ok(staged)
    }

    pub fn sha256(&self) -> Result<String, Error> {
        sha256(&self.draft).map_err(|error| Error::unwritable(&self.target, error))
    }

    pub fn commit(self) -> Result<(), Error> {
        fs::rename(&self.draft, &self.target)
            .map_err(|error| Error::unwritable(&self.target, error))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        fs::remove_file(&self.draft).ok();
    }
}

pub fn sha256(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

/// Removes what killed processes left. Nobody may be writing in `folder`.
pub fn remove_drafts(folder: &Path) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|ending| ending == ENDING) {
            fs::remove_file(path).ok();
        }
    }
}
