//! The files of a results folder, which `report` makes and `sweep` puts in place.

use crate::{Error, text};
use std::fs::{self, DirEntry};
use std::io::{self, Write};
use std::path::Path;

pub(crate) const ROBUSTNESS_RECORD: &str = "robustness.json";
pub(crate) const ROBUSTNESS_TABLE: &str = "robustness.csv";
/// The folder of the tornado plots.
pub(crate) const TORNADOES: &str = "robustness";

/// Those that can be read; none if the folder is missing.
pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// Whether a file is there, and still has this SHA-256.
pub(crate) fn is_unchanged(path: &Path, hash: &str) -> bool {
    text::sha256(path).is_ok_and(|now| now == hash)
}

type WriteContent<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a>;

/// The large tables are only made as they are written, so they never sit in memory.
pub(crate) struct File<'a> {
    /// Relative to the results folder, with `/`.
    pub path: String,
    content: WriteContent<'a>,
}

impl<'a> File<'a> {
    pub(crate) fn of(path: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self::streamed(path, move |out| out.write_all(&bytes))
    }

    pub(crate) fn streamed(
        path: impl Into<String>,
        content: impl Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a,
    ) -> Self {
        Self { path: path.into(), content: Box::new(content) }
    }

    pub(crate) fn made(
        path: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        content(&mut bytes)
            .map_err(|cause| Error::failed(format!("cannot make {path}: {cause}")))?;
        Ok(Self::of(path, bytes))
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        (self.content)(out)
    }
}
