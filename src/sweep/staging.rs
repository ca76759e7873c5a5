//! A file that is written beside its place and then takes it in one step.

use crate::{Error, folder, text};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const ENDING: &str = "hopsweep-part";
/// No call takes this long over its files.
const ABANDONED: Duration = Duration::from_secs(24 * 3600);

pub(super) fn unique_word() -> String {
    format!("{:016x}", RandomState::new().hash_one(std::process::id()))
}

/// How the names of this machine's drafts begin.
fn own_prefix() -> String {
    format!(".{:08x}-", crc32fast::hash(gethostname::gethostname().as_encoded_bytes()))
}

/// Removes its draft when dropped.
pub(crate) struct Staged {
    draft: PathBuf,
    target: PathBuf,
}

impl Staged {
    pub(crate) fn write(
        target: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let draft = target.with_file_name(format!("{}{}.{ENDING}", own_prefix(), unique_word()));
        let staged = Self { draft, target: target.to_owned() };
        staged.write_draft(content).map_err(|error| Error::unwritable(target, error))?;
        Ok(staged)
    }

    fn write_draft(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.target.is_dir() {
            return Err(io::Error::other("a folder has this name"));
        }
        if let Some(parent) = self.target.parent() {
            fs::create_dir_all(parent)?;
        }
        let mut file = BufWriter::with_capacity(1 << 16, File::create_new(&self.draft)?);
        content(&mut file)?;
        // A full disk may show only here.
        file.into_inner()?.sync_data()
    }

    pub(crate) fn sha256(&self) -> Result<String, Error> {
        text::sha256(&self.draft).map_err(|error| Error::unwritable(&self.target, error))
    }

    pub(crate) fn commit(self) -> Result<(), Error> {
        fs::rename(&self.draft, &self.target)
            .map_err(|error| Error::unwritable(&self.target, error))?;
        sync_folder(self.target.parent().unwrap_or(Path::new("")));
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        fs::remove_file(&self.draft).ok();
    }
}

/// Makes the folder's new, renamed and removed entries outlast a power cut.
pub(super) fn sync_folder(folder: &Path) {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    // Windows and some network file systems cannot, and nothing else could be done there.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
}

/// Removes what killed processes left. The caller holds the folder's lock, which may bind only this machine.
pub(super) fn remove_drafts(folder: &Path) {
    for entry in folder::entries(folder) {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(ENDING) && (name.starts_with(&own_prefix()) || is_abandoned(&entry)) {
            fs::remove_file(entry.path()).ok();
        }
    }
}

fn is_abandoned(draft: &fs::DirEntry) -> bool {
    let Ok(changed) = draft.metadata().and_then(|file| file.modified()) else { return false };
    changed.elapsed().is_ok_and(|age| age > ABANDONED)
}
