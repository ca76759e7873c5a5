//! Tells the runs of one call from those of others, so that `--fresh` can go on after an interruption.

use super::store::FOLDER;
use crate::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Marks a fresh call that has not finished; the call's name follows.
const UNFINISHED: &str = "unfinished-";

/// One call of the program, its Slurm tasks included.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    /// Later calls have larger ones.
    pub number: u64,
    /// Passes over what other calls stored.
    pub fresh: bool,
}

impl Call {
    pub(crate) fn new(fresh: bool) -> Self {
        Self {
            number: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64,
            fresh,
        }
    }

    /// The fresh call that was interrupted in this results folder.
    pub(crate) fn unfinished(results_folder: &Path) -> Option<Self> {
        let entries = fs::read_dir(results_folder.join(FOLDER)).ok()?.flatten();
        let numbers = entries
            .filter_map(|entry| entry.file_name().to_str()?.strip_prefix(UNFINISHED)?.parse().ok());
        Some(Self { number: numbers.max()?, fresh: true })
    }

    /// Lets the next fresh call go on from this one.
    pub(crate) fn begin(self, results_folder: &Path) -> Result<(), Error> {
        let mark = self.mark(results_folder);
        File::create(&mark).map(drop).map_err(|error| Error::unwritable(&mark, error))
    }

    pub(crate) fn finish(results_folder: &Path) {
        while let Some(call) = Self::unfinished(results_folder)
            && fs::remove_file(call.mark(results_folder)).is_ok()
        {}
    }

    fn mark(self, results_folder: &Path) -> PathBuf {
        results_folder.join(FOLDER).join(format!("{UNFINISHED}{}", self.number))
    }
}
